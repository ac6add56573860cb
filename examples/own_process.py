"""A column and a yearly process of your own: who has a private pension plan, and for how long.

    python examples/own_process.py

The chances are made up for the example.
"""

import numpy as np

import microsim

TAKE_UP = np.array([0.01, 0.02, 0.04])  # a year, by education
LAPSE = 0.01
HOLDERS_AT_FIRST = 0.3


def private_plan(residents):
    """Workers take out a plan, and some let it lapse before they retire."""
    working = residents["employed"] & ~residents["retired"]
    chance = np.where(residents["new"], HOLDERS_AT_FIRST, TAKE_UP[residents["education"]])
    joins = working & (residents.uniform("join") < chance)
    lapses = ~residents["retired"] & (residents.uniform("lapse") < LAPSE)

    residents["holder"] = np.where(residents["holder"], ~lapses, joins)
    residents["years_paid"] += residents["holder"] & working
    return {
        "holders": residents["holder"].sum() * residents.weight,
        "share_of_retired": residents["holder"][residents["retired"]].mean(),
    }


PRIVATE_PLAN = microsim.Process(
    private_plan,
    columns={"holder": False, "years_paid": 0},
    measures={"holders": "persons", "share_of_retired": "fraction"},
)


def main(persons=20_000, until=2050, out=None):
    run = microsim.run("germany", persons=persons, until=until, processes=[PRIVATE_PLAN], out=out)
    share = run.series("private_plan.share_of_retired")[until]
    print(f"In {until}, {share:.0%} of the retired have a plan. Holders, by education:")
    print(run.table("private_plan.holder", by="education", year=until)["education", "mean"])
    return run


if __name__ == "__main__":
    main()
