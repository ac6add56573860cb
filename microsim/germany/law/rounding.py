"""Rounding as the statutes prescribe it, safe from the error of binary fractions."""

import math

from microsim.engine.arithmetic import floor
from microsim.engine.compiling import inline

_HAIR = 1e-6  # far above that error, and far below what a decimal input can differ by


@inline
def to_cents(euros: float) -> float:
    """Halves round up (§§ 121, 123)."""
    return floor(euros * 100 + 0.5 + _HAIR) / 100


@inline
def to_four_places(value: float) -> float:
    return floor(value * 10_000 + 0.5 + _HAIR) / 10_000


@inline
def down_to(unit_count: int, euros: float) -> float:
    """Cut off at whole euros (1) or whole cents (100)."""
    return floor(euros * unit_count + _HAIR) / unit_count


@inline
def up_to(unit_count: int, euros: float) -> float:
    return math.ceil(euros * unit_count - _HAIR) / unit_count
