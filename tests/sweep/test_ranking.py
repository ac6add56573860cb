"""The ranking, on functions whose variances are known."""

import numpy as np
import pytest

from microsim.sweep import design
from microsim.sweep.ranking import rank


def ranked(function, *assignments, samples=1, replicates=1, dropped=0):
    axes = design.parse_axes(assignments, [])
    points = design.points_of(axes, samples, 1)[dropped:]
    outcomes = [[[function(**point, luck=one)] for one in range(replicates)] for point in points]
    return rank(axes, points, np.array(outcomes, float))


def test_a_grid_gives_the_analysis_of_variance():
    # With a and b at -1 and 1, the three terms have the variances 9, 4 and 1.
    found = ranked(lambda a, b, c, luck: 3 * a - 2 * b + a * b, "a=-1,1", "b=-1,1", "c=x,y,z")
    assert found.shares[:, 0] == pytest.approx([9 / 14, 4 / 14, 0])
    assert found.rest[0] == pytest.approx(1 / 14)
    assert found.swings[:, 0] == pytest.approx([6, 4, 0])
    assert np.isnan(found.noise[0])


def test_ranges_give_first_order_indices_even_without_a_trend():
    # On -1..1, a has the variance 1/3, 3 b^2 has 4/5, and a c has 1/9.
    ranges = "a=-1..1", "b=-1..1", "c=-1..1"
    found = ranked(lambda a, b, c, luck: a + 3 * b**2 + a * c, *ranges, samples=300)
    total = 1 / 3 + 4 / 5 + 1 / 9
    assert found.shares[:, 0] == pytest.approx([1 / 3 / total, 4 / 5 / total, 0], abs=0.02)
    assert found.rest[0] == pytest.approx(1 / 9 / total, abs=0.02)


def test_missing_points_do_not_pass_one_keys_effect_to_another():
    found = ranked(lambda a, b, luck: 5 * a, "a=0,1,2", "b=0,1,2", dropped=2)
    assert found.swings[:, 0] == pytest.approx([10, 0])


def test_luck_that_all_points_share_is_no_noise():
    found = ranked(lambda a, luck: a + 100 * luck, "a=0,1", replicates=3)
    assert (found.shares[0, 0], found.noise[0], found.errors[0, 0]) == pytest.approx((1, 0, 0))


def test_noise_is_not_credited_to_a_key():
    # a has the variance 1. The mean of four replicates keeps 4 / 4 of noise, 99% of it between
    # points; b would get a quarter of the whole by chance alone.
    axes = design.parse_axes(["a=-1,1", "b=" + ",".join(map(str, range(50)))], [])
    points = design.points_of(axes, 1, 1)
    signal = np.array([point["a"] for point in points])[:, None, None]
    found = rank(axes, points, signal + np.random.default_rng(1).normal(0, 2, (100, 4, 500)))
    assert found.shares[0].mean() == pytest.approx(0.5, abs=0.02)
    assert found.shares[1].mean() < 0.03
    assert found.noise.mean() == pytest.approx(0.5, abs=0.06)
    assert found.shares.sum(axis=0) + found.rest + found.noise == pytest.approx(1)
    # The difference of two means of 200 draws each.
    assert np.sqrt((found.errors[0] ** 2).mean()) == pytest.approx(2 * (2 / 200) ** 0.5, rel=0.06)


def test_too_few_points_give_no_ranking():
    assert ranked(lambda a, b, c, luck: a, "a=0..1", "b=0..1", "c=0..1", samples=3) is None
