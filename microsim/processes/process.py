"""A user's declaration of a process."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TypeVar

import numpy as np

from microsim.processes.residents import COLUMN_NAMES, Residents
from synthetic_pop.errors import InputError

Value = TypeVar("Value")

_MOST_BYTES = 8


class Process:
    """A function that is called with the `Residents` at the end of each year, from the base year.

    Args:
        function: Writes its columns, and returns its measures as a dict if it has any.
        columns: Each column's start value, which also sets its type: False, 0, 0.0, np.int8(0).
        measures: Each measure's unit, such as "persons", "fraction" or "money".
        name: By default the function's. It keys the draws, and outputs are called "name.column".
    """

    def __init__(
        self,
        function: Callable[[Residents], Mapping[str, float] | None],
        *,
        columns: Mapping[str, bool | int | float | np.generic] | None = None,
        measures: Mapping[str, str] | None = None,
        name: str | None = None,
    ) -> None:
        if not callable(function):
            raise InputError(f"Process: needs a function, not {function!r}.")
        if name is None:
            named = function.func if isinstance(function, partial) else function
            name = getattr(named, "__name__", "")
        if not (isinstance(name, str) and name.isidentifier()):
            raise InputError(f'Process: needs a name such as name="smoking", not {name!r}.')
        self.function, self.name = function, name
        self.columns = self._by_name("columns", columns, "start value")
        self.measures = self._by_name("measures", measures, "unit")
        for column, start in self.columns.items():
            if column in COLUMN_NAMES:
                raise InputError(f'process {name}: "{column}" is a column of the model\'s own.')
            kind = np.asarray(start).dtype if np.isscalar(start) else np.dtype(object)
            if kind.kind not in "biuf" or kind.itemsize > _MOST_BYTES:
                raise InputError(
                    f"process {name}: {column} must start as a number or a bool, not {start!r}."
                )
        for measure, unit in self.measures.items():
            if not (isinstance(unit, str) and unit.replace(" ", "").isalnum()):
                raise InputError(
                    f'process {name}: {measure} needs a unit in words, such as "persons", '
                    f"not {unit!r}."
                )

    def __repr__(self) -> str:
        return f"Process({self.name})"

    def _by_name(
        self, argument: str, given: Mapping[str, Value] | None, what: str
    ) -> dict[str, Value]:
        given = {} if given is None else given
        if not isinstance(given, Mapping):
            raise InputError(f"process {self.name}: {argument} must be a dict of name and {what}.")
        for name in given:
            if not (isinstance(name, str) and name.isidentifier()):
                raise InputError(
                    f"process {self.name}: {argument}: {name!r} must be letters, digits and _."
                )
        return dict(given)


Processes = Process | Iterable[Process]


def checked_processes(given: Processes) -> tuple[Process, ...]:
    processes = tuple(given) if isinstance(given, Iterable) else (given,)
    for place, process in enumerate(processes):
        if not isinstance(process, Process):
            raise InputError(f"processes: each must be a microsim.Process, not {process!r}.")
        if any(process.name == earlier.name for earlier in processes[:place]):
            raise InputError(f'processes: two are called "{process.name}". Give one another name.')
    return processes
