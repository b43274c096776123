"""Who does the work: the shifts, the vehicle that each belongs to, and the depots that they may choose from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from minlat.model.jobs import Jobs
from minlat.model.shifts import Shift
from minlat.model.stops import Rows, StopId


class Aboard(NamedTuple):
    """Where a job's goods are, and since when."""

    shift: int
    since: float


class Commitments(NamedTuple):
    """What the rest of a day has that a fresh day has not."""

    underway: Mapping[int, float] = {}  # for each shift that has left, what its ending costs with no further stop
    keepers: Mapping[int, int] = {}  # by row, the shift that had the stop, and still may
    served: frozenset[int] = frozenset()  # the rows that the plan before served
    missed: frozenset[int] = frozenset()  # the rows that a vehicle could not get into today
    least_gain: float = 0  # in cost, for which a stop leaves its keeper
    opened: frozenset[int] = frozenset()  # the rows that the vehicles under way started from
    # Where loads rise and fall. Otherwise the room that a shift has left is its capacity.
    aboard: Mapping[int, Aboard] = {}  # by row
    gathered: Mapping[int, tuple[float, ...]] = {}  # by each shift that can load only at a reload, its depot's goods

    def aboard_of(self, shift: int) -> list[int]:
        """The rows of the jobs whose goods it carries."""
        return [row for row, each in self.aboard.items() if each.shift == shift]


@dataclass(frozen=True, eq=False)
class Fleet:
    """A plan has a route for each shift, and names it by the shift's vehicle. Shifts go by their index."""

    shifts: tuple[Shift, ...]
    vehicles: Sequence[StopId]  # by shift, its vehicle's name or number
    most_used: int  # vehicles
    depots: tuple[int, ...] = ()  # the rows that a vehicle with no start chooses from, if there are several
    # For each such shift, its form from each of them. `shifts` has the one from the first.
    placings: Mapping[int, Mapping[int, Shift]] = field(default_factory=dict)
    open_depots: int | None = None  # the most places that routes may start from
    unlisted: Mapping[int, int] = field(default_factory=dict)  # how many more a count has, by its last shift
    commitments: Commitments = field(default_factory=Commitments)

    def suits(self, jobs: Jobs, row: int, index: int) -> bool:
        """Whether that shift has the job's skills, and may have the job."""
        assigned = jobs.assigned[row]
        return not lacking(jobs.skills[row], self.shifts[index].skills) and (assigned is None or index in assigned)

    def shift_from(self, index: int, depot: int | None) -> Shift:
        """A shift with a start of its own keeps that."""
        placed = self.placings.get(index)
        return placed[depot] if placed and depot is not None and depot in placed else self.shifts[index]

    def placed(self, index: int) -> tuple[Shift, ...]:
        """The shift from each place that it may start from."""
        return tuple(self.placings[index].values()) if index in self.placings else (self.shifts[index],)

    def split(self, index: int, rows: np.ndarray) -> tuple[int | None, np.ndarray]:
        """An order of stops is led by its depot, if its shift chooses one. Returns that or None, and the stops."""
        is_led = index in self.placings and len(rows) > 0 and rows[0] in self.placings[index]
        return (int(rows[0]), rows[1:]) if is_led else (None, rows)

    def opened_by(self, depots: Mapping[int, int | None]) -> set[int]:
        """The places that count as open, if these shifts are used and start from these depots."""
        owed = self.commitments
        starts = (self.shift_from(index, depot).start for index, depot in depots.items() if index not in owed.underway)
        return {*starts, *owed.opened}

    def closed(self, rows: Rows) -> list[int]:
        """The depots where no shift may start, end or reload."""
        return sorted(set(rows.bases).difference(self.sites, self.reload_places, (shift.end for shift in self.shifts)))

    @cached_property
    def distinct(self) -> list[Shift]:
        """Every form of every shift, but those that share one object only once."""
        placings = {id(each): each for each in self.placings.values()}.values()
        return [*{id(each): each for each in self.shifts}.values(), *(s for each in placings for s in each.values())]

    @cached_property
    def alike(self) -> np.ndarray:
        """For each shift, the first that is equal to it."""
        first, shared = dict[tuple[Shift, ...], int](), dict[int, int]()  # the second spares hashing every depot again
        keys = [id(self.placings.get(index, shift)) for index, shift in enumerate(self.shifts)]
        for index, key in enumerate(keys):
            if key not in shared:
                shared[key] = first.setdefault(self.placed(index), index)
        return np.array([shared[key] for key in keys])

    @cached_property
    def sites(self) -> tuple[int, ...]:
        """The rows where a route may start."""
        owed = self.commitments
        starts = (shift.start for index, shift in enumerate(self.shifts) if index not in owed.underway)
        return tuple(dict.fromkeys([*self.depots, *starts, *sorted(owed.opened)]))

    @cached_property
    def reload_places(self) -> tuple[int, ...]:
        return tuple(sorted({each.row for shift in self.distinct for each in shift.reloads}))

    @cached_property
    def shifts_of(self) -> dict[str, list[int]]:
        """By a vehicle's name as text, its shifts in the order of time."""
        found: dict[str, list[int]] = {}
        for index, name in enumerate(self.vehicles):
            found.setdefault(str(name), []).append(index)
        return {name: sorted(own, key=lambda index: self.shifts[index].opens) for name, own in found.items()}

    @property
    def has_rota(self) -> bool:
        """Whether a vehicle has several shifts."""
        return not isinstance(self.vehicles, range) and len(self.shifts_of) < len(self.shifts)

    def shift_at(self, name: StopId | None, time: float | None) -> int | None:
        """The last of that vehicle's shifts to have begun by then, or else its first."""
        own = self.shifts_of.get(str(name), [])
        return next((index for index in own[:0:-1] if self.shifts[index].opens <= (time or 0)), own[0] if own else None)

    def vehicles_in(self, shifts: Iterable[int]) -> set[str]:
        return {str(self.vehicles[index]) for index in shifts}

    @property
    def is_numbered(self) -> bool:
        """Whether the vehicles go by their places in the fleet."""
        return self.vehicles[-1] == len(self.shifts) and not self.has_rota

    @property
    def chooses_depots(self) -> bool:
        return bool(self.depots) or self.open_depots is not None


def lacking(needed: frozenset[str], skills: frozenset[str]) -> list[str]:
    """A need such as "gas or oil" is met by either."""
    return sorted(need for need in needed - skills if skills.isdisjoint(need.split(" or ")))
