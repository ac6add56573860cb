"""Random draws as a function of seed, process, year and person, and of nothing else.

So results do not depend on threads or row order, and a reform meets its baseline's luck.
The draw functions wrap around in 64 bits and are meant for kernels only.
"""

import hashlib
from typing import Any

import numpy as np
from scipy.special import ndtri

from microsim.engine.columns import Numbers
from microsim.engine.compiling import inline, kernel

LIFELONG = 0  # in place of a year, for a draw that a person keeps

_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)
_NORMAL_BITS = 12
_NORMALS = ndtri((np.arange(2**_NORMAL_BITS) + 0.5) / 2**_NORMAL_BITS)
_NORMALS /= _NORMALS.std()


def stream(seed: int, process: str, year: int) -> int:
    digest = hashlib.blake2b(f"{seed} {process} {year}".encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little") >> 2 | 1 << 62  # always a 64-bit integer to Numba


@inline
def _bits(key: int, stream: int, draw: int) -> np.uint64:
    """The output function of SplitMix64 (Steele, Lea and Flood 2014)."""
    bits = (np.uint64(key) ^ np.uint64(stream)) + np.uint64(draw) * _GOLDEN_RATIO
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline
def uniform(key: int, stream: int, draw: int = 0) -> float:
    """In [0, 1). A process numbers its draws, if it needs more than one."""
    return float(np.int64(_bits(key, stream, draw) >> np.uint64(11))) * 2.0**-53


@inline
def normal(key: int, stream: int, draw: int = 0) -> float:
    """One of 4,096 equally likely quantiles of the standard normal."""
    return _NORMALS[_bits(key, stream, draw) >> np.uint64(64 - _NORMAL_BITS)]


@inline
def category(chance: float, cumulative_shares: Numbers) -> int:
    """The category into which a uniform draw falls."""
    found = 0
    while found < len(cumulative_shares) - 1 and chance >= cumulative_shares[found]:
        found += 1
    return found


@kernel
def _derive(origins: Numbers, stream: int, keys: Numbers) -> None:
    for row in range(len(origins)):
        once = np.int64(_bits(origins[row], 0, 1))
        keys[row] = _bits(once, stream, 0) >> np.uint64(1)  # type: ignore[arg-type]


def derive_keys(origins: Numbers, stream: int) -> Numbers:
    """Keys of new persons from what identifies them: a mother's key, or a rank in a group."""
    keys = np.empty(len(origins), np.int64)
    _derive(np.ascontiguousarray(origins, np.int64), stream, keys)
    return keys


@inline
def shares_of_keys(keys: Any) -> Any:
    """Keys are evenly spread, so each also stands for a place in [0, 1)."""
    return keys * 2.0**-63
