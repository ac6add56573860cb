"""The past of the base population: each career lived again, from age 15 to the base year.

Money stays at the base year's level, since points depend on relative pay alone. The history of
the law is simplified: age limits, added time and the ceiling are those of each year, deductions
come in over some years, and all else is as in the base year.
"""

from collections.abc import Callable
from typing import cast

import numpy as np

from microsim.engine.columns import Records
from microsim.engine.people import People
from microsim.germany.law.code import average_earnings, pension_ceiling
from microsim.germany.persons.accrual import Economy
from microsim.germany.persons.bequests import split_past_divorces
from microsim.germany.persons.careers import Careers
from microsim.germany.persons.rulebook import Rulebook, rulebook
from microsim.life.course import LifeCourse
from microsim.life.year import Year
from microsim.parameters.law import Law
from microsim.parameters.steps import month_of
from synthetic_pop.calibration.estimates import Calibration
from synthetic_pop.categories import Floats, Marital, Sex

_FIRST_YEAR_OF_CEILINGS = 1953
# Before, the factor converts the GDR's marks and wages, which the work process does not know.
_FIRST_YEAR_OF_COMPARABLE_EAST_WAGES = 2000
_FIRST_YEAR_OF_MINI_JOB_CONTRIBUTIONS = 1999


def replay(
    people: People,
    base: Year,
    life: LifeCourse,
    careers: Careers,
    law: Law,
    calibration: Calibration,
    after_year: Callable[[int, float], None],
    watch: Callable[[int, Economy, Rulebook, Floats], None] = lambda *_: None,
) -> None:
    """Live every year before the base year. The rows must be in the order that they were built.

    `after_year` is called with each year, and the share of all years that is done; `watch` with
    each year, its economy, its rules and the factor on its points.
    """
    # The oldest come first, so the rows born by a year are a run at the start.
    years = range(int(people["birth"][0]) // 12, base.number)
    born_by = np.searchsorted(people["birth"] // 12, np.array(years, np.int16), "right")
    excess = calibration.by_sex("pensions.past_points", 0) - 1
    pension_value = law.value("pension_value", month_of(base.number))
    for done, number in enumerate(years):
        year = Year(number, base.seed, base.weight)
        people.in_play = int(born_by[done])
        economy = careers.economy(life.relive(people, year), 1.0)
        points_factor = 1 + excess * calibration.at("pensions.past_points_weight", number)
        book = _past_rulebook(law, calibration, number)
        careers(people, year, economy, book, pension_value, points_factor)
        watch(number, economy, book, points_factor)
        after_year(number, (done + 1) / len(years))
    people.in_play = None
    split_past_divorces(people, base.number, calibration)
    for sex, spouses in ((Sex.FEMALE, "husbands"), (Sex.MALE, "wives")):
        widowed = (people["sex"] == sex) & (people["marital"] == Marital.WIDOWED)
        people["survivor_points"][widowed] *= calibration.number(f"pensions.late_{spouses}_points")


def _past_rulebook(law: Law, calibration: Calibration, year: int) -> Rulebook:
    base_year = calibration.base_year
    book = rulebook(
        law, year, law.value("pension_rate", month_of(base_year)), other_rules_of=base_year
    )
    table = cast(Records, book.rules)
    then = max(year, _FIRST_YEAR_OF_CEILINGS)
    ceiling_in_points = pension_ceiling(law, month_of(then), east=False) / average_earnings(
        law, then
    )
    table["pension_ceiling"] = ceiling_in_points * table["average_earnings"]
    table["east_conversion"] = law.value(
        "east_conversion", month_of(max(year, _FIRST_YEAR_OF_COMPARABLE_EAST_WAGES))
    )
    table["pension_ceiling_east"] = table["pension_ceiling"] / table["east_conversion"]
    table["deduction_per_month"] *= calibration.at("pensions.past_deductions", year)
    table["mini_job_pension_rate"] *= year >= _FIRST_YEAR_OF_MINI_JOB_CONTRIBUTIONS
    return book
