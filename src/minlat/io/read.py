"""`minlat.read`: find the stops and the travel times in a source, and hand each to its reader."""

import datetime
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from minlat.errors import gathered_warnings, warn
from minlat.io import assemble, dialects, finding, sources
from minlat.io.answers import remembered
from minlat.io.matrices import matrix as matrices
from minlat.io.matrices import pairs
from minlat.io.matrices import sheet as matrix_sheet
from minlat.io.matrices.matrix import Matrix
from minlat.io.options import Continued, Priority, Profile, ReadOptions
from minlat.io.tables import roles, table
from minlat.io.tables.day import fleet_source
from minlat.io.tables.stops import Stops
from minlat.io.tables.table import Table
from minlat.io.text import is_same_file, stem_of
from minlat.model.labels import is_frame
from minlat.model.problem import Objective, Problem, with_details
from minlat.model.stops import StopId
from minlat.model.travel import Rounding


class Named(NamedTuple):
    """What a file holds, already parsed, and what messages call it."""

    content: Any
    called: str


def read(
    source: Any,
    *,
    objective: Objective | None = None,
    rounding: Rounding | None = None,
    depot: StopId | tuple[float, float] | Iterable[StopId | tuple[float, float]] | None = None,
    end: StopId | None = None,
    vehicles: int | None = None,
    capacity: float | None = None,
    matrix: Any = None,
    osrm: str | None = None,
    speed: float | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    priority: Priority | None = None,
    sheet: str | None = None,
    matrix_sheet: str | None = None,
    fleet: Any = None,
    start: str | datetime.time | None = None,
    driving_weight: float | None = None,
    allow_late: bool | None = None,
    ignore: Iterable[str] | str | None = None,
    map: str | os.PathLike[str] | None = None,
    profile: Profile | None = None,
    open_depots: int | None = None,
) -> Problem:
    """Read a problem from a path, a file's bytes, an array, a DataFrame or a list of dicts. Its `notes` say how.

    A file is a table of stops (CSV, a workbook, GeoJSON, KML, GPX), travel times (a matrix, a list of pairs, a
    router's saved reply) or a benchmark (TSPLIB, CVRPLIB, TRP). A dict is a problem in minlat's own form, as an answer
    holds it, or in VROOM's. An option that cannot apply is an InputError.

    depot: an id, or the (latitude, longitude) of a depot that is no row of the table. With a list of those, each
        vehicle that has no start of its own leaves from whichever serves best.
    open_depots: routes start from at most so many places.
    vehicles, capacity: they override a CVRPLIB file's own.
    matrix, map, osrm, speed: a table's travel times come from one of these. They are a path, an array or a DataFrame;
        the path of an OpenStreetMap extract; the address of a server; and km/h in a straight line.
    profile: how the vehicles travel on the map: by car, which is the default, by bike or on foot.
    columns: maps a role (id, x, y, lat, lon, latlon, lonlat, weight, service, demand, earliest, latest, window,
        skills, vehicle, penalty, done) to a heading, or "" for none.
    units: the unit of bare numbers, as in {"service": "min", "matrix": "s"}. It may also be that of the windows,
        the shifts, the break or the penalty.
    priority: with "rank", 1 is the most urgent. With "weight", a higher number is.
    sheet, matrix_sheet: the names of the worksheets to read.
    fleet: the vehicles, as a path, a DataFrame or a list of Vehicle. The path may be the stops' own workbook.
    start: the clock time at which the day starts, such as "8:00".
    driving_weight: each unit of driving costs as much as so many customers' waiting.
    allow_late: a stop may be served after its window, rather than be left out.
    ignore: rules of the file to plan without: windows, service, skills, penalties, depots or fleet.
    """
    keywords = dict(locals())
    return read_after(Continued(), keywords.pop("source"), keywords)


def read_after(continued: Continued, source: Any, keywords: Mapping[str, Any]) -> Problem:
    """`keywords` are those of `read`."""
    columns, ignore = keywords.get("columns"), keywords.get("ignore")
    if columns is not None:
        roles.check_choices(columns)
    if isinstance(ignore, Iterable):
        ignore = [ignore] if isinstance(ignore, str) else list(ignore) or None
    options = ReadOptions(continued=continued, **{**keywords, "columns": columns or None, "ignore": ignore})
    with gathered_warnings() as warnings:
        problem = _read(source, options)
    given = (source, *(getattr(options, name) for name in remembered.FILES))
    files = tuple(os.path.realpath(os.path.expanduser(each)) for each in given if isinstance(each, str | os.PathLike))
    return with_details(problem, warnings=tuple(warnings), options=remembered.stored(options, source), files=files)


def _read(source: Any, options: ReadOptions) -> Problem:
    content, called = source if isinstance(source, Named) else sources.load(source, options.sheet)
    name = stem_of(called) if isinstance(source, str | os.PathLike) else ""
    if isinstance(content, str | dict) and (problem := dialects.whole_problem(content, called, options)) is not None:
        return problem
    vehicles, own_sheet = _fleet_for(source, content, options) or (None, None)
    if own_sheet is not None:
        content = [sheet for sheet in content if sheet.name != own_sheet]
    found = _stops_or_matrix(sources.parsed(content, called), called, options)
    if isinstance(found, Table) and _is_pairs(found, options):
        found = pairs.parse(found, options.unit("matrix"))
    if isinstance(found, Matrix):
        return assemble.from_matrix(found.in_unit(options), vehicles, options, name)
    stops = Stops(found, options, vehicles)
    times = None if options.matrix is None else dialects.matrix_for(stops.ids, options)
    return assemble.from_stops(stops, times, options, name)


def _fleet_for(source: Any, content: Any, options: ReadOptions) -> fleet_source.FleetTable | None:
    """`content` is that of the stops' file, which the fleet may share."""
    if options.fleet is None or options.ignores("fleet"):
        return None
    if is_frame(options.fleet):
        return fleet_source.from_content(options.fleet, "the fleet DataFrame", is_shared=False, stops_sheet=None)
    if not isinstance(options.fleet, str | os.PathLike | bytes):
        return fleet_source.from_list(options.fleet)
    is_shared, called = is_same_file(source, options.fleet) or source is options.fleet, "the fleet"
    if not is_shared or options.sheet is not None:
        content, called = sources.load(options.fleet, None, "fleet's ")
    elif not isinstance(options.fleet, bytes):
        called = os.fspath(options.fleet)
    content = sources.parsed(content, called)
    return fleet_source.from_content(content, called, is_shared=is_shared, stops_sheet=options.sheet)


def _stops_or_matrix(content: Any, source: str, options: ReadOptions) -> Table | Matrix:
    if isinstance(content, Table | Matrix):
        return content
    if isinstance(content, np.ndarray):
        return _from_array(content, source, options)
    if is_frame(content):
        return _from_frame(content, source, options)
    chosen, unit = options.columns or {}, options.unit("matrix")
    if (sheet := finding.stops_sheet(content, options)) is not None:
        return table.from_sheet(sheet, chosen)
    sheet = finding.times_sheet(content, "sheet")
    if options.matrix is None and finding.lists_pairs(sheet):
        return pairs.from_sheet(sheet, unit)
    return matrix_sheet.parse(sheet, set(), unit) if matrix_sheet.recognises(sheet) else table.from_sheet(sheet, chosen)


def _from_frame(frame: Any, source: str, options: ReadOptions) -> Table | Matrix:
    if list(frame.columns) == list(range(frame.shape[1])) and list(frame.index) == list(range(len(frame))):
        return _from_array(frame.to_numpy(), source, options)
    if frame.shape[1] - len(frame) in (0, 1):
        sheet = matrix_sheet.frame_sheet(frame, source)
        is_table = finding.stops_sheet([sheet], options) is not None or finding.lists_pairs(sheet)
        if not is_table and matrix_sheet.recognises(sheet):
            return matrix_sheet.parse(sheet, set(), options.unit("matrix"))
    return table.from_frame(frame, source)


def _from_array(array: np.ndarray, source: str, options: ReadOptions) -> Table | Matrix:
    """A square of two or three rows could be either. A matrix has zeros on its diagonal."""
    geographic = options.is_by_road or options.speed is not None
    if array.ndim == 2 and array.shape[0] == array.shape[1]:
        found = matrices.from_array(array, source)
        if len(array) not in (2, 3):
            return found
        if not geographic and options.matrix is None:
            size, diagonal = f"{len(array)} by {len(array)}", found.times.diagonal()
            if not diagonal[np.isfinite(diagonal)].any():
                return replace(found, notes=(f"The {size} array was read as travel times, not as coordinates.",))
            warn(f"{source} is {size}, and was read as coordinates. If it holds travel times, put 0 on its diagonal.")
    return table.from_array(array, source, geographic=geographic)


def _is_pairs(found: Table, options: ReadOptions) -> bool:
    """A table of jobs, too, may have an origin and a duration. It needs coordinates or a matrix besides."""
    placed = found.coordinates or not roles.roles_in(found.columns, options.columns or {}).isdisjoint(roles.PLACE_ROLES)
    return options.matrix is None and not placed and pairs.recognises(found.columns)
