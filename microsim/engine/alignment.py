"""Making persons who differ add up to an official rate.

Score, pool and target stay apart: a process tallies the scores of its pool in each cell, these
functions turn that and the target into a threshold, and each person then meets it or not.
Nobody is ranked against anybody else, so there are no ties.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from microsim.engine.columns import Numbers
from microsim.engine.compiling import inline
from synthetic_pop.categories import Floats

MOMENTS = 3  # the count, the sum and the sum of squares
_UNIT = 2.0**16  # scores are tallied as whole multiples of its inverse


class Alignment(NamedTuple):
    """What a process aimed at in a year and what it got, in simulated persons."""

    year: int
    process: str
    pool: float
    target: float
    result: float
    reachable: bool = True


@inline
def add_risk(moments: Numbers, risk: float) -> None:
    """Enough for a mean."""
    moments[0] += 1
    moments[1] += int(risk * _UNIT)


@inline
def add_score(moments: Numbers, score: float) -> None:
    """Enough for a `cutoff`."""
    add_risk(moments, score)
    moments[2] += int(score * score * _UNIT)


def pool_size(moments: Numbers) -> Numbers:
    return moments[..., 0]


def mean_score(moments: Numbers, if_empty: float) -> Floats:
    count = pool_size(moments)
    return np.where(count > 0, moments[..., 1] / _UNIT / np.maximum(count, 1), if_empty)


def per_unit_of_risk(rate: Floats, risks: Numbers) -> Floats:
    """The factor on a person's relative risk that gives each cell its rate."""
    return rate / np.maximum(mean_score(risks, 1.0), 1 / _UNIT)


def cutoff(share: Floats, shifts: Numbers) -> Floats:
    """The value that a standard normal plus a person's shift exceeds for `share` of each cell."""
    mean = mean_score(shifts, 0.0)
    variance = shifts[..., 2] / _UNIT / np.maximum(pool_size(shifts), 1) - mean**2
    return mean - ndtri(np.clip(share, 0, 1)) * np.sqrt(1 + np.maximum(variance, 0))
