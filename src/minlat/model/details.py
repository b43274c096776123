"""What a problem knows of where it came from. It is shown to people, and never affects the cost of a plan."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from minlat.model.roads import Roads
from minlat.model.stops import StopId

# What one of the user's columns holds. One that is "restated" holds what every list shows in words of its own.
# An "address id" is a column of ids that are addresses. A "task" is a rule that says what the job takes: its priority,
# load or skills. A column of no kind is private: only the dispatcher's outputs have it.
Kind = Literal["id", "address id", "restated", "task", "name", "address", "phone", "notes", "done", "status"]


@dataclass(frozen=True)
class Use:
    """What became of one column. `table` is "stops" or "fleet", and `meaning` says more than the role, if it can."""

    table: str
    column: str
    role: str
    meaning: str = ""
    is_chosen: bool = False  # by an option or a layout
    sample: tuple[str, ...] = ()

    def described(self) -> str:
        return self.role + f": {self.meaning}" * bool(self.meaning)


@dataclass(frozen=True)
class Skipped:
    """A row that was not to be planned: a stop's, a vehicle's, or neither."""

    stop: StopId | None
    reason: str
    place: str = ""
    vehicle: StopId | None = None

    @property
    def name(self) -> str:
        return str(next(each for each in (self.stop, self.vehicle, self.place) if each is not None))

    def described(self) -> str:
        return f"{self.name}: {self.reason}"


@dataclass(frozen=True, eq=False)
class Details:
    bare_seconds: float | None = None  # in one of the input's bare numbers of time, if it says so
    columns: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)  # the user's own table, by heading
    kinds: Mapping[str, Kind] = field(default_factory=dict)  # of some of those
    account: tuple[Use, ...] = ()
    notes: tuple[str, ...] = ()  # how the rest was read, a sentence each
    warnings: tuple[str, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    marks: Mapping[str, Any] = field(default_factory=dict)  # by an id's text: its status, or its cell under "done"
    currents: Mapping[str, StopId] = field(default_factory=dict)  # by vehicle, the id of the place where it is now
    layout: str = ""  # the path of one that knew this table
    options: Mapping[str, Any] = field(default_factory=dict)  # those of `read`, as an answer stores them
    files: tuple[str, ...] = ()  # the real paths of those that it was read from, which no answer may replace
    fleet_origin: str = ""  # a sentence on where a file gave the fleet's size, for when that is too small
    roads: Roads | None = None
    off_road: Mapping[int, float] = field(default_factory=dict)  # metres to a road, by the row of a stop far from one
    vroom: Mapping[str, Any] | None = None  # what a file of VROOM's says that only its solution repeats
    suggested: tuple[list[StopId], ...] = ()  # by shift, the routes that a file gives for the search to start from
    lost_pickups: Mapping[str, str] = field(default_factory=dict)  # by an id's text, its pickup whose row is gone

    def account_in_sentences(self) -> list[str]:
        sentences = []
        for table, opening in (("stops", "Columns read"), ("fleet", "The fleet's columns")):
            uses = (use for use in self.account if use.table == table)
            if said := [f"{use.column!r} as {use.role}" + f" ({use.meaning})" * bool(use.meaning) for use in uses]:
                sentences.append(f"{opening}: {', '.join(said)}.")
        return sentences

    def headings_of(self, kind: Kind) -> list[str]:
        return [heading for heading in self.columns if self.kinds.get(heading) == kind]
