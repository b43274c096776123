"""`minlat.read`: find the stops and the travel times in a source, and hand each to its reader."""

import datetime
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any, Literal, NamedTuple

import numpy as np

from minlat import limits
from minlat.errors import InputError, gathered_warnings
from minlat.io import assemble, dialects, finding, sources, traffic
from minlat.io.addresses.locator import Locator
from minlat.io.addresses.places import path_of as places_of
from minlat.io.answers import remembered
from minlat.io.layout import Layout, applied, find_layout
from minlat.io.matrices import matrix as matrices
from minlat.io.matrices import pairs
from minlat.io.matrices import sheet as matrix_sheet
from minlat.io.matrices.matrix import Matrix
from minlat.io.options import Continued, Priority, Profile, ReadOptions, Unneeded
from minlat.io.roles import PLACE_ROLES
from minlat.io.tables import addresses, roles, summaries, table
from minlat.io.tables.cells import CellError, Numerals, is_duration
from minlat.io.tables.day import fleet_source
from minlat.io.tables.placing import Placing
from minlat.io.tables.service import spelt_out
from minlat.io.tables.sheets import SAMPLE_ROWS
from minlat.io.tables.stops import Stops
from minlat.io.tables.table import Table
from minlat.io.text import FILE_TYPES, is_same_file, name_of, stem_of
from minlat.io.units import HOURS
from minlat.model.labels import is_frame
from minlat.model.plan.promises import checked_promise
from minlat.model.problem import Objective, Problem, with_collected, with_details
from minlat.model.stops import StopId
from minlat.model.travel import Rounding
from minlat.questions import Draft, answer_to, decide, drafting
from minlat.spelling import option

_ZONE = re.compile(r"[ \[]([A-Za-z]+(?:/[A-Za-z][\w+-]*){1,2})\]?$")
MOST_HEADINGS = 500  # of a row, that a layout is first matched against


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
    columns: Mapping[str, str | list[str]] | None = None,
    units: Mapping[str, str] | None = None,
    priority: Priority | None = None,
    sheet: str | None = None,
    matrix_sheet: str | None = None,
    fleet: Any = None,
    start: str | datetime.time | datetime.date | None = None,
    driving_weight: float | None = None,
    allow_late: bool | None = None,
    ignore: Iterable[str] | str | None = None,
    map: str | os.PathLike[str] | None = None,
    profile: Profile | None = None,
    open_depots: int | None = None,
    fleet_columns: Mapping[str, str | list[str]] | None = None,
    other_columns: Literal["private"] | None = None,
    words: Mapping[str, str | list[str]] | None = None,
    answers: Mapping[str, str] | None = None,
    zone: str | None = None,
    layout: str | os.PathLike[str] | None = None,
    days: int | None = None,
    promise: str | datetime.timedelta | None = None,
    traffic: str | Iterable[str | tuple[Any, Any, float]] | Mapping[str, float] | None = None,
    collected: bool | None = None,
    closed: str | tuple[float, float] | Iterable[str | tuple[float, float]] | None = None,
    places: Any = None,
    geocoder: str | None = None,
    geocoder_rate: float | None = None,
) -> Problem:
    """Read a problem from a path, a file's bytes, an array, a DataFrame or a list of dicts. Its `notes` say how.

    A file is a table of stops (CSV, a workbook, GeoJSON, KML, GPX), travel times (a matrix, a list of pairs, a
    router's saved reply) or a benchmark (TSPLIB, CVRPLIB, TRP). A dict is a problem in minlat's own form, as an answer
    holds it, or in VROOM's. An option that cannot apply is an InputError. So is input that can be read in several
    ways: the error then has `questions`, and each of their choices has the options that give it.

    depot: an id, or the (latitude, longitude) of a depot that is no row of the table. With a list of those, each
        vehicle that has no start of its own leaves from whichever serves best.
    open_depots: routes start from at most so many places.
    vehicles, capacity: they override a CVRPLIB file's own.
    matrix, map, osrm, speed: a table's travel times come from one of these. They are a path, an array or a DataFrame;
        the path of an OpenStreetMap extract; the address of a server; and km/h in a straight line.
    profile: how the vehicles travel on the map: by car, which is the default, by bike or on foot.
    closed: the (latitude, longitude) of a stretch of road on the map that is shut, or a list of those.
    places, map, geocoder: where addresses are looked up, as `locate` says. Beside another source of travel times, a
        map serves only for that.
    columns, fleet_columns: map a role, such as service or private, to a heading, a list of them, or "" for none.
    other_columns: with "private", no column is asked about.
    words: what the firm's own words mean, as in {"on-hold": "Awaiting parts"}.
    answers: those to questions that have no option of their own, as in {"hidden-rows": "skip"}.
    layout: the file that keeps such answers. By default it is minlat.toml beside the source.
    zone: the local time zone, such as "Europe/Paris", for times that are written in UTC, and for
        days on which the clocks change.
    units: the unit of bare numbers, as in {"service": "min", "matrix": "s"}. It may also be that of the windows,
        the shifts, the break, the penalty, the sla, the ride or the reload.
    priority: with "rank", 1 is the most urgent. With "weight", a higher number is.
    sheet, matrix_sheet: the names of the worksheets to read.
    fleet: the vehicles, as a path, a DataFrame or a list of Vehicle. The path may be the stops' own workbook.
    start: the clock time at which the day starts, such as "8:00"; or its date; or both, and a zone.
    days: how many to plan. By default they are those that the fleet has dates for, or else one.
    promise: the length of the arrival window that each customer is to get, such as "2h".
    traffic: spans in which driving takes longer, as in ["7:30-9:30=1.6"].
    collected: a job's load is collected for the depot, unless its row says otherwise. By default it is delivered.
    driving_weight: each unit of driving costs as much as so many customers' waiting.
    allow_late: a stop may be served after its window, rather than be left out.
    ignore: rules of the file to plan without: windows, service, skills, penalties, depots or fleet.
    """
    keywords = dict(locals())
    return read_after(Continued(), keywords.pop("source"), keywords)


def read_after(continued: Continued, source: Any, keywords: Mapping[str, Any]) -> Problem:
    """`keywords` are those of `read`."""
    ignore = keywords.get("ignore")
    if isinstance(ignore, Iterable):
        ignore = [ignore] if isinstance(ignore, str) else list(ignore) or None
    keywords = {name: None if isinstance(each, Mapping) and not each else each for name, each in keywords.items()}
    keywords |= _start_and_zone(keywords) | {"ignore": ignore, "traffic": traffic.as_texts(keywords.get("traffic"))}
    keywords["closed"] = _closures(keywords.get("closed"))
    try:
        return _read_under(ReadOptions(continued=continued, **keywords), source)
    except Unneeded as unneeded:
        return read_after(continued, source, keywords | {unneeded.name: None})


def _read_under(options: ReadOptions, source: Any) -> Problem:
    layout = find_layout(source, options.layout)
    with gathered_warnings() as warnings, drafting(options.answers) as draft:
        problem = _read(source, options, layout, draft)
        if options.promise is not None:
            problem = replace(problem, promise=_promise(options.promise, problem))
        if options.traffic is not None:
            problem = traffic.with_traffic(problem, options.traffic)
        if options.collected and all(use.role != "collected" for use in problem.details.account):
            problem = with_collected(problem, True)
    given = (
        source,
        layout.path or None,
        places_of(options.places, source),
        *(getattr(options, name) for name in remembered.FILES),
    )
    files = tuple(os.path.realpath(os.path.expanduser(each)) for each in given if isinstance(each, str | os.PathLike))
    return with_details(problem, warnings=tuple(warnings), options=remembered.stored(options, source), files=files)


def _start_and_zone(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """A start may name its zone, as in 2027-03-26 08:00 Europe/London."""
    start = keywords.get("start")
    if isinstance(start, datetime.datetime) and (name := getattr(start.tzinfo, "key", None)):
        return {"zone": keywords.get("zone") or name}
    if isinstance(start, str) and (found := _ZONE.search(start[-60:])):
        return {"start": start.removesuffix(found[0]).strip(), "zone": keywords.get("zone") or found[1]}
    return {}


def _closures(given: Any) -> list[str] | None:
    """As texts, which an answer can keep. The word none opens the roads that an earlier plan had shut."""
    listed = [] if given is None else [given] if isinstance(given, str) or not np.iterable(given) else list(given)
    listed = [listed] if len(listed) == 2 and all(isinstance(each, Real) for each in listed) else listed
    limits.check_closures(len(listed))
    texts = (",".join(map(str, each)) if np.ndim(each) == 1 else str(each) for each in listed)
    return [text for text in texts if text.strip().casefold() != "none"] or None


def _promise(given: Any, problem: Problem) -> float:
    typed = option("promise", str(given)[:40])
    if problem.clock.start is None:
        raise InputError(f"{typed} needs times by the clock. Say when the day starts, with {option('start', '8:00')}.")
    if not is_duration(given := spelt_out(given)):
        raise InputError(f"{typed} is no length of time. Write it as in 2h or 90min.")
    try:
        return checked_promise(Numerals("", [], None).time(given, HOURS))
    except CellError as error:
        raise InputError(f"{typed} {error}") from None


def _read(source: Any, given: ReadOptions, layout: Layout, draft: Draft) -> Problem:
    content, called = source if isinstance(source, Named) else sources.load(source, given.sheet)
    name = stem_of(called) if isinstance(source, FILE_TYPES) else ""
    if isinstance(content, str | dict) and (problem := dialects.whole_problem(content, called, given)) is not None:
        given.refuse("days", because=f"{called} states its own shifts")
        given.refuse_addresses(because=f"{called} has no addresses")
        return problem
    content = sources.parsed(content, called)
    # Which row has the headings is not known yet, so for now the layout is matched against all that could be.
    options = applied(layout, given, possible_headings(content))
    draft.answer(options.answers or {})
    if _is_workbook(content):
        if given.sheet is None and options.sheet in (sheet.name for sheet in content):
            return _read(source, replace(given, sheet=options.sheet), layout, draft)
        given, options = _with_own_sheets(source, given), _with_own_sheets(source, options)
    found, vehicles = _tables(source, content, called, given, options)
    if isinstance(found, Table) and _is_pairs(found, given):
        found = pairs.parse(found, given.unit("matrix"))
    if isinstance(found, Matrix):
        return assemble.from_matrix(found.in_unit(given), vehicles, given, name)
    limits.check_lowered(len((found := summaries.without_them(found)).lines))
    vehicles = vehicles and summaries.without_them(vehicles, is_fleet=True)
    options = applied(layout, given, found.columns, vehicles.columns if vehicles else (), are_exact=True)
    stops = Stops(found, options, vehicles, Placing(Locator(options, source), options))
    times = None if options.matrix is None else dialects.matrix_for(stops.ids, options)
    problem = assemble.from_stops(stops, times, options, name)
    return with_details(problem, layout=layout.path if layout.entry_for(found.columns, are_exact=True) else "")


def tables_in(source: Any, options: ReadOptions) -> tuple[Table | Matrix, Table | None]:
    """The stops and any fleet of one file, with no role given to a column yet."""
    content, called = sources.load(source, options.sheet)
    content = sources.parsed(content, called)
    options = _with_own_sheets(source, options) if _is_workbook(content) else options
    return _tables(source, content, called, options, options)


def _is_workbook(content: Any) -> bool:
    return isinstance(content, list) and bool(content[0].name)


def _tables(
    source: Any, content: Any, called: str, given: ReadOptions, options: ReadOptions
) -> tuple[Table | Matrix, Table | None]:
    """The `options` are those `given`, with a layout's."""
    vehicles, own_sheet = _fleet_for(source, content, given) or (None, None)
    if own_sheet is not None:
        content = [sheet for sheet in content if sheet.name != own_sheet]
    return stops_or_matrix(content, called, options), vehicles


def possible_headings(content: Any) -> set[str]:
    if isinstance(content, list):
        return {
            cell
            for sheet in content
            for row in sheet.rows[:SAMPLE_ROWS]
            for cell in row.cells[:MOST_HEADINGS]
            if isinstance(cell, str)
        }
    return set(map(str, content.columns)) if isinstance(content, Table) or is_frame(content) else set()


def _with_own_sheets(source: Any, options: ReadOptions) -> ReadOptions:
    """An answer may say that the workbook holds the fleet, or the travel times."""
    if answer_to("fleet-sheet") == "use" and options.fleet is None:
        options = replace(options, fleet=source)
    if answer_to("matrix-sheet") == "use" and not options.states_times:
        options = replace(options, matrix=source)
    return options


def _fleet_for(source: Any, content: Any, options: ReadOptions) -> fleet_source.FleetTable | None:
    """`content` is that of the stops' file, which the fleet may share."""
    if options.fleet is None or options.ignores("fleet"):
        return None
    if isinstance(options.fleet, Table):
        return fleet_source.from_content(options.fleet, options.fleet.source, is_shared=False, stops_sheet=None)
    if is_frame(options.fleet):
        return fleet_source.from_content(options.fleet, "the fleet DataFrame", is_shared=False, stops_sheet=None)
    if not isinstance(options.fleet, (*FILE_TYPES, bytes)):
        return fleet_source.from_list(options.fleet)
    is_shared, called = is_same_file(source, options.fleet) or source is options.fleet, "the fleet"
    if not is_shared or options.sheet is not None:
        content, called = sources.load(options.fleet, None, "fleet's ")
    elif not isinstance(options.fleet, bytes):
        called = name_of(options.fleet)
    content = sources.parsed(content, called)
    return fleet_source.from_content(content, called, is_shared=is_shared, stops_sheet=options.sheet)


def stops_or_matrix(content: Any, source: str, options: ReadOptions) -> Table | Matrix:
    if isinstance(content, Table | Matrix):
        return content
    if isinstance(content, np.ndarray):
        return _from_array(content, source, options)
    if is_frame(content):
        return _from_frame(content, source, options)
    chosen, unit = options.chosen, options.unit("matrix")
    if (sheet := finding.stops_sheet(content, options)) is not None:
        return table.from_sheet(sheet, chosen)
    sheet = finding.times_sheet(content, "sheet")
    if options.matrix is None and finding.lists_pairs(sheet):
        return pairs.from_sheet(sheet, unit)
    if matrix_sheet.recognises(sheet):
        return matrix_sheet.parse(sheet, set(), unit)
    return addresses.table_in(sheet, chosen) if options.finds_addresses else table.from_sheet(sheet, chosen)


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
            evidence = f"it is {size}, so it could be travel times. If it is, put 0 on its diagonal."
            decide("diagonal", source, evidence, "It holds coordinates")
    return table.from_array(array, source, geographic=geographic)


def _is_pairs(found: Table, options: ReadOptions) -> bool:
    """A table of jobs, too, may have an origin and a duration. It needs coordinates or a matrix besides."""
    placed = found.coordinates or not roles.roles_in(found.columns, options.chosen).isdisjoint(PLACE_ROLES)
    return options.matrix is None and not placed and pairs.recognises(found.columns)
