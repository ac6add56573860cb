"""The table of persons, and running a kernel over it on several threads."""

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike

from microsim.engine.columns import Numbers, Records, row_type
from microsim.engine.compiling import kernel
from microsim.engine.storage import Storage
from synthetic_pop.categories import NOBODY

Kernel = Callable[..., None]
Task = TypeVar("Task")
Result = TypeVar("Result")

_SHARES_PER_THREAD = 8  # the old cost more than the young, and rows are roughly in order of age
_LEAST_ROWS_PER_SHARE = 4096


@cache
def _pool(threads: int, _process: int) -> ThreadPoolExecutor:
    """One for each process, as a forked child inherits no threads."""
    return ThreadPoolExecutor(threads, "microsim")


class People:
    """The declared columns. `links` names those that hold another person's row.

    A kernel takes `(people, start, stop, ...)`. It may read any row, but must not write what
    another share of the rows reads or writes in the same sweep.
    """

    def __init__(self, declaration: type, links: Sequence[str], threads: int = 1) -> None:
        self.row_type = row_type(declaration)
        self.storage = Storage(self.row_type)
        self.in_play: int | None = None  # if set, sweeps end before this row
        self._size = 0
        self._links = links
        self._threads = threads
        self._defaults: dict[str, object] = {}

    def __getstate__(self) -> dict[str, Any]:
        """The columns go as views, so that a pickle can be written without a copy."""
        return vars(self) | {"storage": {name: self[name] for name in self.storage.columns}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, storage=Storage(state["row_type"]))
        for name in self._defaults:
            self.storage.add(name, state["storage"][name].dtype)
        self.storage.reserve(self._size, 0)
        for name, values in state["storage"].items():
            self[name][:] = values

    def add_column(self, name: str, dtype: DTypeLike, default: object) -> None:
        """A column that kernels do not know. New rows start with `default`."""
        self.storage.add(name, dtype)
        self._defaults[name] = self[name][:] = default

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, column: str) -> Numbers:
        """A view, good until rows are added or removed."""
        return self.storage.columns[column][: self._size]

    def take(self, rows: Numbers, columns: Iterable[str]) -> Records:
        """A copy of some rows and columns."""
        taken = np.empty(len(rows), [(column, self[column].dtype) for column in columns])
        for column in taken.dtype.names or ():
            taken[column] = self[column][rows]
        return taken

    def append(self, persons: Records, *, linked_among_themselves: bool) -> int:
        """Add rows with the columns that `persons` has, the rest being 0. Returns the first."""
        first = self._size
        self._size += len(persons)
        self.storage.reserve(self._size, first)
        given = persons.dtype.names or ()
        for name in self.storage.columns:
            self[name][first:] = persons[name] if name in given else self._defaults.get(name, 0)
        for link in self._links if linked_among_themselves else ():
            new = self[link][first:]
            new[new != NOBODY] += first
        return first

    def keep(self, rows: Numbers) -> None:
        """Keep these rows, in this order. Links to the others are cut."""
        new_rows = np.full(self._size + 1, NOBODY, np.int32)  # the last entry answers for NOBODY
        new_rows[rows] = np.arange(len(rows), dtype=np.int32)

        order = rows.astype(np.uint32)
        only_closes_gaps = bool(np.all(order[1:] > order[:-1]))

        def rearrange(name: str) -> None:
            column = self[name].view(f"i{self[name].itemsize}")
            _gather(column if only_closes_gaps else column.copy(), order, column)
            if name in self._links:
                _gather(new_rows, column[: len(order)], column)

        self._each(rearrange, list(self.storage.columns))
        self._size = len(rows)

    def sweep(self, kernel: Kernel, *arguments: object, start: int = 0) -> None:
        self.in_shares(lambda first, stop: kernel(self.storage, first, stop, *arguments), start)

    def mark(self, kernel: Kernel, *arguments: object) -> Numbers:
        """Run a kernel that leaves a small number for each row, in the array after `stop`."""
        marks = np.zeros(self._size, np.int8)
        self.sweep(kernel, marks, *arguments)
        return marks

    def tally(self, kernel: Kernel, shape: tuple[int, ...], *arguments: object) -> Numbers:
        """Run a kernel that adds to the array after `stop`.

        The sums are whole numbers, so they are exact whatever the order of adding.
        """

        def tally_share(start: int, stop: int) -> Numbers:
            sums = np.zeros(shape, np.int64)
            kernel(self.storage, start, stop, sums, *arguments)
            return sums

        return np.sum(self.in_shares(tally_share), axis=0)

    def in_shares(self, work: Callable[[int, int], Result], start: int = 0) -> list[Result]:
        """Call `work(start, stop)` for shares of the rows, on all threads."""
        count = (self._size if self.in_play is None else self.in_play) - start
        shares = min(self._threads * _SHARES_PER_THREAD, count // _LEAST_ROWS_PER_SHARE)
        if self._threads == 1 or shares < 2:
            return [work(start, start + count)]
        work(start, start)  # compile here, where Ctrl-C is heard
        edges = [start + count * share // shares for share in range(shares + 1)]
        return self._each(lambda span: work(*span), list(pairwise(edges)))

    def _each(self, work: Callable[[Task], Result], tasks: list[Task]) -> list[Result]:
        if self._threads == 1 or self._size < 2 * _LEAST_ROWS_PER_SHARE:
            return [work(task) for task in tasks]
        return list(_pool(self._threads, os.getpid()).map(work, tasks))


@kernel
def _gather(source: Numbers, places: Numbers, target: Numbers) -> None:
    for row in range(len(places)):
        target[row] = source[places[row]]
