"""Where each vehicle starts and ends: at a row of the stops, or at a place that becomes one."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from minlat.errors import InputError
from minlat.io.roles import HOME_ROLES
from minlat.io.tables import addresses, coordinates, headings
from minlat.io.tables.cells import BLANKS, is_number, label, listing, quoted
from minlat.io.tables.day import clock
from minlat.io.tables.day.crews import Crews
from minlat.io.tables.placing import Placing
from minlat.io.tables.roles import Column
from minlat.spelling import option

Point = tuple[float, float]
_BASES = ("home", "start", "end")


class Site(NamedTuple):
    """What the stops offer. `add` gives a point a row, from its proposed name and where it was given."""

    ids: tuple[Any, ...]
    geographic: bool | None  # None if the stops have no coordinates
    row_named: Callable[[Any], int | None]
    add: Callable[[Point, str, str], int]
    finder: Placing


def homes_of(crews: Crews, site: Site) -> tuple[list[int | None], list[int | None]]:
    """The row of each vehicle's start, and of its end. A home serves for whichever it lacks."""
    homes, starts, ends = (_places(crews, site, role) for role in _BASES)
    if site.finder and site.geographic and all(each is None for each in (*homes, *starts)):
        _ask_of_addresses(crews)
    starts, ends = (
        [home if own is None else own for own, home in zip(side, homes, strict=True)] for side in (starts, ends)
    )
    added: dict[Point, int] = {}

    def row_of(place: int | Point | None, vehicle: int, kind: str) -> int | None:
        if not isinstance(place, tuple):
            return place
        if place not in added:
            name = f"Vehicle {vehicle + 1}" if crews.ids[vehicle] is None else crews.ids[vehicle]
            kind = "home" if starts[vehicle] == ends[vehicle] else kind
            added[place] = site.add(place, f"{name} {kind}", crews.table.place(vehicle))
        return added[place]

    rows = [
        (row_of(start, vehicle, "start"), row_of(end, vehicle, "end"))
        for vehicle, (start, end) in enumerate(zip(starts, ends, strict=True))
    ]
    return [start for start, _ in rows], [end for _, end in rows]


def currents_of(crews: Crews, site: Site) -> dict[int, int]:
    """By the first row of each vehicle that says where it is now, the row of that place. Only replanning has any."""
    points, found = _points(crews, site, "current"), dict[object, tuple[int, int]]()
    if not crews.roles.options.continued.vehicles:
        for role in (role for role in crews.roles.taken if role.startswith("current_")):
            crews.roles.take(role, crews.roles.taken[role], "only replan uses it")
        return {}
    for row, point in enumerate(points):
        if point is not None and (name := crews.ids[row] or f"Vehicle {row + 1}") not in found:
            found[name] = row, site.add(point, f"{name} now", crews.table.place(row))
    return dict(found.values())


def pass_over(crews: Crews) -> None:
    """For a plan from the one depot."""
    for role in HOME_ROLES:
        crews.roles.take(role, next(iter(crews.find(role, _holds_no_times)), None), "not used, as depots are ignored")


def _places(crews: Crews, site: Site, role: str) -> list[int | Point | None]:
    """A cell that names no stop, such as an address, gives way to the coordinates beside it."""

    def named(cell: Any, heading: str = "") -> int | Point | None:
        if (row := site.row_named(label(cell))) is not None or is_number(cell):
            return row
        with suppress(InputError):
            return coordinates.given_place(cell, is_turned=bool(headings.matching("lonlat", [heading])))
        return None

    def fits(column: Column) -> bool:
        if any(named(cell) is not None for cell in column.sample()):
            return True
        if not column.is_sure and column.mostly(is_number) and headings.matching("fleet until", [column.heading]):
            return False
        return (
            (column.is_sure or not any(points) or can_find)
            and _holds_no_times(column)
            and not (all(crews.at_work(points)) or _are_hours(column))
        )

    points, can_find = _points(crews, site, role), bool(site.finder and site.geographic)
    places: list[int | Point | None] = list(points)
    column = crews.take(role, fits)
    texts = _addresses(crews, role, column) if can_find and not all(crews.at_work(points)) else []
    for row, text in enumerate(texts):
        cell = column.cells[row] if column else ""
        is_open = points[row] is None and row not in crews.absent and (cell in BLANKS or named(cell) is None)
        if is_open and (addresses.may_be_one(text) or (text and not cell)):
            places[row] = points[row] = site.finder.place(text, f"{crews.describe(row)}, its {role}")
    for row, cell in enumerate(column.cells if column else ()):
        if cell not in BLANKS and (place := named(cell, column.heading if column else "")) is not None:
            places[row] = place
        elif column and cell not in BLANKS and points[row] is None and row not in crews.absent:
            raise InputError(
                f"{crews.describe(row)}: its {role} {quoted(label(cell))} is not one of the stops, whose ids are "
                f"{listing(site.ids, 4)}. Give it a row there, or give its place as {role}_lat and {role}_lon."
                + f" To have an address found, give {option('map')}." * (not site.finder and addresses.may_be_one(cell))
                + " If it is a time, head the shift's columns from and until." * is_number(cell)
                + f" To plan without the column, give {option('fleet_columns', {'private': column.heading})}."
            )
    if column is None and all(crews.at_work(points)):
        crews.roles.take("address", next(iter(crews.find(role, _holds_no_times)), None))
    return places


def _addresses(crews: Crews, role: str, main: Column | None) -> list[str]:
    """By row. A column such as Address has the Town and the Postcode beside it for its parts."""
    roles = crews.roles
    parts = addresses.prefixed(roles, role) if roles.chosen.get(role, True) else []
    if main is not None and addresses.is_address(main.heading):
        parts += (each for each in addresses.take_columns(roles) if each.heading != main.heading)
    for column in parts:
        roles.take(role if main is None else "address", column)
    columns = {each.heading: each for each in (*parts, main) if each}
    return addresses.texts_of([columns[name] for name in roles.columns if name in columns])


def _ask_of_addresses(crews: Crews) -> None:
    """A driver's address need not be where the day starts."""
    roles = crews.roles
    if names := [name for name in roles.free() if addresses.is_address(name) and roles.column(name).sample()]:
        choices = [
            roles.giving("Each vehicle starts and ends there", home=names[0]),
            roles.giving("Each vehicle starts there", start=names[0]),
            roles.giving("Plan without it", private=names),
        ]
        if roles.options.other_columns is None:
            roles.ask("column", f"{roles.column(names[0]).shown()} is an address. What is it?", choices, names)


def _points(crews: Crews, site: Site, role: str) -> list[Point | None]:
    for axes in (("lat", "lon"), ("x", "y"))[:: -1 if site.geographic is False else 1]:
        columns = [crews.take(f"{role}_{axis}") for axis in axes]
        if not any(column and column.sample() for column in columns):
            continue
        if site.geographic is not None and site.geographic != (axes[0] == "lat"):
            theirs = "lat and lon" if site.geographic else "x and y"
            cause = f"its places are {' and '.join(axes)}, but those of the stops are {theirs}"
            raise InputError(f"{crews.table.source}: {cause}. Give both in the same way.")
        values = (
            crews.parsed(column, coordinates.PARSERS.get(axis, crews.numerals.number))
            for axis, column in zip(axes, columns, strict=True)
        )
        points: list[Point | None] = []
        for row, (first, second) in enumerate(zip(*values, strict=True)):
            if (first is None) != (second is None):
                given, missing = axes if second is None else axes[::-1]
                raise InputError(
                    f"{crews.describe(row)}: its {role} has {given} but no {missing}. Give {role}_{missing}."
                )
            points.append(None if first is None or second is None else (first, second))
        return points
    return [None] * len(crews.ids)


def _holds_no_times(column: Column) -> bool:
    """A column headed Start may say when, and not where."""
    return not column.mostly(lambda cell: clock.kind_of(cell) is clock.Kind.CLOCK)


def _are_hours(column: Column) -> bool:
    """Written as 08.30 or 0830."""
    return column.mostly(lambda cell: re.fullmatch(r"0\d[0-5]\d|\d\d?[.,][0-5]\d", str(cell)))
