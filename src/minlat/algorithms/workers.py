"""Threads whose results do not depend on how many there are."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from types import TracebackType
from typing import Self, TypeVar

from minlat.algorithms.run import PROGRESS_EVERY, Run

Outcome = TypeVar("Outcome")

AHEAD = 4  # tasks under way in a repeatable run: more keep more cores busy, but start from staler tours


class Workers:
    def __init__(self, run: Run, count: int) -> None:
        self.is_repeatable = repeatable = run.time_limit is None
        self.run = run
        self.count = min(count, AHEAD) if repeatable else count
        self.ahead = AHEAD if repeatable else 2 * count - 1
        self.tasks_at_once = AHEAD if repeatable else count
        self.at_no_cost = 1 if repeatable else count  # independent tries that take no effort from each other
        self._pool = ThreadPoolExecutor(self.count, "minlat") if self.count > 1 else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        """Halts the run only for as long as the tasks take to end, since another search may follow."""
        was_halted, self.run.halted = self.run.halted, True
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
        self.run.halted = was_halted

    def outcomes(self, tasks: Iterable[Callable[[], Outcome]]) -> Iterator[Outcome]:
        """In the order of the tasks. Task k is drawn just after outcome k - `ahead` was dealt with.

        So a task that copies what it needs when it is drawn sees the same state with any number of threads.
        """
        under_way: deque[Callable[[], Outcome]] = deque()
        for task in tasks:
            under_way.append(self._awaiting(self._pool.submit(task)) if self._pool else task)
            if len(under_way) == self.ahead:
                yield under_way.popleft()()
            if self.run.should_stop():
                break
        while under_way and not self.run.met_target:
            yield under_way.popleft()()

    def _awaiting(self, future: Future[Outcome]) -> Callable[[], Outcome]:
        def outcome() -> Outcome:
            while not future.done() and not wait([future], PROGRESS_EVERY).done:
                self.run.should_stop()  # keeps the progress coming
            return future.result()

        return outcome
