"""From a name or a file, through `extends` and overrides, to one checked scenario."""

import os
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from microsim.parameters.steps import Change
from microsim.scenario.settings import Scenario
from synthetic_pop.errors import InputError, suggest
from synthetic_pop.tables.text import read_toml

DEFAULT_SCENARIO = "germany"
_DEEPEST_EXTENDS = 20
_SECTIONS = ("demography", "economy", "state", "behaviour", "olg", "ahv", "law", "reform")
_TEXTS = ("title", "description", "economy.olg_run", "economy.source", "ahv.register_cells")
_PATHS = (("economy", "olg_run"), ("ahv", "register_cells"))  # start from the file that has them

Layer = tuple[str, dict[str, Any]]  # where it was written, and its settings


def shipped_scenarios() -> dict[str, Path]:
    in_wheel = Path(__file__).parent / "configs"
    folder = in_wheel if in_wheel.is_dir() else Path(__file__).parents[2] / "configs"
    return {file.stem: file for file in sorted(folder.glob("*.toml"))}


def load_scenario(
    source: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None
) -> Scenario:
    """`overrides` have dotted keys, such as "demography.fertility"."""
    file = _locate(os.fspath(source), Path(), "")
    layers = _layers(file, [])
    layers += [
        ("--until" if key == "until" else f"--set {key}", _nested(key, value))
        for key, value in (overrides or {}).items()
    ]
    for layer in layers:
        _check(*layer)
    return _merged(file.stem, _with_link_followed(file.stem, layers))


def shipped_base(source: str | os.PathLike[str]) -> str:
    """The shipped scenario that `source` is, or that it extends through the user's own files."""
    names = {str(file): name for name, file in shipped_scenarios().items()}
    layers = _layers(_locate(os.fspath(source), Path(), ""), [])
    return next(names[origin] for origin, _ in reversed(layers) if origin in names)


def _merged(name: str, layers: list[Layer]) -> Scenario:
    merged: dict[str, Any] = {}
    origins: dict[str, str] = {}
    for origin, settings in layers:
        for key, value in settings.items():
            if key in _SECTIONS:
                merged[key] = merged.get(key, {}) | value
                origins |= {f"{key}.{inner}": origin for inner in value}
            else:
                merged[key], origins[key] = value, origin
    return Scenario.model_validate(merged).named(name, origins)


def _with_link_followed(name: str, layers: list[Layer]) -> list[Layer]:
    """The last `economy.olg_run` becomes the paths of that run, so the scenario stands alone."""
    linking = [
        place for place, (_, one) in enumerate(layers) if "olg_run" in one.get("economy", {})
    ]
    if not linking:
        return layers
    from microsim.scenario.link import linked_economy  # slow to import, and seldom needed

    origin, settings = layers[linking[-1]]
    unlinked, economy = _merged(name, layers), settings["economy"]
    if economy["olg_run"] is None:
        return layers
    try:
        paths = linked_economy(Path(economy["olg_run"]), unlinked)
    except InputError as error:
        raise InputError(f"{origin}: economy.olg_run: {error}") from None
    if twice := paths.keys() & economy.keys():
        raise InputError(f"{origin}: economy.{min(twice)}: olg_run sets it. Keep one of the two.")
    link = f"{origin} (olg_run)", {"economy": paths | {"olg_run": None}}
    _check(*link)
    return [*layers[: linking[-1] + 1], link, *layers[linking[-1] + 1 :]]


def parse_overrides(assignments: Iterable[str]) -> dict[str, Any]:
    """KEY=VALUE, the value written as in a scenario file. Plain words need no quotes."""
    overrides = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not (key and equals):
            raise InputError(f"--set {assignment}: write it as KEY=VALUE.")
        try:
            overrides[key] = text if key in _TEXTS else tomllib.loads(f"v = {text}")["v"]
        except (ValueError, RecursionError):
            overrides[key] = text
    return overrides


def _locate(name: str, folder: Path, referrer: str) -> Path:
    shipped = shipped_scenarios()
    if name in shipped:
        return shipped[name]
    file = folder / name
    if file.suffix.lower() == ".toml" or file.is_file():
        return file
    raise InputError(f'{referrer}unknown scenario "{name}". {suggest(name, shipped)}')


def _layers(file: Path, descendants: list[Path]) -> list[Layer]:
    """The file's settings, after those of all that it extends."""
    if file.resolve() in descendants:
        raise InputError(f"{file}: extends itself, directly or through another file.")
    if len(descendants) >= _DEEPEST_EXTENDS:
        raise InputError(f"{file}: extends goes more than {_DEEPEST_EXTENDS} files deep.")
    settings = {"title": file.stem, "description": ""} | read_toml(file)
    calibration = settings.get("calibration")
    if isinstance(calibration, str) and calibration.lower().endswith(".json"):
        settings["calibration"] = str(file.parent / calibration)
    for name, key in _PATHS:
        section = settings.get(name)
        if isinstance(section, dict) and isinstance(section.get(key), str):
            section[key] = str(file.parent / section[key])

    is_root = file in shipped_scenarios().values()  # without `extends`, a country's baseline
    parent = settings.pop("extends", None if is_root else DEFAULT_SCENARIO)
    if parent is None:
        return [(str(file), settings)]
    if not isinstance(parent, str):
        raise InputError(f"{file}: extends: must be one scenario's name or file, in quotes.")
    parent_file = _locate(parent, file.parent, f"{file}: extends: ")
    return [*_layers(parent_file, [*descendants, file.resolve()]), (str(file), settings)]


def _nested(key: str, value: Any) -> dict[str, Any]:
    head, dot, rest = key.partition(".")
    return {head: _nested(rest, value) if dot else value}


def _check(origin: str, settings: dict[str, Any]) -> None:
    try:
        Scenario.model_validate(settings)
    except ValidationError as error:
        problems = sorted(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
        raise InputError("\n".join(f"{origin}: {_explain(one)}" for one in problems)) from None


def _explain(problem: Mapping[str, Any]) -> str:
    parts = [part for part in problem["loc"] if isinstance(part, str)]
    key = ".".join(parts)
    if problem["type"] == "extra_forbidden":
        return f'unknown key "{key}". {_hint(parts)}'
    if problem["type"] in ("model_type", "dict_type"):
        return f"{key}: must be a table of keys, headed [{key}]."
    cause = problem["msg"].removeprefix("Value error, ").replace("Field required", "is missing")
    return f"{key}: {cause.replace('Input should', 'must')}."


def _hint(parts: list[str]) -> str:
    sections = {name: _keys(type(getattr(Scenario(), name))) for name in _SECTIONS[:-1]}
    homes = [name for name, keys in sections.items() if parts[-1] in keys]
    if homes:
        return f"It belongs under [{homes[0]}]."
    if len(parts) == 1:
        return suggest(parts[0], ["extends", *_keys(Scenario)])
    return suggest(parts[-1], sections.get(parts[0]) or _keys(Change))


def _keys(model: type[BaseModel]) -> list[str]:
    return [field.alias or name for name, field in model.model_fields.items()]
