"""The desk as one request finds it."""

import datetime
from collections.abc import Hashable
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from minlat.desk import records
from minlat.desk.memory import recalled
from minlat.desk.sheets import BLANK_HEADINGS, Sheet, Which
from minlat.desk.state import State
from minlat.desk.store import Kept, Store
from minlat.desk.visits import Visit, visits_where
from minlat.geo.map_file import MapFile
from minlat.geo.shapes import Shapes
from minlat.io.roads import network
from minlat.model.clock import Clock, named_zone
from minlat.result import Result
from minlat.spelling import Offered

MAP = "desk-map.osm"  # one that was uploaded, in any of the forms of that format
FRESH = 600  # seconds for which a plan is taken as it was made or shown, if nothing has been reported since


class Site(NamedTuple):
    """`routers` are the command line's. Links begin with the `address`, which no phone can reach if it `is_local`."""

    folder: Path
    routers: dict[str, str]
    address: str = ""
    is_local: bool = False


class Desk:
    """Its plans are as they stand `at` one time, which is `now` or shortly before."""

    def __init__(self, site: Site, store: Store, now: int, shown_at: int = 0) -> None:
        self.site, self.store, self.now, self.head = site, store, now, store.head()
        self.state = recalled("state", self.stamp[:2], lambda: store.state(self.head.revision))
        fresh = (
            each for each in (shown_at, self.state.planned_at) if max(self.head.news_at, now - FRESH) <= each <= now
        )
        self.at = next(fresh, min(max(now - now % 60, self.head.news_at), now))

    @property
    def stamp(self) -> tuple[Hashable, ...]:
        return self.site.folder, self.head.version, self.head.news

    def change(self, label: str, **fields: Any) -> None:
        """A step that can be undone. A field that names a sheet takes the sheet itself."""
        with self.store.writing():
            named = {name: self.store.add_sheet(each) for name, each in fields.items() if isinstance(each, Sheet)}
            state = msgspec.structs.replace(self.state, **fields | named)
            self.store.revise(self.head, label, state)
        self.state, self.head = state, self.store.head()

    def sheet(self, digest: str) -> Sheet:
        return recalled("sheet", digest, lambda: self.store.sheet(digest))

    def own(self, which: Which) -> Sheet:
        """A blank one, until there is any."""
        digest = getattr(self.state, which)
        return self.sheet(digest) if digest else Sheet("Typed at the desk", BLANK_HEADINGS[which])

    @cached_property
    def published(self) -> tuple[Kept, State] | None:
        return self.store.plan(self.head.published) if self.head.published else None

    def result(self, plan: str, *, has_roads: bool) -> Result:
        routers = self.routers if has_roads else None
        key = plan, has_roads and self.map_stamp
        return recalled("result", key, lambda: records.result_in(self.store.record(plan), routers))

    @cached_property
    def visits(self) -> list[Visit]:
        """Of the published plan."""
        return recalled("visits", self.stamp, lambda: visits_where(self.store, "plan = ?", self.head.published))

    def reports(self, state: State) -> list[Visit]:
        """The visits of which something was said that still counts."""
        said = recalled("reports", self.stamp, lambda: visits_where(self.store, "status != '' AND NOT is_void"))
        return [each for each in said if each.said_at > state.reopened.get(each.job, 0)]

    def local(self, time: float) -> datetime.datetime:
        zone = self.state.preferences.zone
        return datetime.datetime.fromtimestamp(time, named_zone(zone) if zone else None)

    @property
    def today(self) -> datetime.date:
        return self.local(self.at).date()

    @property
    def occasion(self) -> str:
        return f"{self.head.published} {self.today}"

    @cached_property
    def map(self) -> str | None:
        return self.site.routers.get("map") or (str(own) if (own := self.site.folder / MAP).is_file() else None)

    @property
    def map_stamp(self) -> Hashable:
        changed = self.map and Path(self.map).expanduser().stat().st_mtime_ns
        return self.map, changed, self.site.routers.get("osrm")

    @cached_property
    def routers(self) -> dict[str, Offered]:
        """The options that give road times, if any can."""
        if "osrm" in self.site.routers:
            return {"osrm": Offered(self.site.routers["osrm"])}
        return {"map": Offered(self.map)} if self.map and not network.why_missing() else {}

    @property
    def shapes(self) -> Shapes | None:
        path = self.map
        return None if path is None else recalled("shapes", self.map_stamp, lambda: Shapes(MapFile(Offered(path))))


def zero_of(clock: Clock) -> float:
    """Its time 0, in seconds since 1970."""
    return datetime.datetime.fromisoformat(str(clock.iso_start())).timestamp()
