"""`minlat.locate`: give a sheet's addresses their coordinates, and plan nothing."""

import io
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from minlat import limits
from minlat.errors import InputError
from minlat.geo.addresses.matches import Match
from minlat.io import corrections, sources
from minlat.io.addresses.locator import Locator
from minlat.io.addresses.places import path_of
from minlat.io.answers.csv import guarded_csv
from minlat.io.layout import applied, find_layout
from minlat.io.options import ReadOptions
from minlat.io.read import possible_headings, stops_or_matrix
from minlat.io.tables import addresses, coordinates, placing
from minlat.io.tables.cells import BLANKS, listing, parse_cells
from minlat.io.tables.placing import GIVEN, Place
from minlat.io.tables.roles import Column, Roles, choice
from minlat.io.tables.table import Table
from minlat.io.text import is_same_file, suffix_of
from minlat.io.write import replace_file
from minlat.model import checks
from minlat.questions import drafting, insist
from minlat.spelling import option
from minlat.views.columns import plain_cell

_AXES = ("lat", "lon")


class Part(NamedTuple):
    """One address in each row: a stop's own, its pickup's, or a vehicle's home. The new columns have its `prefix`."""

    prefix: str
    matches: list[Match]
    headings: tuple[str, str, str]  # for its latitude, its longitude and its match


class Located(NamedTuple):
    """`kept` is the list of places, if `corrected` ones were added to it."""

    table: Table
    parts: list[Part]
    corrected: int = 0
    kept: str = ""


def locate(
    source: Any,
    *,
    map: str | os.PathLike[str] | None = None,
    places: Any = None,
    geocoder: str | None = None,
    geocoder_rate: float | None = None,
    columns: Mapping[str, str | list[str]] | None = None,
    sheet: str | None = None,
    answers: Mapping[str, str] | None = None,
    layout: str | os.PathLike[str] | None = None,
    output: str | os.PathLike[str] | None = None,
) -> list[Match]:
    """A Match for each address of a list of texts, or for each row of a table that `read` takes.

    They are looked up in these, until one is sure. A row that has coordinates keeps them.

    places: the firm's own list of addresses or postcodes with coordinates: a path, a DataFrame, or a mapping of texts
        to (latitude, longitude). By default it is minlat-places.csv beside the source, if that is there.
    map: the path of an OpenStreetMap extract.
    geocoder: a service and its server, as in "nominatim=http://127.0.0.1:8080". Only this sends addresses away.
    geocoder_rate: the most requests that it takes in a second. The default is 1.
    answers: as in {"address:12 Mill Lane": "52.2,0.13"}. Such a correction is kept in the list of places.
    output: a .csv or .xlsx file for the table, with lat, lon and match added.
    """
    keywords = dict(locals())
    return located(keywords.pop("source"), keywords.pop("output"), keywords).parts[0].matches


def located(source: Any, output: Any, keywords: Mapping[str, Any]) -> Located:
    own: dict[str, Any] = {name: each for name, each in keywords.items() if not isinstance(each, Mapping) or each}
    given = ReadOptions(**own)
    _check_output(output, source, given)
    with drafting({"new-places": "yes", **(given.answers or {})}) as draft:
        table, options = _table(source, given)
        draft.answer(options.answers or {})
        if not (locator := Locator(options, source)):
            ways = f"{option('map')}, {option('places')} or {option('geocoder')}"
            raise InputError(f"say where to find the addresses, with {ways}.")
        parts = list(_parts(table, options))
        insist()
        moved = {text: place for part in parts for text, place in _filled_in(table, part)}
        parts = [_looked_up(table, part, locator) for part in parts]
    moved |= corrections.split(given.answers)[0]
    kept = corrections.keep_beside(source, given.places, moved) if moved and path_of(given.places, source) else ""
    if output is not None:
        replace_file(output, _written(_rows(table, parts), suffix_of(os.fspath(output))))
    return Located(table, parts, len(moved), kept)


def _check_output(output: Any, source: Any, options: ReadOptions) -> None:
    if output is not None:
        if os.path.splitext(name := checks.path_text("the output", output))[1].lower() not in (".csv", ".xlsx"):
            raise InputError(f"{name}: the sheet can be written as .csv or .xlsx. End its name with one of those.")
        if any(is_same_file(output, each) for each in (source, options.map, path_of(options.places, source))):
            raise InputError(f"{name}: this would replace a file that is read. Choose another name.")


def _table(source: Any, given: ReadOptions) -> tuple[Table, ReadOptions]:
    if (
        not isinstance(source, str | bytes | Mapping)
        and getattr(source, "ndim", 1) == 1
        and hasattr(source, "__iter__")
    ):
        source = list(source)
        if not any(isinstance(each, Mapping) for each in source):
            source = [{"address": each} for each in source]
            limits.check_stops(len(source), "the list")
            if not source:
                raise InputError("the list has no addresses.")
    content, called = sources.load(source, given.sheet)
    content, layout = sources.parsed(content, called), find_layout(source, given.layout)
    options = applied(layout, given, possible_headings(content))
    if isinstance(content, list) and given.sheet is None and options.sheet in (each.name for each in content):
        return _table(source, replace(given, sheet=options.sheet))
    if not isinstance(table := stops_or_matrix(content, called, replace(options, places=options.places or "")), Table):
        raise InputError(f"{called} is a table of travel times, and has no addresses.")
    return table, applied(layout, given, table.columns, are_exact=True)


def _parts(table: Table, options: ReadOptions) -> Iterator[Part]:
    """Only the places that the table has already are in their matches."""
    roles, others = Roles(table.columns, table.source, options, "columns"), []
    for owner in addresses.PREFIXES:
        if columns := addresses.columns_of(roles, f"{owner}_address") or addresses.prefixed(roles, owner):
            meaning = owner if owner == "pickup" else f"fleet {owner}"
            north, east = (roles.first(f"{owner}_{axis}", f"{meaning} {axis}") for axis in _AXES)
            for column in columns:
                roles.take(owner, column)
            others.append(_part(table, roles, f"{owner}_", columns, _in_two(table, north, east)))
    if not table.coordinates:
        coordinates.take_columns(roles, are_needed=True)
    if columns := addresses.take_columns(roles):
        yield _part(table, roles, "", columns, _own_places(table, roles))
    elif not others:
        placing.ask_which(roles)
        cause = f"none of the columns {listing(table.columns)} is an address"
        raise InputError(f"{table.source}: {cause}. Name it with {choice('address')}.")
    yield from others


def _part(table: Table, roles: Roles, prefix: str, columns: list[Column], places: list[Place | None]) -> Part:
    """A column of matches that an earlier run wrote is used again. One of the firm's own keeps its heading."""
    north, east = (
        roles.taken[role].heading if role in roles.taken else role for role in (prefix + each for each in _AXES)
    )
    heading = f"{prefix}match"
    while not {*placing.KINDS, ""}.issuperset(kinds := table.columns.get(heading, [""] * len(places))):
        heading = f"address {heading}"
    rows = zip(addresses.texts_of(columns), places, kinds, strict=True)
    matches = [
        Match(text, *place, kind or GIVEN) if place else Match(text, reason="it is empty") for text, place, kind in rows
    ]
    return Part(prefix, matches, (north, east, heading))


def _own_places(table: Table, roles: Roles) -> list[Place | None]:
    if not coordinates.has_degrees(roles) and not table.coordinates:
        return [None] * len(table.lines)
    empty = dict.fromkeys(coordinates.placeless(roles), (0.0, 0.0))
    axes = table.coordinates or coordinates.axes_of(roles, table.place, empty)
    found = _in_two(table, *(Column(axis, axes[axis]) if axis in axes else None for axis in _AXES))
    return [None if row in empty else place for row, place in enumerate(found)]


def _in_two(table: Table, north: Column | None, east: Column | None) -> list[Place | None]:
    def parsed(column: Column, axis: str) -> list[float | None]:
        return parse_cells(
            column.cells,
            lambda cell: None if cell in BLANKS else coordinates.PARSERS[axis](cell),
            lambda row: f"{table.place(row)}: the {column.heading}",
        )

    if north is None or east is None:
        return [None] * len(table.lines)
    return [
        None if lat is None or lon is None else (lat, lon)
        for lat, lon in zip(parsed(north, "lat"), parsed(east, "lon"), strict=True)
    ]


def _filled_in(table: Table, part: Part) -> Iterator[tuple[str, Place]]:
    """In a sheet that an earlier run wrote, the addresses that have a place and no match."""
    for match, kind in zip(part.matches, table.columns.get(part.headings[2], ()), strict=False):
        if match.address and match.lat is not None and match.lon is not None and not kind:
            yield match.address, (match.lat, match.lon)


def _looked_up(table: Table, part: Part, locator: Locator) -> Part:
    texts = {row: each.address for row, each in enumerate(part.matches) if each.address and each.lat is None}
    for row, text in texts.items():
        addresses.check_length(text, table.place(row))
    found = dict(zip(texts, locator(list(texts.values())), strict=True))
    return part._replace(matches=[found[row].match if row in found else each for row, each in enumerate(part.matches)])


def _rows(table: Table, parts: Sequence[Part]) -> list[Sequence[Any]]:
    columns = {heading: list(map(plain_cell, cells)) for heading, cells in table.columns.items()}
    for part in parts:
        for heading, field in zip(part.headings, ("lat", "lon", "match"), strict=True):
            columns[heading] = [getattr(each, field) for each in part.matches]
    return [list(columns), *zip(*columns.values(), strict=True)]


def _written(rows: list[Sequence[Any]], suffix: str) -> bytes:
    if suffix == ".csv":
        return guarded_csv(rows)
    import xlsxwriter

    from minlat.io.answers.xlsx_cells import write_cell

    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                write_cell(sheet, number, column, cell)
    return file.getvalue()
