from dataclasses import replace

import pytest

from benchmarks.simple.in_microsim import Model
from benchmarks.simple.job import departures, german_job


@pytest.fixture(scope="module")
def job():
    return german_job(200_000, 30)


def outcome(job, threads=1):
    model = Model(job, threads)
    return model.project(), model.ages()


def test_our_side_meets_the_cohort_component_projection_on_any_threads(job):
    living, ages = outcome(job)
    assert departures(job, living, ages) == []
    assert outcome(job, threads=2)[0] == living


@pytest.mark.parametrize("rates", ["births", "deaths"])
def test_a_side_whose_rates_are_a_fifth_too_high_is_found_out(job, rates):
    other = replace(job, **{rates: getattr(job, rates) * 1.2})
    assert departures(job, *outcome(other))
