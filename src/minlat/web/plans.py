"""The life of a plan: it is read, stored, searched, and perhaps cancelled or deleted."""

import asyncio
import datetime
import logging
import secrets
import sqlite3
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, TypeVar

import msgspec

from minlat.pools.pool import WorkerError
from minlat.web import replies, tasks
from minlat.web.orders import Order
from minlat.web.refusals import FULL, Refusal
from minlat.web.store import Entry, Owed, Store
from minlat.web.tasks import Job
from minlat.web.workforce import Watch, Workforce

# A worker's death is recorded only after so many seconds. If the whole service is being ended, its plan is still owed.
DEATH_PAUSE = 2.0
DISK_PAUSE = 2.0  # seconds between tries to store an answer
T = TypeVar("T")

log = logging.getLogger("minlat")


class _Live(NamedTuple):
    task: asyncio.Task[None]
    watch: Watch


class Plans:
    """Only a plan's end is stored. One that was running when the service ended is queued, and starts again."""

    def __init__(self, store: Store, workforce: Workforce) -> None:
        self._store, self._workforce = store, workforce
        self._thread, self._live = ThreadPoolExecutor(1), dict[str, _Live]()

    async def resume(self) -> None:
        for owed in await self._stored(self._store.owed):
            self._workforce.queue.enter(is_owed=True)
            self._start(owed, Job(b"", owed.seconds))

    async def close(self) -> None:
        for task in (running := [each.task for each in self._live.values()]):
            task.cancel()
        await asyncio.gather(*running, return_exceptions=True)
        self._thread.shutdown()

    async def add(self, order: Order) -> replies.Plan:
        self._workforce.queue.enter()
        try:
            if not self._store.has_room_for(order.size):
                raise Refusal(507, FULL)
            job = await self._workforce.read(tasks.job_of, order, size=order.size)
            entry = await self._stored(
                self._store.add, owed := Owed(secrets.token_hex(16), job.seconds, job.is_by_road), order
            )
        except BaseException:
            self._workforce.queue.leave()
            raise
        self._start(owed, job)
        return self._shown(entry)

    async def state(self, plan: str, wait: float = 0) -> replies.Plan:
        if wait and (live := self._live.get(plan)):
            await asyncio.wait([live.task], timeout=wait)
        live = self._live.get(plan)  # before the store is asked, or a plan that ends meanwhile would seem to be queued
        if (found := await self._stored(self._store.entry, plan)) is None:
            raise Refusal(404, "there is no such plan. It may have been deleted.")
        return self._shown(*found, live)

    async def listed(self, count: int, skipped: int) -> list[replies.Plan]:
        live = dict(self._live)
        return [
            self._shown(each, None, live.get(each.id))
            for each in await self._stored(self._store.entries, count, skipped)
        ]

    async def finished(self, plan: str) -> Order:
        """Its answer is among its files."""
        if (order := await self._stored(self._store.order, plan)) is None or "answer" not in order.files:
            raise Refusal(409, f"this plan has no answer, since it is {(await self.state(plan)).status}.")
        return order

    def stop(self, plan: str) -> None:
        if live := self._live.get(plan):
            live.watch.should_end = True

    async def cancel(self, plan: str) -> bool:
        """False unless it was queued or running."""
        if (is_cancelled := await self._stored(self._store.end, plan, "cancelled")) and (live := self._live.get(plan)):
            live.task.cancel()
        return is_cancelled

    async def delete(self, plan: str) -> bool:
        return await self._stored(self._store.delete, plan)

    async def delete_before(self, day: datetime.date) -> int:
        """One by one, so that it needs little room, and holds up nothing else."""
        return sum([await self.delete(plan) for plan in await self._stored(self._store.ended_before, day)])

    def _start(self, owed: Owed, job: Job) -> None:
        def forget(_: object) -> None:
            del self._live[owed.id]
            self._workforce.queue.leave()

        search = self._workforce.search(job, partial(self._read_again, owed), watch := Watch())
        self._live[owed.id] = _Live(task := asyncio.create_task(self._finish(owed.id, search)), watch)
        task.add_done_callback(forget)

    async def _read_again(self, owed: Owed) -> Job:
        if (order := await self._stored(self._store.order, owed.id)) is None:
            raise asyncio.CancelledError
        job = await self._workforce.read(tasks.job_of, order, size=order.size, is_owed=True)
        if owed.is_by_road and not job.is_by_road:
            raise Refusal(409, "it was to go by road, but the service was started again with no map or router.")
        return job

    async def _finish(self, plan: str, search: Any) -> None:
        try:
            found = await search
            status, fields = "done", {"cost": found.cost, "answer": found.content}
        except Exception as error:
            if (refusal := Refusal.of(error)).trace:
                log.error(refusal.trace)
            await asyncio.sleep(DEATH_PAUSE if refusal.kind is WorkerError else 0)
            status, fields = "failed", {"error": refusal.message}
        while True:
            with suppress(Refusal):
                if await self._stored(partial(self._store.end, plan, status, **fields)):
                    log.info(f"plan {plan}: {status}")
                return
            await asyncio.sleep(DISK_PAUSE)

    async def _stored(self, method: Callable[..., T], *arguments: Any) -> T:
        try:
            return await asyncio.get_running_loop().run_in_executor(self._thread, method, *arguments)
        except sqlite3.OperationalError as error:
            log.error(f"The database fails: {error}.")
            raise Refusal(507, FULL) from None

    def _shown(self, entry: Entry, answer: bytes | None = None, live: _Live | None = None) -> replies.Plan:
        fields = entry._asdict()
        if live is not None and entry.status == "queued" and (news := live.watch.news) is not None:
            fields |= {"status": "running", "progress": replies.Progress(*news)}
        return replies.Plan(**fields, answer=None if answer is None else msgspec.Raw(answer))
