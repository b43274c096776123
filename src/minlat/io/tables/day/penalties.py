"""What it costs to leave a stop out."""

import re
from typing import Any

from minlat.errors import warn
from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, CellError, folded, is_duration, is_number, quoted
from minlat.io.tables.day.timetable import matrix_units, warn_of_one_unit
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column, Roles
from minlat.io.tables.service import Travel
from minlat.io.units import SECONDS, TimeUnit
from minlat.spelling import option

_REQUIRED = (*BLANKS, "inf", "none", "n/a", "na", "required", "mandatory")
_MONEY = re.compile(r"[$€£¥]|\b(eur|usd|gbp|chf|brl)\b", re.IGNORECASE)


def penalties_of(reading: Reading, free: list[str], given: TimeUnit | None, travel: Travel) -> list[Any] | None:
    """None for a stop that is required. `given` is the unit option."""
    if (column := _column(reading.roles, free)) is None:
        return None
    if any(folded(cell) not in _REQUIRED for cell in column.sample()):
        reading.table.check_day()
    own = given or headings.heading(column.heading).time_unit
    unit = own if own and travel.in_seconds else SECONDS
    numerals = reading.numerals.including(column.cells)

    def parse(cell: Any) -> float | None:
        if folded(cell) in _REQUIRED:
            return None
        if is_duration(cell) and not travel.in_seconds:
            raise CellError(f"has a unit, but {travel.source} does not. Give {matrix_units()}.")
        return numerals.time(cell, unit)

    cells = ["" if row in reading.bases else cell for row, cell in enumerate(column.cells)]
    penalties = reading.parsed(cells, "penalty", parse)
    reading.used[column.heading] = "penalties"
    if not (prices := [price for price in penalties if price is not None]):
        return None
    taken = unit.name if travel.in_seconds else "the same unit as the travel times"
    reading.notes.append(f"A stop with a penalty may be left out. Penalties are weighted waiting, in {taken}.")
    subject = f"{reading.table.source}: the column {quoted(column.heading)}"
    if own and not travel.in_seconds:
        warn_of_one_unit(reading.table.source, column.heading, travel)
    elif not own and travel.stated not in (None, SECONDS) and any(map(is_number, cells)):
        cure = " or ".join(option("units", {"penalty": word}) for word in ("min", "s"))
        warn(f"{subject} has no unit, and was taken in seconds, as the cost is. State it, as {cure}.")
    elif not own and _MONEY.search(column.heading):
        warn(f"{subject} is money, but was taken as waiting, in {taken}. Write how much waiting each stop is worth.")
    if 2 * prices.count(0) > len(prices):
        warn(f"{subject} is mostly 0, which lets a stop be left out at no cost. If it must be served, empty the cell.")
    return penalties


def _column(roles: Roles, free: list[str]) -> Column | None:
    if "penalty" in roles.chosen:
        return roles.taken.get("penalty")
    columns = [roles.column(name, headings.plain(name) == "penalty") for name in headings.matching("price", free)]
    fitting = (column for column in columns if column.mostly(lambda cell: is_number(cell) or is_duration(cell)))
    return next((column for column in columns if column.is_sure), None) or next(fitting, None)
