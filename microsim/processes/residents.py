"""What users see of the persons. Its names and types stay, whatever becomes of the engine's."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from microsim.engine.columns import Numbers
from microsim.engine.draws import derive_keys, stream
from microsim.engine.people import People
from microsim.life.person import Incapacity, Job
from synthetic_pop.categories import NEVER, Marital, Nationality, Sex
from synthetic_pop.errors import InputError, suggest

Read = Callable[[str], Numbers]  # an engine's column, for the residents


def _retired(read: Read, year: int) -> Numbers:
    return read("retired") // 12 <= year


def _employed(read: Read, year: int) -> Numbers:
    return np.where(_retired(read, year), read("job_if_retired"), read("job")) >= Job.MINI_JOB


def _whole(column: str) -> Callable[[Read, int], Numbers]:
    return lambda read, _: read(column).astype(np.int64)


_COLUMNS: dict[str, Callable[[Read, int], Numbers]] = {
    "person": _whole("key"),
    "age": lambda read, year: year - read("birth").astype(np.int64) // 12,
    "female": lambda read, _: read("sex") == Sex.FEMALE,
    "foreign": lambda read, _: read("nationality") == Nationality.FOREIGN,
    "married": lambda read, _: read("marital") == Marital.MARRIED,
    "education": _whole("education"),
    "children": _whole("children"),
    "employed": _employed,
    "retired": _retired,
    "incapacitated": lambda read, _: read("incapacity") != Incapacity.NONE,
}
COLUMN_NAMES = (*_COLUMNS, "new")


@dataclass(frozen=True)
class Census:
    """The table at the end of a year."""

    people: People
    retired_from: str  # the country's column with the first month of retirement
    year: int
    seed: int
    weight: float
    added: tuple[str, ...]  # the processes' columns, as "process.column"

    @cached_property
    def rows(self) -> Numbers:
        """In order of key, so that not even a sum's rounding depends on the engine's order."""
        rows = np.flatnonzero((self.people["left"] == NEVER) & (self.people["death"] == NEVER))
        return rows[np.argsort(self.people["key"][rows])]

    def read(self, column: str) -> Numbers:
        return self.people[self.retired_from if column == "retired" else column][self.rows]


class Residents:
    """All who live in the country on 31 December, as NumPy arrays in order of "person".

    `residents["age"]` is a column. A process may write its own, and the others are read-only.
    """

    def __init__(
        self, census: Census, process: str = "", own: Mapping[str, Numbers] | None = None
    ) -> None:
        self.year, self.weight = census.year, census.weight
        self._census, self._process = census, process
        self._columns = dict(own or {})

    # Else Python would iterate by asking for the columns 0, 1, 2.
    __iter__ = None

    def __len__(self) -> int:
        return len(self._census.rows)

    def __getitem__(self, column: str) -> Numbers:
        if column not in self._columns:
            self._columns[column] = self._read(column)
            self._columns[column].flags.writeable = False
        return self._columns[column]

    def __setitem__(self, column: str, values: ArrayLike) -> None:
        target = self[column]
        if not target.flags.writeable:
            raise self._error(f'"{column}" is read-only. A process writes only its own columns.')
        try:
            _check_fit(np.asarray(values), target.dtype)
            np.copyto(target, values)
        except (TypeError, ValueError, OverflowError) as error:
            raise self._error(
                f'"{column}" takes {len(self):,} values of type {target.dtype}, or one: {error}'
            ) from error

    def uniform(self, decision: str) -> Numbers:
        """A draw between 0 and 1 for each, from seed, process, decision, year and person alone."""
        census = self._census
        own_stream = stream(census.seed, f"{self._process}.{decision}", census.year)
        return ((derive_keys(census.read("key"), own_stream) >> 11) + 0.5) * 2.0**-52

    def normal(self, decision: str) -> Numbers:
        """The standard normal quantile of `uniform(decision)`."""
        return ndtri(self.uniform(decision))

    def _read(self, column: str) -> Numbers:
        census = self._census
        if column in _COLUMNS:
            return _COLUMNS[column](census.read, census.year)
        if column in census.added:
            return census.read(column)
        known = dict.fromkeys([*self._columns, *_COLUMNS, *census.added])
        raise self._error(f'unknown column "{column}". {suggest(str(column), known)}')

    def _error(self, message: str) -> InputError:
        place = f"process {self._process}" if self._process else "residents"
        return InputError(f"{place}: {message}")


def _check_fit(values: Numbers, kind: np.dtype[Any]) -> None:
    """NumPy would wrap a whole number round."""
    if values.size and values.dtype.kind in "iu" and kind.kind in "iu":
        for end in (values.min(), values.max()):
            if not np.iinfo(kind).min <= int(end) <= np.iinfo(kind).max:
                raise OverflowError(f"{end} does not fit.")
