"""Help and a scenario's errors are quick because they load none of the large libraries."""

import json
import subprocess
import sys

from typer.main import get_command

from microsim.cli import app

SLOW = {"numba", "scipy", "polars", "pandas", "mesa", "distributed", "solara", "vl_convert"}
CALLS = """
import contextlib, io, json, sys
from microsim.cli import main
for arguments in json.loads(sys.argv[1]):
    sys.argv, text = ["microsim", *arguments], io.StringIO()
    try:
        with contextlib.redirect_stdout(text), contextlib.redirect_stderr(text):
            main()
    except SystemExit as stop:
        print(json.dumps([stop.code, text.getvalue(), list(sys.modules)]))
"""


def called(commands, folder=None):
    """Each one's exit code and text, and the modules loaded by then. All share one process."""
    lines = subprocess.check_output([sys.executable, "-c", CALLS, json.dumps(commands)], cwd=folder)
    return zip(commands, map(json.loads, lines.splitlines()), strict=True)


def test_help_loads_no_large_library():
    commands = [["--help"], *([name, "--help"] for name in get_command(app).commands)]
    for command, (code, text, loaded) in called(commands):
        assert (code, "Usage" in text, {*SLOW, "numpy"} & {*loaded}) == (0, True, set()), command


def test_a_scenarios_errors_load_no_large_library(tmp_path):
    (tmp_path / "broken.toml").write_text("[economy\n")
    (tmp_path / "cohort.toml").write_text("[reform.pension_rate]\nvalue = 0.2\nborn_from = 1970\n")
    slips = {
        "run germny": "unknown scenario",
        "run broken.toml": "broken.toml",
        "run cohort.toml": "cannot have born_from",
        "run --set demography.fertilty=1": "unknown key",
        "run --set demography.fertility=9": "outside 0 to 6",
        "run --set demography.fertility={2000=1}": "after the base year",
        "run --set calibration=mars": "unknown calibration",
        "run --set olg.closed_economy=true": "only the OLG model",
        "run --set reform.standard_ag=68": "unknown parameter",
        "run --set reform.standard_age=300": "is outside",
        "run switzerland --set reform.nothing=1": "unknown parameter",
        "run --until 1990": "after the base year",
        "run --until 9999": "2200",
        "run --persons 12": "persons: must be",
        "run age-indexed --panel some": "panel: must be",
        "run --replicates 0": "replicates: must be",
        "aggregate olg --set reform.nothing=1": "unknown parameter",
        "aggregate ahv --until 1990": "after the base year",
        "scenarios germany --set reform.nothing=1": "unknown parameter",
    }
    for command, (code, text, loaded) in called([slip.split() for slip in slips], tmp_path):
        assert slips[" ".join(command)] in text
        assert (code, SLOW & {*loaded}) == (2, set()), command
