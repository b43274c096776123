"""Worker processes on this machine."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Sequence
from concurrent.futures import Future
from contextlib import suppress
from queue import Empty, Queue
from typing import Any

import cloudpickle

from minlat.pools.pool import Task, Tell, WorkerError, settle
from minlat.pools.worker import OUTCOME

LOOK_EVERY = 0.1  # seconds, after which an idle worker sees whether it can warm up, or must be replaced
_START = "import sys; sys.path[:] = sys.argv[1:]; from minlat.pools.worker import serve; serve()"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Processes:
    """Each has one task at a time, so a death costs only that task.

    The pools of concurrent.futures and of loky fail every task then. The former also runs the user's script again.

    Every process does `first` before all else, and the steps of `warm_up` while it has nothing to do. Only one does
    such a step at a time, so the others find its work in a cache. One that is silent for `patience` seconds is ended.
    """

    def __init__(
        self, count: int, *, first: Task | None = None, warm_up: Sequence[Task] = (), patience: float | None = None
    ) -> None:
        # In a SimpleQueue, a reader that is woken for nothing just after its timeout waits for the next item.
        self._jobs = Queue[tuple[bytes, Tell | None, Future[Any]] | None]()
        self._workers = [_Worker(first, warm_up, patience) for _ in range(count)]
        self._warming, self._is_closed = threading.Lock(), False
        self._threads = [threading.Thread(target=self._work, args=(each,), daemon=True) for each in self._workers]
        for thread in self._threads:
            thread.start()

    def room(self) -> int:
        return len(self._workers)

    def is_warm(self) -> bool:
        return not any(worker.steps for worker in self._workers)

    def submit(self, task: Task, listen: Tell | None = None) -> Future[Any]:
        self._jobs.put((cloudpickle.dumps(task), listen, future := Future[Any]()))
        return future

    def close(self) -> None:
        self._is_closed = True
        for worker in self._workers:
            worker.retire()
            self._jobs.put(None)
        for thread in self._threads:
            thread.join()

    def _work(self, worker: "_Worker") -> None:
        has_stepped = False
        while not self._is_closed:
            try:
                self._do(worker, self._jobs.get(timeout=0 if has_stepped else LOOK_EVERY))
            except Empty:
                has_stepped = self._warm(worker)
        worker.release()

    def _do(self, worker: "_Worker", job: tuple[bytes, Tell | None, Future[Any]] | None) -> None:
        if job is not None and job[2].set_running_or_notify_cancel():
            settle(job[2], worker.outcome_of(*job[:2]))

    def _warm(self, worker: "_Worker") -> bool:
        """A step that fails is not tried again, or a broken installation would start processes for ever."""
        worker.notice_death()
        if not worker.steps or not self._warming.acquire(blocking=False):
            return False
        try:
            step, *rest = worker.steps
            worker.outcome_of(cloudpickle.dumps(step), None, is_patient=True)
            worker.steps = rest
        finally:
            self._warming.release()
        return True


class _Worker:
    """One process at a time. Only `retire` is for other threads."""

    def __init__(self, first: Task | None, warm_up: Sequence[Task], patience: float | None) -> None:
        self.steps, self._warm_up, self._first, self._patience = warm_up, warm_up, first, patience
        self._process: subprocess.Popen[bytes] | None = None
        self._starting, self._is_retired = threading.Lock(), False

    def outcome_of(self, packed: bytes, listen: Tell | None, *, is_patient: bool = False) -> Any:
        self.notice_death()
        patience = None if is_patient else self._patience
        try:
            if self._process is None:
                self._start()
                if self._first is not None:
                    self._ask(cloudpickle.dumps(self._first), None, patience)
            return self._ask(packed, listen, patience)
        except Empty:
            self.release()
            return WorkerError(f"its worker process was ended, since it took more than the limit of {patience:g} s.")
        except (OSError, EOFError):
            return WorkerError(f"its worker process died (status {self.release()}). It may have run out of memory.")

    def notice_death(self) -> None:
        if self._process is not None and self._process.poll() is not None:
            self.release()

    def release(self) -> int | None:
        """Ends the process, and gives its status."""
        process, self._process, self.steps = self._process, None, self._warm_up
        if process is None:
            return None
        process.kill()
        with suppress(OSError):
            assert process.stdin
            process.stdin.close()
        return process.wait()

    def retire(self) -> None:
        with self._starting:
            self._is_retired = True
            if (process := self._process) is not None:
                process.kill()

    def _start(self) -> None:
        with self._starting:
            if self._is_retired:
                raise EOFError
            self._process = subprocess.Popen(
                [sys.executable, "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={**_ONE_THREAD, **os.environ},
                # Ctrl-C is for the parent alone. Each platform passes over the other's way of saying so.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        self._messages = Queue[Any]()
        threading.Thread(target=_gather, args=(self._process.stdout, self._messages), daemon=True).start()

    def _ask(self, packed: bytes, listen: Tell | None, patience: float | None) -> Any:
        self._send((packed, listen is not None))
        while (message := self._messages.get(timeout=patience)) is not None:
            if message[0] == OUTCOME:
                return message[1]
            if listen is not None and listen(message[1]):
                self._send(None)
        raise EOFError

    def _send(self, request: object) -> None:
        assert self._process and self._process.stdin
        pickle.dump(request, self._process.stdin)
        self._process.stdin.flush()


def _gather(pipe: Any, messages: Queue[Any]) -> None:
    """A pipe cannot be read with a time limit on every platform, but a queue can. None says that it has ended."""
    with pipe, suppress(Exception):
        while True:
            messages.put(pickle.load(pipe))
    messages.put(None)
