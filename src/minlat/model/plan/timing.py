"""The times of one route. Everything happens as early as it may, and the breaks go where they do least harm."""

import math
from itertools import count, pairwise

import numpy as np

from minlat.model.jobs import Jobs
from minlat.model.numbers import excess
from minlat.model.pauses import can_take
from minlat.model.plan.rides import overlong
from minlat.model.plan.walk import Walk
from minlat.model.problem import Problem
from minlat.model.shifts import Shift
from minlat.model.steps import CALLS, Step, finish_of, is_held

MOST_LATER_STARTS = 64  # that are tried in traffic, where a later one may also take less driving


def timed(problem: Problem, shift: Shift, rows: np.ndarray) -> list[Step]:
    """A job that cannot be on time is served on arrival. A route that is too long for its hours is kept short."""
    steps, shift = (walk := Walk(problem, shift, rows)).best_steps(), walk.shift
    if not _overrun(shift, steps) or is_late(problem, shift, steps):
        return steps
    later, found = shift, _within_hours(problem, shift, rows, steps)
    while found is None and later.pauses:
        found = _within_hours(problem, later := _without_first_break(problem.jobs, later), rows)
    return found or _kept_short(problem, shift, rows, steps)


def is_late(problem: Problem, shift: Shift, steps: list[Step]) -> bool:
    """Whether it breaks a rule by that."""
    late = (step for step in steps if step.late and (step.kind == "reload" or not problem.allow_late))
    is_over = bool(excess(finish_of(steps), shift.until)) or any(overlong(problem, steps))
    return is_over or any(problem.jobs.overstep(step.row, step.start, step.leave) for step in late)


def judged(jobs: Jobs, step: Step) -> Step:
    """With the wait and the lateness that its times have by these jobs' rules."""
    wait, late = max(step.start - jobs.opening(step.row), 0), jobs.lateness(step.row, step.start, step.leave)
    return step._replace(wait=wait, late=late) if step.kind == "stop" else step


def _kept_short(problem: Problem, shift: Shift, rows: np.ndarray, steps: list[Step]) -> list[Step]:
    """It sets out later by as much as its waits absorb, while every job stays in its window."""
    delay, idle, busy = shift.pauses[0].closes - steps[0].leave if shift.pauses else math.inf, 0.0, 0.0
    for step in _unheld(steps):
        if step.kind != "break":
            busy += step.leg
            idle = step.start - steps[0].leave - busy
        if step.kind in CALLS:
            closings = (closes for _, closes in problem.jobs.windows[step.row] if not excess(step.start, closes))
            delay = min(delay, idle + next(closings, math.inf) - step.start)
        busy += step.leave - step.start
    later = Walk(problem, shift._replace(opens=shift.opens + max(min(delay, idle), 0)), rows).best_steps()
    return steps if is_late(problem, shift, later) else later


def _overrun(shift: Shift, steps: list[Step]) -> float:
    return excess(finish_of(steps), steps[0].leave + shift.max_hours)


def _unheld(steps: list[Step]) -> list[Step]:
    """Those after the start whose times do not overlap."""
    return [step for before, step in pairwise(steps) if not is_held(step, before)]


def _without_first_break(jobs: Jobs, shift: Shift) -> Shift:
    opens = max(shift.opens, shift.pauses[0].lapses - jobs.service[shift.start].item())
    return shift._replace(opens=opens, pauses=shift.pauses[1:])


def _within_hours(
    problem: Problem, shift: Shift, rows: np.ndarray, soonest: list[Step] | None = None
) -> list[Step] | None:
    """It sets out as early as its hours allow. None if no time of setting out keeps all rules of time.

    A later start never finishes sooner, so it must be later by at least the overrun. The waits on the way absorb that,
    unless a job or a break slips to a later window.
    """
    steps = soonest or Walk(problem, shift, rows).best_steps()
    for _ in range(MOST_LATER_STARTS) if problem.traffic else count():
        if is_late(problem, shift, steps) or not can_take(shift.pauses, steps[0].leave):
            break
        if not (over := _overrun(shift, steps)):
            return steps
        work = sum(step.leave - step.start + step.leg * (step.kind != "break") for step in _unheld(steps))
        if excess(work, shift.max_hours) and not problem.traffic:
            break
        shift = shift._replace(opens=steps[0].start + over)
        steps = Walk(problem, shift, rows).best_steps()
    return None
