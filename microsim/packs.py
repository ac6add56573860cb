"""The countries. A calibration names its own, and that one's modules load only when needed."""

from collections.abc import Callable, Iterator, Mapping
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Protocol

from microsim.parameters.law import Law
from microsim.scenario.outlook import Outlook

if TYPE_CHECKING:
    import polars as pl

    from microsim.engine.people import People
    from microsim.results.tables import Reconciled, YearResult
    from microsim.sustainability.tables import Sustainability

# Each country's package has `reforms.scenario_law`, `reforms.may_differ_by_cohort`, and in `pack`
# the class named here.
_PACKS = {"germany": "Germany", "switzerland": "Switzerland"}
_RETIRED_FROM = {"germany": "retired", "switzerland": "claimed"}


class Past(Protocol):
    """The followed persons' years before the base year."""

    first_year: int

    def wages(self, year: int, /) -> float: ...
    def table(self) -> "pl.DataFrame": ...


class Pack(Protocol):
    """A country's persons. Call `begin` once, then `step` for each later year."""

    currency: str
    units: Mapping[str, str]  # of its own measures
    collected: tuple[str, ...]  # the measures that Mesa collects
    people: "People"
    weight: float
    reconciliation: "list[Reconciled]"
    past: Past

    @property
    def scaling(self) -> dict[str, float]: ...
    def begin(self, progress: Callable[[float], None]) -> "YearResult": ...
    def step(self, number: int) -> "YearResult": ...
    def sustainability(self, last_year: int) -> "Sustainability": ...
    def follow_to_death(self) -> "Iterator[pl.DataFrame]": ...


def scenario_law(outlook: Outlook) -> Law:
    """The law of the scenario's country. Its `enacted` attribute is without the reform."""
    return _module(outlook, "reforms").scenario_law(outlook)


def may_differ_by_cohort(outlook: Outlook, parameter: str) -> bool:
    return _module(outlook, "reforms").may_differ_by_cohort(parameter)


def retired_from(outlook: Outlook) -> str:
    """The persons' column with the first month of retirement."""
    return _RETIRED_FROM[outlook.calibration.country]


def new_pack(outlook: Outlook, law: Law, persons: int, seed: int, threads: int, panel: int) -> Pack:
    pack = getattr(_module(outlook, "pack"), _PACKS[outlook.calibration.country])
    return pack(outlook, law, persons, seed, threads, panel)


def _module(outlook: Outlook, name: str) -> ModuleType:
    return import_module(f"microsim.{outlook.calibration.country}.{name}")
