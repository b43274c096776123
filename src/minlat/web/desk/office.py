"""The desk as the front process has it. It reads what is quick to read itself, and hands the rest to workers."""

import asyncio
import logging
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from minlat.desk import searching, store
from minlat.desk.desk import Site
from minlat.web import tasks
from minlat.web.desk import clerk
from minlat.web.refusals import Refusal
from minlat.web.settings import Settings
from minlat.web.workforce import Watch, Workforce

T = TypeVar("T")

log = logging.getLogger("minlat")


def now() -> int:
    """The desk's only clock."""
    return int(time.time())


class Office:
    def __init__(self, settings: Settings, folder: Path, workforce: Workforce) -> None:
        self.settings, self.folder, self._workforce = settings, folder, workforce
        self._search: asyncio.Task[None] | None = None
        self._watch, self._is_proposal = Watch(), False
        self.last_search = {"number": 0, "notice": "", "error": ""}

    def call(self, address: str = "", *, is_local: bool = False, shown_at: int = 0) -> clerk.Call:
        return clerk.Call(Site(self.folder, self.settings.routers, address, is_local), now(), shown_at)

    async def stored(self, function: Callable[..., T], *arguments: Any) -> T:
        """A function of the store."""

        def done() -> T:
            with store.opened(self.folder) as opened:
                return function(opened, *arguments)

        return await asyncio.to_thread(done)

    async def by_clerk(self, call: clerk.Call, function: Callable[..., T], *arguments: Any) -> T:
        """A function of the desk."""
        return await self._workforce.consult(clerk.at_desk, call, function, *arguments)

    async def by_reader(self, call: clerk.Call, function: Callable[..., T], *arguments: Any, size: int = 0) -> T:
        """Likewise, for what should not hold up a dispatcher's drag."""
        return await self._workforce.read(clerk.at_desk, call, function, *arguments, size=size)

    @property
    def progress(self) -> dict[str, Any] | None:
        """Of the search, while there is one. It has no `done` until it has begun."""
        if self._search is None:
            return None
        return {"is_proposal": self._is_proposal, "done": self._watch.news and self._watch.news[1]}

    @property
    def is_planning(self) -> bool:
        return self._search is not None and not self._is_proposal

    def search(self, *, is_proposal: bool) -> None:
        """A proposal gives way to a plan. A search is lost if the service ends, but nothing else is."""
        if self._search is not None and (is_proposal or not self._is_proposal):
            return
        self.cancel()
        self._watch, self._is_proposal = Watch(), is_proposal
        self._search = asyncio.create_task(self._searched(self._watch, is_proposal))

    def stop(self) -> None:
        """One that has not begun has nothing to keep."""
        if self._watch.news is None:
            self.cancel()
        self._watch.should_end = True

    def cancel(self) -> None:
        if self._search is not None:
            self._search.cancel()
            self._search = None

    async def _searched(self, watch: Watch, is_proposal: bool) -> None:
        notice = error = ""
        try:
            job, *terms = await self.by_clerk(self.call(), clerk.search_job, self.settings, is_proposal)

            async def again() -> tasks.Job:
                return job

            found = await self._workforce.search(job, again, watch)
            notice = await self.by_clerk(self.call(), searching.take, found.content, *terms)
        except Exception as fault:
            if (refusal := Refusal.of(fault)).trace:
                log.error(refusal.trace)
            error = "the page Plan has a question for you." if refusal.questions else refusal.message
        self._search, self.last_search = None, {"number": time.time_ns() // 10**6, "notice": notice, "error": error}
