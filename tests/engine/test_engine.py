import numba
import numpy as np
import pytest
from scipy import stats

from microsim.engine.alignment import MOMENTS, add_score, cutoff, per_unit_of_risk
from microsim.engine.columns import Float32, Int8, Int32, Int64
from microsim.engine.draws import derive_keys, normal, stream, uniform
from microsim.engine.people import People


class Cat:
    key: Int64
    friend: Int32
    weight: Float32
    lives: Int8


def cats(count, threads=1):
    people = People(Cat, ["friend"], threads)
    rows = np.zeros(count, people.row_type)
    rows["key"] = derive_keys(np.arange(count), stream(1, "keys", 0))
    rows["friend"] = np.arange(count)[::-1]
    rows["lives"] = np.arange(count) % 9
    people.append(rows, linked_among_themselves=True)
    return people


@numba.njit(nogil=True)
def weigh(people, start, stop, sums, draws):
    for row in range(start, stop):
        cat = people[row]
        cat.weight = people[cat.friend].lives + normal(cat.key, draws)
        add_score(sums, cat.weight)


@numba.njit
def draw(keys, draws, number):
    return np.array([uniform(key, draws, number) for key in keys])


def test_a_kernel_reads_and_writes_the_named_columns():
    people = cats(20_000)
    people.tally(weigh, (MOMENTS,), stream(1, "weight", 2030))
    noise = people["weight"] - people["lives"][::-1]
    assert (noise.mean(), noise.std()) == pytest.approx((0, 1), abs=0.02)


def test_sums_are_the_same_on_any_number_of_threads():
    sums = [
        cats(50_000, threads).tally(weigh, (MOMENTS,), stream(1, "weight", 2030))
        for threads in (1, 2, 5)
    ]
    assert sums[0].tolist() == sums[1].tolist() == sums[2].tolist()


@pytest.mark.parametrize("kept", [[0, 1, 2, 4], [4, 2, 0, 1]])
def test_links_follow_their_persons_and_are_cut_for_those_who_leave(kept):
    people = cats(5)
    keys = people["key"].copy()
    people.keep(np.array(kept))
    friends = {people["key"][row]: link for row, link in enumerate(people["friend"])}
    assert people["key"].tolist() == keys[kept].tolist()
    assert people["key"][friends[keys[0]]] == keys[4]
    assert friends[keys[1]] == -1


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("share", [0, 0.01, 0.6, 1])
def test_removing_rows_keeps_everyone_else_whole_and_linked(share, threads):
    people, rng = cats(30_000, threads), np.random.default_rng(1)
    people["friend"][:] = rng.integers(-1, len(people), len(people))
    people.add_column("whiskers", np.int16, 0)
    people["whiskers"][:] = rng.integers(30, size=len(people))

    def by_key():
        keys = [*people["key"].tolist(), None]
        rows = zip(people["lives"], people["whiskers"], people["friend"], strict=True)
        return {keys[row]: (*own, keys[friend]) for row, (*own, friend) in enumerate(rows)}

    before, rows = by_key(), np.flatnonzero(rng.random(len(people)) < share)
    gone = set(people["key"][rows].tolist())
    people.remove(rows)
    assert by_key() == {
        key: (*own, None if friend in gone else friend)
        for key, (*own, friend) in before.items()
        if key not in gone
    }


def test_growing_keeps_the_rows_and_a_reclaimed_row_starts_blank():
    people = cats(10)
    people.keep(np.arange(5))
    people.append(np.zeros(5000, [("friend", np.int32)]), linked_among_themselves=True)
    assert people["lives"].tolist() == [0, 1, 2, 3, 4] + [0] * 5000
    assert set(people["friend"][5:]) == {5}


def test_draws_are_uniform_and_unrelated_across_process_year_seed_and_number():
    keys = cats(50_000)["key"]
    streams = [
        stream(1, "a", 2030),
        stream(1, "b", 2030),
        stream(1, "a", 2031),
        stream(2, "a", 2030),
    ]
    draws = [*(draw(keys, one, 0) for one in streams), draw(keys, streams[0], 1), keys * 2.0**-63]
    assert min(stats.kstest(one, "uniform").pvalue for one in draws) > 0.001
    assert np.abs(np.corrcoef(draws) - np.eye(6)).max() < 0.015


def test_a_draw_does_not_depend_on_the_row():
    keys, draws = cats(100)["key"], stream(1, "a", 2030)
    assert draw(keys[::-1].copy(), draws, 0).tolist() == draw(keys, draws, 0)[::-1].tolist()


def moments(scores):
    sums = np.zeros(MOMENTS, np.int64)
    for score in scores:
        add_score(sums, score)
    return sums


def test_relative_risks_are_rescaled_to_the_official_rate():
    assert per_unit_of_risk(np.array(0.1), moments([1, 1, 4])) == pytest.approx(0.05)


def test_a_cutoff_admits_the_wanted_share():
    shifts = np.random.default_rng(1).normal(-0.5, 0.7, 5000)
    assert stats.norm.sf(cutoff(np.array(0.8), moments(shifts)) - shifts).mean() == pytest.approx(
        0.8, abs=0.003
    )
