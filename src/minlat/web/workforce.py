"""The workers, as the front process uses them. Readers read, check and write on this machine. Searchers only search."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from minlat.pools.cluster import Cluster
from minlat.pools.pool import Pool, PoolGone, WorkerError
from minlat.pools.processes import Processes
from minlat.solver import cores
from minlat.web import tasks, warming
from minlat.web.refusals import Gate, Refusal
from minlat.web.settings import Settings
from minlat.web.tasks import Found, Job
from minlat.web.turns import LENGTHS, Turns

MOST_SIDE_BY_SIDE = 4  # readers; and by default, searches of one length. Further cores serve as their threads
LARGE, LARGE_BY_ROAD = 200_000, 30_000  # bytes that are slow to read. One reader is kept for smaller requests
MOST_KEPT = 200_000  # bytes of a problem that waits in memory. A larger one is read again when its turn comes
PATIENCE = 300  # seconds for which a worker may be silent, at the least. It may be compiling, or preparing a map
LOOK_EVERY = 1.0  # seconds between looks at a cluster
T = TypeVar("T")

log = logging.getLogger("minlat")


@dataclass
class Watch:
    """Between a search and those who follow it. There is `news` once it runs."""

    news: tuple[Any, ...] | None = None
    should_end: bool = False

    def listen(self, news: Any) -> bool:
        self.news = tuple(news)
        return self.should_end


class Workforce:
    def __init__(self, settings: Settings) -> None:
        most, usual = settings.limits.queue, min(cores(), MOST_SIDE_BY_SIDE)
        self._settings, width, readers = settings, settings.workers or usual, max(2, usual)
        self.queue = Gate(most, f"the queue is at its limit of {most:,} plans.")
        self._errands = Gate(most + readers, f"more than {most:,} requests are waiting to be read or written.")
        self._large = asyncio.Semaphore(readers - 1)
        local = partial(Processes, first=tasks.settle_in, patience=max(PATIENCE, settings.limits.seconds))
        self._searchers: Pool
        if settings.scheduler is None:
            self._searchers = local(width + len(LENGTHS), warm_up=warming.OF_SEARCHERS)
            self._turns = Turns(self._searchers.room(), width)
        else:
            self._searchers, self._turns = self._cluster(), Turns(0, None)
        self._readers = local(readers, warm_up=warming.of_readers(settings))
        self._clerk = local(1)  # its process starts when the desk is first used

    def close(self) -> None:
        self._clerk.close()
        self._readers.close()
        self._searchers.close()

    @property
    def is_ready(self) -> bool:
        """Whether no request will have to wait for compiling here, or for a cluster to come back."""
        is_warm = self._searchers.is_warm() if isinstance(self._searchers, Processes) else self._turns.room > 0
        return is_warm and self._readers.is_warm()

    async def read(self, function: Callable[..., T], *arguments: Any, size: int, is_owed: bool = False) -> T:
        with self._errands.passed(is_owed=is_owed):
            async with self._large if size > (LARGE_BY_ROAD if self._settings.routers else LARGE) else nullcontext():
                return await _outcome(
                    self._readers.submit(partial(tasks.read_with, self._settings, function, arguments))
                )

    async def consult(self, function: Callable[..., T], *arguments: Any) -> T:
        """Like `read`, but always in one and the same process, and in the order of the calls."""
        with self._errands.passed():
            return await _outcome(self._clerk.submit(partial(tasks.read_with, self._settings, function, arguments)))

    async def search(self, job: Job, again: Callable[[], Awaitable[Job]], watch: Watch) -> Found:
        """If the job has no problem, `again` reads it. One whose scheduler has gone waits for the next."""
        while True:
            if len(job.packed) > MOST_KEPT and not self._turns.is_free_for(job.seconds):
                job = job._replace(packed=b"")
            await self._turns.take(job.seconds)
            try:
                job = job if job.packed else (await again())._replace(seconds=job.seconds)
                threads = 1 if self._settings.scheduler else max(1, cores() // self._turns.count)
                future = self._searchers.submit(
                    partial(tasks.search, job.packed, threads, self._settings.limits.seconds), watch.listen
                )
            except BaseException:
                self._turns.give_back(job.seconds)
                raise
            # The worker is taken until it has ended the search, whether or not anyone still wants that.
            running = asyncio.wrap_future(future)
            running.add_done_callback(partial(self._free, job.seconds))
            try:
                return await _outcome(asyncio.shield(running))
            except asyncio.CancelledError:
                watch.should_end = True
                raise
            except PoolGone:
                watch.news = None
                await asyncio.sleep(LOOK_EVERY)

    def _free(self, seconds: float, running: asyncio.Future[Any]) -> None:
        self._turns.give_back(seconds)
        if not running.cancelled():
            running.exception()  # or asyncio would log one that nobody asked for

    async def follow_cluster(self) -> None:
        """Its workers may come and go, and so may its scheduler."""
        while self._settings.scheduler is not None:
            try:
                self._turns.resize(await asyncio.to_thread(self._searchers.room))
            except PoolGone:
                if self._turns.room:
                    log.info("The scheduler has gone. Plans wait until it is back.")
                self._turns.resize(0)
                with suppress(PoolGone, OSError):
                    await asyncio.to_thread(self._searchers.close)
                    self._searchers = await asyncio.to_thread(self._cluster)
            await asyncio.sleep(LOOK_EVERY)

    def _cluster(self) -> Cluster:
        return Cluster(str(self._settings.scheduler), warm_up=warming.OF_SEARCHERS)


async def _outcome(future: Future[Any] | asyncio.Future[Any]) -> Any:
    try:
        outcome = await asyncio.wrap_future(future)
    except WorkerError as error:
        raise Refusal(503, str(error), kind=WorkerError) from None
    if isinstance(outcome, Refusal):
        raise outcome
    return outcome
