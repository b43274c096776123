"""Runs on a Dask cluster. Each task carries its problem, so the workers need no shared disk."""

import logging
import warnings
from concurrent.futures import Future

from minlat.errors import InputError, warn
from minlat.experiments.methods import RunError
from minlat.experiments.pools import Outcome
from minlat.experiments.tasks import Task, perform_packed

CONNECT_SECONDS = 10
TASKS_PER_THREAD = 2  # one running and one waiting: more would only hold more problems in memory


class Cluster:
    """Dask itself gives a dead worker's tasks to another."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("a scheduler needs Dask. Install minlat with its extra: minlat[cluster].") from None
        self._address = address
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            cure = "Give the address that `dask scheduler` prints, such as tcp://10.0.0.5:8786."
            raise InputError(f"no Dask scheduler answers at {address} ({error}). {cure}") from None
        self._executor = self._client.get_executor(pure=False)
        self._threads: list[int] | None = None

    def room(self) -> int:
        """Workers may come and go."""
        try:
            threads = sorted(self._client.nthreads().values()) if self._client.status == "running" else None
        except OSError:
            threads = None
        if threads is None:
            raise InputError(f"the scheduler at {self._address} has gone. Start it, and run the same command again.")
        if not threads and self._threads != threads:
            logging.getLogger("minlat").info("The cluster has no workers. Waiting for one.")
        if max(threads, default=1) > max(self._threads or [1]):
            warn("runs that share a worker process slow each other. Start each with `dask worker --nthreads 1`.")
        self._threads = threads
        return TASKS_PER_THREAD * max(1, sum(threads))

    def submit(self, task: Task) -> Future[Outcome]:
        with warnings.catch_warnings():
            # Dask advises scattering a large problem, but scattered data is lost with the worker that holds it.
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._executor.submit(bench_run, task.packed())

    def close(self) -> None:
        self._client.close()


def bench_run(packed: bytes) -> Outcome:
    """Dask cannot stop a thread, so the search itself asks whether its bench is still there."""
    from distributed import get_worker

    worker = get_worker()
    state, abandoned = worker.state.tasks[worker.get_current_task()], False

    def is_abandoned(_: object) -> bool:
        nonlocal abandoned
        abandoned = abandoned or state.state == "cancelled"
        return abandoned

    outcome = perform_packed(packed, is_abandoned)
    return RunError("the cluster cancelled it.") if abandoned else outcome
