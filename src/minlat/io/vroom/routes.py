"""Read routes back from a solution in VROOM's format, whether VROOM wrote it or minlat."""

from dataclasses import replace
from typing import Any

from minlat.errors import InfeasibleError
from minlat.io.vroom import numbering
from minlat.io.vroom.entries import Entry
from minlat.model.problem import Problem
from minlat.model.route import Route
from minlat.model.stops import StopId

_CALLS, _OTHERS = ("job", "pickup", "delivery", "reload"), ("start", "break", "end")


def recognises(document: Any) -> bool:
    keys = document.keys() if isinstance(document, dict) else set()
    return "code" in keys and "format" not in keys and not keys.isdisjoint({"summary", "unassigned", "error"})


def routes_of(document: Any, source: str, problem: Problem) -> list[Route]:
    """Only the vehicles and the order of their jobs. Whether they are valid is for `evaluate` to say."""
    root = Entry(document, source)
    if root.get("code") != 0:
        raise root.error(f"VROOM answered with the error {str(root.get('error'))[:200]!r}, not with routes.")
    stops = {key: problem.ids[row] for row, key in numbering.of_stops(problem).items()}
    names = {number: name for name, number in numbering.of_vehicles(problem).items()}
    routes = []
    for index, value in enumerate(root.listed("routes")):
        route = Entry(value, f"{source}, routes[{index}]")
        vehicle = route.whole("vehicle")
        if problem.is_day and vehicle not in names:
            raise InfeasibleError(f"{route.place}: the vehicle {vehicle} is not in the fleet.")
        visited, begins = list[StopId](), 0.0
        for place, fields in enumerate(route.listed("steps")):
            step = Entry(fields, f"{route.place}, steps[{place}]")
            if (kind := step.text("type")) not in (*_CALLS, *_OTHERS):
                known = ", ".join([*_CALLS, *_OTHERS])
                raise step.error(f"the step's type is {kind[:40]!r}, but minlat knows only {known}.")
            if kind in _CALLS:
                job = step.whole("job" if step.get("id") is None else "id")
                if job is None or (kind, job) not in stops:
                    raise InfeasibleError(f"{step.place}: the {kind} {job} is not one of the problem's stops.")
                begins = begins if visited else step.number("arrival") - (problem.clock.start or 0) + 0.5
                visited.append(stops[kind, job])
        routes.append(Route(visited, [], vehicle=None if vehicle is None else names.get(vehicle)))
        if problem.fleet.has_rota and (at := problem.fleet.shift_at(routes[-1].vehicle, begins)) is not None:
            date = problem.clock.date_of(problem.fleet.shifts[at].opens)
            routes[-1] = replace(routes[-1], date=date, shift=problem.shift_numbers[at])
    return routes
