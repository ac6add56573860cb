"""The tables of a sweep whose runs are made up, so that each figure can be worked out by hand."""

import json
from pathlib import Path

import polars as pl
import pytest

from microsim.sweep import design, page, running
from microsim.sweep.folder import SweepFolder
from microsim.sweep.plan import Request, planned
from microsim.sweep.tables import Tables

STORED = Path(__file__).parents[1] / "stored/sweep-1"
FERTILITY, INFLATION = "demography.fertility", "economy.inflation"


@pytest.fixture
def tables(tmp_path):
    """Pensioners are 100 for each child, less 3 in one replicate and plus 3 in the other."""
    axes = design.parse_axes([f"{FERTILITY}=1,2,4,5", f"{INFLATION}=0,0.01"], [])
    plan = planned(Request("germany", {"until": 2025}, axes, 1, "persons", 1, 2, "1000"))
    folder = SweepFolder(tmp_path)
    remarks = {"remarks": json.dumps({"notes": [], "unread_settings": []})}
    for point, replicate, job in plan.runs:
        value = 100.0 * plan.points[point - 1][FERTILITY] + (-3, 3)[replicate - 1]
        rows = {
            "year": [2024, 2025],
            "measure": "pensioners",
            "value": [7, value],
            "unit": "persons",
        }
        pl.DataFrame(rows, strict=False).write_parquet(tmp_path / "run", metadata=remarks)
        folder.keep(job, (tmp_path / "run").read_bytes())
    (tmp_path / "run").unlink()

    def without(*failed):
        return Tables(plan, folder, {plan.runs[place].job.name: "broke" for place in failed})

    return without


def test_the_fan_has_quantiles_of_the_points_means_and_their_standard_error(tables):
    fan = tables().fan.drop("measure", "unit")
    assert fan.row(0) == (2024, *[7] * 7, 0)
    assert fan.row(1) == pytest.approx((2025, 100, 100, 175, 300, 425, 500, 500, 3))


def test_a_point_with_a_failed_replicate_leaves_the_fan_but_not_the_table(tables):
    found = tables(-1, -3)
    assert found.fan.select("min", "median", "max").row(1) == (100, 200, 400)
    assert len(found.finished) == 14


def test_a_key_without_effect_has_no_swing_and_no_ends(tables):
    assert page.ranking_table(tables()).rows[:2] == [
        ["Pensioners", FERTILITY, "1", "5", "400 ±0", "100%"],
        ["", INFLATION, "", "", "0 ±0", "0%"],
    ]


def test_the_files_keep_the_columns_and_keys_of_the_stored_sweep(tables, tmp_path):
    def columns(file):
        return [name for name in pl.read_csv(file).columns if "." not in name]

    running.publish(tables(), SweepFolder(tmp_path / "out"), xlsx=False)
    for name in ("sweep.csv", "runs.csv", "fan.csv", "ranking.csv"):
        assert columns(tmp_path / "out" / name) == columns(STORED / name)
    then, now = (
        json.loads((one / "manifest.json").read_text()) for one in (STORED, tmp_path / "out")
    )
    assert then.keys() <= now.keys()
