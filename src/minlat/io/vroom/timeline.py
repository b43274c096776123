"""One route's moments as VROOM counts them: a break is a step of its own, and the drive goes on after it."""

from typing import NamedTuple

import numpy as np

from minlat.model.day.schedule import excess
from minlat.model.day.shifts import Pause
from minlat.model.problem import Problem, day_of, rows_of, travel_of
from minlat.model.result import Route
from minlat.views.visits import shift_of


class Moment(NamedTuple):
    """Times count from the day's start. A break's `row` is where it is bound, and `share` how much of the way it is."""

    kind: str
    row: int
    arrival: float
    start: float
    length: float
    share: float = 1


def moments(problem: Problem, route: Route, owed: Pause | None) -> list[Moment]:
    """For a route that has stops. `owed` is a break to take at the end, if the route has none and it can start then."""
    by_id, day = rows_of(problem).by_id, day_of(problem)
    shift = None if day is None else shift_of(problem, route)
    rows = [by_id[str(stop)] for stop in (route.depot, *route.stops)]
    walk = np.array([*rows, rows[-1] if route.end is None else by_id[str(route.end)]])
    legs = np.where(walk[:-1] == walk[1:], 0, travel_of(problem).between(walk[:-1], walk[1:])).tolist()
    opens = 0 if shift is None else shift.opens
    found = [Moment("start", rows[0], opens, opens, problem.service[rows[0]].item())]
    rest = (
        None
        if route.break_start is None or shift is None or shift.pause is None
        else (route.break_start, shift.pause.length)
    )
    for row, leg, start in zip(walk[1:].tolist(), legs, [*route.starts, None], strict=True):
        clock = found[-1].start + found[-1].length
        if start is None and route.break_start is None and owed and not excess(clock + leg, owed.closes):
            rest = max(clock + leg, owed.opens), owed.length
        if rest is not None and (start is None or start > rest[0] + rest[1] / 2):
            driven = min(leg, max(rest[0] - clock, 0))
            found.append(Moment("break", row, clock + driven, *rest, driven / leg if leg else 0))
            clock, leg, rest = sum(rest), leg - driven, None
        if start is None:
            found.append(Moment("end", row, clock + leg, clock + leg, 0))
        else:
            found.append(Moment("job", row, min(clock + leg, start), start, problem.service[row].item()))
    return found
