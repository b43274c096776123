"""What a problem knows of where it came from. It is shown to people, and never affects the cost of a plan."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from minlat.model.roads import Roads

# What one of the user's columns holds. One that is "restated" holds what every list shows in words of its own.
# An "address id" is a column of ids that are addresses. A "task" is a rule that says what the job takes: its priority,
# load or skills. A column of no kind is private: only the dispatcher's outputs have it.
Kind = Literal["id", "address id", "restated", "task", "name", "address", "phone", "notes", "done", "status"]


@dataclass(frozen=True, eq=False)
class Details:
    bare_seconds: float | None = None  # in one of the input's bare numbers of time, if it says so
    columns: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)  # the user's own table, by heading
    kinds: Mapping[str, Kind] = field(default_factory=dict)  # of some of those
    notes: tuple[str, ...] = ()  # the account of the reading, a sentence each
    warnings: tuple[str, ...] = ()  # what was doubtful in it
    options: Mapping[str, Any] = field(default_factory=dict)  # those of `read`, as an answer stores them
    files: tuple[str, ...] = ()  # the real paths of those that it was read from, which no answer may replace
    fleet_origin: str = ""  # a sentence on where a file gave the fleet's size, for when that is too small
    roads: Roads | None = None
    off_road: Mapping[int, float] = field(default_factory=dict)  # metres to a road, by the row of a stop far from one
    vroom: Mapping[str, Any] | None = None  # what a file of VROOM's says that only its solution repeats
    pickups: frozenset[int] = frozenset()  # the rows whose loads the file says are collected, and not delivered

    def headings_of(self, kind: Kind) -> list[str]:
        return [heading for heading in self.columns if self.kinds.get(heading) == kind]
