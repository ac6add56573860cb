"""The job in Mesa, with an object for each person."""

import mesa
import numpy as np

from benchmarks.simple.job import Job
from synthetic_pop.categories import Ints, Sex

_FEMALE, _MALE = Sex.FEMALE.value, Sex.MALE.value


class Person(mesa.Agent):
    def __init__(self, model: "Model", sex: int, age: int) -> None:
        super().__init__(model)
        self.sex = sex
        self.age = age

    def step(self) -> None:
        model = self.model
        draw = model.random.random
        self.age += 1
        if self.sex == _FEMALE and draw() < model.births[self.age]:
            sex = _FEMALE if draw() < model.girl_share else _MALE
            if draw() >= model.deaths[sex][0]:
                Person(model, sex, 0)
        if draw() < model.deaths[self.sex][self.age]:
            self.remove()


class Model(mesa.Model):
    def __init__(self, job: Job) -> None:
        super().__init__(rng=job.seed)
        self._years = job.years
        # Python reads one number from a list faster than from an array.
        self.births, self.deaths = job.births.tolist(), job.deaths.tolist()
        self.girl_share = job.girl_share
        Person.create_agents(self, len(job.age), job.sex.tolist(), job.age.tolist())
        self.datacollector = mesa.DataCollector({"living": lambda model: len(model.agents)})

    def project(self) -> list[int]:
        for _ in range(self._years):
            self.step()
        return self.datacollector.model_vars["living"]

    def ages(self) -> Ints:
        return np.array(self.agents.get("age"))

    def step(self) -> None:
        self.agents.do("step")  # nobody affects another, so the order needs no shuffling
        self.datacollector.collect(self)
