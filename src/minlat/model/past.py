"""What a replanned day has behind it."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from minlat.model.changes import Notice
from minlat.model.fleet import Fleet
from minlat.model.jobs import Jobs
from minlat.model.numbers import excess
from minlat.model.pauses import Pause, Pauses, takeable
from minlat.model.shifts import Shift
from minlat.model.steps import CALLS, Break, Step, setting_out
from minlat.model.stops import Rows, StopId

_FAILED = re.compile(r" \(no access( \d+)?\)$")


def failed_visit_name(stop: str, count: int) -> str:
    """The id under which a visit that got no access stays in its route."""
    return f"{stop} (no access{f' {count}' * (count > 1)})"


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
    def reloads(self) -> list[Step]:
        return [step for step in self.steps if step.kind == "reload"]

    @cached_property
    def rows(self) -> np.ndarray:
        """Of its jobs and its reloads."""
        return np.array([step.row for step in self.steps if step.kind in CALLS], np.int64)

    @property
    def trip(self) -> tuple[Step, ...]:
        """The steps from its last loading on."""
        return self.steps[max((at for at, step in enumerate(self.steps) if step.kind == "reload"), default=0) :]

    def may_load(self, now: float) -> bool:
        """Where it stands: it has not left, or is bound for a reload that has not begun."""
        return not self.has_left or (
            bool(self.steps) and self.steps[-1].kind == "reload" and now <= self.steps[-1].start
        )

    def standing(self, shift: Shift, jobs: Jobs, now: float) -> tuple[Shift, tuple[Break, ...]]:
        """The shift as it can go on from `now`, but for its load; and the breaks that it has had by then."""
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
        last = self.steps[-1].row if self.steps else shift.start
        return shift._replace(
            start=last if self.position is None else self.position,
            opens=(opens := max(now, free, shift.opens)),
            max_stops=0 if self.broken_at is not None else max(shift.max_stops - len(self.visits), 0),
            max_trips=max(shift.max_trips - len(self.reloads), 1),
            pauses=takeable(tuple(owed), opens),
        ), tuple(taken)

    def _with_hours_begun(self, shift: Shift, now: float) -> Shift:
        """Once it has set out, its limit on hours is a time by which it must be done. At home it owes no break."""
        if shift.max_hours == math.inf:
            return shift
        began = setting_out(self.steps[1], self.taken) if self.steps else now
        shift = shift._replace(pauses=tuple(pause for pause in shift.pauses if excess(pause.lapses, began)))
        return (
            shift._replace(until=min(shift.until, began + shift.max_hours), max_hours=math.inf) if self.steps else shift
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
    least_gain: float  # in cost, for which a stop leaves its vehicle
    missed: frozenset[int] = frozenset()  # rows that a vehicle could not get into today. They wait for another day
    called_off: frozenset[int] = frozenset()  # rows that were cancelled once a vehicle had set out for them
    edited: Mapping[int, tuple[str, ...]] = field(default_factory=dict)  # by row, as in a Change
    finished: tuple[StopId, ...] = ()  # jobs of earlier days that are done by the plan, but still in the table
    names: tuple[StopId, ...] = ()  # of all the vehicles that its plans have had, so that each keeps its colour
    notices: tuple[Notice, ...] = ()  # of today's earlier replannings
    # By a waiting row, the reload that came before it in the plan before. It only helps the search to begin.
    reloads_before: Mapping[int, tuple[int]] = field(default_factory=dict)

    def failed_visits(self, rows: Rows) -> list[int]:
        """The rows of the visits that got no access. They are no jobs: each job is back among the others."""
        return [row for row in range(self.given_rows, len(rows.ids)) if _FAILED.search(str(rows.ids[row]))]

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
                orders[index] += [*self.reloads_before.get(row, ()), row]
        return [np.array(order, np.int64) for order in orders]

    def carriers(self, row: int, fleet: Fleet) -> list[int]:
        """The working shifts of the vehicle that has this job's goods, if any has."""
        own = fleet.shifts_of.get(str(self.aboard[row]), []) if row in self.aboard else []
        return [index for index in sorted(own) if self.courses[index].broken_at is None]
