"""From routes as a caller gives them, by ids and names, to orders of rows. Whether those are valid is not asked."""

from collections.abc import Iterable, Mapping, Set
from typing import Any, Protocol

import numpy as np

from minlat.errors import InfeasibleError, InputError
from minlat.model.fleet import Fleet
from minlat.model.plan.placing import with_depots
from minlat.model.plan.plan import NO_ROWS, Orders
from minlat.model.problem import Problem, check_problem
from minlat.model.route import Route
from minlat.model.stops import Rows, StopId, listed_stops


class HasRoutes(Protocol):
    @property
    def routes(self) -> list[Route]: ...


Routes = Iterable[Iterable[StopId] | Route] | Mapping[StopId, Iterable[StopId]] | HasRoutes


def orders_of(problem: Problem, routes: Routes) -> Orders:
    """A route that names no vehicle goes to the one at its place in the fleet."""
    check_problem(problem)
    fleet, rows, orders = problem.fleet, problem.rows, dict[int, np.ndarray]()
    if isinstance(routes, Mapping) and problem.is_day:
        routes = [Route(_listed(stops), [], vehicle=name) for name, stops in routes.items()]
    for place, route in enumerate(_listed(getattr(routes, "routes", routes))):
        if not (inner := _without_ends(rows, found := _rows_of(rows, _listed(route)))) and not (found and problem.past):
            continue
        if not problem.is_day:  # its vehicles are alike, and are numbered as they are used
            orders[len(orders)] = np.array(inner)
            continue
        name, depot = (route.vehicle, route.depot) if isinstance(route, Route) else (None, None)
        by_place = name is None or (name == place + 1 and str(name) not in fleet.shifts_of)  # as a plain fleet's number
        if (index := place if by_place else shift_of(problem, route)) in orders:
            raise InfeasibleError(f"{problem.shift_name(index)} has two routes.")
        is_led = found[0] in rows.bases and not _begins_with_reload(problem, index, found[0], depot)
        if inner := found[is_led : len(found) - (found[-1] in rows.bases and not _is_past(problem, index, found))]:
            named = rows.ids[found[0]] if depot is None and is_led else depot
            orders[index] = np.array([*_stated_depot(fleet, index, rows, named), *inner])
    count = max(len(fleet.shifts) * problem.is_day, max(orders, default=-1) + 1)
    return with_depots(problem, [orders.get(index, NO_ROWS) for index in range(count)])


def shift_of(problem: Problem, route: Route) -> int:
    """A vehicle's only shift has its route, whatever date that names, unless the plan is for several days."""
    name, date, clock = route.vehicle, route.date, problem.clock
    if (own := problem.fleet.shifts_of.get(str(name))) is None:
        raise InfeasibleError(f"there is a route for vehicle {name!r}, which is not in the fleet.")
    if date is not None and clock.date is not None and (own[1:] or clock.days > 1):
        own = [index for index in own if clock.date_of(problem.fleet.shifts[index].opens) == date]
    if route.shift is not None:
        own = [index for index in own if (problem.shift_numbers[index] or 1) == route.shift]
    if not own:
        shift = f"shift{f' {route.shift}' * (route.shift is not None)}{f' on {date}' * (date is not None)}"
        raise InfeasibleError(f"there is a route for vehicle {name!r}, which has no {shift}.")
    if own[1:]:
        which = "date" if date is None and clock.days > 1 and clock.date else "shift"
        raise InfeasibleError(
            f"vehicle {name!r} has several shifts, and its route does not say which. Give its {which}."
        )
    return own[0]


def _begins_with_reload(problem: Problem, index: int, row: int, depot: StopId | None) -> bool:
    """Otherwise a depot that is first in a list only says where the route starts."""
    if not problem.has_reloads or index >= len(problem.fleet.shifts):
        return False
    if problem.past is not None and (course := problem.past.courses[index]).has_left:
        return course.rows[0] == row if course.steps else row in dict(problem.remaining.fleet.shifts[index].reloads)
    placed = problem.fleet.placed(index)
    starts = [shift for shift in placed if str(problem.ids[shift.start]) == str(depot)] or placed
    return all(shift.start != row for shift in starts) and row in dict(starts[0].reloads)


def _is_past(problem: Problem, index: int, rows: list[int]) -> bool:
    """Whether the list ends where its past does. Only then may a reload come last."""
    courses = problem.past.courses[index : index + 1] if problem.past else ()
    return any(course.steps and rows[-len(course.rows) :] == course.rows.tolist() for course in courses)


def _stated_depot(fleet: Fleet, index: int, rows: Rows, named: StopId | None) -> list[int]:
    """The row that is to lead the route, if any."""
    if named is None or index >= len(fleet.shifts):
        return []
    shift, row = fleet.shifts[index], rows.by_id.get(str(named), -1)
    if not fleet.depots and (
        row == shift.start or row not in fleet.closed(rows)
    ):  # the fleet alone says where each starts
        return []
    if row not in (allowed := list(fleet.placings.get(index, [shift.start]))):
        may = listed_stops(rows.ids, allowed)
        raise InfeasibleError(
            f"vehicle {fleet.vehicles[index]!r} starts from {named!r}, but may start only from {may}."
        )
    return [row] * (index in fleet.placings)


def _listed(items: Any) -> list[Any]:
    if isinstance(items, Route):
        return items.stops
    if isinstance(items, str | bytes | Set | Mapping) or not np.iterable(items):
        raise InputError(f"routes must be a list of lists of ids, such as [[2, 1, 3]], but {items!r} is not a list.")
    return list(items)


def _rows_of(rows: Rows, stops: list[StopId]) -> list[int]:
    for stop in stops:
        if str(stop) not in rows.by_id:
            raise InfeasibleError(f"the route visits {stop!r}, which is not one of the problem's stops.")
    return [rows.by_id[str(stop)] for stop in stops]


def _without_ends(rows: Rows, route: list[int]) -> list[int]:
    return route[route[0] in rows.bases : len(route) - (route[-1] in rows.bases)] if route else route
