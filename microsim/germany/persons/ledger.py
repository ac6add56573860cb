"""Everyone's money in a year: summed in whole cents, and kept in full for the panel."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from microsim.engine.columns import Numbers, Rows, row_type
from microsim.engine.compiling import inline, kernel
from microsim.engine.people import People
from microsim.engine.storage import prefetch
from microsim.germany.budget.accounts import Terms
from microsim.germany.budget.costs import UnitCosts
from microsim.germany.law.amounts import disability_supplement
from microsim.germany.law.claiming import Path
from microsim.germany.law.rules import Rules
from microsim.germany.law.tax import FIRST_YEAR_TAXED_BY_COHORT
from microsim.germany.persons.accrual import Economy
from microsim.germany.persons.flows import FLOW_NAMES, PANEL_FLOWS, SUMMED_FLOWS, Conditions, Flows
from microsim.germany.persons.household import income_less_levies, settle_household
from microsim.germany.persons.income import settle_person
from microsim.germany.persons.insured import Insured, may_draw_a_pension
from microsim.germany.persons.rulebook import Rulebook, rules_for
from microsim.life.person import age_in, at_home, survives
from microsim.life.year import Year
from microsim.parameters.law import Law
from microsim.parameters.steps import month_of
from synthetic_pop.calibration.estimates import Calibration
from synthetic_pop.categories import (
    ADULT_AGE,
    AGE_COUNT,
    AGES,
    NOBODY,
    WORKING_AGE,
    Education,
    Marital,
    Sex,
)

HOME, ABROAD = range(2)
COUNT, NET_CENTS = range(2)


class Stock(IntEnum):
    """What is counted on 31 December."""

    OLD_AGE = 0
    DISABILITY = 1
    SURVIVOR = 2
    ORPHAN = 3
    PENSIONERS = 4
    GRUNDRENTE = 5
    BASIC_SECURITY = 6
    STATUTORY_HEALTH_COVER = 7
    NEW_OLD_AGE = 8


@dataclass(frozen=True)
class Totals:
    """Sums over simulated persons."""

    cents: Numbers  # [place, education, sex, age, flow]
    stocks: Numbers  # [stock, place, sex, COUNT or NET_CENTS a month]
    new_pensions: Numbers  # [path]
    panel_flows: Numbers  # [flow, followed person], in euros

    def flow(self, name: str, place: int | slice = slice(None)) -> float:
        return float(self.cents[place, ..., FLOW_NAMES.index(name)].sum() / 100)

    def by_cell(self, name: str) -> Numbers:
        """By [education, sex, age]."""
        return self.cents[..., FLOW_NAMES.index(name)].sum(axis=0) / 100


class Ledger:
    def __init__(
        self, calibration: Calibration, law: Law, costs: UnitCosts, credited_child_months: int
    ) -> None:
        self._calibration = calibration
        self._law = law
        self._credited_child_months = credited_child_months
        self._costs = costs

    def __call__(self, people: People, given: Conditions, followed: Numbers) -> Totals:
        """`followed` are the rows whose own flows are wanted."""
        slots = np.full(len(people), NOBODY, np.int32)
        slots[followed] = np.arange(len(followed))
        panel = np.zeros((len(PANEL_FLOWS), len(followed)))

        def new_arrays() -> tuple[Numbers, ...]:
            amounts = np.zeros((2, len(FLOW_NAMES)))
            return (
                np.zeros((2, len(Education), len(Sex), AGE_COUNT, len(SUMMED_FLOWS))),
                np.zeros((len(Stock), 2, len(Sex), 2), np.int64),
                np.zeros(len(Path), np.int64),
                amounts.view(row_type(Flows))[:, 0],  # the same memory, by name
                amounts,
            )

        parts = people.sweep_with(_settle, new_arrays, given, slots, panel)
        cents, stocks, new = (np.sum([own[part] for own in parts], axis=0) for part in range(3))
        return Totals(cents, stocks, new, panel)

    def conditions(
        self, year: Year, economy: Economy, book: Rulebook, terms: dict[int, Terms]
    ) -> Conditions:
        number, now = self._calibration.number, terms[year.number]
        mean_value = self._mean_pension_value(terms)
        starts = [year.number - int(years) for years in AGES]
        first_full = [
            min(max(start + 1, FIRST_YEAR_TAXED_BY_COHORT), year.number) for start in starts
        ]
        full_time_pay = number("earnings.full_time_mean") * economy.wage_index
        return Conditions(
            year.number,
            book,
            economy,
            (now.value_to_june, now.value_from_july),
            self._credited_child_months,
            np.array(
                [self._law.value("taxable_pension_share", month_of(start, 7)) for start in starts]
            ),
            np.array([now.mean_value / mean_value(then) for then in first_full]),
            self._costs.in_year(year.number),
            number("capital_tax.rank_effect"),
            self._calibration.at("benefits.housing", range(3)) * full_time_pay / 12,
            number("insurance.private_premium_share"),
            number("benefits.grown_child_share"),
            number("benefits.basic_security_take_up"),
            number("consumption.share_of_income"),
            number("consumption.floor") * full_time_pay,
            number("consumption.tax_rate"),
            year.lifelong_stream("take-up"),
        )

    def _mean_pension_value(self, terms: dict[int, Terms]) -> Callable[[int], float]:
        def mean_value(year: int) -> float:
            if year in terms:
                return terms[year].mean_value
            return (
                sum(self._law.value("pension_value", month_of(year, month)) for month in (1, 7)) / 2
            )

        return mean_value


@inline
def _is_private(people: Rows[Insured], person: Insured, year: int) -> bool:
    """Minors are insured with their mother."""
    if age_in(person, year) < ADULT_AGE and person.mother != NOBODY:
        return people[person.mother].private > 0
    return person.private > 0


@inline
def _housemate(people: Rows[Insured], row: int) -> int:
    """The partner's row, if the two live together in the country; else the person's own."""
    person = people[row]
    if person.partner == NOBODY:
        return row
    partner = people[person.partner]
    together = partner.partner == row and at_home(person) and at_home(partner)
    return person.partner if together else row


@inline
def _in_cents(euros: float) -> float:
    return np.trunc(euros * 100 + math.copysign(0.5, euros))


@inline
def _count(stocks: Numbers, stock: Stock, place: int, person: Insured, monthly: float) -> None:
    if monthly > 0:
        stocks[stock.value, place, person.sex, COUNT] += 1
        stocks[stock.value, place, person.sex, NET_CENTS] += int(monthly * 100)


@inline
def _count_pensions(
    stocks: Numbers, place: int, person: Insured, flows: Flows, year: int, rules: Rules
) -> None:
    net = 1 - flows.pension_deduction_rate
    disabled = person.path == Path.DISABILITY and person.retired // 12 > year
    own = flows.last_own_pension * net
    if disabled:  # the supplement was paid apart at first, and is in no official mean
        own /= 1 + disability_supplement(person.pension_start, rules)
    _count(stocks, Stock.DISABILITY if disabled else Stock.OLD_AGE, place, person, own)
    if person.pension_start // 12 == year and not disabled:
        _count(stocks, Stock.NEW_OLD_AGE, place, person, own)
    survivor = Stock.ORPHAN if person.marital == Marital.SINGLE else Stock.SURVIVOR
    _count(stocks, survivor, place, person, flows.last_survivor_pension * net)
    _count(
        stocks,
        Stock.PENSIONERS,
        place,
        person,
        (flows.last_own_pension + flows.last_survivor_pension) * net,
    )
    _count(stocks, Stock.GRUNDRENTE, place, person, flows.grundrente / 12)


@inline
def _look_ahead(people: Rows[Insured], row: int, stop: int) -> None:
    if row % 64 == 0:
        prefetch(people, row + 128, 64)
    ahead = people[min(row + 16, stop - 1)]
    if ahead.sex == Sex.FEMALE and ahead.partner != NOBODY and ahead.partner != row + 17:
        prefetch(people, ahead.partner, 1)


@kernel
def _settle(
    people: Rows[Insured],
    start: int,
    stop: int,
    cents: Numbers,
    stocks: Numbers,
    new_pensions: Numbers,
    flows: Rows[Flows],
    amounts: Numbers,
    given: Conditions,
    slots: Numbers,
    panel: Numbers,
) -> None:
    year = given.year
    for row in range(start, stop):
        _look_ahead(people, row, stop)
        person = people[row]
        if not (at_home(person) or may_draw_a_pension(person)):
            continue
        other = _housemate(people, row)
        if other != row and person.sex == Sex.MALE:
            continue  # a couple is settled in her turn
        rows, count = (row, other), 1 if other == row else 2
        members = (people[row], people[other])
        for one in range(count):
            person = members[one]
            for flow in range(len(FLOW_NAMES)):
                amounts[one, flow] = 0.0
            private = _is_private(people, person, year)
            settle_person(person, private, flows[one], given, rules_for(person, given.book))
        if count == 1:
            flows[1].disposable_income = 0.0
        place = HOME if at_home(members[0]) else ABROAD
        if place == HOME and (
            age_in(members[0], year) >= WORKING_AGE or flows[0].survivor_pension > 0
        ):
            settle_household(members, count, flows, given)
        else:
            flows[0].disposable_income = income_less_levies(flows[0])

        for one in range(count):
            person, slot, own = members[one], slots[rows[one]], flows[one]
            if may_draw_a_pension(person):
                pensions = own.own_pension + own.survivor_pension
                own.net_pension = pensions * (1 - own.pension_deduction_rate)
                new_pensions[person.path] += person.pension_start // 12 == year
                if survives(person, year):
                    _count_pensions(stocks, place, person, own, year, rules_for(person, given.book))
            if survives(person, year):
                _count(stocks, Stock.BASIC_SECURITY, place, person, own.basic_security / 12)
                _count(stocks, Stock.STATUTORY_HEALTH_COVER, place, person, own.health_cost / 12)
            cell = cents[place, person.education, person.sex, age_in(person, year)]
            for flow in range(len(SUMMED_FLOWS)):
                cell[flow] += _in_cents(amounts[one, flow])
            if slot != NOBODY:
                for flow in range(len(PANEL_FLOWS)):
                    panel[flow, slot] = _in_cents(amounts[one, flow]) / 100
