"""Small functions that compile to one instruction, where Numba's own would take several."""

import math
from typing import Any

import numpy as np

from microsim.engine.compiling import with_numba

_INLINED = {"forceinline": True, "_nrt": False}


def floor(value: float) -> float:
    """In a kernel it stays a float, which saves converting there and back."""
    return math.floor(value)


def count_bits(bits: int) -> int:
    return int(bits).bit_count()


@with_numba
def _register() -> None:
    from numba.core import types
    from numba.extending import intrinsic, overload

    @intrinsic  # type: ignore[untyped-decorator]
    def ones(_typing: Any, _bits: Any) -> Any:
        return types.int64(types.int64), lambda _c, builder, _, values: builder.ctpop(values[0])

    overload(floor, jit_options=_INLINED)(lambda value: lambda value: np.floor(np.float64(value)))
    overload(count_bits, jit_options=_INLINED)(lambda bits: lambda bits: ones(bits))
