"""A route from a given time of setting out, and the best places in it for the breaks.

Everything is as early as it may be. A loading waits for its goods, and a pickup waits if its ride would be too long.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from minlat.model.jobs import Jobs
from minlat.model.numbers import excess
from minlat.model.pauses import Pause, Pauses, after_lapses, takeable
from minlat.model.plan.rides import rides_of
from minlat.model.problem import Problem
from minlat.model.shifts import Shift
from minlat.model.steps import Break, Step, with_breaks
from minlat.model.traffic import Traffic
from minlat.model.values import Windows

MOST_DELAYS = 32  # rounds of putting pickups off. One's delay may lengthen another's ride
LEAST_DELAY = 1 / 16  # of a ride's limit, after the first round, so that it can wait for a rush hour to pass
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
    boarded: tuple[tuple[int, float], ...] = ()  # for each ride that is not over, its origin and when that was left


def first_step(jobs: Jobs, shift: Shift) -> Step:
    return Step("start", shift.start, 0, shift.opens, shift.opens, shift.opens + jobs.service[shift.start].item())


def start_within(windows: Windows, ready: float) -> float:
    """The first time from `ready` on at which a window is open; `ready` itself if all have closed."""
    for opens, closes in windows:
        if not excess(ready, closes):
            return max(ready, opens)
    return ready


def with_pause(pause: Pause, free: float, arrival: float, traffic: Traffic | None = None) -> tuple[float, float]:
    """When a vehicle that takes it as soon as it may is free again, and when it then arrives."""
    start = max(free, pause.opens)
    if traffic and start < arrival:
        return start + pause.length, traffic.arrival(start + pause.length, traffic.covered(start, arrival))
    return start + pause.length, arrival + pause.length if start < arrival else arrival


class Walk:
    """Its `shift` opens when the vehicle begins to load."""

    def __init__(self, problem: Problem, shift: Shift, rows: np.ndarray) -> None:
        self.problem, self.jobs, self.shift, self.rows = problem, problem.jobs, shift, rows.tolist()
        walk = np.array([shift.start, *self.rows, *([] if shift.end is None else [shift.end])])
        self.legs = shift.driving(problem.travels[shift.profile].between(walk[:-1], walk[1:])).tolist()
        self.work, self.weights = (problem.service[rows] * shift.pace).tolist(), problem.weights[rows].tolist()
        if self.jobs.setup:
            for index in np.flatnonzero(np.diff(problem.spots[walk[: len(rows) + 1]])).tolist():
                self.work[index] += self.jobs.setup[self.rows[index]]
        self.first, self.traffic, times = first_step(self.jobs, shift), problem.traffic, dict(shift.reloads)
        self.reloads = [row in times for row in self.rows] if times else [False] * len(rows)
        for index in (index for index, is_reload in enumerate(self.reloads) if is_reload) if times else ():
            self.work[index], self.weights[index] = times[self.rows[index]], 0
        self.is_timed = not problem.rules.isdisjoint(("windows", "reported", "sla", "finish_by", "promised"))
        self.holds = dict[int, float]()  # by place in the route, a time before which nothing is loaded there
        self.rides = rides_of(problem, self.rows, self.reloads) if self.jobs.max_ride else {}
        self.ends = {ride.origin: index for index, ride in self.rides.items()}  # of the last ride from each origin
        if problem.goods_ready:
            self._wait_for_goods()
        for count in range(MOST_DELAYS if self.rides else 0):
            if not self._shortens_rides(LEAST_DELAY if count and self.traffic else 0):
                break

    def _hold(self, index: int, time: float) -> None:
        if index >= 0:
            self.holds[index] = max(time, self.holds.get(index, time))
        elif time > self.shift.opens:
            loading = self.first.leave - self.first.start
            pauses, leaves = after_lapses(self.shift.pauses, time + loading)
            self.shift = self.shift._replace(opens=leaves - loading, pauses=pauses)
            self.first = first_step(self.jobs, self.shift)

    def _wait_for_goods(self) -> None:
        """A loading starts when the last of its trip's goods are there."""
        ready, loading, times = self.problem.goods_ready, -1, dict[int, float]()
        for index, row in enumerate(self.rows):
            loading = index if self.reloads[index] else loading
            times[loading] = max(times.get(loading, 0), ready.get(row, 0))
        for index, time in times.items():
            self._hold(index, time + self.shift.lead * (index < 0))

    def _shortens_rides(self, least: float) -> bool:
        """Whether it put off any pickup or loading: by as much as its ride is too long, or `least` of its limit.

        That can help only if the ride would be short enough with no waiting, and in the lightest traffic.
        """
        first, *steps = self._steps(())
        lightest, helps = self.traffic.lightest, False
        busy = [*accumulate(leg * lightest + work for leg, work in zip(self.legs, self.work, strict=False)), 0]
        for index, (origin, limit) in self.rides.items():
            if origin is None:
                continue
            boarding, start = first if origin < 0 else steps[origin], steps[index].start
            over = excess(start, boarding.leave + limit)
            if over and not excess(start + busy[index] - self.work[index] - busy[origin], start + limit):
                self._hold(origin, boarding.start + max(over, least * limit))
                helps = True
        return helps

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
            arrival = self.traffic.arrival(free, leg) if self.traffic else free + leg
            driven = leg if arrival == free + leg else arrival - free
            if index not in legs:
                steps.append(self._step(index, arrival, arrival, driven=driven))
                continue
            ahead = [each.pause for each in placed if each[:2] == (index, False)]
            if len(ahead) == 1 and not excess(arrival, ahead[0].closes) and not self.traffic:
                free = arrival  # it is as good to take it there
            for pause in ahead:
                taken.append(Break(max(free, pause.opens), pause.length))
                before, (free, arrival) = arrival, with_pause(pause, free, arrival, self.traffic)
                driven += arrival - before - pause.length if self.traffic and arrival > before else 0
            held = next((each.pause for each in placed if each[:2] == (index, True)), None)
            steps.append(step := self._step(index, arrival, max(free, arrival), held.length if held else 0, driven))
            if held is not None:
                middle = min(held.closes, step.start + self.work[index] / 2)
                taken.append(Break(held.opens if held.opens > step.start else middle, held.length))
        return with_breaks(steps, taken) if taken else steps

    def _choices(self, pauses: Pauses) -> list[_Choice]:
        """The places for the breaks that may be the best, found in one pass along the route.

        A choice drops out once another with the same breaks and rides to come has done less harm and is no later,
        since a later clock never does less.
        """
        boarded = ((-1, self.first.leave),) * (-1 in self.ends)
        choices = [_Choice((0.0, 0.0, 0.0, 0.0), (), self.first.leave, pauses, boarded)]
        for index, leg in enumerate(self.legs):
            arrivals = ((each, self.traffic.arrival(each.clock, leg)) for each in choices)
            found = sorted(each for choice, arrival in arrivals for each in self._onward(index, choice, arrival))
            choices, soonest = [], dict[object, float]()
            for choice in found:
                is_in_time = not choice.owed or not excess(choice.clock, choice.owed[0].closes)
                if is_in_time and excess(soonest.get(choice[3:], math.inf), choice.clock):
                    choices.append(choice)
                    soonest[choice[3:]] = choice.clock
        return [each._replace(harm=self._with_harm_of_finish(each)) for each in choices]

    def _onward(self, index: int, choice: _Choice, arrival: float) -> Iterator[_Choice]:
        """The ways to the end of the next step."""
        harm, placed, free, owed, boarded = choice
        step = self._step(index, arrival, max(free, arrival))
        yield self._after(index, step, choice)
        for at, pause in enumerate(owed):
            # A break before a stop that could be over before the break may start is no better than one after it,
            # unless it would then lie in a ride.
            if (step.leave < pause.opens and not self.rides) or excess(free, owed[0].closes):
                continue
            others, (rested, there) = owed[:at] + owed[at + 1 :], with_pause(pause, free, arrival, self.traffic)
            yield from self._onward(
                index, _Choice(harm, (*placed, _Placed(index, False, pause)), rested, others, boarded), there
            )
            is_long = step.kind == "stop" and self.work[index] > self.problem.long_service
            if is_long and not pause.is_absence and step.start < pause.closes and pause.opens < step.leave:
                longer = self._step(index, arrival, step.start, pause.length)
                held = (*placed, _Placed(index, True, pause))
                yield self._after(index, longer, choice._replace(placed=held, owed=others))

    def _after(self, index: int, step: Step, choice: _Choice) -> _Choice:
        harm, boarded = self._with_harm_of(index, step, choice.harm), choice.boarded
        if (ride := self.rides.get(index)) is not None:
            since = 0 if ride.origin is None else dict(boarded)[ride.origin]
            harm = (harm[0] + excess(step.start, since + ride.limit), *harm[1:])
            boarded = tuple(each for each in boarded if self.ends[each[0]] > index)
        return _Choice(
            harm, choice.placed, step.leave, choice.owed, boarded + ((index, step.leave),) * (index in self.ends)
        )

    def _step(self, index: int, arrival: float, ready: float, held: float = 0, driven: float = 0) -> Step:
        if index == len(self.rows):
            assert self.shift.end is not None
            return Step("end", self.shift.end, driven, ready, ready, ready)
        jobs, row, leg, work = self.jobs, self.rows[index], driven, self.work[index] + held
        ready = max(ready, self.holds.get(index, 0)) if self.holds else ready
        if self.reloads[index]:
            start = start_within(jobs.windows[row], ready)
            return Step("reload", row, leg, arrival, start, start + work, 0, excess(start, jobs.closing(row)))
        if not self.is_timed:
            return Step("stop", row, leg, arrival, ready, ready + work, ready)
        start = start_within(jobs.windows[row], max(ready, jobs.not_before(row)))
        wait, late = start - jobs.opening(row), jobs.lateness(row, start, start + work)
        return Step("stop", row, leg, arrival, start, start + work, wait, late)

    def _with_harm_of(self, index: int, step: Step, harm: Harm) -> Harm:
        if step.kind == "end":
            return harm
        (broken, lateness, cost, wait), weight = harm, self.weights[index]
        if step.late and (step.kind == "reload" or not self.problem.allow_late):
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
