"""The job on our engine, in the way of microsim.life: a kernel a process, with keyed draws."""

import numpy as np

from benchmarks.simple.job import Job
from microsim.engine.columns import Code, Int16, Int64, Numbers, Rows, row_type
from microsim.engine.compiling import kernel
from microsim.engine.draws import derive_keys, stream, uniform
from microsim.engine.people import People
from synthetic_pop.categories import Ints, Sex


class Mortal:
    key: Int64
    born: Int16  # the job starts at the end of year 0
    sex: Code


class Model:
    def __init__(self, job: Job, threads: int = 1) -> None:
        self._job = job
        self._birth_chances = np.outer(np.arange(len(Sex)) == Sex.FEMALE, job.births)
        self._people = People(Mortal, (), threads)
        self._add(np.arange(len(job.age)), stream(job.seed, "base keys", 0))
        self._people["born"][:] = -job.age
        self._people["sex"][:] = job.sex

    def project(self) -> list[int]:
        return [self._live(year) for year in range(1, self._job.years + 1)]

    def ages(self) -> Ints:
        return self._job.years - self._people["born"]

    def _live(self, year: int) -> int:
        people, job = self._people, self._job
        births = people.find(_befalls, year, stream(job.seed, "births", year), self._birth_chances)
        first = self._add(people["key"][births], stream(job.seed, "newborn keys", year))
        people.sweep(
            _describe, year, stream(job.seed, "newborns", year), job.girl_share, start=first
        )
        people.remove(people.find(_befalls, year, stream(job.seed, "deaths", year), job.deaths))
        return len(people)

    def _add(self, origins: Numbers, keys: int) -> int:
        persons = np.zeros(len(origins), row_type(Mortal))
        persons["key"] = derive_keys(origins, keys)
        return self._people.append(persons, linked_among_themselves=False)


@kernel
def _befalls(
    people: Rows[Mortal],
    start: int,
    stop: int,
    marks: Numbers,
    year: int,
    stream: int,
    chances: Numbers,
) -> None:
    for row in range(start, stop):
        person = people[row]
        marks[row] = uniform(person.key, stream) < chances[person.sex, year - person.born]


@kernel
def _describe(
    people: Rows[Mortal], start: int, stop: int, year: int, stream: int, girl_share: float
) -> None:
    for row in range(start, stop):
        child = people[row]
        child.born = year
        child.sex = Sex.FEMALE if uniform(child.key, stream) < girl_share else Sex.MALE
