"""The gaps in a set of routes, and which jobs would fit into them. Each test takes constant time, break and all."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from minlat.model.numbers import TIME_TOLERANCE, excess
from minlat.model.plan.timing import after_break, start_within, timed
from minlat.model.problem import Problem
from minlat.model.shifts import Pause, Shift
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
    pause: np.ndarray  # [gap, field of a Pause]

    def where(self, kept: np.ndarray) -> "Gaps":
        return Gaps(*(column[kept] for column in self))


def gaps_in(problem: Problem, routes: Iterable[tuple[int, Shift, np.ndarray]]) -> Gaps:
    """Each route is the index of its shift, the shift from its depot, and its rows."""
    found = [(index, shift.start, *gap) for index, shift, rows in routes for gap in _of_route(problem, shift, rows)]
    if not found:
        return Gaps(*[np.zeros(0, np.int64)] * 9, np.zeros((0, 3)))  # type: ignore[call-arg]
    return Gaps(*map(np.array, zip(*found, strict=True)))


def legs_of(problem: Problem, gaps: Gaps, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """[row, gap]: the time to the job, and on from it. It is infinite where there is no way."""
    places, at = np.unique([gaps.before, gaps.after], return_inverse=True)
    (before, after), travel = at.reshape(2, -1), problem.travel
    inward = times_or_infinity(travel, places, rows[:, None])
    onward = inward if travel.symmetric else times_or_infinity(travel, rows[:, None], places)
    return inward[:, before], np.where(gaps.after == NO_END, 0, onward[:, after])


def starts_of(problem: Problem, rows: np.ndarray, ready: np.ndarray) -> np.ndarray:
    """[row, gap]: when each job starts if its vehicle is `ready` then. It is infinite where that is too late."""
    windows = [_hard_windows(problem, row) for row in rows.tolist()]
    if not any(windows):
        return ready
    starts = np.full(ready.shape, np.inf)
    for back in range(1, max(map(len, windows)) + 1):  # from each job's last window to its first
        opens, closes = np.array([each[-min(back, len(each))] if each else (-np.inf, np.inf) for each in windows]).T
        starts = np.where(ready <= _loosened(closes)[:, None], np.maximum(ready, opens[:, None]), starts)
    return starts


def fits(problem: Problem, gaps: Gaps, rows: np.ndarray) -> np.ndarray:
    """[row, gap]: whether the route would keep its windows, its hours, its break and its last stop with that job."""
    (there, onward), service = legs_of(problem, gaps, rows), problem.service[rows, None]
    length, opens, closes = gaps.pause.T
    done = starts_of(problem, rows, gaps.free + there) + service
    is_fit = _is_in_time(done + onward, gaps.needed)
    if length.any():  # the break on the way on, on the way there, or before this gap
        is_fit |= _is_in_time(np.maximum(done + onward, opens) + length, gaps.needed_rested) & _is_in_time(done, closes)
        ready = np.where(_is_in_time(gaps.free, closes), np.maximum(gaps.free + there, opens) + length, np.inf)
        done = starts_of(problem, rows, np.minimum(ready, gaps.free_rested + there)) + service
        is_fit |= _is_in_time(done + onward, gaps.needed_rested)
    if (last := problem.rows.end) is not None:
        is_final = np.isin(gaps.after, [NO_END, *problem.rows.bases])
        is_fit &= (gaps.before != last) & ((rows != last)[:, None] | is_final)
    return is_fit


def _of_route(problem: Problem, shift: Shift, rows: np.ndarray) -> Iterator[tuple[object, ...]]:
    pause, steps = shift.pause or _NO_BREAK, timed(problem, Shift(shift.start, shift.end, shift.opens), rows)
    walk = [shift.start, *rows.tolist(), NO_END if shift.end is None else shift.end]
    legs, service = [*(step.leg for step in steps[1:]), 0], problem.service[walk[:-1]].tolist()
    windows, rested = [(), *(_hard_windows(problem, row) for row in walk[1:-1])], [math.inf]
    for position, step in enumerate(steps[: len(rows)], 1):
        arrival = step.leave + legs[position - 1]
        ready = rested[-1] + legs[position - 1]
        ready = ready if excess(step.leave, pause.closes) else min(ready, after_break(pause, arrival))
        is_late = bool(windows[position]) and excess(ready, windows[position][-1][1])
        rested.append(math.inf if is_late else start_within(windows[position], ready) + service[position])
    needed, needed_rested = min(shift.until, pause.closes), shift.until  # a vehicle that is done in time needs no break
    for position in range(len(rows), -1, -1):
        times = steps[position].leave, needed, rested[position], needed_rested
        yield position, walk[position], walk[position + 1], *times, pause
        leg, leaves = legs[position], needed - legs[position]
        if not excess(pause.opens + pause.length, needed_rested):
            leaves = max(leaves, min(pause.closes, needed_rested - pause.length - leg))
        needed = _latest_start(windows[position], leaves - service[position])
        needed_rested = _latest_start(windows[position], needed_rested - leg - service[position])


def _hard_windows(problem: Problem, row: int) -> Windows:
    windows = problem.jobs.windows[row]
    return (*windows[:-1], (windows[-1][0], math.inf)) if windows and problem.allow_late else windows


def _latest_start(windows: Windows, limit: float) -> float:
    starts = (min(limit, closes) for opens, closes in windows if not excess(opens, limit))
    return max(starts, default=-math.inf) if windows and limit > -math.inf else limit


def _is_in_time(times: np.ndarray, limits: np.ndarray) -> np.ndarray:
    return times <= np.minimum(_loosened(limits), np.finfo(float).max)  # so that no way is never in time


def _loosened(limits: np.ndarray) -> np.ndarray:
    return limits * (1 + np.sign(limits) * TIME_TOLERANCE)
