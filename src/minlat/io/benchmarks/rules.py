"""Give a benchmark's problem its fleet, and any rules of a working day that its file or the caller sets."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from minlat.errors import InputError, StopError, VehicleError
from minlat.io import fleet as fleets
from minlat.io.benchmarks import cvrplib, stop_rules, vehicle_sections
from minlat.io.benchmarks.cvrplib import Fleet
from minlat.io.benchmarks.sections import Document, error_at
from minlat.io.benchmarks.stop_rules import StopRules
from minlat.io.benchmarks.vehicle_sections import ListedFleet
from minlat.io.options import ReadOptions
from minlat.model.problem import Problem, with_details, with_fleet_origin, with_notes
from minlat.model.shifts import HOME, Vehicle
from minlat.model.stops import Rows


def applied(
    problem: Problem,
    remake: Callable[..., Problem],
    document: Document,
    options: ReadOptions,
    *,
    is_timed: bool = False,
) -> Problem:
    """`problem` has only the places. `remake` builds it again, with more keywords of its constructor."""
    rows = problem.rows
    stops = stop_rules.read(document, rows, is_timed)
    demands = cvrplib.demands_of(document, rows, options)
    listed = vehicle_sections.read(document, rows, cvrplib.measures_of(demands) if options.capacity is None else ())
    fleet = cvrplib.fleet_of(document, rows, options, demands, listed, has_windows=stops.windows is not None)
    problem = with_details(with_notes(problem, *fleet.notes, *_notes(stops, rows)), fleet_origin=fleet.origin)
    try:
        has_depots = rows.other_bases or options.open_depots
        if any(stops) or listed or has_depots or options.driving_weight or len(cvrplib.measures_of(demands)) > 1:
            keywords = stops._asdict() | options.costs() | _fleet_keywords(fleet, listed, stops, rows)
            problem = replace(remake(**keywords), places=problem.places, details=problem.details)
        if not problem.is_day:
            return fleets.with_noted_fleet(problem, fleet.vehicles, fleet.capacity, fleet.loads)
    except InputError as error:
        if isinstance(error, StopError) and demands is not None and ("demand" in str(error) or stops.pickup):
            raise error_at(document.source, demands.lines[error.row], str(error)) from None
        if isinstance(error, VehicleError) and listed is not None and error.index < len(listed.lines):
            raise error_at(document.source, listed.lines[error.index], str(error)) from None
        raise InputError(with_fleet_origin(problem, f"{document.source}: {error}")) from None
    is_limited = fleet.capacity is not None or (listed is not None and listed.vehicles[0].capacity is not None)
    return with_notes(problem, fleets.NO_CAPACITY_NOTE) if problem.demands.any() and not is_limited else problem


def _fleet_keywords(fleet: Fleet, listed: ListedFleet | None, stops: StopRules, rows: Rows) -> dict[str, Any]:
    keywords = {"vehicles": fleet.vehicles, "capacity": fleet.capacity, "demands": fleet.loads}
    if listed is None and stops.windows is None:
        return keywords
    vehicles = [Vehicle(count=fleet.vehicles or 1)] if listed is None else listed.vehicles
    vehicles = [_returning(vehicle, stops, rows) for vehicle in vehicles]
    return keywords | {"fleet": vehicles, "skills": listed and listed.skills}


def _returning(vehicle: Vehicle, stops: StopRules, rows: Rows) -> Vehicle:
    """If its depot has a window, it must be back within it, even where the return costs nothing."""
    depots = rows.bases if vehicle.start is None else [rows.by_id[str(vehicle.start)]]
    return replace(vehicle, end=HOME) if stops.windows and any(stops.windows[row] for row in depots) else vehicle


def _notes(stops: StopRules, rows: Rows) -> Iterator[str]:
    if stops.windows:
        yield "Each customer's service starts within its time window, and its wait counts from when that opens."
        shifts = [stops.windows[row] for row in rows.bases if stops.windows[row]]
        if shifts:
            yield "A depot's time window is its vehicles' shift, and they must be back within it."
        if shifts and (first := min(opens for opens, _ in shifts)):
            yield f"Times are the file's own, so the day starts at 0, though the depot opens at {first:g}."
    if stops.service and any(stops.service):
        at_depot = any(stops.service[row] for row in rows.bases)
        yield "The file's service times count." + " A vehicle leaves once its depot's own is over." * at_depot
    if stops.reported:
        yield "A trip sets out once all its goods are released, and no customer's wait begins sooner."
    if stops.pickup:
        yield "Only the deliveries' waits count."
    if stops.penalties:
        yield "A customer may be left out, at the cost of its prize."
