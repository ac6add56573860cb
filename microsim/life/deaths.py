"""Deaths, at home and abroad, and the widowhood that they cause.

Each age and sex has its official rate. The poor, the frail and the disabled bear more of it.
Nothing here reads work, pay or a pension, so no reform moves a date of death.
"""

import math
from typing import NamedTuple

import numpy as np

from microsim.engine.alignment import MOMENTS, add_risk, mean_score, per_unit_of_risk, pool_size
from microsim.engine.columns import Numbers, Rows
from microsim.engine.compiling import inline, kernel
from microsim.engine.draws import uniform
from microsim.engine.people import People
from microsim.life.health import CONDITIONS, has_any_condition, has_condition
from microsim.life.lifespans import RiskModel, risk_model
from microsim.life.person import Person, age_in
from microsim.life.year import Year
from synthetic_pop.calibration.estimates import Calibration
from synthetic_pop.categories import AGE_COUNT, NEVER, NOBODY, Floats, Marital, Sex

_HOME, _ABROAD = CONDITIONS, CONDITIONS + 1  # pools, after those of residents with each condition


class Risks(NamedTuple):
    per_unit: Floats  # [abroad, sex, age]: times `death_risk`, a person's chance of dying
    thinning: Floats  # [condition, sex, age]: the factor by which deaths change its share


class Deaths:
    def __init__(self, calibration: Calibration) -> None:
        self._model = risk_model(calibration)

    def assess(self, people: People, year: int, chances: Floats) -> Risks:
        """Set everyone's `death_risk`, and scale the risks to the `chances` by [sex, age]."""
        pools = people.tally(
            _assess, (_ABROAD + 1, len(Sex), AGE_COUNT, MOMENTS), year, self._model
        )
        per_unit = per_unit_of_risk(chances, pools[_HOME:])
        afflicted = pools[:CONDITIONS]
        theirs = np.where(
            pool_size(afflicted) > 0, per_unit[0] * mean_score(afflicted, 1.0), chances
        )
        return Risks(per_unit, np.maximum(1 - theirs, 0) / np.maximum(1 - chances, 1e-9))

    def __call__(self, people: People, year: Year, chances: Floats) -> Floats:
        """The dead keep their rows, and their link to the survivor, until the year is settled.

        Returns the thinning of each health condition.
        """
        risks = self.assess(people, year.number, chances)
        dead = people.find(_die, year.number, year.stream("deaths"), risks.per_unit)
        year.counts["deaths"] = int(np.count_nonzero(people["left"][dead] == NEVER))
        partners = people["partner"][dead]
        partners = partners[partners != NOBODY]
        survivors = partners[people["death"][partners] == NEVER]
        people["partner"][survivors] = NOBODY
        widowed = survivors[people["marital"][survivors] == Marital.MARRIED]
        people["marital"][widowed] = Marital.WIDOWED
        people["marital_since"][widowed] = year.number
        return risks.thinning


@inline
def _relative_risk(person: Person, age: int, model: RiskModel) -> float:
    score = model.frailty * person.frailty - model.rank[person.sex] * person.ability
    for condition in range(CONDITIONS):
        score += model.conditions[condition, person.sex] * has_condition(person, condition)
    return math.exp(model.weight[age] * score)


@kernel
def _assess(
    people: Rows[Person], start: int, stop: int, pools: Numbers, year: int, model: RiskModel
) -> None:
    for row in range(start, stop):
        person = people[row]
        age = age_in(person, year)
        risk = person.death_risk = _relative_risk(person, age, model)
        if person.left != NEVER:
            add_risk(pools[_ABROAD, person.sex, age], risk)
            continue
        add_risk(pools[_HOME, person.sex, age], risk)
        for condition in range(CONDITIONS if has_any_condition(person) else 0):
            if has_condition(person, condition):
                add_risk(pools[condition, person.sex, age], risk)


@kernel
def _die(
    people: Rows[Person],
    start: int,
    stop: int,
    marks: Numbers,
    year: int,
    stream: int,
    per_unit: Numbers,
) -> None:
    for row in range(start, stop):
        person = people[row]
        cell = (int(person.left != NEVER), person.sex, age_in(person, year))
        if uniform(person.key, stream) < per_unit[cell] * person.death_risk:
            marks[row] = True
            earliest = max(year * 12, person.birth)
            months = year * 12 + 12 - earliest
            person.death = earliest + int(uniform(person.key, stream, 1) * months)
