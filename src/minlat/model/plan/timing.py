"""The times of one route. Everything happens as early as it may, and the break goes where it does least harm."""

import math
from typing import NamedTuple

import numpy as np

from minlat.model.jobs import Jobs
from minlat.model.numbers import excess
from minlat.model.problem import Problem
from minlat.model.shifts import Pause, Shift
from minlat.model.steps import Break, Step, with_break
from minlat.model.values import Windows

Harm = tuple[float, float, float, float]  # by how much rules are broken, the weighted lateness, the cost and the wait


class _Choice(NamedTuple):
    """One place for the break, and how the route stands by now with it. Of two, the lesser is the better."""

    harm: Harm
    leg: int  # on which the break is taken, or in the wait after it
    clock: float


def timed(problem: Problem, shift: Shift, rows: np.ndarray) -> list[Step]:
    """A job that cannot be on time is served on arrival. A route that is too long for its hours is kept short."""
    steps = _Route(problem, shift, rows).best_steps()
    if not _overrun(shift, steps) or _is_late(problem, shift, steps):
        return steps
    return (
        _within_hours(problem, shift, rows, steps)
        or (shift.pause and _within_hours(problem, _without_break(problem.jobs, shift, shift.pause), rows))
        or _kept_short(problem, shift, rows, steps)
    )


def _kept_short(problem: Problem, shift: Shift, rows: np.ndarray, steps: list[Step]) -> list[Step]:
    """It sets out later by as much as its waits absorb, while every job stays in its window."""
    delay, idle, busy = math.inf if shift.pause is None else shift.pause.closes - steps[0].leave, 0.0, 0.0
    for step in steps[1:]:
        if step.kind != "break":
            busy += step.leg
            idle = step.start - steps[0].leave - busy
        if step.kind == "stop":
            closings = (closes for _, closes in problem.jobs.windows[step.row] if not excess(step.start, closes))
            delay = min(delay, idle + next(closings, math.inf) - step.start)
        busy += step.leave - step.start
    later = _Route(problem, shift._replace(opens=shift.opens + max(min(delay, idle), 0)), rows).best_steps()
    return steps if _is_late(problem, shift, later) else later


def _overrun(shift: Shift, steps: list[Step]) -> float:
    return excess(steps[-1].leave, steps[0].leave + shift.max_hours)


def _is_late(problem: Problem, shift: Shift, steps: list[Step]) -> bool:
    return bool(excess(steps[-1].leave, shift.until)) or (not problem.allow_late and any(step.late for step in steps))


def _work(steps: list[Step]) -> float:
    return sum(step.leave - step.start + step.leg * (step.kind != "break") for step in steps[1:])


def _without_break(jobs: Jobs, shift: Shift, pause: Pause) -> Shift:
    """A vehicle that sets out only at its break's latest start, or after it, takes none."""
    return shift._replace(opens=max(shift.opens, pause.closes - jobs.service[shift.start].item()), pause=None)


def _within_hours(
    problem: Problem, shift: Shift, rows: np.ndarray, soonest: list[Step] | None = None
) -> list[Step] | None:
    """It sets out as early as its hours allow. None if no time of setting out keeps all rules of time.

    A later start never finishes sooner, so it must be later by at least the overrun. The waits on the way absorb that,
    unless a job or the break slips to a later window.
    """
    steps = soonest or _Route(problem, shift, rows).best_steps()
    while not _is_late(problem, shift, steps) and not (shift.pause and excess(steps[0].leave, shift.pause.closes)):
        if not (over := _overrun(shift, steps)):
            return steps
        if excess(_work(steps), shift.max_hours):
            break
        shift = shift._replace(opens=shift.opens + over)
        steps = _Route(problem, shift, rows).best_steps()
    return None


def first_step(jobs: Jobs, shift: Shift) -> Step:
    return Step("start", shift.start, 0, shift.opens, shift.opens, shift.opens + jobs.service[shift.start].item())


def judged(jobs: Jobs, step: Step) -> Step:
    """With the wait and the lateness that its start has by these jobs' rules."""
    wait, late = max(step.start - jobs.opening(step.row), 0), excess(step.start, jobs.due(step.row))
    return step._replace(wait=wait, late=late) if step.kind == "stop" else step


def start_within(windows: Windows, ready: float) -> float:
    """The first time from `ready` on at which a window is open; `ready` itself if all have closed."""
    for opens, closes in windows:
        if not excess(ready, closes):
            return max(ready, opens)
    return ready


def after_break(pause: Pause, arrival: float) -> float:
    """When a vehicle is there and ready, if it takes its break on the way or on arrival."""
    return max(arrival, pause.opens) + pause.length


class _Route:
    def __init__(self, problem: Problem, shift: Shift, rows: np.ndarray) -> None:
        self.problem, self.jobs, self.shift, self.rows = problem, problem.jobs, shift, rows.tolist()
        walk = np.array([shift.start, *self.rows, *([] if shift.end is None else [shift.end])])
        self.legs = problem.travel.between(walk[:-1], walk[1:]).tolist()
        self.service, self.weights = problem.service[rows].tolist(), problem.weights[rows].tolist()

    def best_steps(self) -> list[Step]:
        """With the break where it breaks the rules least, then overruns the hours least, and then does least harm."""

        def rank(choice: _Choice) -> tuple[float, float, Harm, float, int]:
            return choice.harm[0], excess(choice.clock, done_by), choice.harm, choice.clock, choice.leg

        steps, pause = self.steps(None), self.shift.pause
        done_by = steps[0].leave + self.shift.max_hours
        if pause is None or not excess(steps[-1].leave, pause.closes):
            return steps
        return self.steps(min(self.choices(steps, pause), key=rank).leg)

    def steps(self, paused_leg: int | None) -> list[Step]:
        steps, taken = [first_step(self.jobs, self.shift)], None
        for index, leg in enumerate(self.legs):
            clock = steps[-1].leave
            arrival = ready = clock + leg
            if index == paused_leg and (pause := self.shift.pause):
                ready, taken = after_break(pause, arrival), Break(max(arrival, pause.opens), pause.length)
                if excess(arrival, pause.closes):  # too late to take it there, so it comes first or splits the drive
                    arrival, taken = ready, Break(max(clock, pause.opens), pause.length)
            steps.append(self._step(index, arrival, ready))
        return with_break(steps, taken) if taken else steps

    def choices(self, unbroken: list[Step], pause: Pause) -> list[_Choice]:
        """The places for the break that may be the best, found in one pass along the route.

        A place drops out once another has done less harm and is no later, since a later clock never does less.
        """
        choices, harm = list[_Choice](), (0.0, 0.0, 0.0, 0.0)
        for index, leg in enumerate(self.legs):
            free, step = unbroken[index].leave, unbroken[index + 1]
            readies = [(each.harm, each.leg, each.clock + leg) for each in choices]
            # A break before a stop that could be over before the break may start is no better than one after it.
            if step.leave >= pause.opens:
                if not excess(free, pause.closes) or not choices:
                    readies.append((harm, index, after_break(pause, free + leg)))
                harm = self._with_harm_of(index, step, harm)
            choices = []
            for choice in sorted(self._served(index, *each) for each in readies):
                if not choices or excess(choices[-1].clock, choice.clock):
                    choices.append(choice)
        return [each._replace(harm=self._with_harm_of_finish(each)) for each in choices]

    def _step(self, index: int, arrival: float, ready: float) -> Step:
        if index == len(self.rows):
            assert self.shift.end is not None
            return Step("end", self.shift.end, self.legs[index], ready, ready, ready)
        row = self.rows[index]
        windows = self.jobs.windows.get(row)
        start = start_within(windows, ready) if windows else ready
        wait, late = start - self.jobs.opening(row), excess(start, windows[-1][1]) if windows else 0
        return Step("stop", row, self.legs[index], arrival, start, start + self.service[index], wait, late)

    def _served(self, index: int, harm: Harm, leg: int, ready: float) -> _Choice:
        step = self._step(index, ready, ready)
        return _Choice(self._with_harm_of(index, step, harm), leg, step.leave)

    def _with_harm_of(self, index: int, step: Step, harm: Harm) -> Harm:
        if step.kind == "end":
            return harm
        (broken, lateness, cost, wait), weight = harm, self.weights[index]
        broken += 0 if self.problem.allow_late else step.late
        return broken, lateness + weight * step.late, cost + weight * step.wait, wait + step.wait

    def _with_harm_of_finish(self, choice: _Choice) -> Harm:
        broken, lateness, cost, wait = choice.harm
        return (
            broken + excess(choice.clock, self.shift.until),
            lateness,
            cost + choice.clock * self.problem.is_circuit,
            wait,
        )
