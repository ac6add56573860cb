"""The job in neworder: persons in a data frame, and `mc.hazard` for events.

neworder's own population example joins each person to a table of rates, and gives each a unique
index. Indexing an array, narrow columns and no index are all faster.
"""

import neworder
import numpy as np
import pandas as pd

from benchmarks.simple.job import Job
from synthetic_pop.categories import Ints, Sex


class Model(neworder.Model):
    def __init__(self, job: Job) -> None:
        super().__init__(neworder.LinearTimeline(0, job.years, job.years), lambda: job.seed)
        self._job = job
        self._persons = pd.DataFrame({"sex": job.sex, "age": job.age}, dtype=np.int8)
        self._living: list[int] = []

    def project(self) -> list[int]:
        neworder.run(self)
        return self._living

    def ages(self) -> Ints:
        return self._persons["age"].to_numpy()

    def step(self) -> None:
        self._persons["age"] += 1
        self._give_birth()
        self._die()
        self._living.append(len(self._persons))

    def _give_birth(self) -> None:
        women = np.flatnonzero(self._persons["sex"] == Sex.FEMALE.value)
        births = int(self.mc.hazard(self._job.births[self.ages()[women]]).sum())
        is_boy = self.mc.hazard(1 - self._job.girl_share, births)
        newborns = pd.DataFrame({"sex": is_boy, "age": 0}).astype(np.int8)
        self._persons = pd.concat([self._persons, newborns], ignore_index=True)

    def _die(self) -> None:
        dies = self.mc.hazard(self._job.deaths[self._persons["sex"].to_numpy(), self.ages()])
        self._persons = self._persons[dies == 0]
