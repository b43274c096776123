"""The plan that is to be replanned, from its file."""

from contextlib import suppress
from dataclasses import replace
from itertools import cycle
from typing import Any, NamedTuple

from minlat.dispatch.earlier import Earlier, earlier_of
from minlat.dispatch.restore import Reach
from minlat.dispatch.resume import reopened
from minlat.errors import InfeasibleError, InputError, warn
from minlat.io.load import routes_in
from minlat.io.text import File, name_of, suffix_of
from minlat.model.past import Booking
from minlat.model.plan.orders import orders_of, shift_of
from minlat.model.plan.plan import Plan
from minlat.model.plan.schedule import schedule
from minlat.model.problem import Problem
from minlat.model.route import Route
from minlat.model.stops import StopId

_CURE = "Keep its row, or replan from a .json or .xlsx as minlat wrote it."
_FOR_AN_EDITED_PLAN = "The plan was edited, so first check it against the sheets as they were, and save that answer."
_MALFORMED = ("depot", "repeated", "past")  # violations with which it is no plan of this day at all


class Unknown(NamedTuple):
    """A stop of the plan of which neither the file nor the problem knows anything, and when its turn comes."""

    stop: StopId
    vehicle: StopId | None
    turn: float

    def check_cancelled(self, now: float, path: str) -> None:
        if self.turn < now:
            raise InputError(f"{path}: a vehicle may have set out for stop {self.stop!r}, whose row is gone. {_CURE}")


def read(
    path: File, said: dict[str, Any], held: Earlier | None, today: Problem, reach: Reach
) -> tuple[Earlier, list[Unknown]]:
    """Its routes are timed by the problem that it `held`, if that can be done. Otherwise they are by today's."""
    if suffix_of(path) in (".sol", ".tour"):
        raise InputError(f"{path}: it names stops by their rows, which may have moved. Replan from a .json or .xlsx.")
    if held is not None and (earlier := by_its_own(path, said, held)) is not None:
        return earlier, []
    problem = reopened(today, held, reach) if held and held.problem.past else replace(today, is_day=True)
    cure = "" if "options" in said else " Be sure to give all the options that it was planned with."
    cure = f" {_FOR_AN_EDITED_PLAN}" if held else cure
    try:
        routes = [each if isinstance(each, Route) else Route(each, []) for each in routes_in(path, problem, said)]
        earlier = earlier_of(_plan(problem, [_without_gone(route, problem) for route in routes]))
    except InfeasibleError as error:
        opening = "" if str(error).startswith(name_of(path)) else f"{path}: it cannot be replanned, because "
        raise InputError(f"{opening}{error}{cure}") from None
    if held is None and problem.details.columns:  # a benchmark file has no cells that could have changed
        warn(f"{path} does not hold its problem, so its times were worked out from the problem as it is now.{cure}")
    listed = set(held.problem.rows.by_id) if held else _left_out(said)
    known = [each for each in earlier.bookings if each.vehicle is not None or str(each.stop) in listed]
    gone, starts = _unknown(routes, earlier), {str(each.stop): each.start for each in held.bookings} if held else {}
    cancelled = (Booking(stop, vehicle, starts.get(str(stop)) or turn) for stop, vehicle, turn in gone)
    return replace(earlier, bookings=(*known, *cancelled)), gone


def by_its_own(path: File, said: dict[str, Any], held: Earlier) -> Earlier | None:
    """None if it was edited beyond what its own problem can time."""
    with suppress(InfeasibleError, InputError):
        problem = replace(held.problem, is_day=True)
        routes = routes_in(path, problem, said)
        if held.known_times is None:
            return earlier_of(_plan(problem, routes))
        plan, order = schedule(problem, orders_of(problem, routes)), problem.past and problem.past.order
        logs = dict(zip(order or range(len(held.logs)), held.logs, strict=True))
        planned = {k: [step.row for step in (log.steps[0], *log.calls)] for k, log in logs.items() if log.calls}
        found = {index: [plan.shift(index).start, *rows.tolist()] for index, rows in plan.orders.items()}
        stated = (
            (shift_of(problem, each), each.depot)
            for each in routes
            if isinstance(each, Route) and each.depot and each.vehicle is not None
        )
        is_same = all(
            index not in planned or str(problem.ids[planned[index][0]]) == str(depot) for index, depot in stated
        )
        return held if is_same and found == planned else None
    return None


def _plan(problem: Problem, routes: Any) -> Plan:
    plan = schedule(problem, orders_of(problem, routes))
    for violation in (each for each in plan.violations if each.code in _MALFORMED):
        raise InfeasibleError(violation.message)
    return plan


def _unknown(routes: list[Route], earlier: Earlier) -> list[Unknown]:
    problem, found = earlier.problem, []
    leaves = {str(problem.ids[visit.row]): visit.leave for log in earlier.logs for visit in log.visits}
    for route, by_place in zip(routes, cycle(problem.fleet.vehicles)):
        turn, vehicle = 0.0, by_place if route.vehicle is None else route.vehicle
        for stop in route.stops:
            turn = leaves.get(str(stop), turn)
            found += [Unknown(stop, vehicle, turn)] * (str(stop) not in problem.rows.by_id)
    return found


def _without_gone(route: Route, problem: Problem) -> Route:
    stops = [stop for stop in route.stops if str(stop) in problem.rows.by_id]
    return replace(route, stops=stops)


def _left_out(said: dict[str, Any]) -> set[str]:
    listed = said["unserved"] if isinstance(said.get("unserved"), list) else []
    return {str(each.get("stop")) for each in listed if isinstance(each, dict)}
