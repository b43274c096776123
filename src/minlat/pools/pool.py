"""What every pool is, and what a worker does with a task."""

import pickle
from collections.abc import Callable
from concurrent.futures import Future
from time import monotonic
from typing import Any, Protocol

from minlat.errors import InputError

Tell = Callable[[Any], bool]  # passes on how a task is getting on, and says whether it should end now
Task = Callable[[Tell | None], Any]  # it returns its failures, as one that is raised would fill a cluster's logs
TELL_EVERY = 0.2  # seconds


class WorkerError(Exception):
    """A task has no outcome, because its worker died or could not load it."""


class PoolGone(InputError):
    """The scheduler cannot be reached, and has forgotten its tasks."""


class Pool(Protocol):
    def room(self) -> int:
        """How many tasks should be under way at once."""

    def submit(self, task: Task, listen: Tell | None = None) -> Future[Any]:
        """`listen` is called in a thread of the pool's. The future may hold a WorkerError, or PoolGone."""

    def close(self) -> None:
        """Abandon what is still running."""


class ThisProcess:
    def room(self) -> int:
        return 1

    def submit(self, task: Task, listen: Tell | None = None) -> Future[Any]:
        (future := Future[Any]()).set_result(task(listen))
        return future

    def close(self) -> None:
        pass


def perform(packed: bytes, tell: Tell | None) -> Any:
    try:
        task = pickle.loads(packed)
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        return WorkerError(f"the worker cannot load its task ({cause}). Install the same packages on it.")
    return task(tell)


def settle(future: Future[Any], outcome: Any) -> None:
    future.set_exception(outcome) if isinstance(outcome, WorkerError | PoolGone) else future.set_result(outcome)


def telling(send: Callable[[Any], object], should_end: Callable[[], bool]) -> Tell:
    """A task may tell as often as it likes."""
    due = 0.0

    def tell(news: Any) -> bool:
        nonlocal due
        if (now := monotonic()) >= due:
            due = now + TELL_EVERY
            send(news)
        return should_end()

    return tell
