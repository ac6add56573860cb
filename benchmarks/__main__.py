"""Measure speed and memory beside the peers, and print the tables of docs/performance.md."""

import argparse
from importlib.util import find_spec

from benchmarks.page import page
from benchmarks.plan import PARTS, Size, Trial, measure

_USUAL_PARTS = [part for part in PARTS if part != "full"]
_HELP = {
    "persons": "the part scale also runs ten times as many",
    "years": "projected years",
    "repeats": "of each measurement",
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    choice = ", ".join(PARTS)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{choice}; by default not full")
    for name, default in Size()._asdict().items():
        text = f"{_HELP[name]}; by default {default:,}"
        parser.add_argument(f"--{name}", type=int, default=default, metavar="N", help=text)
    options = vars(parser.parse_args())
    parts, size = options.pop("parts") or _USUAL_PARTS, Size(**options)
    if unknown := [part for part in parts if part not in PARTS]:
        parser.error(f'unknown part "{unknown[0]}". Choose from {choice}.')
    if min(size) < 1:
        parser.error("persons, years and repeats must be at least 1.")
    trials = {trial for part in parts for trial in PARTS[part]}
    if Trial.NEWORDER in trials and not (find_spec("neworder") and find_spec("starsim")):
        parser.error('the part simple needs the peers: make bench, or pip install ".[bench]"')
    print(page(measure(trials, size), size))


if __name__ == "__main__":
    main()
