"""What must be the same for a run to go on from a checkpoint."""

import hashlib
import json
import platform
from collections.abc import Iterator, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

_LIBRARIES = ("cloudpickle", "numba", "numpy", "polars", "pydantic", "scipy")
_SOURCES = (".py", ".toml", ".json")


def software() -> dict[str, str]:
    digest, root = hashlib.sha256(), Path(__file__).parents[2]
    for package in ("microsim", "synthetic_pop"):
        for file in sorted((root / package).rglob("*")):
            if file.suffix in _SOURCES and file.is_file():
                digest.update(file.read_bytes())
    return {
        "microsim": f"{version('pension-microsim')}+{digest.hexdigest()[:8]}",
        "Python": platform.python_version(),
        **{name: version(name) for name in _LIBRARIES},
    }


def differences(then: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    """Such as "seed was 1 and is 2"."""
    before, after = dict(_flat(then)), dict(_flat(now))
    return [
        f"{key} was {before.get(key, 'not set')} and is {after.get(key, 'not set')}"
        for key in before | after
        if before.get(key) != after.get(key)
    ]


def _flat(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in settings.items():
        if isinstance(value, Mapping) and not prefix:
            yield from _flat(value, f"{key}.")
        else:
            yield prefix + key, json.dumps(value)
