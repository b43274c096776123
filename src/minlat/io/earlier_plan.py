"""The plan that is to be replanned: read from its file, and checked to be one of this very day."""

import math
from contextlib import suppress
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np

from minlat.errors import InfeasibleError, InputError, warn
from minlat.io.load import routes_in
from minlat.io.tables.day.timetable import start_of
from minlat.io.text import suffix_of
from minlat.model import times
from minlat.model.day.past import Booking
from minlat.model.day.plain import as_day
from minlat.model.day.resumed import day_plan
from minlat.model.day.shifts import Vehicle
from minlat.model.problem import Problem, day_of, details_of, known_day, rows_of
from minlat.model.replan.record import Facts, Record, record_of, windows_of
from minlat.model.replan.restore import Reach
from minlat.model.replan.resume import reopened
from minlat.model.result import Route
from minlat.model.scorer import plan_of
from minlat.model.stops import StopId
from minlat.spelling import Blank, option

_CURE = "Keep its row, or replan from a .json or .xlsx as minlat wrote it."
_FOR_AN_EDITED_PLAN = "The plan was edited, so first check it against the sheets as they were, and save that answer."


class Unrecorded(NamedTuple):
    """A stop of the plan of which neither the file nor the problem knows anything, and when its turn comes."""

    stop: StopId
    vehicle: StopId | None
    turn: float

    def check_cancelled(self, now: float, path: str) -> None:
        if self.turn < now:
            raise InputError(f"{path}: a vehicle may have set out for stop {self.stop!r}, whose row is gone. {_CURE}")


def bookings_of(stops: list[Unrecorded], record: Record | None) -> tuple[Booking, ...]:
    """`record` is that of the plan before it was edited."""
    starts = {str(each.stop): each.start for each in record.bookings()} if record and stops else {}
    return tuple(Booking(stop, vehicle, starts.get(str(stop)) or turn) for stop, vehicle, turn in stops)


def read(
    path: str, said: dict[str, Any], record: Record | None, problem: Problem, reach: Reach
) -> tuple[Record, list[Unrecorded]]:
    """The file's own record, if it has one that its routes bear out. Else those are timed by today's problem."""
    if suffix_of(path) in (".sol", ".tour"):
        raise InputError(f"{path}: it names stops by their rows, which may have moved. Replan from a .json or .xlsx.")
    if record is not None and _is_unedited(path, said, record):
        return record, []
    problem = as_day(problem if record is None or record.now is None else reopened(problem, record, reach))
    by_id = rows_of(problem).by_id
    cure = "" if "options" in said else " Be sure to give all the options that it was planned with."
    cure = f" {_FOR_AN_EDITED_PLAN}" if record else cure
    try:
        routes = [each if isinstance(each, Route) else Route(each, []) for each in routes_in(path, problem, said)]
        plan = plan_of(problem, [_without_gone(route, by_id) for route in routes])
        for fault in day_plan(problem, plan).malformations():
            raise InfeasibleError(fault)
    except InfeasibleError as error:
        opening = "" if str(error).startswith(path) else f"{path}: it cannot be replanned, because "
        raise InputError(f"{opening}{error}{cure}") from None
    if record is None and details_of(problem).columns:  # a benchmark file has no cells that could have changed
        warn(f"{path} has no record of its times, so they were worked out from the problem as it is now.{cure}")
    timed = record_of(problem, plan)
    leaves = {str(visit.stop): visit.leave for log in timed.vehicles for visit in log.visits}
    gone, listed = [], {str(each.id) for each in record.stops} if record else _left_out(said)
    for route, shift in zip(routes, cycle(known_day(problem).shifts)):
        turn, vehicle = 0.0, shift.name if route.vehicle is None else route.vehicle
        for stop in route.stops:
            turn = leaves.get(str(stop), turn)
            gone += [Unrecorded(stop, vehicle, turn)] * (str(stop) not in by_id)
    known = [each for each in timed.stops if each.is_base or str(each.id) in leaves or str(each.id) in listed]
    return timed._replace(stops=(*known, *(Facts(each.stop) for each in gone))), gone


def check_same_day(problem: Problem, record: Record, name: str) -> None:
    """A plan of another day, or times on another scale, would give a confident answer to the wrong question."""
    details, day = details_of(problem), day_of(problem)
    if details.in_seconds != record.in_seconds:
        ours, theirs = ("are seconds", "have no unit")[:: 1 if record.in_seconds else -1]
        raise InputError(f"{name}: its times {ours}, but the problem's {theirs}. Read both with the same units.")
    if record.day_start is not None and details.day_start != record.day_start:
        start = _as_typed(record.day_start)
        raise InputError(f"{name}: its day starts at {start}, and that cannot change. Give {option('start', start)}.")
    if record.day_start is None and details.day_start is not None and "start" not in details.options:
        cure = f"Say when its day started, with {option('start', Blank('TIME'))}."
        raise InputError(f"{name}: it has no clock times, but the problem now has. {cure}")
    names = [log.name for log in record.vehicles if isinstance(log.name, str)]
    if names and (day is None or not any(isinstance(shift.name, str) for shift in day.shifts)):
        cause = f"it is for a fleet with {names[0]!r}, and the problem has none"
        raise InputError(f"{name}: {cause}. Give it again, with {option('fleet')}.")
    _check_same_stops(problem, record, name)
    _check_same_date(problem, record, name)


def _check_same_stops(problem: Problem, record: Record, name: str) -> None:
    positions, rows = details_of(problem).positions, rows_of(problem)
    earlier, customers = [each for each in record.stops if not each.is_base], rows.customers().tolist()
    shared = [(each, rows.by_id[str(each.id)]) for each in earlier if str(each.id) in rows.by_id]
    placed = [(each, positions[row]) for each, row in shared if each.place] if positions is not None else []
    moved = [each.id for each, place in placed if not np.allclose(each.place or (), place, rtol=0, atol=1e-4)]
    is_shorter = len(customers) < len(earlier)
    if all(problem.ids[row] == row for row in customers):
        cure = "Give each stop an id. Without them, add new rows at the bottom, and remove none."
        if len(moved) > (not is_shorter):
            raise InputError(f"{name}: the stops have no ids but their rows, and row {moved[0]} has moved. {cure}")
        if is_shorter and not placed:
            warn(
                f"{name}: the stops have no ids but their rows, so the last are taken to be those that are gone. {cure}"
            )
    elif len(moved) > max(2, len(placed) // 2):
        raise InputError(f"{name}: most of its stops, such as {moved[0]!r}, now lie elsewhere. Is it another day's?")
    if earlier and customers and not shared:
        warn(f"{name}: none of its stops is in the problem now. Is it the plan of another day?")


def _check_same_date(problem: Problem, record: Record, name: str) -> None:
    """A sheet's first date is taken for the day's, so a row that comes or goes can move all windows by whole days."""
    if (day := day_of(problem)) is None or record.day_start is None:
        return
    if (given := start_of(details_of(problem).options.get("start"))) and given.dates:
        return
    rows, shifts = rows_of(problem).by_id, []
    for facts in (each for each in record.stops if each.windows and str(each.id) in rows):
        for was, now in zip(windows_of(facts)[:1], day.windows[rows[str(facts.id)]], strict=False):
            side = int(was[0] == -math.inf)
            shifts.append(now[side] - was[side])
    if 2 * sum(math.isfinite(shift) and bool(shift) and not shift % times.DAY for shift in shifts) > len(shifts):
        cause = "its stops' windows have moved by whole days, counted from the sheet's first date"
        start = option("start", f"YYYY-MM-DD {_as_typed(record.day_start)}")
        raise InputError(f"{name}: {cause}. Give the date on which its day began, as in {start}.")


def _as_typed(day_start: float) -> str:
    return times.elapsed(day_start % times.DAY).removesuffix(":00")


def _is_unedited(path: str, said: dict[str, Any], record: Record) -> bool:
    """Its routes are read against a problem that has only the record's names."""
    with suppress(InfeasibleError, InputError):
        fleet = [Vehicle(log.name, start=log.start, end=log.end) for log in record.vehicles]
        ids = [each.id for each in record.stops]
        names = Problem.from_coordinates(np.zeros((len(ids), 2)), ids=ids, fleet=fleet)
        routes, starts = routes_in(path, names, said), {str(log.name): str(log.start) for log in record.vehicles}
        placed = (route for route in routes if isinstance(route, Route) and route.depot is not None)
        if any(starts.get(str(route.vehicle)) != str(route.depot) for route in placed):
            return False
        found = [[ids[row] for row in rows] for rows in plan_of(names, routes)]
        return found == [[visit.stop for visit in log.visits] for log in record.vehicles]
    return False


def _without_gone(route: Route, by_id: dict[str, int]) -> Route:
    return Route([stop for stop in route.stops if str(stop) in by_id], [], vehicle=route.vehicle, depot=route.depot)


def _left_out(said: dict[str, Any]) -> set[str]:
    listed = said["unserved"] if isinstance(said.get("unserved"), list) else []
    return {str(each.get("stop")) for each in listed if isinstance(each, dict)}
