"""Where a projected year's time goes, on one thread: python -m benchmarks.shares"""

import cProfile
from pathlib import Path
from types import CodeType

from benchmarks.plan import Size
from microsim import PopulationModel

_WARMING_YEARS = 4
_LEAST_SHARE = 0.02


def main() -> None:
    model = PopulationModel(persons=Size().persons, threads=1)
    for _ in range(_WARMING_YEARS):
        model.step()
    with cProfile.Profile() as profile:
        model.run_model()
    calls = profile.getstats()
    seconds = sum(call.inlinetime for call in calls)
    shares = {_name(call.code): call.inlinetime / seconds for call in calls}
    large = {name: share for name, share in shares.items() if share >= _LEAST_SHARE}
    print("| function | share of the time |\n| --- | --- |")
    for name in sorted(large, key=large.__getitem__, reverse=True):
        print(f"| {name} | {large[name]:.0%} |")
    print(f"| all others, each under {_LEAST_SHARE:.0%} | {1 - sum(large.values()):.0%} |")


def _name(code: CodeType | str) -> str:
    return code if isinstance(code, str) else f"`{Path(code.co_filename).stem}.{code.co_name}`"


if __name__ == "__main__":
    main()
