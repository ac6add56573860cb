"""Small functions that compile to one instruction, where Numba's own would take several."""

import math
from typing import Any

import numpy as np
from numba.core import types
from numba.extending import intrinsic, overload

_INLINED = {"forceinline": True, "_nrt": False}


def floor(value: float) -> float:
    """In a kernel it stays a float, which saves converting there and back."""
    return math.floor(value)


def count_bits(bits: int) -> int:
    return int(bits).bit_count()


def _floor(value):  # type: ignore[no-untyped-def]  # Numba wants both signatures alike
    return lambda value: np.floor(np.float64(value))


def _count_bits(bits):  # type: ignore[no-untyped-def]
    return lambda bits: _population_count(bits)


@intrinsic  # type: ignore[untyped-decorator]
def _population_count(_typing: Any, _bits: Any) -> Any:
    return types.int64(types.int64), lambda _context, builder, _, values: builder.ctpop(values[0])


overload(floor, jit_options=_INLINED)(_floor)
overload(count_bits, jit_options=_INLINED)(_count_bits)
