"""The gaps in a set of routes, and which jobs would fit into them. Each test takes constant time, break and all.

The tests leave setups, rides and slow traffic aside, and all breaks but one. So they never miss a fit, but the
scheduler must confirm one.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from minlat.model.numbers import TIME_TOLERANCE, excess
from minlat.model.pauses import Pause
from minlat.model.plan.walk import start_within, with_pause
from minlat.model.problem import Problem
from minlat.model.shifts import Shift
from minlat.model.travel import times_or_infinity
from minlat.model.values import Windows

NO_END = -1
_NO_BREAK = Pause(0, 0, math.inf)


class Gaps(NamedTuple):
    """By gap. The vehicle comes from the row `before`, and goes on to the row `after`.

    `free` is when it can leave, and `needed` the latest arrival that keeps the rest of its route on time. Both hold if
    its break is still to come. The two that follow hold if it has had the break.
    """

    shift: np.ndarray
    start: np.ndarray  # of its route
    position: np.ndarray
    before: np.ndarray
    after: np.ndarray
    free: np.ndarray
    needed: np.ndarray
    free_rested: np.ndarray
    needed_rested: np.ndarray
    pause: np.ndarray  # [gap, (length, opens, closes)]
    speed_factor: np.ndarray
    pace: np.ndarray
    profile: np.ndarray

    def where(self, kept: np.ndarray) -> "Gaps":
        return Gaps(*(column[kept] for column in self))


def gaps_in(problem: Problem, routes: Iterable[tuple[int, Shift, np.ndarray]]) -> Gaps:
    """Each route is the index of its shift, the shift from its depot, and its rows."""
    found = [(index, shift.start, *gap) for index, shift, rows in routes for gap in _of_route(problem, shift, rows)]
    if not found:
        return Gaps(*[np.zeros(0, np.int64)] * 9, np.zeros((0, 3)), np.ones(0), np.ones(0), np.zeros(0, str))  # type: ignore[call-arg]
    return Gaps(*map(np.array, zip(*found, strict=True)))


def legs_of(problem: Problem, gaps: Gaps, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """[row, gap]: the time to the job, and on from it. It is infinite where there is no way."""
    places, at = np.unique([gaps.before, gaps.after], return_inverse=True)
    (before, after), there, on = at.reshape(2, -1), *np.empty((2, len(rows), len(gaps.shift)))
    for profile, travel in problem.travels.items():
        own = gaps.profile == profile if problem.places.profiles else slice(None)
        inward = times_or_infinity(travel, places, rows[:, None])
        onward = inward if travel.symmetric else times_or_infinity(travel, rows[:, None], places)
        there[:, own], on[:, own] = inward[:, before[own]], onward[:, after[own]]
    return there / gaps.speed_factor, np.where(gaps.after == NO_END, 0, on) / gaps.speed_factor


def starts_of(problem: Problem, rows: np.ndarray, ready: np.ndarray) -> np.ndarray:
    """[row, gap]: when each job starts if its vehicle is `ready` then. It is infinite where that is too late."""
    windows = problem.open_times.of(rows.tolist())
    if not any(windows):
        return ready
    starts = np.full(ready.shape, np.inf)
    for back in range(1, max(map(len, windows)) + 1):  # from each job's last window to its first
        opens, closes = np.array([each[-min(back, len(each))] if each else (-np.inf, np.inf) for each in windows]).T
        starts = np.where(ready <= _loosened(closes)[:, None], np.maximum(ready, opens[:, None]), starts)
    return starts


def fits(problem: Problem, gaps: Gaps, rows: np.ndarray) -> np.ndarray:
    """[row, gap]: whether the route would keep its windows, its hours, its break and its last stop with that job."""
    (there, onward), service = legs_of(problem, gaps, rows), problem.service[rows, None] * gaps.pace
    length, opens, closes = gaps.pause.T
    done = starts_of(problem, rows, gaps.free + there) + service
    is_fit = _is_in_time(done + onward, gaps.needed)
    if length.any():  # the break on the way on, on the way there, or before this gap
        is_fit |= _is_in_time(np.maximum(done + onward, opens) + length, gaps.needed_rested) & _is_in_time(done, closes)
        ready = np.where(_is_in_time(gaps.free, closes), np.maximum(gaps.free + there, opens) + length, np.inf)
        done = starts_of(problem, rows, np.minimum(ready, gaps.free_rested + there)) + service
        is_fit |= _is_in_time(done + onward, gaps.needed_rested)
        if "long_service" in problem.rules:  # or within the service
            start = starts_of(problem, rows, gaps.free + there)
            may_hold = (service > problem.long_service) & (start < closes) & (opens < start + service)
            is_fit |= may_hold & _is_in_time(start + service + length + onward, gaps.needed_rested)
    if (last := problem.rows.end) is not None:
        is_final = np.isin(gaps.after, [NO_END, *problem.rows.bases])
        is_fit &= (gaps.before != last) & ((rows != last)[:, None] | is_final)
    return is_fit


def _of_route(problem: Problem, shift: Shift, rows: np.ndarray) -> Iterator[tuple[object, ...]]:
    walk = [shift.start, *rows.tolist(), NO_END if shift.end is None else shift.end]
    places = np.array(walk[: len(walk) - (shift.end is None)])
    legs = [*shift.driving(problem.travels[shift.profile].between(places[:-1], places[1:])).tolist(), 0]
    service = [problem.service[shift.start].item(), *(problem.service[rows] * shift.pace).tolist()]
    service[1:] = map(dict(shift.reloads).get, walk[1:-1], service[1:]) if shift.reloads else service[1:]
    may_hold = max(service) + max(problem.jobs.setup.values(), default=0) > problem.long_service
    pause = max(() if may_hold else shift.pauses, key=lambda each: each.length, default=_NO_BREAK)
    windows, free, rested = [(), *problem.open_times.of(walk[1:-1])], [shift.opens + service[0]], [math.inf]
    for position, leg in enumerate(legs[: len(rows)], 1):
        ready = rested[-1] + leg
        if not excess(free[-1], pause.closes):
            ready = min(ready, max(with_pause(pause, free[-1], free[-1] + leg)))
        is_late = bool(windows[position]) and excess(ready, windows[position][-1][1])
        rested.append(math.inf if is_late else start_within(windows[position], ready) + service[position])
        free.append(start_within(windows[position], free[-1] + leg) + service[position])
    needed, needed_rested = min(shift.until, pause.closes), shift.until  # a vehicle that is done in time needs no break
    for position in range(len(rows), -1, -1):
        times = free[position], needed, rested[position], needed_rested
        yield (
            position,
            walk[position],
            walk[position + 1],
            *times,
            pause[:3],
            shift.speed_factor,
            shift.pace,
            shift.profile,
        )
        leg, leaves = legs[position], needed - legs[position]
        if not excess(pause.opens + pause.length, needed_rested):
            leaves = max(leaves, min(pause.closes, needed_rested - pause.length - leg))
        needed = _latest_start(windows[position], leaves - service[position])
        needed_rested = _latest_start(windows[position], needed_rested - leg - service[position])


def _latest_start(windows: Windows, limit: float) -> float:
    starts = (min(limit, closes) for opens, closes in windows if not excess(opens, limit))
    return max(starts, default=-math.inf) if windows and limit > -math.inf else limit


def _is_in_time(times: np.ndarray, limits: np.ndarray) -> np.ndarray:
    return times <= np.minimum(_loosened(limits), np.finfo(float).max)  # so that no way is never in time


def _loosened(limits: np.ndarray) -> np.ndarray:
    return limits * (1 + np.sign(limits) * TIME_TOLERANCE)
