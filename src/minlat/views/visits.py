"""The table of visits that the sheets, the GeoJSON and the page share."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from minlat.model.problem import Problem, details_of, rows_of
from minlat.model.result import Result, Route
from minlat.model.stops import StopId
from minlat.views.vehicles import vehicles_of

Cell = str | int | float | bool | None
CLOCK_HEADING, COLOUR_HEADING, LAST_HEADING = "arrival_hms", "vehicle_colour", "vehicle_last_arrival"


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


def sheet_of(result: Result, clock: Callable[[float], Cell]) -> Iterator[list[Cell]]:
    """The headings, then a row for each customer. When times are seconds, `clock` gives the arrival a second time."""
    clocks = {CLOCK_HEADING: clock} if details_of(result.problem).in_seconds else {}
    totals = _totals(result)
    headings = ["order", "stop", "arrival", *clocks, "vehicle", *totals]
    columns = own_columns(result.problem, headings)
    yield [*headings, *columns]
    for vehicle, order, stop, arrival, row in visits(result):
        times = [arrival, *(form(arrival) for form in clocks.values())]
        of_vehicle = (cells[vehicle - 1] for cells in totals.values())
        yield [order, stop, *times, vehicle, *of_vehicle, *(cells[row] for cells in columns.values())]


def route_rows(problem: Problem, route: Route) -> np.ndarray:
    rows = rows_of(problem).by_id
    return np.array([rows[str(stop)] for stop in route.stops], np.int64)


def walk_rows(problem: Problem, route: Route) -> np.ndarray:
    """Every row that a vehicle passes, from the depot on, and back to it in a circuit."""
    depot = np.array([rows_of(problem).depot])
    returns = route.stops and route.return_time is not None
    return np.concatenate([depot, route_rows(problem, route), depot if returns else depot[:0]])


def own_columns(problem: Problem, ours: Iterable[str]) -> dict[str, list[Cell]]:
    """The user's columns, by row of the problem. A heading that is one of `ours` gets " (input)" added."""
    reserved = {heading.casefold() for heading in ours}
    taken = reserved | {heading.casefold() for heading in details_of(problem).columns}
    # Demands that came from a table are among its columns already.
    columns = {"demand": problem.demands.tolist()} if problem.demands.any() and not details_of(problem).columns else {}
    for heading, values in details_of(problem).columns.items():
        if heading.casefold() in reserved:
            while heading.casefold() in taken:
                heading += " (input)"
            taken.add(heading.casefold())
        columns[heading] = [_plain(value) for value in values]
    return columns


def _totals(result: Result) -> dict[str, list[Cell]]:
    """Columns by vehicle. No heading is a usual one for demands, so that a sheet can be read again as stops."""
    vehicles, totals = vehicles_of(result), dict[str, list[Cell]]()
    if len(vehicles) > 1:
        totals[COLOUR_HEADING] = [vehicle.colour for vehicle in vehicles]
        totals[LAST_HEADING] = [vehicle.last_arrival for vehicle in vehicles]
    if vehicles[0].load is not None:
        totals["vehicle_load"] = [vehicle.load for vehicle in vehicles]
    return totals


def _plain(value: object) -> Cell:
    """A value that every format can hold. Dates, lists and the like become their text."""
    if isinstance(value, np.number | np.bool_) and not isinstance(value, np.timedelta64):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value if value is None or isinstance(value, str | int | float) else str(value)
