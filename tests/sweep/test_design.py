import numpy as np
import pytest

from microsim.sweep import design
from microsim.sweep.plan import Request, planned


def points(*assignments, samples=1, seed=1):
    return design.points_of(design.parse_axes(assignments, []), samples, seed)


def plan(*assignments, samples=1, replicates=1, scenario="germany", **overrides):
    axes = design.parse_axes(assignments, overrides)
    return planned(Request(scenario, overrides, axes, samples, "persons", 1, replicates, "2000"))


def test_a_grid_has_every_combination():
    assert points("a=1,2", "b=x,y") == [
        {"a": 1, "b": "x"},
        {"a": 1, "b": "y"},
        {"a": 2, "b": "x"},
        {"a": 2, "b": "y"},
    ]


def test_commas_inside_tables_and_quotes_do_not_part_values():
    (axis,) = design.parse_axes(
        ['k= {2030=1, 2040=2}, calibrated,[{value=1},{value=2}],"a,b", 100_000, ../x.json,=1.json'],
        [],
    )
    assert list(axis.settings.values()) == [
        {"2030": 1, "2040": 2},
        "calibrated",
        [{"value": 1}, {"value": 2}],
        "a,b",
        100_000,
        "../x.json",
        "=1.json",
    ]
    assert list(axis.settings)[-1] == "./=1.json"


def test_a_latin_hypercube_has_one_point_in_each_slice_of_each_range():
    drawn = points("a=1..2", "b=-100_000..3e5", samples=40)
    assert sorted(int((one["a"] - 1) * 40) for one in drawn) == list(range(40))
    assert sorted(int((one["b"] + 100_000) / 10_000) for one in drawn) == list(range(40))
    assert abs(np.corrcoef([[one["a"], one["b"]] for one in drawn], rowvar=False)[0, 1]) < 0.1
    assert drawn == points("a=1..2", "b=-100_000..3e5", samples=40)
    assert drawn != points("a=1..2", "b=-100_000..3e5", samples=40, seed=2)


def test_each_point_of_a_grid_gets_the_same_draws():
    drawn = points("a=0..1", "b=x,y", samples=3)
    assert [one["b"] for one in drawn] == list("xxxyyy")
    assert [one["a"] for one in drawn[:3]] == [one["a"] for one in drawn[3:]]


def test_a_range_gives_whole_numbers_only_where_the_key_needs_them():
    floor = "reform.pension_level_floor"
    found = plan(f"{floor}={{from=2032..2035, value=0.46}}", "demography.fertility=1..2", samples=4)
    starts = sorted(run.job.settings[floor][0]["from"] for run in found.runs)
    assert starts == ["2032-01", "2033-01", "2034-01", "2035-01"]
    assert all(1 < point["demography.fertility"] < 2 for point in found.points)


def test_all_points_share_their_seeds_and_no_two_runs_their_name():
    runs = plan("demography.fertility=1.2,1.8", replicates=2).runs
    assert [run.job.seed for run in runs] == [1, 1 + 2**32] * 2
    assert len({run.job.name for run in runs}) == 4


def test_a_run_is_named_after_what_it_computes(tmp_path):
    def name(text):
        (tmp_path / "own.toml").write_text(text)
        found = plan("demography.fertility=1.2", scenario=str(tmp_path / "own.toml"))
        return found.runs[0].job.name

    first = name("[economy]\ninflation = 0.03")
    assert name('title = "Renamed"\n[economy]\ninflation = 0.03') == first
    assert name("[economy]\ninflation = 0.04") != first
    assert name('extends = "level-48"\n[economy]\ninflation = 0.03') != first


FERTILITY = ["--vary", "demography.fertility=1.2,1.8"]
COHORTS = ["--model", "generational-accounts"]
TEN = ",".join(f"0.0{digit}" for digit in range(10))
RATES = ("inflation", "interest_rate", "productivity_growth", "participation_change")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Name what to vary"),
        (["--vary", "demography.fertility"], "KEY=A,B,C"),
        (["--vary", "demography.fertilty=1,2"], "--vary demography.fertilty: unknown key"),
        (["--vary", "demography.fertility=1,9,2"], "--vary demography.fertility: 9 is outside"),
        (["--vary", "demography.fertility=1.2-1.8"], "a range as 1.2..1.8"),
        (["--vary", "demography.fertility=[1.2,1.8]"], "a list as 1.2,1.5"),
        (["--vary", "demography.net_migration=0,250.000"], "write 250.000 as 250_000 or as 250."),
        (["--vary", "demography.net_migration=0..250.000"], "write 250.000 as 250_000"),
        (["--vary", "extends=germany,level-48"], "Sweep each scenario"),
        (["--vary=reform.a.from=2030,2035", "--vary=reform.a.value=1,2"], "sets reform.a.from"),
        (["--vary", "demography.fertility=1..6.01"], "6.01 is outside 0 to 6"),
        (["--vary", "demography.fertility=1,3,1,6"], "1 is listed twice"),
        (["--vary", "demography.fertility=1,,2"], "a value is empty"),
        (["--vary", "demography.fertility=2..1"], "from a lower to a higher"),
        (["--vary", "demography.fertility=1..2,3"], "either a list of values or one range"),
        (["--vary", "demography.fertility=1.4,{2020=1}"], "after the base year"),
        (["--vary", "reform.pension_rate_kap=0.2,0.22"], 'Did you mean "pension_rate_cap"?'),
        (["--vary", "state.totals={wages=1e12},{wagez=1e12}"], 'unknown total "wagez"'),
        (["--vary", "calibration=germany-2024,absent.json"], "absent.json: cannot be read"),
        (["--vary", "olg.risk_aversion=1,2"], "only the OLG model"),
        (["--vary", "seed=1,2"], "--replicates"),
        (["--vary", "reform.standard_waiting_months=48,60", *COHORTS], "cannot represent"),
        ([*FERTILITY, "--set", "demography.fertility=1"], "another option sets it too"),
        ([*FERTILITY, *FERTILITY], "another option sets it too"),
        ([*FERTILITY, "--samples", "5"], "no range"),
        ([*FERTILITY, "--model", "olgg"], 'Did you mean "olg"?'),
        ([*FERTILITY, *COHORTS, "--persons", "2000"], "has no persons"),
        ([*FERTILITY, "--persons", "12"], "from 1000 to"),
        ([*FERTILITY, "--population", "absent.csv"], "absent.csv: cannot be read"),
        ([*FERTILITY, "--workers", "0"], "workers"),
        ([*FERTILITY, "--scheduler", "nonsense://127.0.0.1:1"], "tcp://HOST:PORT"),
        (["--vary", "demography.fertility=1..2", "--samples", 10**12], "from 2 to 10000"),
        (
            [*(f"--vary=economy.{rate}={TEN}" for rate in RATES), "--replicates", 1000],
            "This sweep has 10,000,000 runs",
        ),
    ],
)
def test_bad_input_is_refused_before_any_work(command, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    result = command("sweep", "germany", *arguments)
    assert (result.code, result.out) == (2, "")
    assert message in result.err
    assert list(tmp_path.iterdir()) == []


def test_without_dask_the_message_says_how_to_get_it(command, monkeypatch):
    monkeypatch.setattr("microsim.sweep.cluster.find_spec", lambda _: None)
    result = command("sweep", *FERTILITY)
    assert result.code == 2
    assert 'pip install ".[sweep]"' in result.err
