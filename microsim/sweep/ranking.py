"""How much of the spread between runs each key explains on its own, apart from sampling noise.

The outcomes are fitted by least squares to a sum of one function of each key: a level for each
listed value, or a polynomial over a range. On a whole grid that is the analysis of variance, and
the shares are Sobol's first-order indices. The fit is linear in the outcomes, so each replicate
gives its own estimate of each function, and their scatter measures the noise in it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from microsim.sweep.design import Axis, Point, Values
from synthetic_pop.categories import Floats

_HIGHEST_DEGREE = 3
_DRAWS_PER_TERM = 3
_ROUNDING = 1e-12  # of an outcome's size: a smaller spread is none


class Ranking(NamedTuple):
    """By [key, outcome], or by outcome. An outcome's shares, rest and noise add up to 1."""

    keys: list[str]
    shares: Floats
    swings: Floats  # from the key's lowest fitted outcome to its highest
    errors: Floats  # the swings' standard errors; NaN with one replicate
    lowest: Floats  # the points at which the key's function is lowest and highest
    highest: Floats
    rest: Floats  # what no key explains alone
    noise: Floats  # NaN with one replicate


def rank(axes: Sequence[Axis], points: Sequence[Point], outcomes: Floats) -> Ranking | None:
    """`outcomes` are by [point, replicate, outcome]. None if the keys cannot be told apart."""
    terms = _terms(axes, points)
    if not terms:
        return None
    design = np.hstack(list(terms.values()))
    if np.linalg.matrix_rank(design) < design.shape[1]:
        return None
    # Luck that moves all points of a replicate alike says nothing about any key.
    centred = outcomes - outcomes.mean(axis=0)
    least = _ROUNDING * np.abs(outcomes).max(axis=(0, 1))

    def unless_rounding(part: Floats) -> Floats:
        return part * (np.ptp(part, axis=(0, 1)) > least)

    weights = np.tensordot(np.linalg.pinv(design), centred, 1)
    cuts = np.cumsum([columns.shape[1] for columns in terms.values()])[:-1]
    rest, variances, swings = centred.copy(), [], []
    for columns, own in zip(terms.values(), np.split(weights, cuts), strict=True):
        fitted = unless_rounding(np.tensordot(columns, own, 1))
        rest -= fitted
        variances.append(_signal_and_noise(fitted))
        swings.append(_swing(fitted))
    signal, noise = np.array([*variances, _signal_and_noise(unless_rounding(rest))]).swapaxes(0, 1)
    total = (signal + noise).sum(axis=0)
    total[total == 0] = np.nan
    of_noise = noise.sum(axis=0) / total if outcomes.shape[1] > 1 else np.full_like(total, np.nan)
    swing, error, lowest, highest = np.array(swings).swapaxes(0, 1)
    shares = signal / total
    return Ranking(list(terms), shares[:-1], swing, error, lowest, highest, shares[-1], of_noise)


def _terms(axes: Sequence[Axis], points: Sequence[Point]) -> dict[str, Floats]:
    """Each varying key's columns of the design, with means of 0."""
    ranges = [axis.key for axis in axes if not isinstance(axis, Values)]
    draws = len({tuple(point[key] for key in ranges) for point in points})
    degree = min(max(draws // (_DRAWS_PER_TERM * max(len(ranges), 1)), 1), _HIGHEST_DEGREE)
    terms = {}
    for axis in axes:
        levels, places = np.unique([point[axis.key] for point in points], return_inverse=True)
        if len(levels) < 2:
            continue
        if isinstance(axis, Values):
            columns = (places[:, None] == np.arange(1, len(levels))).astype(float)
        else:
            scaled = 2 * (levels[places] - axis.low) / (axis.high - axis.low) - 1
            columns = np.polynomial.legendre.legvander(scaled, min(degree, len(levels) - 1))[:, 1:]
        terms[axis.key] = columns - columns.mean(axis=0)
    return terms


def _signal_and_noise(part: Floats) -> tuple[Floats, Floats]:
    """The variance over points of the replicates' mean, less and with what luck leaves in it."""
    count, seen = part.shape[1], part.mean(axis=1).var(axis=0)
    luck = part.var(axis=1, ddof=1).mean(axis=0) / count if count > 1 else np.zeros_like(seen)
    noise = np.minimum(luck, seen)
    return seen - noise, noise


def _swing(fitted: Floats) -> tuple[Floats, ...]:
    count, means = fitted.shape[1], fitted.mean(axis=1)
    lowest, highest, outcome = means.argmin(axis=0), means.argmax(axis=0), np.arange(means.shape[1])
    each = fitted[highest, :, outcome] - fitted[lowest, :, outcome]
    error = each.std(axis=1, ddof=1) / count**0.5 if count > 1 else np.full(len(each), np.nan)
    return each.mean(axis=1), error, lowest.astype(float), highest.astype(float)
