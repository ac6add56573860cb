"""From `--vary` to the points of a sweep: a grid, a Latin hypercube, or each crossed with each."""

import itertools
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from microsim.scenario.loading import parse_overrides
from microsim.scenario.options import whole_number
from synthetic_pop.errors import InputError

MOST_RUNS = 10_000
_SAMPLES_PER_RANGE = 10
_LEAST_DEFAULT_SAMPLES = 20
_DIGITS = 6  # of a drawn number's place within its range
_NUMBER = r"[+-]?\d+(?:_\d+)*(?:\.\d+)?(?:[eE][+-]?\d+)?"
_RANGE = re.compile(rf"({_NUMBER})\s*\.\.\s*({_NUMBER})")
_GROUPED = re.compile(r"(?<![\w.])[1-9]\d{0,2}\.000(?!\w)")  # German for thousands
_MEANT_AS_NUMBERS = re.compile(r"[\[(]?[+-]?\.?\d")
_TOKEN = re.compile(r'"[^"]*"|.', re.DOTALL)
_SYNTAX = "Write a list as 1.2,1.5 or 100_000,250_000, a range as 1.2..1.8, and 2% as 0.02."
_NOT_ASSUMPTIONS = {
    "seed": "use --replicates to repeat each run with other luck",
    "persons": "is no key of a scenario, and all runs have the same --persons",
    "extends": "is no setting. Sweep each scenario, or vary the keys in which they differ",
    "title": "changes no result",
    "description": "changes no result",
}

Level = int | float | str  # as it stands in the table
Point = dict[str, Level]


@dataclass(frozen=True)
class Values:
    """A key that takes each of the values listed."""

    key: str
    settings: dict[Level, Any]

    def setting(self, level: Level) -> Any:
        return self.settings[level]

    def __str__(self) -> str:
        return ", ".join(map(str, self.settings))


@dataclass(frozen=True)
class Range:
    """A key with a number that is drawn evenly between two ends, alone or inside a table."""

    key: str
    before: str
    low: float
    high: float
    after: str
    whole: bool = False

    def setting(self, level: Level) -> Any:
        return _parsed(self.key, f"{self.before}{level!r}{self.after}")

    def at(self, share: float) -> Level:
        width = self.high - self.low
        if self.whole:
            return int(self.low) + int(share * (width + 1))
        drawn = round(self.low + share * width, _DIGITS - math.floor(math.log10(width)))
        return min(max(drawn, self.low), self.high)

    def __str__(self) -> str:
        return f"{self.before}{self.low:.10g}..{self.high:.10g}{self.after}"


Axis = Values | Range


def parse_axes(assignments: Iterable[str], fixed: Iterable[str]) -> list[Axis]:
    """`fixed` are the keys that other options set."""
    axes, taken = [], list(fixed)
    for assignment in assignments:
        key, _, text = (part.strip() for part in assignment.partition("="))
        if not (key and text):
            raise InputError(f"--vary {assignment}: write it as KEY=A,B,C or KEY=LOW..HIGH.")
        if key in _NOT_ASSUMPTIONS:
            raise InputError(f"--vary {key}: {_NOT_ASSUMPTIONS[key]}.")
        # A later key replaces the whole of `section.name`, whatever part of it it names.
        for other in taken:
            if _overlap(key.split(".")[:2], other.split(".")[:2]):
                what = "it too" if other == key else f"{other}, and one would replace the other"
                raise InputError(f"--vary {key}: another option sets {what}. Keep one of the two.")
        axes.append(_axis(key, list(_items(text))))
        taken.append(key)
    if not axes:
        raise InputError("Name what to vary: --vary KEY=A,B,C or --vary KEY=LOW..HIGH.")
    return axes


def check_settings(axes: Sequence[Axis], load: Callable[[dict[str, Any]], object]) -> None:
    """Each listed value and each end of a range, as far as a scenario alone can tell."""
    for axis in axes:
        if isinstance(axis, Values):
            levels = list(axis.settings)
        else:
            levels = [int(end) if end.is_integer() else end for end in (axis.low, axis.high)]
        for level in levels:
            with blaming_vary(axes):
                try:
                    load({axis.key: axis.setting(level)})
                except InputError as error:
                    if isinstance(level, str) and _MEANT_AS_NUMBERS.match(level):
                        raise InputError(f"{error}\n{_SYNTAX}") from None
                    raise


@contextmanager
def blaming_vary(axes: Sequence[Axis]) -> Iterator[None]:
    """A scenario takes every override for a --set."""
    try:
        yield
    except InputError as error:
        message = str(error)
        for key in (axis.key for axis in axes):
            option = "--until" if key == "until" else f"--set {key}"
            for origin in (f"{option}: {key}:", f"{option}:"):
                message = message.replace(origin, f"--vary {key}:")
        raise InputError(message) from None


def with_whole_numbers(axis: Axis, accepts: Callable[[str, Any], bool]) -> Axis:
    """A range of whole numbers where the key takes no fraction, as for a year."""
    if isinstance(axis, Range) and axis.low.is_integer() and axis.high.is_integer():
        return replace(axis, whole=not accepts(axis.key, axis.setting(axis.low + 0.5)))
    return axis


def ends(axis: Range) -> tuple[Level, Level]:
    return (int(axis.low), int(axis.high)) if axis.whole else (axis.low, axis.high)


def sample_count(axes: Sequence[Axis], samples: object) -> int:
    ranges = sum(isinstance(axis, Range) for axis in axes)
    if samples is None:
        return max(_LEAST_DEFAULT_SAMPLES, _SAMPLES_PER_RANGE * ranges) if ranges else 1
    if not ranges:
        raise InputError("--samples: there is no range to draw from, as in --vary KEY=LOW..HIGH.")
    return whole_number("samples", samples, 2, MOST_RUNS)


def check_size(axes: Sequence[Axis], samples: int, replicates: int) -> None:
    factors = [
        *((len(one.settings), f"values of {one.key}") for one in axes if isinstance(one, Values)),
        (samples, "samples"),
        (replicates, "replicates"),
    ]
    if (runs := math.prod(count for count, _ in factors)) > MOST_RUNS:
        product = " x ".join(f"{count:,} {what}" for count, what in factors if count > 1)
        raise InputError(
            f"This sweep has {runs:,} runs ({product}). The limit is {MOST_RUNS:,}. Ranges with "
            "--samples cover many keys in fewer runs than a grid."
        )


def points_of(axes: Sequence[Axis], samples: int, seed: int) -> list[Point]:
    """Each point of the grid gets the same sample of the ranges."""
    grid = [axis for axis in axes if isinstance(axis, Values)]
    drawn = _latin_hypercube([axis for axis in axes if isinstance(axis, Range)], samples, seed)
    points = (
        {axis.key: level for axis, level in zip(grid, levels, strict=True)} | sample
        for levels in itertools.product(*(axis.settings for axis in grid))
        for sample in drawn
    )
    return [{axis.key: point[axis.key] for axis in axes} for point in points]


def _latin_hypercube(ranges: Sequence[Range], samples: int, seed: int) -> list[Point]:
    if not ranges:
        return [{}]
    from scipy.stats import qmc  # slow to load

    # Swaps within columns keep the keys from moving together by chance.
    swaps = "random-cd" if len(ranges) > 1 and 2 < samples <= 1000 else None
    shares = qmc.LatinHypercube(len(ranges), optimization=swaps, seed=seed).random(samples)
    return [
        {axis.key: axis.at(share) for axis, share in zip(ranges, row, strict=True)}
        for row in shares.tolist()
    ]


def _overlap(one: list[str], other: list[str]) -> bool:
    return all(ours == theirs for ours, theirs in zip(one, other, strict=False))


def _items(text: str) -> Iterator[str]:
    """Split at the commas outside brackets and double quotes."""
    item, depth = "", 0
    for token in _TOKEN.findall(text):
        depth += (token in ("{", "[")) - (token in ("}", "]"))
        if token == "," and depth <= 0:
            yield item.strip()
            item = ""
        else:
            item += token
    yield item.strip()


def _axis(key: str, items: list[str]) -> Axis:
    if "" in items:
        raise InputError(f"--vary {key}: a value is empty. Is there a comma too many?")
    for item in items:
        if grouped := _GROUPED.search(item.replace("..", " ")):
            whole = grouped[0].removesuffix(".000")
            raise InputError(f"--vary {key}: write {grouped[0]} as {whole}_000 or as {whole}.")
    ranges = [
        found
        for item in items
        for found in _RANGE.finditer(item)
        if found[0] == item or item.startswith(("{", "["))
    ]
    if not ranges:
        return _values(key, items)
    if len(items) > 1 or len(ranges) > 1:
        raise InputError(f"--vary {key}: takes either a list of values or one range.")
    found = ranges[0]
    low, high = float(found[1]), float(found[2])
    if not 0 < high - low < math.inf:
        raise InputError(f"--vary {key}: {found[0]} must run from a lower to a higher number.")
    return Range(key, items[0][: found.start()], low, high, items[0][found.end() :])


def _values(key: str, items: list[str]) -> Values:
    settings = [_parsed(key, item) for item in items]
    are_numbers = all(type(one) in (int, float) for one in settings)
    levels = settings if are_numbers else list(map(_label, items, settings))
    values: dict[Level, Any] = {}
    for level, setting in zip(levels, settings, strict=True):
        if level in values:
            raise InputError(
                f"--vary {key}: {level} is listed twice. Commas part the values, so write numbers "
                "as 1.5 and 100_000."
            )
        values[level] = setting
    return Values(key, values)


def _parsed(key: str, text: str) -> Any:
    setting = parse_overrides([f"{key}={text}"])[key]
    return setting.strip('"') if isinstance(setting, str) else setting


def _label(item: str, setting: Any) -> str:
    if not isinstance(setting, str):
        return item
    # Only a file's name can start so, and a spreadsheet would take it for a formula.
    return f"./{setting}" if setting.startswith(("=", "+", "-", "@")) else setting
