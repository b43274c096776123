"""What a replanned day has behind it, and the ordinary day that then remains."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from minlat.model.changes import Notice
from minlat.model.clock import Clock
from minlat.model.fleet import Commitments, Fleet
from minlat.model.jobs import Jobs
from minlat.model.numbers import excess, tidy
from minlat.model.pauses import Pause, Pauses, takeable
from minlat.model.shifts import Shift
from minlat.model.steps import Break, Step, setting_out
from minlat.model.stops import Rows, StopId


class Booking(NamedTuple):
    """Where a stop stood in a plan. One that was left out has no vehicle."""

    stop: StopId
    vehicle: StopId | None = None
    start: float | None = None


@dataclass(frozen=True)
class Course:
    """One shift so far. Its steps cannot change."""

    steps: tuple[Step, ...] = ()  # from its start on, without the breaks. There are none until it sets out for a stop
    taken: tuple[Break, ...] = ()  # the breaks that have begun, or that lie before the end of a fixed step
    ending: tuple[Step, ...] | None = ()  # what follows if it gets no more work. None if it has no way to its end
    has_left: bool = False  # its depot, where the goods are
    broken_at: float | None = None  # the time of the replanning that first missed it
    depot: int | None = None  # that the plan before gave it, if it may still choose
    position: int | None = None  # the row of the place where it is said to be now

    @cached_property
    def visits(self) -> list[Step]:
        return [step for step in self.steps if step.kind == "stop"]

    @cached_property
    def rows(self) -> np.ndarray:
        return np.array([step.row for step in self.visits], np.int64)

    def standing(self, shift: Shift, jobs: Jobs, now: float) -> tuple[Shift, tuple[Break, ...]]:
        """The shift as it can go on from `now`, and the breaks that it has had by then."""
        free = self.steps[-1].leave if self.steps else shift.opens + jobs.service[shift.start].item()
        shift = self._with_hours_begun(shift, now)
        taken, owed, free = list(self.taken), [], max([free, *(each.end for each in self.taken)])
        for pause in _untaken(shift.pauses, self.taken):
            start = max(free, pause.opens)  # while it stood idle, or as soon as it could
            if not excess(max(now, free), pause.closes):
                owed.append(pause)
            elif (length := pause.lapses - start if pause.is_absence else pause.length) > 0:
                taken.append(Break(start, length))
                free = start + length
        room = tidy(np.maximum(np.array(shift.capacity) - jobs.loads[self.rows].sum(axis=0), 0).clip(max=1e18)).tolist()
        last = self.steps[-1].row if self.steps else shift.start
        return shift._replace(
            start=last if self.position is None else self.position,
            opens=(opens := max(now, free, shift.opens)),
            capacity=tuple(most if most == math.inf else left for most, left in zip(shift.capacity, room, strict=True)),
            max_stops=0 if self.broken_at is not None else max(shift.max_stops - len(self.rows), 0),
            pauses=takeable(tuple(owed), opens),
        ), tuple(taken)

    def _with_hours_begun(self, shift: Shift, now: float) -> Shift:
        """Once it has set out, its limit on hours is a time by which it must be done. At home it owes no break."""
        if shift.max_hours == math.inf:
            return shift
        began = setting_out(self.visits[0], self.taken) if self.visits else now
        shift = shift._replace(pauses=tuple(pause for pause in shift.pauses if excess(pause.lapses, began)))
        return (
            shift._replace(until=min(shift.until, began + shift.max_hours), max_hours=math.inf)
            if self.visits
            else shift
        )


def _untaken(pauses: Pauses, taken: tuple[Break, ...]) -> list[Pause]:
    """Today's table may have moved a break, so each that was taken stands for the nearest one that it could be."""

    def distance(pause: Pause, each: Break) -> float:
        apart = max(pause.opens - each.start, each.start - pause.closes, 0)
        is_like = math.isclose(pause.length, each.length)
        if pause.is_absence:
            return 0 if is_like and not apart else math.inf
        return apart + (not is_like) if is_like or not apart or len(pauses) == len(taken) == 1 else math.inf

    owed = list(pauses)
    for each in taken:
        apart = [(distance(pause, each), not pause.is_absence, at) for at, pause in enumerate(owed)]
        if apart and min(apart)[0] < math.inf:
            del owed[min(apart)[2]]
    return owed


@dataclass(frozen=True, eq=False, kw_only=True)
class Past:
    """Rows and shifts that only the past needs come last in their problem, after the `given` ones."""

    now: float
    courses: tuple[Course, ...]  # for each shift
    order: tuple[int, ...]  # of the shifts in the answer. Those of the plan before keep their places
    given_rows: int
    before: tuple[Booking, ...]  # the plan before, route by route
    deliveries: frozenset[int]  # the rows still to serve whose goods must come from a depot
    aboard: Mapping[int, StopId]  # by row, the vehicle that carries those goods
    closed: frozenset[int]  # rows that are marked as done, though no vehicle had them
    collected: bool  # whether loads are collected from the stops
    least_gain: float  # in cost, for which a stop leaves its vehicle
    missed: frozenset[int] = frozenset()  # rows that a vehicle could not get into today. They wait for another day
    called_off: frozenset[int] = frozenset()  # rows that were cancelled once a vehicle had set out for them
    edited: Mapping[int, tuple[str, ...]] = field(default_factory=dict)  # by row, as in a Change
    finished: tuple[StopId, ...] = ()  # jobs of earlier days that are done by the plan, but still in the table
    names: tuple[StopId, ...] = ()  # of all the vehicles that its plans have had, so that each keeps its colour
    notices: tuple[Notice, ...] = ()  # of today's earlier replannings

    def is_kept_by(self, index: int, rows: np.ndarray) -> bool:
        """Whether this order of stops for a shift begins with its past."""
        return np.array_equal(rows[: len(fixed := self.courses[index].rows)], fixed)

    def free_from(self, index: int, fleet: Fleet) -> float:
        """Now, unless the vehicle's shift before this one has run over."""
        own = fleet.shifts_of[str(fleet.vehicles[index])]
        courses = (self.courses[other] for other in own[: own.index(index)])
        return max([self.now, *(step.leave for each in courses for step in (*each.steps[-1:], *(each.ending or ())))])

    def ahead(self, orders: list[np.ndarray]) -> list[np.ndarray]:
        """Each order of stops, without its past."""
        return [rows[len(course.rows) :] for course, rows in zip(self.courses, orders, strict=False)]

    def whole(self, ahead: list[np.ndarray]) -> list[np.ndarray]:
        return [np.concatenate([course.rows, rows]) for course, rows in zip(self.courses, ahead, strict=True)]

    def waiting(self, rows: Rows) -> list[int]:
        """The jobs that no vehicle has set out for."""
        return np.setdiff1d(rows.customers(), np.concatenate([course.rows for course in self.courses])).tolist()

    def owners(self, rows: Rows, fleet: Fleet) -> dict[int, int | None]:
        """By waiting row in the order of the plan before, the shift that had it, if that is still there."""
        waiting, served = set(self.waiting(rows)), (each for each in self.before if each.vehicle is not None)
        found = ((rows.by_id.get(str(each.stop), -1), fleet.shift_at(each.vehicle, each.start)) for each in served)
        return {row: index for row, index in found if row in waiting}

    def planned(self, rows: Rows, fleet: Fleet) -> list[np.ndarray]:
        """The plan before, without the stops that are cancelled. It may break a rule by now."""
        orders = [[*([] if course.depot is None else [course.depot]), *course.rows] for course in self.courses]
        for row, index in self.owners(rows, fleet).items():
            if index is not None:
                orders[index].append(row)
        return [np.array(order, np.int64) for order in orders]

    def remaining(
        self, rows: Rows, jobs: Jobs, fleet: Fleet, clock: Clock, endings: Mapping[int, float]
    ) -> tuple[Rows, Jobs, Fleet]:
        """The day from now on, with the same rows and shifts. The stops that are past have become bases.

        `endings` has, for each shift that is under way, what its ending costs.
        """
        waiting = self.waiting(rows)
        bases, service = np.setdiff1d(np.arange(len(rows.ids)), waiting), jobs.service.copy()
        service[bases] = 0
        left = replace(
            jobs,
            service=service,
            assigned=jobs.assigned.updated(self._able(jobs, fleet, clock)),
            penalties=jobs.penalties.updated((row, 0) for row in self.closed),
        )
        standing = self._standing(jobs, fleet, is_over=rows.end is not None and rows.end not in waiting)
        owners = self.owners(rows, fleet)
        keepers = {
            row: index
            for row, index in owners.items()
            if index is not None and self.courses[index].broken_at is None and standing.suits(left, row, index)
        }
        opened = frozenset(fleet.shifts[index].start for index in endings)
        working = fleet.vehicles_in(index for index, course in enumerate(self.courses) if course.broken_at is None)
        away = fleet.vehicles_in(endings)
        standing = replace(
            standing,
            most_used=max(fleet.most_used + len(away - working), len(away)),
            open_depots=fleet.open_depots and max(fleet.open_depots, len(opened)),
            commitments=Commitments(endings, keepers, frozenset(owners), self.missed, self.least_gain, opened),
        )
        others = tuple(row for row in bases.tolist() if row != rows.depot)
        return replace(rows, end=rows.end if rows.end in waiting else None, other_bases=others), left, standing

    def carriers(self, row: int, fleet: Fleet) -> list[int]:
        """The working shifts of the vehicle that has this job's goods, if any has."""
        own = fleet.shifts_of.get(str(self.aboard[row]), []) if row in self.aboard else []
        return [index for index in sorted(own) if self.courses[index].broken_at is None]

    def _able(self, jobs: Jobs, fleet: Fleet, clock: Clock) -> Iterator[tuple[int, tuple[int, ...]]]:
        """The shifts that may still serve a job, where its goods or its mark narrow them down."""
        at_base, today = (
            tuple(k for k, course in enumerate(self.courses) if not course.has_left),
            clock.day_of(self.now),
        )
        for row in self.deliveries | self.missed:
            able = (self.carriers(row, fleet) or at_base) if row in self.deliveries else range(len(self.courses))
            if row in self.missed:
                able = [index for index in able if clock.day_of(fleet.shifts[index].opens) > today]
            yield row, tuple(able if (own := jobs.assigned[row]) is None else (each for each in able if each in own))
        yield from ((row, ()) for row in self.closed)

    def _standing(self, jobs: Jobs, fleet: Fleet, *, is_over: bool) -> Fleet:
        """A route `is_over` once it has reached the stop that must come last."""

        def standing(index: int, shift: Shift) -> Shift:
            shift = self.courses[index].standing(shift, jobs, self.free_from(index, fleet))[0]
            return shift._replace(max_stops=0) if is_over else shift

        kinds = {
            index: (fleet.alike[index], self.courses[index].taken, self.free_from(index, fleet))
            for index in fleet.placings
        }
        placed = {
            kind: {depot: standing(index, shift) for depot, shift in fleet.placings[index].items()}
            for kind, index in {kind: index for index, kind in kinds.items()}.items()
        }
        shifts = tuple(standing(index, shift) for index, shift in enumerate(fleet.shifts))
        return replace(fleet, shifts=shifts, placings={index: placed[kind] for index, kind in kinds.items()})
