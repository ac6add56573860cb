"""Germany's persons and the order of their year."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import count

import numpy as np
import polars as pl

from microsim.engine.columns import Numbers
from microsim.engine.people import People
from microsim.germany.budget.accounts import Accounts, Forecast, Terms
from microsim.germany.budget.whole import Budget
from microsim.germany.law.financing import infants
from microsim.germany.measures import Measures
from microsim.germany.persons.accrual import Economy
from microsim.germany.persons.careers import Careers, Claims, open_accounts
from microsim.germany.persons.insured import Insured
from microsim.germany.persons.ledger import Ledger, Totals
from microsim.germany.persons.living_standard import Households, households_of
from microsim.germany.persons.panel import Panel
from microsim.germany.persons.past import Past
from microsim.germany.persons.replay import replay
from microsim.germany.persons.rulebook import rulebook
from microsim.life.course import LifeCourse, count_residents, demographic_measures
from microsim.life.panel import company_past_horizon, followed_rows, late_spouses
from microsim.life.year import Year
from microsim.parameters.law import Law
from microsim.parameters.steps import month_of
from microsim.results.tables import Reconciled, YearResult
from microsim.scenario.outlook import Outlook
from microsim.sustainability.tables import FiscalYear, Sustainability, assess
from synthetic_pop.categories import NEVER, Education, label
from synthetic_pop.persons import LINKS


class Germany:
    """Call `begin` once, then `step` for each later year."""

    currency = "EUR"
    units: Mapping[str, str] = {}
    collected = (
        *("population", "old_age_ratio", "employed", "pensioners", "pension_value"),
        *("pension_level", "pension_contribution_rate", "pension_spending"),
    )

    def __init__(
        self, outlook: Outlook, law: Law, persons: int, seed: int, threads: int, panel: int
    ) -> None:
        calibration = outlook.calibration
        self.people = People(Insured, LINKS, threads)
        self.weight = calibration.number("population.total") / persons
        self.reconciliation: list[Reconciled] = []
        self._outlook, self._law = outlook, law
        self._persons, self._seed = persons, seed
        self._panel_share = min(panel / persons, 1.0)
        self._life = LifeCourse(outlook)
        child_months = int(law.enacted.value("early_child_months", month_of(outlook.base_year, 7)))
        self._careers = Careers(outlook, law, child_months)
        self._budget = Budget(law, outlook)
        self._scheme = self._budget.scheme
        self._ledger = Ledger(calibration, law, self._budget.costs, child_months)
        self._history: dict[int, FiscalYear] = {}

    @property
    def scaling(self) -> dict[str, float]:
        return self._measures.factors

    def begin(self, progress: Callable[[float], None] = lambda _: None) -> YearResult:
        """Build the population, replay its past, and settle the base year."""
        people, outlook = self.people, self._outlook
        year = Year(outlook.base_year, self._seed, self.weight)
        self._life.populate(people, self._persons, year)
        open_accounts(people, 0)
        followed = np.setdiff1d(self._followed(), np.flatnonzero(late_spouses(people)))
        self.past = Past(
            people, followed, year, self._law.enacted, self._ledger, self._scheme.terms
        )
        replay(
            people,
            year,
            self._life,
            self._careers,
            self._law.enacted,
            outlook.calibration,
            lambda _year, share: progress(share),
            self.past.record,
        )
        economy = self._careers.economy(self._life.relive(people, year), 1.0)
        terms = self._scheme.terms[year.number]
        book = rulebook(self._law, year.number, terms.rate)
        self._claims = self._careers(people, year, economy, book, terms.value_to_june)
        people.remove(np.flatnonzero(late_spouses(people)))
        weight = self.weight / (self._panel_share or 1)
        self._panel = Panel(outlook.calibration, self._law, people, year, weight)

        residents = count_residents(people, year.number)
        year.counts = {
            "births": residents[:, 0].sum(),
            "deaths": int(np.count_nonzero(people["death"] != NEVER)),
        }
        totals, panel = self._pay_and_collect(
            year, economy, self._scheme.terms, households_of(people, self._followed(), year.number)
        )
        self._measures = Measures(outlook, self._law, self.weight, totals)
        national = residents * self.weight
        accounts = self._scheme.open(self._measures.outturn(totals, infants(national)), national)
        result = self._close(year, totals, panel, residents, accounts)
        result.measures["net_migration"] = outlook.headline(year.number).net_migration
        self.reconciliation = self._measures.reconciliation(
            {name: result.measures[name] for name in ("population", "births", "deaths")}
        )
        return result

    def step(self, number: int) -> YearResult:
        people, year = self.people, Year(number, self._seed, self.weight)
        self._budget.set_rates(number)
        economy, claims, households = self._live(
            year, self._scheme.terms[number - 1], self._followed
        )
        self._scheme.settle(number, self._forecast(claims, number - 1))
        self._claims = claims
        totals, panel = self._pay_and_collect(year, economy, self._scheme.terms, households)
        residents = count_residents(people, number)
        accounts = self._scheme.book(
            number, self._measures.outturn(totals, infants(residents * self.weight))
        )
        return self._close(year, totals, panel, residents, accounts)

    def sustainability(self, last_year: int) -> Sustainability:
        """Debt and generational accounts, from the years simulated up to `last_year`."""
        years = {year: one for year, one in self._history.items() if year <= last_year}
        return assess(years, by=("education", [label(one) for one in Education]))

    def follow_to_death(self) -> Iterator[pl.DataFrame]:
        """The panel's years after the last step, until all who are followed now have died.

        Only their households and a small sample around them live on, which is too few to keep a
        budget. So contribution rates stay, and the pension value follows last year's wages.
        """
        people, terms, wages = self.people, dict(self._scheme.terms), self._outlook.wages
        horizon, followed = max(terms), self._followed()
        keys, before = people["key"][followed], len(people)
        kept = company_past_horizon(people, self._persons)
        kept[households_of(people, np.union1d(followed, np.flatnonzero(kept)), horizon).rows] = True
        people.keep(np.flatnonzero(kept))
        weight = self.weight * before / max(len(people), 1)
        for number in count(horizon + 1):
            if not np.isin(people["key"], keys).any():
                return
            year, last = Year(number, self._seed, weight), terms[number - 1]
            value = last.value_from_july * wages(number - 1) / wages(number - 2)
            terms[number] = last._replace(value_to_june=last.value_from_july, value_from_july=value)
            economy, _, households = self._live(
                year, last, lambda: np.flatnonzero(np.isin(people["key"], keys))
            )
            yield self._pay_and_collect(year, economy, terms, households)[1]
            self._life.close(people, year)

    def _followed(self) -> Numbers:
        return followed_rows(self.people, self._panel_share)

    def _live(
        self, year: Year, last_terms: Terms, followed: Callable[[], Numbers]
    ) -> tuple[Economy, Claims, Households]:
        people, first_newcomer = self.people, len(self.people)
        pay = self._life.live(people, year)
        open_accounts(people, first_newcomer)
        economy = self._careers.economy(pay, self._outlook.wages(year.number))
        book = rulebook(self._law, year.number, last_terms.rate)
        households = people.threads.soon(partial(households_of, people, followed(), year.number))
        claims = self._careers(people, year, economy, book, last_terms.value_from_july)
        return economy, claims, households()

    def _pay_and_collect(
        self, year: Year, economy: Economy, terms: dict[int, Terms], households: Households
    ) -> tuple[Totals, pl.DataFrame]:
        book = rulebook(self._law, year.number, terms[year.number].rate)
        given = self._ledger.conditions(year, economy, book, terms)
        panel = self.people.threads.soon(partial(self._panel.prepare, households, year, given))
        totals = self._ledger(self.people, given, households.rows)
        return totals, panel()(totals.panel_flows)

    def _forecast(self, claims: Claims, last_year: int) -> Forecast:
        """The tallies leave out survivors and some details; last year shows by how much."""
        last, terms, accounts = (
            self._claims,
            self._scheme.terms[last_year],
            self._scheme.accounts[last_year],
        )
        expected = (
            last.first_half_points * terms.value_to_june
            + last.second_half_points * terms.value_from_july
        )
        per_point = accounts.pensions / expected
        refunded = claims.refunded_points * self.weight * self.scaling["pension_benefits"]
        first, second = claims.first_half_points * per_point, claims.second_half_points * per_point
        insured_pay = claims.insured_pay * accounts.contributions / terms.rate / last.insured_pay
        return Forecast(insured_pay, first, second, refunded / (first + second))

    def _close(
        self,
        year: Year,
        totals: Totals,
        panel: pl.DataFrame,
        residents: Numbers,
        accounts: Accounts,
    ) -> YearResult:
        number = year.number
        budget = self._budget.close(number, self._measures.national(totals), accounts)
        self._history[number] = FiscalYear(budget, self._measures.cells(totals))
        result = YearResult(
            number,
            demographic_measures(year, residents) | self._measures.of_persons(totals) | budget,
            residents,
            panel,
            year.alignments,
        )
        self._life.close(self.people, year)
        return result
