"""`minlat.write_layout`: keep the options that a table was read with in its layout."""

import os
import re
from collections.abc import Mapping
from typing import Any

import msgspec

from minlat.errors import InputError
from minlat.io import corrections
from minlat.io import layout as layouts
from minlat.io.answers import remembered
from minlat.io.layout import TABLES, Column, Entry, Layout
from minlat.io.options import Continued, ReadOptions
from minlat.io.read import read_after
from minlat.io.roles import MEASURED
from minlat.io.tables.day.clock import shown
from minlat.io.tables.day.timetable import start_of
from minlat.io.tables.roles import heading_like
from minlat.io.write import replace_file
from minlat.model.details import Use
from minlat.model.problem import Problem
from minlat.questions import combined, listed
from minlat.spelling import Blank, option

_OPENING = """# How minlat reads the tables in this folder. A column is found by its heading.
# To be asked about one again, delete its line. `minlat layout FILE` shows how every column is read.
"""
_OF_ONE_DAY = re.compile(r"\d|day\b|\b(mon|tue|wed|thu|fri|sat|sun)\b", re.IGNORECASE)


def write_layout(source: Any, **options: Any) -> str:
    """Read `source` with these options of `read`, and keep them in its layout, so that it needs them no more.

    Returns the layout's path. That is `layout`, or else minlat.toml beside the source. What it held before stays.
    An answer that gives an address its place goes to the list of `places` instead.
    """
    return keep(read_for_layout(source, options), source, options)


def read_for_layout(source: Any, options: Mapping[str, Any]) -> Problem:
    """A layout that is named need not be there yet."""
    if (path := options.get("layout")) is not None and not os.path.lexists(os.path.expanduser(path)):
        options = {**options, "layout": os.devnull}
    return read_after(Continued(remembered=("map",)), source, options)


def keep(problem: Problem, source: Any, options: Mapping[str, Any]) -> str:
    """`options` are among those that `problem` was read with. The comments in an earlier layout stay."""
    import tomlkit

    if not (account := problem.details.account):
        raise InputError("a layout is for a table of stops, and this is none.")
    if not (path := layouts.place_of(source, options.get("layout"))):
        raise InputError(f"there is no file for the layout to lie beside. Give {option('layout', Blank('FILE'))}.")
    places, answers = corrections.split(options.get("answers"))
    if places:
        corrections.keep_beside(source, options.get("places"), places)
    options = {**options, "answers": answers}
    old = layouts.find_layout(None, path) if os.path.lexists(os.path.expanduser(path)) else Layout()
    document: Any = tomlkit.parse(old.text if old.text.strip() else _OPENING)
    document["format"] = layouts.FORMAT
    for table, keyword in TABLES.items():
        stored = getattr(old.stored, keyword)
        for name, column in _columns([use for use in account if use.table == table], table, options, stored).items():
            written = tomlkit.inline_table()
            written.update(msgspec.to_builtins(column))
            document.setdefault(keyword, tomlkit.table())[name] = (
                column.role if len(written) == 1 and isinstance(column.role, str) else written
            )
    words = combined({"words": old.stored.words}, {"words": options.get("words")})["words"]
    if words != old.stored.words:
        document["words"] = words
    headings = list(dict.fromkeys(use.column for use in account if use.table == "stops"))
    before = old.entry_for(headings, are_exact=True)
    entry = msgspec.to_builtins(_entry(before or Entry(headings), headings, options))
    if before is None:
        document.add(tomlkit.nl()).setdefault("tables", tomlkit.aot()).append(entry)
    else:
        document["tables"][old.stored.tables.index(before)].update(entry)
    layouts.parse(data := tomlkit.dumps(document).encode(errors="replace"), path)
    replace_file(path, data)
    return path


def _columns(
    account: list[Use], table: str, options: Mapping[str, Any], stored: Mapping[str, Any]
) -> dict[str, Column]:
    """Those that were chosen, or given a unit. minlat finds the others again by their headings, or asks."""
    columns: dict[str, Column] = {}
    units = options.get("units") or {}
    for use in account:
        unit = next((units[of] for of, roles in MEASURED[table].items() if of in units and use.role in roles), None)
        priority = options.get("priority") if use.role == "weight" else None
        if use.is_chosen or unit or priority:
            name = heading_like(use.column, stored) or use.column
            old = stored.get(name)
            old = old if isinstance(old, Column) and use.role in listed(old.role) else Column(use.role)
            role = [*listed(columns[name].role), use.role] if name in columns else use.role
            columns[name] = Column(role, unit or old.unit, priority or old.priority)
    return columns


def _entry(old: Entry, headings: list[str], options: Mapping[str, Any]) -> Entry:
    """A date, or a sheet that is named for a day, would make tomorrow's plan today's again."""
    given = remembered.stored(ReadOptions(**{name: each for name, each in options.items() if each is not None}), None)
    own = {name: given[name] for name in Entry.__struct_fields__ if name in given}
    if "start" in own and (start := start_of(options["start"])) is None:
        del own["start"]
    elif "start" in own and start and start.dates:
        own["start"] = shown(start.value)
    if _OF_ONE_DAY.search(re.sub(r"^sheet ?\d+$", "", own.get("sheet", ""), flags=re.IGNORECASE)):
        del own["sheet"]
    off = [role for role, names in given.get("columns", {}).items() if not listed(names)]
    own["without"] = [
        role for role in dict.fromkeys([*old.without, *off]) if role in off or role not in given.get("columns", {})
    ]
    own["answers"] = {**(old.answers or {}), **own.get("answers", {})} or None
    own["matrix_unit"] = given.get("units", {}).get("matrix", old.matrix_unit)
    return msgspec.structs.replace(old, headings=headings, **own)
