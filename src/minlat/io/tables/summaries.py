"""Rows that are about a table, and not in it: units, totals, remarks, and the breaks of a plan that is read again."""

import math
import re
from dataclasses import replace
from typing import Any

from minlat.io.tables import headings
from minlat.io.tables.cells import is_number, label, quoted
from minlat.io.tables.roles import Roles
from minlat.io.tables.table import Table
from minlat.io.units import TIME_UNITS
from minlat.questions import decide

OUR_COLUMNS = ("order", "stop", "arrival", "vehicle")  # of a plan that is read again as stops
MOST_SEARCHED = 20_000  # rows, from the end

_TOTAL = re.compile(
    r"((?:(?:grand|sub)\W?)?total(?:s|e?s|aux|ais)?|totaux|totais|sum|su[m]?m[ae]|soma|somme|gesamt(?:summe|ergebnis)?"
    r"|zwischensumme|sous-total|average|mean|mittelwert|moyenne|promedio)\b(.*)",
    re.IGNORECASE,
)
_OTHER_UNITS = "deg degree degrees ° grad dd decimal wgs84 kg t lb lbs l m km m3 m³ pcs hh:mm:ss"
_UNITS = frozenset([*TIME_UNITS, *_OTHER_UNITS.split(), "decimal degrees"])
_OUR_OTHERS = re.compile(r"(kind|start|leave|wait|early|late|reason|replan|promised)(_\w+)?|date|shift")
_LIKE_A_REMARK = re.compile(r"^\W|:|\S(\s\S+){3}")


def without_them(table: Table, *, is_fleet: bool = False) -> Table:
    """In a fleet a row may have nothing but a name, and would then be a vehicle that is bound by no rule."""
    columns = table.columns
    if columns.keys() >= {*OUR_COLUMNS, "kind"}:
        steps = enumerate(zip(columns["kind"], columns["stop"], strict=True))
        return table.without({row: "" for row, cells in steps if cells == ("break", "")})
    if table.coordinates or table.unit == "entry" or len(table.lines) < 2 or len(columns) < 2:
        return table
    rulers = [row for row, cells in _rows(table).items() if not any(any(map(str.isalnum, str(cell))) for cell in cells)]
    table = _with_units(table.without(dict.fromkeys(rulers, "")))
    rows = _rows(table)
    totals = {row: found for row, cells in rows.items() if (found := _total(cells))}
    lone = {row for row, cells in rows.items() if cells.count("") == len(cells) - 1}
    last = len(table.lines) - 1
    is_unnamed = rows[last][0] == "" and "" in rows[last][1:]
    sums = sum(map(_ends_in_sum, table.columns.values())) if last > 1 and (is_unnamed or last in totals) else 0
    totals |= {last: "whole"} if is_unnamed and sums else {}
    usual = [cells for row, cells in rows.items() if row not in totals and row not in lone]
    always = [at for at, cells in enumerate(zip(*usual, strict=True)) if "" not in cells]
    reasons = {}
    for row in sorted({*totals, *lone}) if usual else ():
        text = label(next((cell for cell in rows[row] if cell != ""), ""))
        is_sparse = 2 * sum(rows[row][at] == "" for at in always) >= max(len(always), 2)
        if row in totals and (is_sparse or (row == last and sums > 2)):
            reasons[row] = "it is a row of totals"
        elif (row == last and totals.get(row) == "whole") or (
            row in lone and len(always) > (1 if _LIKE_A_REMARK.search(text) else 2 if is_fleet else math.inf)
        ):
            kind, other = "a row of totals" if row in totals else "a remark", "vehicle" if is_fleet else "stop"
            labels = {"skip": f"It is {kind}", "plan": f"It is a {other}"}
            subject = " ".join(re.findall(r"[^\W\d_]+", text)[:3]) or "last"  # tomorrow's has other numbers
            evidence = f"the row {quoted(text)} looks like {kind}."
            if decide("odd-row", table.place(row), evidence, labels, subject=subject) != "plan":
                reasons[row] = f"it is {kind}"
    return table.without(reasons)


def not_ours(roles: Roles) -> list[str]:
    """The free columns, without what a plan adds to the stops' own, if the table is one."""
    if not roles.columns.keys() >= set(OUR_COLUMNS):
        return roles.free()
    ours = {name for name in roles.columns if name.startswith(OUR_COLUMNS) or _OUR_OTHERS.fullmatch(name)}
    if "kind" in roles.columns:
        ours.discard("vehicle (input)")  # in a working day, that is the stop's own rule
    return [name for name in roles.free() if name not in ours]


def _rows(table: Table) -> dict[int, tuple[Any, ...]]:
    first = max(0, len(table.lines) - MOST_SEARCHED)
    return dict(enumerate(zip(*(cells[first:] for cells in table.columns.values()), strict=True), first))


def _with_units(table: Table) -> Table:
    """A row of units under the headings becomes part of them, where they have none."""
    first = {heading: label(cells[0]).strip("()[]:- ") for heading, cells in table.columns.items()}
    name, *others = first.values()
    units, filled = sum(cell.casefold() in _UNITS for cell in others), sum(map(bool, others))
    fewest = 1 if name.casefold() in ("", "unit", "units") else 2  # a van's home may be called H
    if len(table.lines) < 2 or units < max(fewest, filled / 2) or any(map(is_number, first.values())):
        return table

    def headed(heading: str) -> str:
        both = f"{heading} ({first[heading]})"
        old, new = headings.heading(heading), headings.heading(both)
        adds = (new.time_unit or new.measure) and not (old.time_unit or old.measure)
        return both if adds and both not in first else heading

    table = table.without({0: "it is a row of units"})
    return replace(table, columns={headed(heading): cells for heading, cells in table.columns.items()})


def _total(cells: tuple[Any, ...]) -> str:
    """Empty unless one of the first cells is such a word, "whole" or "begun". A customer, too, may be called Total."""
    found = (_TOTAL.fullmatch(cell.strip("()[]: ")) for cell in cells[:3] if isinstance(cell, str))
    return next(("begun" if each[2] else "whole" for each in found if each), "")


def _ends_in_sum(column: tuple[Any, ...]) -> bool:
    try:
        *parts, total = (float(str(cell or 0).replace(",", ".")) for cell in column)
    except ValueError:
        return False
    return math.isfinite(total) and total > max(parts) and math.isclose(total, sum(parts), rel_tol=1e-6)
