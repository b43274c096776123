"""The sections of a VRPLIB file that have a row for each vehicle: its capacity, its depots and its customers."""

from dataclasses import replace
from typing import Any, NamedTuple

from minlat import limits
from minlat.errors import InputError
from minlat.io.benchmarks.sections import Document, Line, Section, error_at
from minlat.model.shifts import Vehicle
from minlat.model.stops import Rows
from minlat.spelling import option

CAPACITIES, DEPOTS, CLIENTS = "CAPACITY_SECTION", "VEHICLES_DEPOT_SECTION", "VEHICLES_ALLOWED_CLIENTS_SECTION"
DURATION, RELOADS, MOST_RELOADS = "VEHICLES_MAX_DURATION", "VEHICLES_RELOAD_DEPOT_SECTION", "VEHICLES_MAX_RELOADS"


class ListedFleet(NamedTuple):
    """`skills` are the stops', by row. `source` is the first section that lists the vehicles."""

    vehicles: list[Vehicle]
    lines: list[int]
    skills: list[list[str]] | None
    source: str


class _Row(NamedTuple):
    line: int
    numbers: list[Any]


def read(document: Document, rows: Rows, measures: tuple[str, ...]) -> ListedFleet | None:
    """`rows.bases` are the depots. With no `measures` of demand, the file's capacities are not wanted."""
    try:
        names = CAPACITIES, DEPOTS, CLIENTS, RELOADS, f"{MOST_RELOADS}_SECTION"
        wanted = [document.filled(name) for name in names if measures or name != CAPACITIES]
        tables = {section.name: _by_vehicle(section) for section in wanted if section is not None}
        if not tables:
            return None
        source, first = next(iter(tables.items()))
        _check_same_vehicles(document, tables, source)
        vehicles = [_vehicle(document, number, tables, rows, measures) for number in first]
    except InputError as error:
        raise InputError(f"{error} To plan with vehicles that are alike, give {option('ignore', 'fleet')}.") from None
    if limits_duration(document):
        vehicles = [replace(vehicle, max_hours=document.number(DURATION) or None) for vehicle in vehicles]
    skills = None
    if CLIENTS in tables:
        anyone = frozenset.intersection(*(frozenset(vehicle.skills) for vehicle in vehicles))
        vehicles = [replace(vehicle, skills=set(vehicle.skills) - anyone) for vehicle in vehicles]
        skills = [[] if _access(node) in anyone else [_access(node)] for node in rows.ids]
    return ListedFleet(vehicles, [row.line for row in first.values()], skills, source)


def limits_duration(document: Document) -> bool:
    """Only vehicles that are listed can be given that limit."""
    return DURATION in document.headers and any(map(document.filled, (DEPOTS, CLIENTS, RELOADS)))


def _access(node: object) -> str:
    """The skill that stands for being allowed to serve a node."""
    return f"access to node {node}"


def _by_vehicle(section: Section) -> dict[int, _Row]:
    """In the order of their numbers. Rows may differ in length."""
    try:
        limits.check_vehicles(len(section.lines))
    except InputError as error:
        raise error_at(section.source, section.start, str(error)) from None
    table: dict[int, _Row] = {}
    for line in section.lines:
        number, *numbers = _numbers(section, line)
        if not isinstance(number, int):
            raise error_at(section.source, line.number, f"the vehicle number {number} is not a whole number.")
        if (earlier := table.setdefault(number, _Row(line.number, numbers)).line) != line.number:
            cause = f"vehicle {number} is already on line {earlier}. Give each vehicle its own number."
            raise error_at(section.source, line.number, cause)
    return dict(sorted(table.items()))


def _numbers(section: Section, line: Line) -> list[Any]:
    numbers = replace(section, lines=[line]).numbers().tolist()
    return [int(number) if number == int(number) else number for number in numbers]


def _check_same_vehicles(document: Document, tables: dict[str, dict[int, _Row]], source: str) -> None:
    everyone = {number for table in tables.values() for number in table}
    for name, table in tables.items():
        for number in sorted(everyone - table.keys())[:1]:
            cause = f"{name} has no row for vehicle {number}. Is the file cut short? If not, add one."
            raise error_at(document.source, document.sections[name].last, cause)
    if (stated := document.number("VEHICLES")) not in (None, len(everyone)):
        cause = f"VEHICLES is {stated:g}, but {source} lists {len(everyone)}"
        raise document.error("VEHICLES", f"{cause}. Is the file cut short? If not, correct VEHICLES.")


def _vehicle(
    document: Document, number: int, tables: dict[str, dict[int, _Row]], rows: Rows, measures: tuple[str, ...]
) -> Vehicle:
    vehicle = Vehicle(number)
    if CAPACITIES in tables:
        line, room = tables[CAPACITIES][number]
        if len(room) != len(measures):
            cause = f"vehicle {number} needs a capacity for each column of demands, {len(measures)} in all"
            raise error_at(document.source, line, f"{cause}, but has {len(room)}. Mend the row.")
        vehicle = replace(vehicle, capacity=dict(zip(measures, room, strict=True)))
    if DEPOTS in tables:
        line, nodes = tables[DEPOTS][number]
        if len(nodes) != 1 or rows.by_id.get(str(nodes[0])) not in rows.bases:
            raise error_at(document.source, line, f"vehicle {number} needs one of the nodes of DEPOT_SECTION.")
        vehicle = replace(vehicle, start=nodes[0])
    if CLIENTS in tables:
        line, nodes = tables[CLIENTS][number]
        for node in (node for node in nodes if str(node) not in rows.by_id):
            raise error_at(document.source, line, f"vehicle {number} may serve node {node}, but there is no such node.")
        vehicle = replace(vehicle, skills=set(map(_access, nodes)))
    if RELOADS in tables:
        line, nodes = tables[RELOADS][number]
        for node in (node for node in nodes if rows.by_id.get(str(node)) not in rows.bases):
            raise error_at(document.source, line, f"vehicle {number} may reload at node {node}, which is no depot.")
        own = tables.get(f"{MOST_RELOADS}_SECTION", {}).get(number)
        most = own.numbers[0] if own and own.numbers else document.number(MOST_RELOADS)
        trips = None if most is None else int(most) + 1 if most % 1 == 0 else most
        vehicle = replace(vehicle, reload=nodes or False, max_trips=trips)  # type: ignore[arg-type]
    return vehicle
