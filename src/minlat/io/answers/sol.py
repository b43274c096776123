"""An answer as a CVRPLIB solution. A stop is its row in the input, from 0, as the vrplib package indexes them."""

import re

from minlat.errors import InfeasibleError, InputError, warn
from minlat.io.tables.cells import quoted
from minlat.model.problem import Problem
from minlat.model.stops import StopId
from minlat.result import Result
from minlat.views.duties import in_fleet_order

_ROUTE = re.compile(r"^[ \t]*Route[ \t#0-9]*:(.*)", re.IGNORECASE | re.MULTILINE)
_NUMBER = re.compile(r"^[ \t]*Route[ \t#]*([0-9]{1,9})[ \t]*:", re.IGNORECASE | re.MULTILINE)
_COST = re.compile(r"^[ \t]*Cost[ \t:]+([0-9]{1,30}(?:\.[0-9]{1,30})?)[ \t]*$", re.IGNORECASE | re.MULTILINE)
_DEPOTS = re.compile(r"^[ \t]*Depots[ \t]*:(.*)", re.IGNORECASE | re.MULTILINE)
_LIKE_A_ROUTE = re.compile(r"\s*(Route\b|[0-9])", re.IGNORECASE)
_SHAPE = "Write each route on one line, such as 'Route #1: 3 1 2'."


def as_sol(result: Result) -> bytes:
    routes = in_fleet_order(result)
    lines = [" ".join([f"Route #{number}:", *map(str, rows.tolist())]) for number, (_, rows) in enumerate(routes, 1)]
    lines.append(f"Cost {result.cost}")
    if result.problem.fleet.depots:
        lines.append(f"Depots: {' '.join(str(start) for start, _ in routes)}")
    return "".join(f"{line}\n" for line in lines).encode()


def recognises(text: str) -> bool:
    return _ROUTE.search(text) is not None


def stated_cost(text: str) -> str | None:
    """As it is written, since its digits show how it was rounded."""
    return found[1] if (found := _COST.search(text)) else None


def parse_routes(text: str, source: str, problem: Problem) -> list[list[StopId]]:
    routes, stops = _numbers(text, source), list(problem.ids)
    numbers = sorted(number for route in routes for number in route)
    if not problem.is_day and problem.rows.depot and numbers == list(range(1, len(stops))):
        # By rows, this would visit the depot and miss row 0. It was made for a copy with the depot first.
        warn(f"{source} has no customer 0, so its numbers were taken to count the customers from 1, without the depot.")
        stops.insert(0, stops.pop(problem.rows.depot))
    if problem.fleet.depots:
        routes = _led_by_depots(routes, text, source, problem.rows.bases)
    if (last := max((number for route in routes for number in route), default=0)) >= len(stops):
        raise InfeasibleError(
            f"a route visits number {last}, which the problem lacks. "
            f"A .sol file numbers the stops by their place in the input, from 0 to {len(stops) - 1}."
        )
    return [[stops[number] for number in route] for route in _by_vehicle(routes, text, len(problem.fleet.shifts))]


def _led_by_depots(routes: list[list[int]], text: str, source: str, bases: tuple[int, ...]) -> list[list[int]]:
    """Our own line gives each route's depot. Other readers take it for a remark."""
    if (line := _DEPOTS.search(text)) is None:
        return routes
    words = line[1].split()
    if len(words) != len(routes) or not set(words) <= set(map(str, bases)):
        place, cure = text.count("\n", 0, line.start()) + 1, "Mend it, or delete it and each route gets the best."
        raise InputError(f"{source}, line {place}: this must list the number of a depot for each route. {cure}")
    return [[int(word), *route] if route else route for word, route in zip(words, routes, strict=True)]


def _by_vehicle(routes: list[list[int]], text: str, vehicles: int) -> list[list[int]]:
    """Route #3 is the third vehicle's, even if the file has no Route #2."""
    numbered = dict(zip(map(int, _NUMBER.findall(text)), routes, strict=False))
    if len(numbered) < len(routes) or not 1 <= min(numbered) <= max(numbered) <= vehicles:
        return routes
    return [numbered.get(number, []) for number in range(1, max(numbered) + 1)]


def _numbers(text: str, source: str) -> list[list[int]]:
    routes = []
    for number, line in enumerate(text.split("\n"), 1):
        if route := _ROUTE.match(line):
            for word in route[1].split():
                if not re.fullmatch("[0-9]{1,18}", word):
                    raise InputError(f"{source}, line {number}: {quoted(word)} is not a stop's number. {_SHAPE}")
            routes.append(list(map(int, route[1].split())))
        elif _LIKE_A_ROUTE.match(line):
            raise InputError(f"{source}, line {number}: {quoted(line.strip())} is not a route. {_SHAPE}")
    if not routes:
        raise InputError(f"{source}: there is no route. {_SHAPE}")
    return routes
