"""The plan that is being replanned. Its rows are those of its own problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from minlat.model.changes import Notice
from minlat.model.past import Booking, Course
from minlat.model.plan.plan import Plan
from minlat.model.plan.promises import Promise
from minlat.model.problem import Problem
from minlat.model.shifts import Shift
from minlat.model.steps import CALLS, Break, Step, breaks_in, with_breaks
from minlat.model.stops import StopId
from minlat.model.travel import MetricTravel, times_or_infinity


@dataclass(frozen=True)
class Log:
    """One shift of the plan."""

    vehicle: StopId
    shift: Shift  # from the depot that the plan gave it
    steps: tuple[Step, ...]  # without the breaks. There are none if it has no job
    visits: tuple[Step, ...]  # those of them that serve a job
    taken: tuple[Break, ...]
    past: Course  # what was past already when the plan was made
    is_stationed: bool  # an earlier replanning found it at its depot, so that it no longer chooses one

    @cached_property
    def calls(self) -> tuple[Step, ...]:
        """Its visits and its reloads."""
        return tuple(step for step in self.steps if step.kind in CALLS)


@dataclass(frozen=True, eq=False)
class Earlier:
    problem: Problem
    logs: tuple[Log, ...]  # in the order of the answer
    bookings: tuple[Booking, ...]  # of every job that it knew, and that was not done before it had a vehicle
    points: np.ndarray | None  # from which its times were computed
    # If its problem lacks its travel times, these are all that is known: by row and profile, those to every other.
    known_times: Mapping[tuple[int, str], np.ndarray] | None = field(default=None)
    promises: tuple[Promise, ...] = ()
    notices: tuple[Notice, ...] = ()  # all that its day's replannings changed

    @property
    def known(self) -> set[str]:
        """The ids of its jobs."""
        rows = (*self.problem.past.closed, *self.problem.past.called_off) if self.problem.past else ()
        return {str(each.stop) for each in self.bookings}.union(str(self.problem.ids[row]) for row in rows)

    def times_from(self, row: int, profile: str) -> np.ndarray:
        """To each of its rows. They are NaN where unknown."""
        rows = np.arange(len(self.problem.ids))
        if self.known_times is None:
            return times_or_infinity(self.problem.travels[profile], rows[row : row + 1], rows).astype(np.float64)
        return self.known_times.get((row, profile), np.full(len(rows), np.nan))

    @property
    def horizon(self) -> float:
        """When the last vehicle is done, or may be."""
        ends = [log.steps[-1].leave for log in self.logs if log.steps]
        return max([0, *ends, *(log.shift.until for log in self.logs if log.shift.until < np.inf)])


def earlier_of(plan: Plan) -> Earlier:
    return from_steps(plan.problem, {index: plan.walked(index) for index in plan.used})


def past_of(problem: Problem) -> Earlier:
    """Of a replanned problem: a plan in which nothing more is done."""
    assert problem.past is not None
    courses = enumerate(problem.past.courses)
    return from_steps(problem, {k: _with_own_breaks(each) for k, each in courses if each.steps})


def from_steps(problem: Problem, routes: Mapping[int, Sequence[Step]]) -> Earlier:
    """`routes` are by shift."""
    fleet, past, ids, logs = problem.fleet, problem.past, problem.ids, []
    for index in range(len(fleet.shifts)) if past is None else past.order:
        steps = tuple(step for step in routes.get(index, ()) if step.kind != "break")
        visits = tuple(step for step in steps if step.kind == "stop")
        course = Course() if past is None else past.courses[index]
        shift = fleet.shift_from(index, steps[0].row if steps else None)
        is_stationed = past is not None and bool(fleet.depots) and index not in fleet.placings
        taken = tuple(
            sorted({each.start: each for each in (*breaks_in(routes.get(index, ())), *course.taken)}.values())
        )
        logs.append(Log(fleet.vehicles[index], shift, steps, visits, taken, course, is_stationed))
    served = {step.row: Booking(ids[step.row], log.vehicle, step.start) for log in logs for step in log.visits}
    waiting = (row for row in problem.rows.customers().tolist() if row not in served)
    kept = (each for row, each in served.items() if past is None or row not in past.called_off)
    bookings = (*kept, *(Booking(ids[row]) for row in waiting if past is None or row not in past.closed))
    points = problem.travel.points if isinstance(problem.travel, MetricTravel) else None
    return Earlier(problem, tuple(logs), bookings, points)


def _with_own_breaks(course: Course) -> list[Step]:
    steps = [*course.steps, *(step for step in course.ending or () if step.kind != "break")]
    return with_breaks(steps, (*course.taken, *breaks_in(course.ending or ())))
