"""Make a Problem from a table of stops, a matrix, or both."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from minlat.errors import InputError, StopError, VehicleError
from minlat.io import fleet, places
from minlat.io.matrices import doubts
from minlat.io.matrices.matrix import Matrix
from minlat.io.options import ADDRESS_OPTIONS, TRAVEL_OPTIONS, ReadOptions
from minlat.io.profiles import Profiles, profiles_in, straight_speed
from minlat.io.roads.choice import road_times
from minlat.io.tables import summaries
from minlat.io.tables.cells import listing
from minlat.io.tables.placing import Placing
from minlat.io.tables.roles import choice
from minlat.io.tables.service import Travel
from minlat.io.tables.stops import Stops
from minlat.io.tables.table import Table
from minlat.io.units import TimeUnit
from minlat.model.depots import Shortlist
from minlat.model.problem import Problem, with_details, with_fleet, with_positions
from minlat.questions import Choice, ask, insist
from minlat.spelling import Blank, map_name, option


def from_matrix(matrix: Matrix, vehicles: Table | None, options: ReadOptions, name: str) -> Problem:
    because = f"{matrix.source} is a matrix of travel times"
    options.refuse(*TRAVEL_OPTIONS, "columns", "priority", because=because)
    options.refuse_addresses(because=because)
    if options.capacity is not None:
        raise InputError(
            f"{matrix.source}: a capacity needs demands, and a matrix has none. "
            f"Give a table of stops with a demand column as the main file, and the times with {option('matrix')}."
        )
    table = Table(matrix.source, {"id": matrix.labels} if matrix.labels else {}, matrix.lines, matrix.unit)
    stops = Stops(table, options, vehicles and summaries.without_them(vehicles, is_fleet=True), Placing(None, options))
    _, rules, _ = stops.read_amounts(Travel(matrix.source, matrix.in_seconds, matrix.time_unit))
    of_day, _ = _of_day(stops, rules, options, None)
    problem = _with_times(stops, matrix, options, _settings(stops, options, name) | of_day)
    notes = (*stops.notes(), *problem.details.notes)
    skipped = stops.details()["skipped"]
    problem = with_details(
        problem, notes=notes, skipped=skipped, bare_seconds=matrix.time_unit and matrix.time_unit.seconds
    )
    problem = replace(problem, clock=replace(stops.day.clock, in_seconds=matrix.in_seconds))
    return problem if of_day else _with_fleet(problem, stops, options, None)


def from_stops(stops: Stops, matrix: Matrix | None, options: ReadOptions, name: str) -> Problem:
    if matrix is None:
        _check_coordinates_suffice(stops, options)
        unit = options.unit("matrix")
        travel = Travel("the distance between x and y", stops.geographic or unit is not None, unit)
    else:
        options.refuse_addresses(because="the matrix option gives the travel times")
        namings = stops.matrix_namings(matrix.labels)
        matrix = matrix.of_kept(stops.kept, len(stops.whole.lines))
        matrix = matrix.for_stops(stops.ids, namings, stops.table.place, may_share="place" in stops.roles.taken)
        travel = Travel(matrix.source, matrix.in_seconds, matrix.time_unit)
    amounts, rules, in_seconds = stops.read_amounts(travel)
    demands = amounts.pop("demands", None)
    of_day, profiles = _of_day(stops, rules, options, demands)
    settings = _settings(stops, options, name) | amounts | of_day
    if not stops.finder.found and "address" not in stops.roles.taken:
        options.refuse_addresses(because=f"{stops.table.source} has no addresses")
    if stops.points is not None:
        # Even when the times come from elsewhere, so that a faulty table is refused before a server is asked.
        problem = _with_straight_lines(stops, stops.points, options, settings, profiles.main)
        if options.is_by_road:
            if not of_day:
                _with_fleet(problem, stops, options, demands)
            if stops.finder.found and options.is_by_map:
                _ask_if_no_router(options)
            insist()
            matrix = road_times(options, stops.points, stops.table.place, profiles.main, profiles.others)
    if matrix is not None:
        problem = _with_times(stops, matrix, options, settings)
    notes = (*stops.notes(), *problem.details.notes)
    bare = next((unit.seconds for unit in (options.unit("windows"), travel.stated) if unit and unit.seconds), None)
    problem = with_details(problem, bare_seconds=bare, notes=notes, **stops.details())
    problem = replace(problem, clock=replace(stops.day.clock, in_seconds=in_seconds))
    return (
        fleet.with_load_notes(problem, stops.day.has_capacity)
        if of_day
        else _with_fleet(problem, stops, options, demands)
    )


def _of_day(stops: Stops, rules: dict[str, Any], options: ReadOptions, demands: Any) -> tuple[dict[str, Any], Profiles]:
    """The first is empty for a plain problem, which gets its vehicles after it is made."""
    source = stops.day.crews.table.source if stops.day.crews else ""
    profiles = profiles_in(rules.get("fleet", []), options, source, geographic=stops.geographic)
    if not rules and not options.driving_weight and not options.open_depots and not isinstance(stops.depot, Shortlist):
        return {}, profiles
    of_fleet = {"vehicles": options.vehicles, "capacity": options.capacity, "fleet": profiles.fleet or None}
    return rules | options.costs() | of_fleet | {"demands": demands}, profiles


def _check_coordinates_suffice(stops: Stops, options: ReadOptions) -> None:
    source = stops.table.source
    if stops.points is None:
        cure = f"To have addresses found, give a map of their area with {option('map')}, or see {option('places')}."
        cure = f"Or name the column of the addresses, with {choice('address')}." if stops.finder else cure
        raise InputError(
            f"{source}: no coordinates are among the columns {listing(stops.table.columns)}. Head them lat and lon, "
            f"or x and y; or name them with {choice('lat', 'lon')}; or give times with {option('matrix')}. {cure}"
        )
    if stops.geographic:
        options.refuse_unit("matrix", because="times from latitudes and longitudes are always in seconds")
    else:
        because = f"{source} has x and y, not lat and lon{_if_degrees(stops)}"
        options.refuse("osrm", "speed", *ADDRESS_OPTIONS, because=because)


def _ask_if_no_router(options: ReadOptions) -> None:
    from minlat.io.roads import network

    if why := network.why_missing():
        lines = Choice("Plan by straight lines, at this speed", {"speed": Blank("KMH")})
        server = Choice("Ask an OSRM server of your own", {"osrm": Blank("URL")})
        ask("roads", map_name(options.map), f"it has the addresses, but cannot give road times: {why}", lines, server)


def _if_degrees(stops: Stops) -> str:
    roles = stops.points is not None and places.as_degrees(stops.points, stops.headings_of("x", "y"))
    return f". If they are degrees, give {choice(**roles)}" if roles else ""


def _settings(stops: Stops, options: ReadOptions, name: str) -> dict[str, Any]:
    given = {"objective": options.objective, "rounding": options.rounding, "depot": stops.depot, "end": stops.end}
    return {key: value for key, value in given.items() if value is not None} | {"name": name}


def _with_straight_lines(
    stops: Stops, points: np.ndarray, options: ReadOptions, settings: dict[str, Any], profile: str
) -> Problem:
    speed = straight_speed(profile, options) if stops.geographic else options.speed
    settings = settings | {"ids": stops.ids, "speed": speed}
    unit = options.unit("matrix") if options.matrix is None else None
    with _located(stops):
        if stops.geographic:
            problem = Problem.from_coordinates(points, metric="great_circle", **settings)
        else:
            problem = Problem.from_coordinates(points * _seconds_in(unit), **settings)
            note = f"Travel times are straight lines between x and y, in {unit.name if unit else 'their unit'}."
            problem = with_details(with_positions(problem, points[:, :2]), notes=(note,))
    places.check_strays(
        points, stops.geographic, places.Named(stops.ids, stops.table.place, stops.is_job), problem.rows.depot
    )
    if not stops.geographic and options.matrix is None and "x" not in options.chosen:
        places.check_not_degrees(points[: len(stops.table.lines)], stops.roles, stops.headings_of("x", "y"))
    return problem


def _seconds_in(unit: TimeUnit | None) -> float:
    if unit is not None and unit.seconds is None:
        raise InputError(f"a distance cannot be in {unit.name}. Give the matrix unit as s, min or h.")
    return (unit and unit.seconds) or 1


def _with_times(stops: Stops, matrix: Matrix, options: ReadOptions, settings: dict[str, Any]) -> Problem:
    points, geographic = stops.points, stops.geographic
    matrix.check_times(stops.ids)
    off_road = places.check_snapping(matrix, points if geographic else None, stops.ids, stops.table.place)
    places.check_not_all_zero(matrix, points, geographic, stops.ids)
    if points is None and matrix.locations is not None:
        points, geographic = matrix.locations, True
    matrix = doubts.settled(
        matrix, stops.ids, stops.depot_row, None if points is None else places.distant(points, geographic, matrix)
    )
    with _located(stops):
        problem = Problem.from_matrix(matrix.times, ids=stops.ids, profiles=matrix.profiles, **settings)
    positions = None if points is None else points[:, ::-1] if geographic else points[:, :2]
    problem = with_details(problem, roads=matrix.roads, off_road=off_road, notes=(*matrix.account(), *problem.notes))
    return with_positions(problem, positions, geographic=geographic)


def _with_fleet(problem: Problem, stops: Stops, options: ReadOptions, demands: list[float] | None) -> Problem:
    """A day that is under way gets a plan even if new orders have made it too full."""
    with _located(stops):
        try:
            return fleet.with_noted_fleet(problem, options.vehicles, options.capacity, demands)
        except InputError:
            if not any(demands or ()) or not options.continued.vehicles or options.capacity is None:
                raise
        unbounded = with_fleet(problem, options.vehicles or 1, None, demands)
        shifts = (unbounded.fleet.shifts[0]._replace(capacity=(options.capacity,)),) * len(unbounded.fleet.shifts)
        return fleet.with_load_notes(
            replace(unbounded, fleet=replace(unbounded.fleet, shifts=shifts), is_day=True), True
        )


@contextmanager
def _located(stops: Stops) -> Iterator[None]:
    table, crews = stops.table, stops.day.crews
    try:
        yield
    except StopError as error:
        raise InputError(f"{table.place(error.row)}: {error}") from None
    except InputError as error:
        if isinstance(error, VehicleError) and crews is not None:
            raise InputError(f"{crews.table.place(stops.day.rows[error.index])}: {error}") from None
        raise InputError(f"{table.source}: {error}") from None
