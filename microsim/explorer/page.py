"""The page: Mesa's SolaraViz steps and plays, and our sliders and charts fill its frame.

Mesa's own sliders act only on a reset. Ours run the years that are shown again at once.
"""

# mypy: allow-untyped-decorators

import json
import time
from collections.abc import Callable
from pathlib import Path

import solara
import solara.lab
from mesa.visualization import SolaraViz
from mesa.visualization.utils import force_update, update_counter

from microsim.explorer import figures
from microsim.explorer.levers import Lever
from microsim.explorer.server import served
from microsim.explorer.study import Exploration, Study, Trial, Visit, command

_SECONDS_TO_SETTLE = 0.3  # a dragged slider passes many values
_YEARS_BETWEEN_DRAWINGS = 5  # while a change catches up


@solara.component
def Page() -> None:
    study = served[-1]
    visit = solara.use_memo(lambda: Visit(study), [])
    model = solara.use_reactive(solara.use_memo(lambda: Exploration(visit), []))
    moved, typed = solara.use_reactive({}), solara.use_reactive("")
    visit.changed = solara.use_memo(
        lambda: study.trial(moved.value, typed.value), [moved.value, typed.value]
    )
    solara.lab.use_task(
        lambda: _catch_up(visit, model.value), dependencies=[visit.changed], prefer_threaded=True
    )

    solara.Title(study.title)
    solara.Style(Path(__file__).with_name("page.css"))
    SolaraViz(model, model_params={"visit": visit}, name=study.title)
    Results(study, model.value, visit.changed)
    Settings(study, moved, typed)


def _catch_up(visit: Visit, model: Exploration) -> None:
    trial = visit.changed
    time.sleep(_SECONDS_TO_SETTLE)
    for year in range(visit.study.years[0], model.year + 1):
        visit.advance(trial, year)
        if not visit.wants(trial):
            return
        if year % _YEARS_BETWEEN_DRAWINGS == 0:
            force_update()
    force_update()


@solara.component
def Results(study: Study, model: Exploration, changed: Trial) -> None:
    update_counter.get()
    year, unchanged = model.year, study.unchanged
    with solara.Div(classes=["status"]):
        if error := changed.error or unchanged.error:
            solara.Error(children=[solara.Text(error)], dense=True)
        elif year not in changed.years:
            solara.Text("Simulating your changes ...")
        elif year == study.years[0]:
            solara.Text("Press ▶ or Step. Move a slider at any time, and the years are run again.")
    with solara.Div(classes=["figures"]):
        _figure(figures.pyramid(changed if changed.years else unchanged, year))
        for figure in figures.paths(unchanged, changed, study.years, year):
            _figure(figure)
    with solara.Div(classes=["note"]):
        solara.Text(
            f"The pyramid's outline is {study.years[0]}. These are projections from a sample, "
            "so small differences may be chance. The same run, with a report: "
        )
        solara.Text(command(changed), classes=["command"])


def _figure(figure: figures.Figure) -> None:
    with solara.Div(classes=["figure"]):
        with solara.Div(classes=["heading"]):
            solara.Text(figure.title)
            solara.Text(figure.latest, classes=["latest"])
        Chart(spec=json.dumps(figure.spec))


@solara.component_vue("chart.vue")
def Chart(spec: str) -> None:
    pass


@solara.component
def Settings(
    study: Study, moved: solara.Reactive[dict[str, float]], typed: solara.Reactive[str]
) -> None:
    def slider(lever: Lever) -> None:
        def move(value: float) -> None:
            moved.set(moved.value | {lever.label: value})

        _slider(lever, moved.value.get(lever.label, lever.own), move)

    def undo() -> None:
        moved.set({})
        typed.set("")

    with solara.Sidebar(), solara.Div(classes=["settings"]):
        solara.Text("Assumptions", classes=["group"])
        for lever in study.assumptions:
            slider(lever)
        solara.Text("Reforms", classes=["group"])
        for lever in (*study.reforms, study.start):
            slider(lever)
        solara.InputText("Other settings, as KEY=VALUE; KEY=VALUE", value=typed)
        solara.Button("Undo all changes", on_click=undo, outlined=True, color="primary")


def _slider(lever: Lever, value: float, move: Callable[[float], None]) -> None:
    values = lever.values
    with solara.Div(classes=["lever", *(["moved"] if value != lever.own else [])]):
        with solara.Div(classes=["heading"]):
            solara.Text(lever.label)
            solara.Text(lever.text(value), classes=["latest"])
        solara.v.Slider(
            v_model=values.index(value),
            on_v_model=lambda place: move(values[place]),
            max=len(values) - 1,
            dense=True,
            hide_details=True,
            attributes={"aria-label": lever.label},
        )
