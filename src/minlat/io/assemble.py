"""Make a Problem from a table of stops, a matrix, or both."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from minlat.errors import InputError, StopError
from minlat.io import fleet, places
from minlat.io.matrices.matrix import Matrix
from minlat.io.options import ReadOptions
from minlat.io.tables.cells import listing
from minlat.io.tables.stops import Stops
from minlat.io.tables.table import Table
from minlat.model.problem import Problem, details_of, with_details


def from_matrix(matrix: Matrix, options: ReadOptions, name: str) -> Problem:
    options.refuse("matrix", "osrm", "speed", "columns", because=f"{matrix.source} is a matrix of travel times")
    table = Table(matrix.source, {"id": matrix.labels} if matrix.labels else {}, matrix.lines, matrix.unit)
    if options.capacity is not None:
        raise InputError(
            f"{matrix.source}: a capacity needs demands, and a matrix has none. "
            "Give a table of stops with a demand column as the main file, and the times with --matrix."
        )
    problem = _with_times(Stops(table, {}), matrix, _settings(options, name))
    return with_details(_with_fleet(problem, table, options, None), in_seconds=matrix.in_seconds)


def from_stops(stops: Stops, matrix: Matrix | None, options: ReadOptions, name: str) -> Problem:
    if matrix is None:
        _check_coordinates_suffice(stops, options)
    else:
        matrix = matrix.for_stops(stops.ids, stops.table.place)
    weights = stops.weights()
    service, in_seconds = stops.service(stops.geographic if matrix is None else matrix.in_seconds)
    demands = stops.demands()
    settings = _settings(options, name) | {"weights": weights, "service": service}
    if stops.points is not None:
        # Even when the times come from elsewhere, so that a faulty table is refused before a server is asked.
        problem = _with_straight_lines(stops, stops.points, options.speed, settings)
        if options.osrm is not None:
            from minlat.io.roads.osrm import road_times

            _with_fleet(problem, stops.table, options, demands)
            matrix = road_times(options.osrm, stops.points, stops.table)
    if matrix is not None:
        problem = _with_times(stops, matrix, settings)
    notes = (*details_of(problem).notes, *stops.notes)
    problem = with_details(problem, in_seconds=in_seconds, columns=stops.table.columns, notes=notes)
    return _with_fleet(problem, stops.table, options, demands)


def _check_coordinates_suffice(stops: Stops, options: ReadOptions) -> None:
    source = stops.table.source
    if stops.points is None:
        raise InputError(
            f"{source}: no coordinates are among the columns {listing(stops.table.columns)}. Head them lat and lon, "
            "or x and y; or name them with --column lat=HEADING --column lon=HEADING; or give times with --matrix."
        )
    if not stops.geographic:
        options.refuse("osrm", "speed", because=f"{source} has x and y, not lat and lon")


def _settings(options: ReadOptions, name: str) -> dict[str, Any]:
    given = {key: getattr(options, key) for key in ("objective", "rounding", "depot", "end")}
    return {key: value for key, value in given.items() if value is not None} | {"name": name}


def _with_straight_lines(stops: Stops, points: np.ndarray, speed: float | None, settings: dict[str, Any]) -> Problem:
    metric = "great_circle" if stops.geographic else "euclidean"
    with _located(stops.table):
        problem = Problem.from_coordinates(points, metric=metric, speed=speed, ids=stops.ids, **settings)
    if stops.geographic:
        places.check_strays(points, stops.ids, stops.table.place)
    return problem


def _with_times(stops: Stops, matrix: Matrix, settings: dict[str, Any]) -> Problem:
    points, geographic = stops.points, stops.geographic
    matrix.check_times(stops.ids)
    places.check_not_all_zero(matrix, points, geographic, stops.ids)
    places.check_snapping(matrix, points if geographic else None, stops.ids, stops.table.place)
    with _located(stops.table):
        problem = Problem.from_matrix(matrix.times, ids=stops.ids, **settings)
    if points is None and matrix.locations is not None:
        points, geographic = matrix.locations, True
    positions = None if points is None else points[:, ::-1] if geographic else points[:, :2]
    return with_details(problem, positions=positions, geographic=geographic, notes=matrix.notes)


def _with_fleet(problem: Problem, table: Table, options: ReadOptions, demands: list[float] | None) -> Problem:
    with _located(table):
        return fleet.with_noted_fleet(problem, options.vehicles, options.capacity, demands)


@contextmanager
def _located(table: Table) -> Iterator[None]:
    try:
        yield
    except StopError as error:
        raise InputError(f"{table.place(error.row)}: {error}") from None
    except InputError as error:
        raise InputError(f"{table.source}: {error}") from None
