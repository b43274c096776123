"""The arrival windows that customers are told."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from minlat.errors import InputError
from minlat.model.clock import DAY, in_words
from minlat.model.numbers import excess, tidy_number
from minlat.model.plan.plan import Plan
from minlat.model.problem import Problem
from minlat.model.shifts import Shift
from minlat.model.steps import Step
from minlat.model.stops import StopId

GRID = 1800  # seconds. A window opens on the half hour
LEAD = 1 / 3  # of a window's spare time comes before the planned start, since delays are commoner than gains


@dataclass(frozen=True)
class Promise:
    """A customer's work is to start between `earliest` and `latest`.

    `broken` has the window that an earlier plan promised and this one does not keep: ring that customer. If the job
    is now left out, it has no new window.
    """

    stop: StopId
    earliest: float | None
    latest: float | None
    broken: tuple[float, float] | None = None


def checked_promise(length: float) -> float:
    if not GRID <= length <= DAY:
        raise InputError(f"a promise of {in_words(length)} is not possible. Give from 30 min to 24 h.")
    return int(length) if length % 1 == 0 else length


def promises_of(plan: Plan) -> Iterator[Promise]:
    """In the order of the routes. Work that has begun needs no new one."""
    problem, given, now = plan.problem, plan.problem.jobs.promised, plan.problem.past and plan.problem.past.now
    if problem.promise is None and not given:
        return
    failed = problem.past.failed_visits(problem.rows) if problem.past else ()
    for index in plan.used:
        for step in (step for step in plan.walked(index) if step.kind == "stop" and step.row not in failed):
            stop, old, has_begun = problem.ids[step.row], given.get(step.row), step.start < (now or 0)
            if old is not None and (has_begun or not excess(step.start, old[1])):
                yield Promise(stop, *old)
            elif not has_begun and (length := old[1] - old[0] if problem.promise is None and old else problem.promise):
                yield Promise(stop, *window_for(problem, plan.shift(index), step, length), old)
    closed = problem.past.closed if problem.past else ()
    yield from (Promise(problem.ids[r], None, None, given[r]) for r in plan.left_out if r in given and r not in closed)


def window_for(problem: Problem, shift: Shift, step: Step, length: float) -> tuple[float, float]:
    """Of those that hold the start, one that keeps within the job's own window and the shift, as far as any does."""
    clock, jobs = problem.clock, problem.jobs
    own = next((each for each in jobs.windows[step.row] if not excess(step.start, each[1])), (0, math.inf))
    first = max(own[0], shift.opens, jobs.reported[step.row], problem.past.now if problem.past else 0)
    last = min(own[1], jobs.sla[step.row] if jobs.sla[step.row] >= step.start else math.inf)
    latest = round(step.start - (clock.reading_at(step.start) + 1e-6) % GRID + 1e-6, 3)
    openings = [latest - GRID * back for back in range(int((latest + length - step.start) // GRID) + 1)]

    def fault(opens: float) -> tuple[float, float, float]:
        outside = max(first - opens, 0) + max(opens + length - last, 0)
        lead = step.start - opens - (length - GRID) * LEAD - GRID / 2
        return outside, max(opens + length - shift.until, 0), abs(lead)

    opens = min(openings, key=fault)
    opens = int(opens) if opens % 1 == 0 else opens
    return opens, tidy_number(opens + length)
