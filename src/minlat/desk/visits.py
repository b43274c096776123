"""The visits that have been published, and what the drivers say of them."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal, NamedTuple

import msgspec
from msgspec import Meta

from minlat.desk.store import Store
from minlat.model.clock import DAY

Status = Literal["", "on-way", "done", "no-access"]  # the first takes the last tap back
Report = Status | Literal["not-started"]  # only the dispatcher says that. It holds until the next plan is published
LONGEST_DELAY = 30 * DAY  # of a tap that waited for a signal. Its id is remembered for twice as long
Key = tuple[str, str, str]  # a job, a vehicle and a date


class Visit(NamedTuple):
    """A row of the table `visits`, which explains its fields."""

    job: str
    vehicle: str
    day: str
    plan: str
    who: str
    is_customer: bool
    shift_opens: float
    waits_from: float
    start: float
    service: float
    earliest: float | None
    latest: float | None
    words: str
    is_example: bool
    status: str = ""
    said_at: int = 0
    set_out: int = 0
    is_timed: bool = False
    is_void: bool = False

    @property
    def key(self) -> Key:
        return self.job, self.vehicle, self.day

    @property
    def said(self) -> str:
        """Its status, if that still counts."""
        return "" if self.is_void else self.status

    @property
    def is_over(self) -> bool:
        return self.said in ("done", "no-access")


class Tap(msgspec.Struct, forbid_unknown_fields=True):
    """It says how long `ago` it was made, since a phone's clock may be wrong."""

    id: Annotated[str, Meta(min_length=8, max_length=64)]
    job: str
    day: str
    status: Status
    ago: float = 0


def visits_where(store: Store, condition: str, *values: Any) -> list[Visit]:
    return [Visit(*row) for row in store.db.execute(f"SELECT * FROM visits WHERE {condition} ORDER BY start", values)]


def publish(store: Store, visits: Iterable[Visit], reopened: Mapping[str, int]) -> None:
    """One that is over keeps the times by which it is judged. One that has begun keeps its window."""
    voided = "UPDATE visits SET is_void = 1 WHERE job = ? AND status != '' AND said_at <= ?"
    store.db.executemany(voided, reopened.items())
    store.db.execute("UPDATE visits SET status = '' WHERE status = 'not-started'")
    for visit in visits:
        visit = visit._replace(waits_from=max(visit.waits_from, reopened.get(visit.job, 0)))
        for old in visits_where(store, "job = ? AND vehicle = ? AND day = ?", *visit.key):
            visit = old._replace(plan=visit.plan) if old.is_over else visit._replace(**_lasting(old, visit))
        _put(store, visit)


def _lasting(old: Visit, new: Visit) -> dict[str, Any]:
    names = ("status", "said_at", "set_out", "is_timed", "is_void", *("earliest", "latest", "words") * (not new.words))
    return {name: getattr(old, name) for name in names}


def _put(store: Store, visit: Visit) -> None:
    store.db.execute(f"INSERT OR REPLACE INTO visits VALUES ({', '.join('?' * len(visit))})", visit)


def take_tap(store: Store, vehicle: str, tap: Tap, now: int) -> bool:
    """False if this vehicle never had that visit. A tap counts once, however often it is sent."""
    with store.writing():
        if store.one("SELECT 1 FROM taps WHERE id = ?", tap.id):
            return True
        at = now - round(min(max(tap.ago, 0), LONGEST_DELAY))
        if not report(store, (tap.job, vehicle, tap.day), tap.status, at, now, is_timed=True):
            return False
        store.insert("taps", [(tap.id, now)])
        store.db.execute("DELETE FROM taps WHERE heard < ?", (now - 2 * LONGEST_DELAY,))
        return True


def report(store: Store, key: Key, status: Report, at: int, now: int, *, is_timed: bool) -> bool:
    """A vehicle is on its way to one job at most. What was said earlier never replaces what was said later."""
    found = visits_where(store, "job = ? AND vehicle = ? AND day = ?", *key)
    for old in (old for old in found if at >= old.said_at - 1):  # two taps in one second may be rounded either way
        if status == "on-way":
            others = "UPDATE visits SET status = '' WHERE plan = ? AND vehicle = ? AND status = 'on-way'"
            store.db.execute(others, (old.plan, old.vehicle))
        set_out = at if status == "on-way" else old.set_out * (old.said == "on-way")
        _put(store, old._replace(status=status, said_at=at, set_out=set_out, is_timed=is_timed, is_void=False))
        store.announce(now)
    return bool(found)


def statuses_for(store: Store, plan: str, vehicle: str) -> list[tuple[str, str, str]]:
    """Each job of a driver, with its date and its status. Another driver may have done it meanwhile."""
    done = "SELECT 1 FROM visits WHERE job = ? AND status = 'done' AND NOT is_void"
    return [
        (each.job, each.day, "done" if store.one(done, each.job) else each.said.replace("not-started", ""))
        for each in visits_where(store, "plan = ? AND vehicle = ?", plan, vehicle)
    ]


def visit_for(store: Store, plan: str, job: str) -> Visit | None:
    """What a customer is to hear of: that it is done, or else when it will be, or else that nobody could get in."""
    own = visits_where(store, "job = ?", job)[::-1]
    done = (each for each in own if each.said == "done")
    missed = (each for each in own if each.said == "no-access")
    return next(iter([*done, *(each for each in own if each.plan == plan), *missed]), None)
