"""Removing and reordering rows, with every link staying on its person."""

from collections.abc import Sequence

import numpy as np

from microsim.engine.columns import Numbers
from microsim.engine.compiling import kernel
from microsim.engine.storage import Storage
from microsim.engine.threads import Threads
from synthetic_pop.categories import NOBODY


def fill_gaps(
    storage: Storage, size: int, gaps: Numbers, links: Sequence[str], threads: Threads
) -> None:
    """The last rows move into the `gaps`, which rise. So few rows move at all."""
    remaining = size - len(gaps)
    holes = gaps[: np.searchsorted(gaps, remaining)]
    stays = np.ones(len(gaps), bool)
    stays[gaps[len(holes) :] - remaining] = False
    movers = remaining + np.flatnonzero(stays)

    def fill(column: Numbers) -> None:
        _move(_as_integers(column), movers, holes)

    threads.each(fill, storage.columns.values())
    if links:
        # A bit for each row, as links point anywhere and the table must fit the processor's cache.
        changed = np.zeros(size // 8 + 2, np.uint8)
        _set_bits(changed, np.concatenate([gaps, movers]))
        new_rows = np.full(len(gaps), NOBODY, np.int32)
        new_rows[stays] = holes
        parts = (
            storage.columns[link][start:stop]
            for start, stop in threads.spans(0, remaining)
            for link in links
        )
        threads.each(lambda part: _relink(part, changed, remaining, new_rows), parts)


def rearrange(
    storage: Storage, size: int, order: Numbers, links: Sequence[str], threads: Threads
) -> None:
    """One column at a time, so that little is held twice."""
    order = np.asarray(order, np.int32)
    spans = [slice(*span) for span in threads.spans(0, len(order))]

    def gather(source: Numbers, places: Numbers, target: Numbers) -> None:
        threads.each(lambda span: _gather(source, places[span], target[span]), spans)

    def gather_columns(width: int) -> None:
        spare = storage.new_column(np.dtype(f"i{width}"))
        for name, column in storage.columns.items():
            if column.itemsize == width:
                gather(_as_integers(column), order, spare)
                storage.put(name, spare.view(column.dtype))
                spare = _as_integers(column)

    for width in sorted({column.itemsize for column in storage.columns.values()}):
        gather_columns(width)
    new_rows = np.full(size + 1, NOBODY, np.int32)  # the last entry answers for NOBODY
    threads.each(lambda span: _number(order, span.start, span.stop, new_rows), spans)
    for link in links:
        gather(new_rows, storage.columns[link], storage.columns[link])


def _as_integers(column: Numbers) -> Numbers:
    """So that one kernel serves all columns of a width."""
    return column.view(f"i{column.itemsize}")


@kernel
def _move(column: Numbers, origins: Numbers, targets: Numbers) -> None:
    for one in range(len(origins)):
        column[targets[one]] = column[origins[one]]


@kernel
def _set_bits(bits: Numbers, rows: Numbers) -> None:
    """Bit 0 stands for NOBODY."""
    for row in rows:
        bits[(row + 1) >> 3] |= 1 << ((row + 1) & 7)


@kernel
def _relink(links: Numbers, changed: Numbers, first_moved: int, new_rows: Numbers) -> None:
    for row in range(len(links)):
        link = links[row]
        if changed[np.uint32(link + 1) >> 3] >> ((link + 1) & 7) & 1:
            links[row] = new_rows[link - first_moved] if link >= first_moved else NOBODY


@kernel
def _gather(source: Numbers, places: Numbers, target: Numbers) -> None:
    for row in range(len(places)):
        target[row] = source[places[row]]


@kernel
def _number(order: Numbers, start: int, stop: int, new_rows: Numbers) -> None:
    for row in range(start, stop):
        new_rows[order[row]] = row
