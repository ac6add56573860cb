"""What every side is given, and what it must arrive at.

Each year everyone gets a year older, women give birth, and then everyone, newborns included, may
die. The dead are removed and the living counted.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from synthetic_pop.calibration.estimates import load_calibration
from synthetic_pop.categories import AGE_COUNT, Floats, Ints, Sex
from synthetic_pop.demography import Demography, VitalRates, base_population

_AGE_GROUPS = range(0, AGE_COUNT, 10)
_STANDARD_ERRORS = 6  # of a Poisson count; births to the newly born vary somewhat more


@dataclass(frozen=True)
class Job:
    sex: Ints
    age: Ints
    births: Floats  # a woman's chance, by age
    deaths: Floats  # [sex, age]
    girl_share: float
    years: int
    seed: int


class Side(Protocol):
    """A model that has been set up for a job."""

    def project(self) -> list[int]:
        """Simulate all years, and return the living at the end of each. This is what is timed."""

    def ages(self) -> Ints:
        """Of the living."""


def _germany() -> tuple[Demography, Floats, VitalRates]:
    calibration = load_calibration("germany-2024")
    demography = Demography(calibration)
    births = demography.past_births(calibration.base_year)
    deaths = demography.base_deaths
    return demography, base_population(calibration), VitalRates(births, deaths, 0 * deaths)


def german_job(persons: int, years: int, seed: int = 1) -> Job:
    """Germany's pyramid in random order, and its rates held at those of the base year."""
    demography, pyramid, rates = _germany()
    shares = (pyramid / pyramid.sum()).ravel()
    cells = np.random.default_rng(seed).choice(len(shares), persons, p=shares)
    sex, age = np.divmod(cells, AGE_COUNT)
    return Job(sex, age, rates.births, rates.deaths, demography.girl_share, years, seed)


def departures(job: Job, living: list[int], ages: Ints) -> list[str]:
    """Where an outcome is further from the cohort-component projection than luck allows."""
    if len(living) != job.years:
        return [f"{len(living)} years were counted, not {job.years}"]
    demography = _germany()[0]
    rates = VitalRates(job.births, job.deaths, 0 * job.deaths)
    pyramid: Floats = np.zeros((len(Sex), AGE_COUNT))
    np.add.at(pyramid, (job.sex, job.age), 1)
    pairs = {}
    for year, count in enumerate(living, 1):
        pyramid = demography.next_population(pyramid, rates)
        pairs[f"living after year {year}"] = count, pyramid.sum()
    by_age = np.bincount(ages, minlength=AGE_COUNT)
    for first in _AGE_GROUPS:
        group = slice(first, first + _AGE_GROUPS.step)
        pairs[f"aged {first} to {group.stop - 1}"] = by_age[group].sum(), pyramid[:, group].sum()
    return [
        f"{name}: {found:,}, where {expected:,.0f} are expected"
        for name, (found, expected) in pairs.items()
        if abs(found - expected) > _STANDARD_ERRORS * np.sqrt(expected + 1)
    ]
