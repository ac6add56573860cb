"""The job in Starsim, as a demographics module with Bernoulli draws.

The built-in `Births` has no rates by age, `Pregnancy` does far more than the job asks, and `Deaths`
searches for each person's age group. A module of our own is faster.
"""

import numpy as np
import starsim as ss

from benchmarks.simple.job import Job
from synthetic_pop.categories import Ints, Sex

ss.options.crn = False  # faster, though a person no longer has the same luck in every scenario


class BirthsAndDeaths(ss.Demographics):
    def __init__(self, job: Job) -> None:
        super().__init__()
        self.birth_chances, self.death_chances = job.births, job.deaths
        self.gives_birth = ss.bernoulli(p=0)
        self.is_girl = ss.bernoulli(p=job.girl_share)
        self.dies = ss.bernoulli(p=0)

    def step(self) -> None:
        people = self.sim.people
        women = people.female.uids
        self.gives_birth.set(p=self.birth_chances[people.age[women].astype(int)])
        newborns = people.grow(len(self.gives_birth.filter(women)))
        people.age[newborns] = 0
        people.female[newborns] = self.is_girl.rvs(newborns)

        sex = people.male.values.view(np.int8)
        self.dies.set(p=self.death_chances[sex, people.age.values.astype(int)])
        people.request_death(self.dies.filter())

    def init_results(self) -> None:
        super().init_results()
        self.define_results(ss.Result("living", dtype=int))

    def update_results(self) -> None:
        self.results.living[self.ti] = self.sim.people.n_alive


class Model:
    """Starsim ages its people at the end of a step, so they are kept a year ahead."""

    def __init__(self, job: Job) -> None:
        self._sim = ss.Sim(
            n_agents=len(job.age),
            demographics=BirthsAndDeaths(job),
            start=2001,
            stop=2000 + job.years,
            dt=1,
            rand_seed=job.seed,
            people_results=False,
            verbose=0,
        ).init()
        people = self._sim.people
        people.age[people.auids] = job.age + 1
        people.female[people.auids] = job.sex == Sex.FEMALE

    def project(self) -> list[int]:
        self._sim.run()
        return [int(count) for count in self._sim.results.birthsanddeaths.living]

    def ages(self) -> Ints:
        return self._sim.people.age.values.astype(int) - 1
