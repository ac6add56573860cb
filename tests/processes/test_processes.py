import runpy
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import microsim
from microsim import InputError, Process

RESIDENT = ~pl.col("abroad") & ~pl.col("died")


def counting(residents):
    residents["years"] += 1
    residents["luck"] = residents.uniform("luck")
    residents["first_year"][residents["new"]] = residents.year
    return {"heads": len(residents) * residents.weight, "cost": 5}


COUNTING = Process(
    counting,
    columns={"years": 100, "luck": -1.0, "first_year": np.int16(0)},
    measures={"heads": "persons", "cost": "money"},
)


def stepped(scenario="germany", **arguments):
    arguments = {"persons": 3000, "until": 2030, "panel": "all", "threads": 1} | arguments
    model = microsim.PopulationModel(scenario, **arguments)
    while model.running:
        model.step()
    return model


@pytest.fixture(scope="module", params=["germany", "switzerland"])
def country(request):
    return request.param


@pytest.fixture(scope="module")
def counted(country):
    return stepped(country, processes=[COUNTING]).result()


def test_a_process_moves_no_other_result(country, counted):
    plain = stepped(country).result()
    assert_frame_equal(counted.annual.filter(~pl.col("measure").str.contains(r"\.")), plain.annual)
    assert_frame_equal(counted.panel.select(plain.panel.columns), plain.panel)


def test_a_column_follows_its_person_from_the_start_value_to_death(counted):
    panel = counted.panel.sort("year")
    assert panel["died"].any() and (panel["age"] == 0).any() and panel["abroad"].any()
    expected = panel.select(
        years=100 + RESIDENT.cum_sum().over("person"),
        first_year=pl.when(RESIDENT).then("year").cum_min().forward_fill().over("person"),
    ).fill_null(0)
    assert panel["counting.years"].to_list() == expected["years"].to_list()
    assert panel["counting.first_year"].to_list() == expected["first_year"].to_list()
    assert panel.schema["counting.first_year"] == pl.Int16


def test_measures_are_in_the_annual_table_with_their_units(counted):
    assert counted.series("counting.heads") == counted.series("population")
    units = dict(counted.annual["measure", "unit"].rows())
    assert (units["counting.heads"], units["counting.cost"]) == (
        "persons",
        units["pension_spending"],
    )
    assert counted.manifest["processes"] == ["counting"]


def test_the_documented_columns_agree_with_the_panel(country):
    model = stepped(country)
    expected = (
        model.result()
        .panel.filter(RESIDENT, pl.col("year") == 2030)
        .select(
            "person",
            pl.col("age", "children").cast(pl.Int64),
            female=pl.col("sex") == "female",
            foreign=pl.col("nationality") == "foreign",
            married=pl.col("marital_status") == "married",
            education=pl.col("education").replace_strict(
                {"basic": 0, "vocational": 1, "degree": 2}, return_dtype=pl.Int64
            ),
            employed=~pl.col("work").is_in(["inactive", "in_education", "unemployed", "retired"]),
            incapacitated=pl.col("incapacity") != "none",
        )
    )
    residents = model.residents
    seen = pl.DataFrame({name: residents[name] for name in expected.columns})
    assert_frame_equal(seen, expected.sort("person"))
    assert not residents["retired"][residents["age"] < 55].any()
    assert residents["retired"][residents["age"] > 72].all()


def test_draws_follow_the_person_whatever_the_threads_rows_and_other_processes():
    def luck(model):
        return dict(zip(model.residents["person"], model.residents["counting.luck"], strict=True))

    other = Process(counting, name="other", columns=COUNTING.columns, measures=COUNTING.measures)
    size = {"persons": 10_000, "until": 2026, "panel": 0}
    alone = stepped(processes=COUNTING, **size)
    # More immigrants shift the rows.
    crowded = stepped(
        processes=[other, COUNTING],
        threads=2,
        overrides={"demography.net_migration": 900_000},
        **size,
    )
    first, second = luck(alone), luck(crowded)
    shared = first.keys() & second.keys()
    assert len(shared) > 9000
    assert all(first[person] == second[person] for person in shared)
    residents = crowded.residents
    assert abs(np.corrcoef(residents["other.luck"], residents["counting.luck"])[0, 1]) < 0.04


def test_draws_are_even_and_independent_between_years_and_decisions():
    draws = {}

    def drawing(residents):
        columns = {"a": residents.uniform("a"), "b": residents.normal("b")}
        draws[residents.year] = pl.DataFrame({"person": residents["person"], **columns})

    stepped(processes=Process(drawing), persons=10_000, until=2025, panel=0)
    both = draws[2024].join(draws[2025], "person").drop("person")
    assert both["a"].mean() == pytest.approx(0.5, abs=0.012)
    assert both["a"].var() == pytest.approx(1 / 12, abs=0.003)
    assert (both["b"].mean(), both["b"].std()) == pytest.approx((0, 1), abs=0.04)
    assert np.abs(both.corr().to_numpy() - np.eye(4)).max() < 0.04


def test_a_process_goes_on_while_the_panel_is_followed_to_death():
    model = stepped(processes=COUNTING, persons=1000, panel=50, until=2025, lifetimes=True)
    panel = model.result().panel.sort("year")
    assert panel["year"].max() > 2080
    expected = panel.select(100 + RESIDENT.cum_sum().over("person")).to_series()
    assert panel["counting.years"].to_list() == expected.to_list()


def test_a_later_process_reads_an_earlier_one_and_mesa_collects_both():
    def scaled(residents, factor):
        return {"most": factor * residents["counting.years"].max()}

    later = Process(partial(scaled, factor=2), measures={"most": "years"})
    collected = stepped(processes=[COUNTING, later], until=2026).datacollector.model_vars
    assert collected["scaled.most"] == [204, 206]
    assert collected["counting.heads"] == collected["population"]


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (lambda: Process("counting"), "needs a function"),
        (lambda: Process(lambda _: None), "needs a name"),
        (lambda: Process(counting, columns=["years"]), "must be a dict of name and start value"),
        (lambda: Process(counting, columns={"a b": 0}), "letters, digits and _"),
        (lambda: Process(counting, columns={"age": 0}), "of the model's own"),
        (lambda: Process(counting, columns={"kind": "none"}), "must start as a number"),
        (lambda: Process(counting, columns={"kind": float}), "must start as a number"),
        (lambda: Process(counting, measures={"heads": "=1"}), "needs a unit in words"),
        (lambda: microsim.PopulationModel(processes=[counting]), "must be a microsim.Process"),
        (lambda: microsim.PopulationModel(processes=[COUNTING] * 2), "two are called"),
    ],
)
def test_a_faulty_declaration_is_refused_at_once(declare, message):
    with pytest.raises(InputError, match=message):
        declare()


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda one: one["agee"], 'unknown column "agee".*"age"'),
        (lambda one: one.__setitem__("age", 0), '"age" is read-only'),
        (lambda one: one.__setitem__("count", 0.5), "values of type int64"),
        (lambda one: one.__setitem__("count", [1, 2]), "values of type int64"),
        (lambda _: None, r"the measures that it declares, \['total'\]"),
        (lambda _: {"total": float("nan")}, "in 2024 is nan"),
        (lambda one: {"total": one["age"]}, "must be one finite number"),
        (lambda _: 1 / 0, "in 2024: division by zero"),
    ],
)
def test_a_faulty_function_is_named_with_its_fault(function, message):
    process = Process(function, name="mine", columns={"count": 0}, measures={"total": "persons"})
    with pytest.raises(InputError, match=f"process mine: .*{message}"):
        stepped(processes=process, persons=1000, panel=0)


def test_a_narrow_column_does_not_wrap_round():
    def months(residents):
        residents["lived"] = 12 * residents["age"]

    with pytest.raises(InputError, match=r"type int8.* does not fit"):
        stepped(processes=Process(months, columns={"lived": np.int8(0)}), persons=1000, panel=0)


def test_a_column_is_a_measure_of_the_tables(counted):
    table = counted.table("counting.years", year=counted.base_year, real=True)
    assert table["mean"].to_list() == pytest.approx([101])


def test_the_example_runs_and_its_plans_spread_as_its_chances_say(tmp_path):
    example = runpy.run_path(Path(__file__).parents[2] / "examples/own_process.py")
    run = example["main"](persons=10_000, until=2026, out=tmp_path / "run")
    panel = microsim.open_run(tmp_path / "run").panel.filter(RESIDENT).sort("year")
    holder = pl.col("private_plan.holder")
    workers = panel.filter(pl.col("work") == "full_time", pl.col("age") < 60).with_columns(
        held=holder.shift().over("person")
    )
    assert workers.filter(year=2024).select(holder.mean()).item() == pytest.approx(0.3, abs=0.03)
    joined = workers.filter(held=False, education="vocational").select(holder.mean()).item()
    assert joined == pytest.approx(0.02, abs=0.01)
    holders = panel.filter(holder, year=2026)["weight"].sum()
    assert run.series("private_plan.holders")[2026] == pytest.approx(holders)
