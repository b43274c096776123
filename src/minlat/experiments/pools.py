"""Where runs take place on this machine: in this process, or in worker processes."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Protocol

from minlat.experiments.methods import RunError
from minlat.experiments.records import Record
from minlat.experiments.tasks import Task, perform

Outcome = Record | RunError

_START = "import sys; sys.path[:] = sys.argv[1:]; from minlat.experiments.worker import serve; serve()"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Pool(Protocol):
    def room(self) -> int:
        """How many tasks should be under way at once."""

    def submit(self, task: Task) -> Future[Outcome]: ...

    def close(self) -> None:
        """Abandon what is still running."""


class ThisProcess:
    def room(self) -> int:
        return 1

    def submit(self, task: Task) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        try:
            future.set_result(perform(task))
        except RunError as error:
            future.set_result(error)
        return future

    def close(self) -> None:
        pass


class Processes:
    """Each has one task at a time, so a death costs only that task.

    The pools of concurrent.futures and of loky fail every task then. The former also runs the user's script again.
    """

    def __init__(self, count: int) -> None:
        self._count = count
        self._threads = ThreadPoolExecutor(count)
        self._started: list[subprocess.Popen[bytes]] = []
        self._idle: list[subprocess.Popen[bytes]] = []

    def room(self) -> int:
        return self._count

    def submit(self, task: Task) -> Future[Outcome]:
        packed = task.packed()
        return self._threads.submit(self._ask, self._idle.pop() if self._idle else self._start(), packed)

    def close(self) -> None:
        for worker in self._started:
            worker.kill()
        self._threads.shutdown()
        for worker in self._started:
            _release(worker)

    def _start(self) -> subprocess.Popen[bytes]:
        worker = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**_ONE_THREAD, **os.environ},
            # Ctrl-C is for the parent alone. Each platform passes over the other's way of saying so.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._started.append(worker)
        return worker

    def _ask(self, worker: subprocess.Popen[bytes], packed: bytes) -> Outcome:
        assert worker.stdin and worker.stdout
        try:
            pickle.dump(packed, worker.stdin)
            worker.stdin.flush()
            outcome = pickle.load(worker.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            _release(worker)
            return RunError(f"its worker process died (status {worker.returncode}). It may have run out of memory.")
        self._idle.append(worker)
        return outcome


def _release(worker: subprocess.Popen[bytes]) -> None:
    for pipe in filter(None, (worker.stdin, worker.stdout)):
        with suppress(OSError):
            pipe.close()
    worker.wait()
