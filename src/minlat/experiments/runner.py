"""Hand runs to a pool, store each as it finishes, and say how it went."""

import logging
from collections.abc import Iterator
from concurrent.futures import Future
from functools import partial
from itertools import groupby
from queue import Empty, Queue
from typing import NoReturn

from minlat.errors import InputError, MinlatError, warn
from minlat.experiments.folder import Folder
from minlat.experiments.instances import Instances
from minlat.experiments.machine import version
from minlat.experiments.manifest import Case
from minlat.experiments.methods import RunError
from minlat.experiments.records import Record
from minlat.experiments.tasks import Outcome, Run, Task
from minlat.model.fingerprint import hash_of
from minlat.model.problem import Problem
from minlat.pools.pool import Pool

LOOK_EVERY = 0.5  # seconds between looks at the pool's size while no run finishes. On Windows, Ctrl-C waits for one
OVERRUN = 1.1, 0.5  # a function is warned of beyond this multiple of its time limit, plus these seconds

log = logging.getLogger("minlat")


class Runner:
    def __init__(self, folder: Folder, instances: Instances) -> None:
        self.failures: list[str] = []
        self._folder, self._instances = folder, instances
        self._hashes = {record.case: record.instance_hash for record in folder.records}
        self._finished: Queue[tuple[Run, Outcome | InputError]] = Queue()
        self._warnings: set[str] = set()
        self._done = self._total = 0

    def check(self, cases: list[Case]) -> None:
        """Refuse an instance that is not the one of the stored runs. Only those with stored runs are read."""
        for case in (case for case in cases if case.key in self._hashes):
            if (problem := self._read(case)) is not None and hash_of(problem) != self._hashes[case.key]:
                self._refuse(case)
        for record in self._folder.records:
            self._check_version(record)

    def run(self, runs: list[Run], pool: Pool) -> None:
        self._done, self._total = 0, len(runs)
        tasks, under_way = self._tasks(runs), 0
        while True:
            room = pool.room()
            while under_way < room and (task := next(tasks, None)) is not None:
                pool.submit(task).add_done_callback(partial(self._store, task.run))
                under_way += 1
            if not under_way:
                return
            try:
                run, outcome = self._finished.get(timeout=LOOK_EVERY)
            except Empty:
                continue
            under_way -= 1
            self._tell(run, outcome)

    def _tasks(self, runs: list[Run]) -> Iterator[Task]:
        """A problem is read when its turn comes, and let go after its last run."""
        for case, group in groupby(runs, lambda run: run.case):
            if (problem := self._read(case)) is not None:
                digest = hash_of(problem)
                if self._hashes.setdefault(case.key, digest) == digest:
                    yield from (Task(run, problem, digest) for run in group)
                    continue
                self._fail(f"{case}: its file changed while the bench ran. Restore it.")
            self._done += len(list(group))

    def _refuse(self, case: Case) -> NoReturn:
        cause, cure = "its file or its options differ", "Restore it, rename it, or use another folder."
        if others := {record.version for record in self._folder.records if record.case == case.key} - {version()}:
            cause += f", or minlat {min(others)}, which made them, read the file in another way"
            cure = "Use another folder, or give the case another name. The stored runs can still be reported."
        raise InputError(f"{self._folder.path}: {case} is not the problem of its stored runs: {cause}. {cure}")

    def _read(self, case: Case) -> Problem | None:
        try:
            return self._instances.read(case)
        except (MinlatError, MemoryError) as error:
            self._fail(f"{case}: {str(error) or 'there is not enough memory to read it.'}")
            return None

    def _store(self, run: Run, future: Future[Outcome]) -> None:
        """In the pool's own thread, where Ctrl-C cannot come between a run's end and its line."""
        outcome: Outcome | InputError
        if (error := future.exception()) is not None:
            outcome = RunError(str(error))
        elif isinstance(outcome := future.result(), Record):
            try:
                self._folder.append(outcome)
            except InputError as unwritten:
                outcome = unwritten
        self._finished.put((run, outcome))

    def _tell(self, run: Run, outcome: Outcome | InputError) -> None:
        if isinstance(outcome, InputError):
            raise outcome
        self._done += 1
        if isinstance(outcome, RunError):
            self._fail(f"{run.case}, {run.method.name}: {outcome}")
            return
        name, limit, target = run.method.name, run.stop.time_limit, run.stop.target
        verdict = "" if target is None else ", target met" if outcome.cost <= target else ", target missed"
        found = f"{outcome.cost} in {outcome.seconds:.2f} s{verdict}"
        log.info(f"[{self._done}/{self._total}] {run.case}, {name}, seed {run.seed}: {found}")
        self._check_version(outcome)
        if run.method.function and limit is not None and outcome.seconds > limit * OVERRUN[0] + OVERRUN[1]:
            self._warn(f"the function {name!r} ran past its time limit. Its records hold the time that it took.")

    def _check_version(self, record: Record) -> None:
        if record.version != version():
            cause = f"some runs were made by minlat {record.version}, and this is {version()}"
            self._warn(f"{self._folder.path}: {cause}. Their costs and times may not be comparable.")

    def _warn(self, message: str) -> None:
        if message not in self._warnings:
            self._warnings.add(message)
            warn(message)

    def _fail(self, message: str) -> None:
        """Once, though every seed may fail alike."""
        if message not in self.failures:
            self.failures.append(message)
            log.error(f"failed: {message}")
