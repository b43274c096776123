"""A route from a given time of setting out, and the best places in it for the breaks."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from minlat.model.jobs import Jobs
from minlat.model.numbers import excess
from minlat.model.pauses import Pause, Pauses, takeable
from minlat.model.problem import Problem
from minlat.model.shifts import Shift
from minlat.model.steps import Break, Step, with_breaks
from minlat.model.values import Windows

Harm = tuple[float, float, float, float]  # by how much rules are broken, the weighted lateness, the cost and the wait


class _Placed(NamedTuple):
    """A break is taken on a leg or in the wait after it, or else `is_held` by the service that follows."""

    leg: int
    is_held: bool
    pause: Pause


class _Choice(NamedTuple):
    """Places for some of the breaks, and how the route stands by now with them. Of two, the lesser is the better."""

    harm: Harm
    placed: tuple[_Placed, ...]
    clock: float
    owed: Pauses


def first_step(jobs: Jobs, shift: Shift) -> Step:
    return Step("start", shift.start, 0, shift.opens, shift.opens, shift.opens + jobs.service[shift.start].item())


def start_within(windows: Windows, ready: float) -> float:
    """The first time from `ready` on at which a window is open; `ready` itself if all have closed."""
    for opens, closes in windows:
        if not excess(ready, closes):
            return max(ready, opens)
    return ready


def with_pause(pause: Pause, free: float, arrival: float) -> tuple[float, float]:
    """When a vehicle that takes it as soon as it may is free again, and when it then arrives."""
    start = max(free, pause.opens)
    return start + pause.length, arrival + pause.length if start < arrival else arrival


class Walk:
    def __init__(self, problem: Problem, shift: Shift, rows: np.ndarray) -> None:
        self.problem, self.jobs, self.shift, self.rows = problem, problem.jobs, shift, rows.tolist()
        walk = np.array([shift.start, *self.rows, *([] if shift.end is None else [shift.end])])
        self.legs = shift.driving(problem.travel.between(walk[:-1], walk[1:])).tolist()
        self.work, self.weights = (problem.service[rows] * shift.pace).tolist(), problem.weights[rows].tolist()
        if self.jobs.setup:
            for index in np.flatnonzero(np.diff(problem.spots[walk[: len(rows) + 1]])).tolist():
                self.work[index] += self.jobs.setup[self.rows[index]]
        self.first = first_step(self.jobs, shift)
        self.is_timed = not problem.rules.isdisjoint(("windows", "reported", "sla", "finish_by", "promised"))

    def best_steps(self) -> list[Step]:
        """With the breaks where they break the rules least, then overrun the hours least, and then do least harm."""

        def rank(choice: _Choice) -> tuple[object, ...]:
            return choice.harm[0], excess(choice.clock, done_by), choice.harm, choice.clock, choice.placed

        steps, pauses, done_by = self._steps(()), self.shift.pauses, self.first.leave + self.shift.max_hours
        if not pauses or not excess(steps[-1].leave, pauses[0].closes):
            return steps
        return self._steps(min(self._choices(takeable(pauses, self.first.leave)), key=rank).placed)

    def _steps(self, placed: Sequence[_Placed]) -> list[Step]:
        steps, taken, legs = [self.first], list[Break](), {each.leg for each in placed}
        for index, leg in enumerate(self.legs):
            free = steps[-1].leave
            if index not in legs:
                steps.append(self._step(index, free + leg, free + leg))
                continue
            arrival, ahead = free + leg, [each.pause for each in placed if each[:2] == (index, False)]
            if len(ahead) == 1 and not excess(arrival, ahead[0].closes):  # it is as good to take it there
                free = arrival
            for pause in ahead:
                taken.append(Break(max(free, pause.opens), pause.length))
                free, arrival = with_pause(pause, free, arrival)
            held = next((each.pause for each in placed if each[:2] == (index, True)), None)
            steps.append(step := self._step(index, arrival, max(free, arrival), held.length if held else 0))
            if held is not None:
                middle = min(held.closes, step.start + self.work[index] / 2)
                taken.append(Break(held.opens if held.opens > step.start else middle, held.length))
        return with_breaks(steps, taken) if taken else steps

    def _choices(self, pauses: Pauses) -> list[_Choice]:
        """The places for the breaks that may be the best, found in one pass along the route.

        A choice drops out once another that owes the same breaks has done less harm and is no later, since a later
        clock never does less.
        """
        choices = [_Choice((0.0, 0.0, 0.0, 0.0), (), self.first.leave, pauses)]
        for index, leg in enumerate(self.legs):
            found = sorted(each for choice in choices for each in self._onward(index, choice, choice.clock + leg))
            choices, soonest = [], dict[Pauses, float]()
            for choice in found:
                is_in_time = not choice.owed or not excess(choice.clock, choice.owed[0].closes)
                if is_in_time and excess(soonest.get(choice.owed, math.inf), choice.clock):
                    choices.append(choice)
                    soonest[choice.owed] = choice.clock
        return [each._replace(harm=self._with_harm_of_finish(each)) for each in choices]

    def _onward(self, index: int, choice: _Choice, arrival: float) -> Iterator[_Choice]:
        """The ways to the end of the next step."""
        harm, placed, free, owed = choice
        step = self._step(index, arrival, max(free, arrival))
        yield _Choice(self._with_harm_of(index, step, harm), placed, step.leave, owed)
        for at, pause in enumerate(owed):
            # A break before a stop that could be over before the break may start is no better than one after it.
            if step.leave < pause.opens or excess(free, owed[0].closes):
                continue
            others, (rested, there) = owed[:at] + owed[at + 1 :], with_pause(pause, free, arrival)
            yield from self._onward(
                index, _Choice(harm, (*placed, _Placed(index, False, pause)), rested, others), there
            )
            is_long = step.kind == "stop" and self.work[index] > self.problem.long_service
            if is_long and not pause.is_absence and step.start < pause.closes and pause.opens < step.leave:
                longer = self._step(index, arrival, step.start, pause.length)
                held = (*placed, _Placed(index, True, pause))
                yield _Choice(self._with_harm_of(index, longer, harm), held, longer.leave, others)

    def _step(self, index: int, arrival: float, ready: float, held: float = 0) -> Step:
        if index == len(self.rows):
            assert self.shift.end is not None
            return Step("end", self.shift.end, self.legs[index], ready, ready, ready)
        jobs, row, leg, work = self.jobs, self.rows[index], self.legs[index], self.work[index] + held
        if not self.is_timed:
            return Step("stop", row, leg, arrival, ready, ready + work, ready)
        start = start_within(jobs.windows[row], max(ready, jobs.not_before(row)))
        wait, late = start - jobs.opening(row), jobs.lateness(row, start, start + work)
        return Step("stop", row, leg, arrival, start, start + work, wait, late)

    def _with_harm_of(self, index: int, step: Step, harm: Harm) -> Harm:
        if step.kind == "end":
            return harm
        (broken, lateness, cost, wait), weight = harm, self.weights[index]
        if step.late and not self.problem.allow_late:
            broken += self.jobs.overstep(step.row, step.start, step.leave)
        return broken, lateness + weight * step.late, cost + weight * step.wait, wait + step.wait

    def _with_harm_of_finish(self, choice: _Choice) -> Harm:
        broken, lateness, cost, wait = choice.harm
        return (
            broken + excess(choice.clock, self.shift.until),
            lateness,
            cost + choice.clock * self.problem.is_circuit,
            wait,
        )
