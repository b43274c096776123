"""The table of visits that the sheets, the GeoJSON and the page share."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from minlat.model import times
from minlat.model.day.shifts import Shift
from minlat.model.problem import Problem, day_of, details_of, known_day, rows_of
from minlat.model.result import Result, Route
from minlat.model.stops import StopId

Cell = str | int | float | bool | None
CLOCK_HEADING, COLOUR_HEADING, LAST_HEADING = "arrival_hms", "vehicle_colour", "vehicle_last_arrival"


class TimeCells(NamedTuple):
    """How a format holds seconds that count from the start, and a moment by the clock."""

    elapsed: Callable[[float], Cell]
    clock: Callable[[Problem, float], Cell]


AS_TEXT = TimeCells(times.elapsed, times.moment)


class Visit(NamedTuple):
    """`vehicle` and `order` count from 1. `row` is the stop's place in the problem."""

    vehicle: int
    order: int
    stop: StopId
    arrival: float
    row: int


def visits(result: Result) -> Iterator[Visit]:
    rows = rows_of(result.problem).by_id
    for vehicle, route in enumerate(result.routes, 1):
        for order, (stop, arrival) in enumerate(zip(route.stops, route.arrivals, strict=True), 1):
            yield Visit(vehicle, order, stop, arrival, rows[str(stop)])


def in_fleet_order(result: Result) -> list[Route]:
    """For a format that cannot name vehicles. In a working day, those before the last in use have an empty route."""
    if (day := day_of(result.problem)) is None:
        return result.routes
    used, ids = {day.by_name[str(route.vehicle)]: route for route in result.routes}, result.problem.ids
    shifts = enumerate(day.shifts[: max(used) + 1])
    return [used.get(index) or Route([], [], vehicle=shift.name, depot=ids[shift.start]) for index, shift in shifts]


def shift_of(problem: Problem, route: Route) -> Shift:
    """In a working day: the route's vehicle, as it starts from the route's depot."""
    day = known_day(problem)
    return day.shift_from(day.by_name[str(route.vehicle)], rows_of(problem).by_id.get(str(route.depot)))


def route_rows(problem: Problem, route: Route) -> np.ndarray:
    rows = rows_of(problem).by_id
    return np.array([rows[str(stop)] for stop in route.stops], np.int64)


def walk_rows(problem: Problem, route: Route) -> np.ndarray:
    """Every row that a vehicle passes, from its start on, and to its end if it has one."""
    rows, start = rows_of(problem).by_id, problem.depot if route.depot is None else route.depot
    end = [start if route.end is None else route.end] if route.stops and route.return_time is not None else []
    return np.array([rows[str(stop)] for stop in (start, *route.stops, *end)], np.int64)


def own_columns(problem: Problem, ours: Iterable[str]) -> dict[str, list[Cell]]:
    """The user's columns, by row of the problem. A heading that is one of `ours` gets " (input)" added."""
    reserved = {heading.casefold() for heading in ours}
    taken = reserved | {heading.casefold() for heading in details_of(problem).columns}
    # Demands that came from a table are among its columns already.
    columns = {} if details_of(problem).columns else _demands(problem)
    for heading, values in details_of(problem).columns.items():
        if heading.casefold() in reserved:
            while heading.casefold() in taken:
                heading += " (input)"
            taken.add(heading.casefold())
        columns[heading] = [_plain(value) for value in values]
    return columns


def _demands(problem: Problem) -> dict[str, list[Cell]]:
    if (day := day_of(problem)) is not None and any(day.measures):
        return {f"demand_{kind}": cells for kind, cells in zip(day.measures, day.loads.T.tolist(), strict=True)}
    return {"demand": problem.demands.tolist()} if problem.demands.any() else {}


def _plain(value: object) -> Cell:
    """A value that every format can hold. Dates, lists and the like become their text."""
    if isinstance(value, np.number | np.bool_) and not isinstance(value, np.timedelta64):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value if value is None or isinstance(value, str | int | float) else str(value)
