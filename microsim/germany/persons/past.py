"""What the followed persons earned, paid and drew before the base year.

The replay keeps money at the base year's level. Here it gets each year's own: pay by the average
earnings, contributions also by that year's rate, and pensions by its pension value.
"""

import numpy as np
import polars as pl

from microsim.engine.columns import Numbers
from microsim.engine.people import People
from microsim.germany.budget.accounts import Terms
from microsim.germany.law.code import average_earnings
from microsim.germany.persons.accrual import Economy
from microsim.germany.persons.flows import PANEL_FLOWS, Conditions
from microsim.germany.persons.insured import Insured
from microsim.germany.persons.ledger import Ledger
from microsim.germany.persons.panel import CAREER_COLUMNS, german_career
from microsim.germany.persons.rulebook import Rulebook
from microsim.life.panel import Columns
from microsim.life.year import Year
from microsim.parameters.law import Law
from microsim.parameters.steps import month_of
from synthetic_pop.categories import LAST_AGE, NEVER, NOBODY, WORKING_AGE, Floats
from synthetic_pop.persons import LINKS, blank


class Past:
    """Call `record` after each replayed year. The rows must not move meanwhile."""

    def __init__(
        self,
        people: People,
        followed: Numbers,
        base: Year,
        law: Law,
        ledger: Ledger,
        terms: dict[int, Terms],
    ) -> None:
        self.first_year = base.number - LAST_AGE + WORKING_AGE
        self._people, self._followed, self._base = people, followed, base
        self._law, self._ledger, self._terms = law, ledger, terms
        self._given: Conditions | None = None
        self._copies = People(Insured, LINKS)
        self._copies.append(blank(len(followed)), linked_among_themselves=False)
        self._states: list[Columns] = []
        self._flows: list[Columns] = []

    def record(self, year: int, economy: Economy, book: Rulebook, points_factor: Floats) -> None:
        people, followed, base = self._people, self._followed, self._base.number
        adult = people["birth"][followed] // 12 <= year - WORKING_AGE
        rows = followed[adult & (people["arrived"][followed] <= year)]
        if len(rows) == 0 and year < base - 1:  # the last is kept even if empty, for its columns
            return
        rows = self._copy(rows, year)
        self._given = self._given or self._ledger.conditions(self._base, economy, book, self._terms)
        given = self._given._replace(year=year, economy=economy, book=book)
        copies = self._copies
        flow = dict(zip(PANEL_FLOWS, self._ledger(copies, given, rows).panel_flows, strict=True))

        # What raises the points of the past, to meet today's pensions, raises its pay too.
        pay = self.wages(year) * points_factor[copies["sex"][rows]]
        rate = self._known("pension_rate", year) / self._terms[base].rate
        value = self._pension_value(year) / self._terms[base].mean_value
        self._states.append(
            {name: copies[name][rows] for name in CAREER_COLUMNS}
            | {"year": np.full(len(rows), year)}
        )
        self._flows.append(
            {
                "months_worked": flow["months_worked"].copy(),
                "earnings": (flow["wages"] + flow["self_employment"]) * pay,
                "pension_contributions": flow["pension_contributions"] * pay * rate,
                "pension": (flow["own_pension"] + flow["survivor_pension"]) * value,
                "survivor_pension": flow["survivor_pension"] * value,
            }
        )

    def table(self) -> pl.DataFrame:
        states, flows = (
            {name: np.concatenate([year[name] for year in years]) for name in years[0]}
            for years in (self._states, self._flows)
        )
        cents = {name: amounts.round(2) for name, amounts in flows.items()}
        return pl.DataFrame(german_career(states, states["year"]) | cents)

    def wages(self, year: int) -> float:
        """The level of pay in any year, 1 in the base year."""
        law, base = self._law, self._base.number
        if year >= base:
            return law.indices.wages(year)
        known = max(year, law.first_month("average_earnings") // 12)
        return average_earnings(law, known) / average_earnings(law, base)

    def _copy(self, rows: Numbers, year: int) -> Numbers:
        """Each alone and as of that year, for the ledger to settle. Returns the copies' rows."""
        copies = self._copies
        for name in copies.storage.columns:
            copies[name][: len(rows)] = NOBODY if name in LINKS else self._people[name][rows]
        copies["left"][copies["left"] > year] = NEVER
        copies["grundrente_points"][:] = 0  # it began only in 2021
        copies.in_play = len(rows)
        return np.arange(len(rows))

    def _known(self, name: str, year: int) -> float:
        """The mean of January and July, or the first value that the law's tables have."""
        months = (max(month_of(year, month), self._law.first_month(name)) for month in (1, 7))
        return sum(self._law.value(name, month) for month in months) / 2

    def _pension_value(self, year: int) -> float:
        known = max(year, self._law.first_month("pension_value") // 12)
        return self._known("pension_value", known) * self.wages(year) / self.wages(known)
