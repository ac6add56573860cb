"""Sharing work among threads. The calling thread is one of them."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from typing import TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

_LEAST_ROWS_PER_SHARE = 4096
_MOST_ROWS_PER_SHARE = 2**21  # so that Ctrl-C is soon heard


@cache
def _pool(size: int, _process: int) -> ThreadPoolExecutor:
    """One for each process, as a forked child inherits no threads."""
    return ThreadPoolExecutor(size, "microsim")


@dataclass(frozen=True)
class Threads:
    count: int

    def soon(self, work: Callable[[], Result]) -> Callable[[], Result]:
        """Start `work` if a thread is free. Call what is returned, once, for its result."""
        if self.count == 1:
            return work
        started = _pool(self.count - 1, os.getpid()).submit(work)
        return lambda: work() if started.cancel() else started.result()

    def share(
        self, work: Callable[[Iterator[Task]], Result], tasks: Iterable[Task]
    ) -> list[Result]:
        """Each thread that is free calls `work` once, and takes tasks until none is left."""
        queue = deque(tasks)
        helpers = [
            _pool(self.count - 1, os.getpid()).submit(partial(work, _taken_from(queue)))
            for _ in range(min(self.count, len(queue)) - 1)
        ]
        try:
            own = work(_taken_from(queue))
        finally:
            queue.clear()
            others = [helper.result() for helper in helpers if not helper.cancel()]
        return [own, *others]

    def each(self, work: Callable[[Task], object], tasks: Iterable[Task]) -> None:
        self.share(lambda own: [work(task) for task in own], tasks)

    def spans(self, start: int, stop: int) -> Iterator[tuple[int, int]]:
        """Ever smaller runs of rows, so that all threads finish together."""
        parts = 1 if self.count == 1 else 2 * self.count
        while start < stop:
            size = min(max((stop - start) // parts, _LEAST_ROWS_PER_SHARE), _MOST_ROWS_PER_SHARE)
            yield start, min(start + size, stop)
            start += size


def _taken_from(queue: deque[Task]) -> Iterator[Task]:
    while True:
        try:
            task = queue.popleft()
        except IndexError:
            return
        yield task
