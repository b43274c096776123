"""All that undo takes back. It is a stored format, so a field may be added with a default, but never renamed."""

import datetime
from typing import Any

import msgspec

STYLES = {"soonest": "0%", "balanced": "5%", "least": "any"}  # the extra wait of each plan that a search gives
USUAL_STYLE = "balanced"


class Answered(msgspec.Struct, frozen=True):
    """One with an `occasion` holds only on that: one day, under one published plan."""

    about: str
    label: str
    options: dict[str, Any]
    occasion: str = ""


class Preferences(msgspec.Struct, frozen=True):
    first_day: datetime.date | None = None
    day_start: str = ""  # for shifts that have none
    days: int | None = None  # by default, as the rota suggests
    promise: str = "2h"
    speed: float | None = None
    traffic: str = ""
    allow_late: bool = False
    time_limit: float | None = None
    zone: str = ""
    firm: str = ""  # its name, for the customers


class Round(msgspec.Struct, frozen=True):
    """A route by names, so that it outlasts a change to the sheets. Its shift `opens` so long after midnight."""

    vehicle: str
    day: datetime.date
    opens: float
    stops: tuple[str, ...] = ()
    depot: str | None = None


Rounds = tuple[Round, ...]


class Booked(msgspec.Struct, frozen=True):
    """A window that a caller was told, or with none a promise that was taken back. Publishing takes it over."""

    window: tuple[float, float] | None
    under: str  # the id of the plan that was published then


class State(msgspec.Struct, frozen=True):
    """A sheet is named by its digest. Times are seconds since 1970."""

    jobs: str = ""
    team: str = ""
    imported: str = ""  # the jobs as the last export had them
    incoming: str = ""  # an export that is still to be merged
    next_number: int = 0  # of a job, if the desk numbers them
    answers: tuple[Answered, ...] = ()
    preferences: Preferences = Preferences()
    places: dict[str, tuple[float, float]] = {}  # by address
    routes: Rounds | None = None
    choices: dict[str, Rounds] = {}  # by style
    style: str = USUAL_STYLE
    planned_under: str = ""  # the id of the plan that was published then
    planned_at: int = 0
    locked_jobs: tuple[str, ...] = ()
    locked_routes: tuple[tuple[str, datetime.date], ...] = ()
    booked: dict[str, Booked] = {}
    reopened: dict[str, int] = {}  # by job: what was said of it until then no longer counts
    is_example: bool = False

    @property
    def sheets(self) -> list[str]:
        return [each for each in (self.jobs, self.team, self.imported, self.incoming) if each]

    def tells_the_same(self, other: "State") -> bool:
        """To the drivers and the customers."""
        names = ("jobs", "team", "answers", "preferences", "places", "routes", "booked", "reopened")
        return all(getattr(self, name) == getattr(other, name) for name in names)


class Proposal(msgspec.Struct, frozen=True):
    """A replan for some `trouble`. One with no routes was declined."""

    trouble: str
    under: str
    at: int
    routes: Rounds | None = None
