"""These also run on the newest Mesa, in .ci/wheel."""

import inspect

import mesa
import numpy as np
import pytest

import microsim

SMALL = {"persons": 2000, "until": 2027, "panel": 0, "threads": 1}
YEARS = [2025, 2026, 2027]


def batch(**arguments):
    settings = SMALL | arguments.pop("settings", {})
    rows = mesa.batch_run(microsim.PopulationModel, settings, display_progress=False, **arguments)
    return sorted(rows, key=lambda row: (row["RunId"], row["year"]))


def test_stepping_the_mesa_model_gives_the_run():
    model = microsim.PopulationModel("germany", **SMALL)
    assert isinstance(model, mesa.Model)
    model.run_model()
    collected = model.datacollector.get_model_vars_dataframe()
    spending = microsim.run(**SMALL).series("pension_spending")
    assert collected["year"].tolist() == YEARS
    assert collected["pension_spending"].tolist() == [spending[year] for year in YEARS]


def test_a_collector_of_one_s_own_reports_measures_and_residents():
    model = microsim.PopulationModel(**SMALL)
    model.datacollector = mesa.DataCollector(
        {
            "year": "year",
            "debt": lambda model: model.measures["debt"],
            "over_79": lambda model: (model.residents["age"] > 79).sum() * model.residents.weight,
        }
    )
    model.run_model()
    run = model.result()
    for year, debt, over_79 in model.datacollector.get_model_vars_dataframe().to_numpy():
        ages = [row for row in run.population.rows(named=True) if row["year"] == year]
        assert over_79 == pytest.approx(sum(row["persons"] for row in ages if row["age"] > 79))
        assert debt == run.series("debt")[year]
    assert model.datacollector.model_vars["year"] == YEARS


def test_the_batch_runner_gives_every_year_for_each_setting():
    settings = {"overrides": [{"demography.net_migration": count} for count in (0, 1_000_000)]}
    rows = batch(settings=settings, data_collection_period=1)
    assert [row["year"] for row in rows] == YEARS * 2
    assert rows[5]["population"] - rows[2]["population"] == pytest.approx(3e6, rel=0.25)


@pytest.mark.filterwarnings("ignore:The `iterations` keyword")
def test_several_processes_and_iterations_give_the_serial_results():
    serial = [row["pensioners"] for row in batch(settings={"draw_seed": [1, 2]})]
    rows = batch(settings={"draw_seed": [1, 2]}, number_processes=2, iterations=2)
    assert [(row["iteration"], row["year"]) for row in rows] == [(0, 2027)] * 2 + [(1, 2027)] * 2
    assert [row["pensioners"] for row in rows] == serial * 2
    assert serial[0] != serial[1]


@pytest.mark.skipif(
    "rng" not in inspect.signature(mesa.batch_run).parameters, reason="new in Mesa 3.4"
)
def test_the_batch_runner_s_own_seeds_are_the_model_s():
    ours = batch(settings={"draw_seed": [4, 5]})
    assert [row["pensioners"] for row in batch(rng=np.array([4, 5]))] == [
        row["pensioners"] for row in ours
    ]


def test_a_numpy_integer_as_rng_is_the_seed():
    assert microsim.PopulationModel(rng=np.int64(7), **SMALL).result().manifest["seed"] == 7


def test_a_dict_that_the_batch_runner_would_take_apart_is_explained():
    with pytest.raises(microsim.InputError, match="put each dict in a list"):
        batch(settings={"overrides": {"demography.fertility": 1.6}})
