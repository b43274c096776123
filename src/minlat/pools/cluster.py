"""Workers on a Dask cluster. Each task carries its problem, so they need no shared disk."""

import logging
import secrets
import threading
import warnings
from collections.abc import Sequence
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import partial
from typing import Any

import cloudpickle

from minlat.errors import InputError, warn
from minlat.pools.pool import PoolGone, Task, Tell, WorkerError, perform, settle, telling

CONNECT_SECONDS = 10

_ending: dict[str, bool] = {}  # on a worker: by the name of each task that runs there, whether it is to end


class Cluster:
    """Dask itself gives a dead worker's tasks to another.

    `depth` is how many tasks should be under way for each of its threads. Every worker does `warm_up` when it joins.
    """

    def __init__(self, address: str, *, depth: int = 1, warm_up: Sequence[Task] = ()) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("a scheduler needs Dask. Install minlat with its extra: minlat[cluster].") from None
        self._address, self._depth, self._topic = address, depth, f"minlat-{secrets.token_hex(8)}"
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            cure = "Give the address that `dask scheduler` prints, such as tcp://10.0.0.5:8786."
            raise PoolGone(f"no Dask scheduler answers at {address} ({error}). {cure}") from None
        self._executor = self._client.get_executor(pure=False)
        self._threads: list[int] | None = None
        self._listeners: dict[str, Tell] = {}
        self._warm_up, self._warmed = warm_up, set[str]()
        self._subscribed: object = None  # the connection on which it asked for the tasks' news

    def room(self) -> int:
        """Workers may come and go."""
        try:
            workers = self._client.nthreads() if self._client.status == "running" else None
        except (OSError, CancelledError):
            workers = None
        if workers is None:
            raise PoolGone(f"the scheduler at {self._address} has gone. Start it, and run the same command again.")
        if not (threads := sorted(workers.values())) and self._threads != threads:
            logging.getLogger("minlat").info("The cluster has no workers. Waiting for one.")
        if max(threads, default=1) > max(self._threads or [1]):
            warn("runs that share a worker process slow each other. Start each with `dask worker --nthreads 1`.")
        if self._warm_up and (new := list(workers.keys() - self._warmed)):
            with suppress(Exception):  # such a worker compiles when it gets a task, or then says what it lacks
                self._client.run(_start_warming, cloudpickle.dumps(self._warm_up), workers=new, on_error="ignore")
        self._threads, self._warmed = threads, set(workers)
        return self._depth * max(1, sum(threads))

    def submit(self, task: Task, listen: Tell | None = None) -> Future[Any]:
        name, future = secrets.token_hex(8), Future[Any]()
        future.set_running_or_notify_cancel()
        if listen is not None:
            self._listeners[name] = listen
        try:
            # The client reconnects by itself to a scheduler that is started again, but does not subscribe again.
            if listen is not None and self._subscribed is not (connection := self._client.scheduler_comm):
                self._client.subscribe_topic(self._topic, self._hear)
                self._subscribed = connection
            with warnings.catch_warnings():
                # Dask advises scattering a large problem, but scattered data is lost with the worker that holds it.
                warnings.filterwarnings("ignore", "Sending large graph")
                sent = self._executor.submit(minlat_task, cloudpickle.dumps(task), listen and self._topic, name)
        except Exception:  # Dask has no class for a client that is closed
            if self._client.status == "running":
                raise
            (sent := Future()).cancel()
        sent.add_done_callback(partial(self._settle, name, future))
        return future

    def close(self) -> None:
        self._client.close()

    def _settle(self, name: str, future: Future[Any], sent: Future[Any]) -> None:
        from distributed import KilledWorker

        self._listeners.pop(name, None)
        if isinstance(error := CancelledError() if sent.cancelled() else sent.exception(), CancelledError | OSError):
            settle(future, PoolGone("the cluster cancelled it."))
        elif isinstance(error, KilledWorker):
            settle(future, WorkerError("every worker that tried it died. It may have run out of memory."))
        else:
            settle(future, sent.result() if error is None else WorkerError(f"{type(error).__name__}: {error}"))

    async def _hear(self, event: tuple[float, Any]) -> None:
        name, worker, news = event[1]
        if (listen := self._listeners.get(name)) is not None and listen(news):
            with suppress(OSError):
                await self._client.run(_ask_to_end, name, workers=[worker], on_error="ignore")


def minlat_task(packed: bytes, topic: str | None, name: str) -> Any:
    """Dask cannot stop a thread, so the search itself asks whether it is still wanted."""
    from distributed import get_worker

    worker = get_worker()
    state, is_abandoned = worker.state.tasks[worker.get_current_task()], False

    def should_end() -> bool:
        nonlocal is_abandoned
        is_abandoned = is_abandoned or state.state == "cancelled"
        return is_abandoned or _ending.get(name, False)

    _ending[name] = False
    try:
        outcome = perform(
            packed, telling(lambda news: topic and worker.log_event(topic, (name, worker.address, news)), should_end)
        )
    finally:
        _ending.pop(name, None)
    return WorkerError("the cluster cancelled it.") if is_abandoned else outcome


def _ask_to_end(name: str) -> None:
    if name in _ending:
        _ending[name] = True


def _start_warming(packed: bytes) -> None:
    threading.Thread(target=lambda: [step(None) for step in cloudpickle.loads(packed)], daemon=True).start()
