"""python -m benchmarks.simple SIDE: one measurement of the simple job, as a line of JSON."""

import argparse
import json
import sys
import time
from importlib import import_module

from benchmarks.simple.job import Side, departures, german_job
from microsim.engine.compiling import compile_clock

_WARM_UP = {"persons": 10_000, "years": 2}


def measure(side: str, persons: int, years: int, threads: int) -> dict[str, object]:
    """A small job goes first, so that what a side compiles or loads at first use is timed apart."""
    job, small = german_job(persons, years), german_job(**_WARM_UP)
    options = {"threads": threads} if side == "microsim" else {}
    started = time.perf_counter()
    set_up = import_module(f"benchmarks.simple.in_{side}").Model
    set_up(small, **options).project()
    compiled = time.perf_counter()
    model: Side = set_up(job, **options)
    ready = time.perf_counter()
    with compile_clock() as late:  # what only a large job needs
        living = model.project()
    simulating = time.perf_counter() - ready - sum(late)
    if wrong := departures(job, living, model.ages()):
        sys.exit("\n".join([f"{side} did not do the job:", *wrong]))
    return {
        "seconds": {
            "importing and compiling": compiled - started + sum(late),
            "set-up": ready - compiled,
            "simulating": simulating,
        },
        "person_years_a_second": sum(living) / simulating,
        "living": living[-1],
    }


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.simple", description=__doc__)
    parser.add_argument("side", choices=["microsim", "neworder", "starsim", "mesa"])
    parser.add_argument("--persons", type=int, default=1_000_000)
    parser.add_argument("--years", type=int, default=46)
    parser.add_argument("--threads", type=int, default=1, help="for microsim; the peers use one")
    print(json.dumps(measure(**vars(parser.parse_args()))))


if __name__ == "__main__":
    main()
