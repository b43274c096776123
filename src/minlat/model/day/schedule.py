"""When one vehicle arrives, serves, rests and is done, given the order of its stops."""

from typing import NamedTuple

import numpy as np

from minlat.model.day.shifts import Shift
from minlat.model.day.values import Windows
from minlat.model.problem import Problem, known_day, travel_of

TIME_TOLERANCE = 1e-12  # of a time: legs of 0.1 and 0.2 must meet a window that closes at 0.3


class Schedule(NamedTuple):
    """Lists have an entry for each stop. A stop that cannot be on time is served on arrival."""

    arrivals: list[float]
    starts: list[float]
    late: list[float]
    break_start: float | None
    finish: float  # at its end, or else when its last service is over
    overtime: float
    lateness: float  # weighted
    cost: float
    wait: float  # unweighted
    driving: float


NOTHING = Schedule([], [], [], None, 0, 0, 0, 0, 0, 0)


def excess(time: float, limit: float) -> float:
    """By how much a time is past a limit, if that is more than floating-point noise."""
    return time - limit if time > limit + abs(limit) * TIME_TOLERANCE else 0


def start_within(windows: Windows, ready: float) -> float:
    """The first time from `ready` on at which a window is open; `ready` itself if all have closed."""
    for opens, closes in windows:
        if not excess(ready, closes):
            return max(ready, opens)
    return ready


def schedule_of(problem: Problem, shift: Shift, rows: np.ndarray) -> Schedule:
    """Everything happens as early as it may. The break goes between the two stops where it does least harm."""
    route = _Route(problem, shift, rows)
    unbroken = route.timed(None)
    if (pause := shift.pause) is None or not excess(unbroken.finish, pause.closes):
        return unbroken
    free = [route.leaves, *(start + service for start, service in zip(unbroken.starts, route.service, strict=True))]
    # A break before a stop that could be over before the break may start is no better than one after it.
    gaps = [
        gap
        for gap in range(len(route.legs))
        if not excess(free[gap], pause.closes) and (gap == len(rows) or free[gap + 1] >= pause.opens)
    ]
    return min(map(route.timed, gaps), key=route.harm)


class _Route:
    def __init__(self, problem: Problem, shift: Shift, rows: np.ndarray) -> None:
        self.day, self.shift, self.rows = known_day(problem), shift, rows.tolist()
        walk = np.array([shift.start, *self.rows, *([] if shift.end is None else [shift.end])])
        self.legs = travel_of(problem).between(walk[:-1], walk[1:]).tolist()
        self.service, self.weights = problem.service[rows].tolist(), problem.weights[rows].tolist()
        self.leaves, self.circuit = shift.opens + problem.service[shift.start].item(), problem.objective == "circuit"

    def timed(self, gap: int | None) -> Schedule:
        """With the break on the leg that has this index, or in the wait after it."""
        day, clock, break_start = self.day, self.leaves, None
        arrivals, starts, late = [], [], []
        lateness = cost = wait = 0.0 if isinstance(clock, float) else 0
        for index, leg in enumerate(self.legs):
            arrival = ready = clock + leg
            if index == gap and (pause := self.shift.pause):
                ready = max(arrival, pause.opens) + pause.length
                if excess(arrival, pause.closes):  # too late to take it there, so it comes first or splits the drive
                    arrival, break_start = ready, max(clock, pause.opens)
                else:
                    break_start = max(arrival, pause.opens)
            if index == len(self.rows):
                clock = ready
                break
            row, weight = self.rows[index], self.weights[index]
            start = start_within(day.windows[row], ready)
            waited, overdue = start - day.opening(row), excess(start, day.due(row))
            arrivals.append(arrival)
            starts.append(start)
            late.append(overdue)
            lateness, cost, wait = lateness + weight * overdue, cost + weight * waited, wait + waited
            clock = start + self.service[index]
        driving = sum(self.legs)
        cost += day.driving_weight * driving + (clock if self.circuit else 0)
        overtime = excess(clock, self.shift.until)
        return Schedule(arrivals, starts, late, break_start, clock, overtime, lateness, cost, wait, driving)

    def harm(self, schedule: Schedule) -> tuple[float, ...]:
        broken = schedule.overtime + (0 if self.day.allow_late else sum(schedule.late))
        return broken, schedule.lateness, schedule.cost, schedule.wait, schedule.finish
