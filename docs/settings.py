"""python docs/settings.py: print the settings reference from the schema."""

from collections.abc import Iterator

from microsim.scenario.section import Section

# Reading the keys' docstrings is slow, so only this script asks for it, before they are declared.
Section.model_config["use_attribute_docstrings"] = True
from microsim.scenario.loading import DEFAULT_SCENARIO, load_scenario  # noqa: E402

INTRODUCTION = f"""# Settings

Every key of a [scenario](scenarios.md), with its value in `{DEFAULT_SCENARIO}`. `make settings`
writes this page from the schema. `[state]` is for [Germany's budget](state.md), `[olg]` for the
[OLG model](olg.md) and `[ahv]` for the [AHV model](ahv.md). The assumptions of `[demography]` and
`[economy]`, the discount rate and the cost elasticity take a number or a path.

| key | meaning | in `{DEFAULT_SCENARIO}` |
| --- | --- | --- |"""


def rows(section: Section, prefix: str = "") -> Iterator[str]:
    for name, field in type(section).model_fields.items():
        value = getattr(section, name)
        if isinstance(value, Section):
            yield from rows(value, f"{name}.")
        elif field.description is None:
            raise SystemExit(f"{prefix}{name} has no docstring")
        else:
            yield f"| `{prefix}{name}` | {field.description} | {shown(value)} |"


def shown(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{year}: {point}" for year, point in value.items())
    return str(value).lower() if isinstance(value, bool) else "" if value is None else str(value)


print(INTRODUCTION, *rows(load_scenario(DEFAULT_SCENARIO)), sep="\n")
