"""A result in a few lines, for people."""

from collections.abc import Callable, Iterator
from textwrap import shorten

import numpy as np

from minlat.model.problem import details_of, rows_of
from minlat.model.result import Result, Route, plain_number
from minlat.views.left_out import doubts
from minlat.views.vehicles import amount, vehicles_of
from minlat.views.wording import clock, counted

LONGEST_ROUTE_SHOWN = 24  # stops; a longer route shows only its two ends
STOPS_AT_EACH_END = 6
MOST_ROUTES_SHOWN = 10
LONGEST_NOTE = 300  # characters. The files hold the whole of it


def lines(result: Result) -> list[str]:
    problem = result.problem
    time = clock if details_of(problem).in_seconds else plain_number
    size = f"{counted(len(problem.ids) - 1, 'customer')}, {problem.objective} objective"
    rows = [("Problem", f"{problem.name}: {size}" if problem.name else size), ("Cost", _cost(result))]
    if result.algorithm is not None:
        rows.append(("Search", f"{result.algorithm}, seed {result.seed}, {result.seconds:.2f} s"))
    if arrivals := [arrival for route in result.routes for arrival in route.arrivals]:
        back = _back(result.routes[0], time) if problem.vehicles == 1 else ""
        rows.append(("Wait", f"mean {time(float(np.mean(arrivals)))}, longest {time(max(arrivals))}{back}"))
    rows += _fleet(result, time) if problem.vehicles > 1 and arrivals else _one_route(result)
    rows += [("Note", shorten(note, LONGEST_NOTE, placeholder=" ...")) for note in result.notes]
    if warnings := doubts(result):
        rows.append(("Check", f"{counted(len(warnings), 'warning')}: the problem may not be the one you meant"))
    return [row(label, text) for label, text in rows]


def row(label: str, text: str) -> str:
    return f"{label:<9}{text}"


def _cost(result: Result) -> str:
    problem = result.problem
    text = plain_number(result.cost)
    if details_of(problem).in_seconds:
        weighted = (np.delete(problem.weights, rows_of(problem).depot) != 1).any()
        text += " weighted seconds" if weighted else f" seconds ({clock(result.cost)})"
    if result.algorithm is None:
        return text
    return f"{text}, {'proven optimal' if result.optimal else 'the best found (not proven optimal)'}"


def _one_route(result: Result) -> Iterator[tuple[str, str]]:
    route, capacity = result.routes[0], result.problem.capacity
    if route.load is not None:
        yield "Load", amount(route.load) + ("" if capacity is None else f" of {amount(capacity)}")
    yield "Route", _stops(route, str(result.problem.depot))


def _fleet(result: Result, time: Callable[[float], str]) -> Iterator[tuple[str, str]]:
    problem, vehicles = result.problem, vehicles_of(result)
    facts = [f"{len(vehicles):,} of {counted(problem.vehicles, 'vehicle')} used"]
    if problem.capacity is not None:
        facts.append(f"capacity {amount(problem.capacity)}")
    if loads := [vehicle.load for vehicle in vehicles if vehicle.load is not None]:
        facts.append(f"heaviest load {amount(max(loads))}")
    yield "Fleet", ", ".join(facts)
    for vehicle, route in zip(vehicles[:MOST_ROUTES_SHOWN], result.routes, strict=False):
        yield f"Route {vehicle.number}", vehicle.described(time) + _back(route, time)
        yield "", _stops(route, str(problem.depot))
    if (more := len(vehicles) - MOST_ROUTES_SHOWN) > 0:
        yield "More", f"{counted(more, 'route')} not shown. A .html, .xlsx or .csv answer, or --json, has them all."


def _back(route: Route, time: Callable[[float], str]) -> str:
    return "" if route.return_time is None else f"; back at the depot at {time(route.return_time)}"


def _stops(route: Route, depot: str) -> str:
    names = [str(stop) for stop in route.stops]
    if len(names) > LONGEST_ROUTE_SHOWN:
        names[STOPS_AT_EACH_END:-STOPS_AT_EACH_END] = [f"({len(names) - 2 * STOPS_AT_EACH_END:,} more)"]
    return " > ".join([depot, *names, *([] if route.return_time is None else [depot])])
