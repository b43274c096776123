"""A layout: the TOML file that keeps a firm's answers, and the options that it gives to a table with its headings.

It is a stored format, so a field may be added with a default, but never renamed. It has none for a file or a server.
"""

import os
from collections.abc import Collection
from dataclasses import fields
from typing import Any, Literal

import msgspec

from minlat import limits
from minlat.errors import InputError
from minlat.io.options import ReadOptions
from minlat.io.roles import MEASURED, SEVERAL
from minlat.io.tables import headings
from minlat.io.tables.roles import heading_like
from minlat.io.text import Upload, decode, read_bytes
from minlat.questions import CARRIED, combined, listed

FORMAT = 1
NAME = "minlat.toml"
TABLES = {"stops": "columns", "fleet": "fleet_columns"}
KNOWN_SHARE = 2 / 3  # of the headings, for a table to be the one that an entry is about


class Part(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    pass


class Column(Part):
    role: str | list[str]
    unit: str | None = None
    priority: Literal["weight", "rank"] | None = None


class Entry(Part):
    """What holds for a whole table, and must not reach another that lies in the same folder."""

    headings: list[str]
    without: list[str] = []  # roles that are turned off
    depot: str | int | list[str | int] | None = None
    end: str | int | None = None
    objective: str | None = None
    start: str | None = None
    zone: str | None = None
    sheet: str | None = None
    matrix_sheet: str | None = None
    matrix_unit: str | None = None
    ignore: list[str] | None = None
    answers: dict[str, str] | None = None


class Stored(Part):
    format: int
    columns: dict[str, str | Column] = {}
    fleet_columns: dict[str, str | Column] = {}
    words: dict[str, str | list[str]] = {}
    tables: list[Entry] = []


class Layout(msgspec.Struct):
    """One with no `path` is empty."""

    path: str = ""
    text: str = ""
    stored: Stored = msgspec.field(default_factory=lambda: Stored(FORMAT))

    def entry_for(self, found: Collection[str], *, are_exact: bool) -> Entry | None:
        """The one with the most of these headings. Unless they `are_exact`, some of them may be cells."""
        keys = set(map(headings.plain, found)) if self.stored.tables else set()

        def share(entry: Entry) -> float:
            own = set(map(headings.plain, entry.headings))
            return len(own & keys) / max(len(own), len(keys) * KNOWN_SHARE if are_exact else 0, 1)

        best = max(self.stored.tables, key=lambda each: (share(each), len(each.headings)), default=None)
        return best if best is not None and share(best) >= KNOWN_SHARE else None


def place_of(source: Any, given: Any) -> str:
    """Empty if there is no file for it to lie beside."""
    if given is not None:
        return os.fspath(given)
    return os.path.join(os.path.dirname(source), NAME) if isinstance(source, str | os.PathLike) else ""


def find_layout(source: Any, given: Any) -> Layout:
    """One that is named must be there."""
    if isinstance(given, Upload):
        return parse(read_bytes(given), given.name)
    path = place_of(source, given)
    if given is None and not os.path.isfile(os.path.expanduser(path)):
        return Layout()
    return parse(read_bytes(path), path)


def parse(data: bytes, path: str) -> Layout:
    import tomllib

    if len(data) > limits.LARGEST_LAYOUT:
        raise InputError(f"{path}: this is larger than the limit of {limits.LARGEST_LAYOUT // 2**20} MB for a layout.")
    try:
        found = tomllib.loads(text := decode(data, path)) or {"format": FORMAT}
        if isinstance(version := found.get("format"), int) and version > FORMAT:
            raise InputError(
                f"{path}: this layout is in format {version}, and this minlat reads up to {FORMAT}. Upgrade minlat."
            )
        layout = Layout(path, text, msgspec.convert(found, Stored))
    except (tomllib.TOMLDecodeError, msgspec.ValidationError, RecursionError) as error:
        raise InputError(f"{path}: this is not a valid layout. {str(error)[:200]}.") from None
    try:  # a wrong role or unit is its own fault, whichever table it is read for
        for table, keyword in TABLES.items():
            for heading, column in getattr(layout.stored, keyword).items():
                ReadOptions(**_options_of(table, {heading: column}))
        for entry in layout.stored.tables:
            ReadOptions(**_entry_options(entry), matrix="" if entry.matrix_sheet else None)
        ReadOptions(words=layout.stored.words or None)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return layout


def applied(
    layout: Layout, given: ReadOptions, stops: Collection[str], fleet: Collection[str] = (), *, are_exact: bool = False
) -> ReadOptions:
    """The options that are `given` beat those of the layout. `stops` and `fleet` are the tables' headings."""
    if not layout.path:
        return given
    own = {each.name: getattr(given, each.name) for each in fields(given)}
    entry = layout.entry_for(stops, are_exact=are_exact)
    base = combined({} if entry is None else _entry_options(entry), {"words": layout.stored.words or None})
    base |= {"matrix_sheet": None} if given.matrix is None else {}
    for (table, keyword), found in zip(TABLES.items(), (stops, fleet), strict=True):
        matched = ((heading_like(name, found), column) for name, column in getattr(layout.stored, keyword).items())
        columns = {name: column for name, column in matched if name is not None}
        base = combined(base, _options_of(table, _left_by(own[keyword] or {}, columns, found)))
    lenient = [name for name in ("units", "priority") if name in base]
    continued = given.continued._replace(remembered=(*given.continued.remembered, *lenient))
    return ReadOptions(**combined(base, {**own, "continued": continued}))


def _left_by(chosen: Any, columns: dict[str, str | Column], found: Collection[str]) -> dict[str, str | Column]:
    """Those of a layout's columns that no option overrules, in the table's order.

    One whose role an option gives to another is private. An option that only repeats the role leaves the unit.
    """
    given = {heading_like(name, found): role for role in chosen for name in listed(chosen[role])}
    left: dict[str, str | Column] = {}
    for name in (name for name in found if name in columns):
        roles = _roles_of(columns[name])
        if name not in given:
            left[name] = "private" if any(role in chosen and role not in CARRIED for role in roles) else columns[name]
        elif given[name] in roles:
            left[name] = columns[name]
    return left


def _roles_of(column: str | Column) -> list[str]:
    return listed(column if isinstance(column, str) else column.role)


def _options_of(table: str, columns: dict[str, str | Column]) -> dict[str, Any]:
    """Two headings for one role are from different exports. Where both turn up, neither is settled."""
    by_role: dict[str, list[str]] = {}
    for name, column in columns.items():
        for role in _roles_of(column):
            by_role.setdefault(role, []).append(name)
    by_role = {role: names for role, names in by_role.items() if role in SEVERAL or not names[1:]}
    options: dict[str, Any] = {TABLES[table]: by_role or None}
    for role, column in ((role, columns[name]) for role, names in by_role.items() for name in names):
        if isinstance(column, Column):
            units = {of: column.unit for of, roles in MEASURED[table].items() if role in roles and column.unit}
            options = combined(options, {"units": units or None, "priority": column.priority})
    return options


def _entry_options(entry: Entry) -> dict[str, Any]:
    options = msgspec.structs.asdict(entry)
    del options["headings"]
    options["columns"] = dict.fromkeys(options.pop("without"), "")
    options["units"] = {"matrix": unit} if (unit := options.pop("matrix_unit")) else None
    return {name: value for name, value in options.items() if value not in (None, {})}
