import threading

import pytest

from microsim.engine.threads import Threads


@pytest.mark.parametrize("count", [1, 2, 7])
@pytest.mark.parametrize(("start", "stop"), [(0, 0), (3, 10), (5, 9_000_001)])
def test_spans_cover_each_row_once(count, start, stop):
    spans = list(Threads(count).spans(start, stop))
    assert [start, *(end for _, end in spans)] == [*(first for first, _ in spans), stop]
    assert all(first < end for first, end in spans)


def test_each_task_is_taken_once():
    shares = Threads(3).share(list, range(10_000))
    assert sorted(task for share in shares for task in share) == list(range(10_000))


def test_an_error_on_another_thread_reaches_the_caller():
    caller, both = threading.current_thread(), threading.Barrier(2, timeout=60)

    def work(_task):
        both.wait()
        if threading.current_thread() is not caller:
            raise KeyError("elsewhere")

    with pytest.raises(KeyError, match="elsewhere"):
        Threads(2).each(work, range(2))


def test_work_that_finds_no_free_thread_is_done_by_the_caller():
    threads, release = Threads(2), threading.Event()
    blocking = threads.soon(lambda: release.wait(60))
    assert threads.soon(threading.current_thread)() is threading.current_thread()
    release.set()
    assert blocking()
