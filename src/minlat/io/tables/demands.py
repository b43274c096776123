"""What each stop takes of a vehicle's capacity."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, CellError, Numerals, is_number, listing
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column

LARGEST_LIKELY = 1e12  # above this a column headed "load" holds reference numbers
_WITH_MEASURE = re.compile(r"(.*\d)\s*(kgs?|lbs?|t|l|m3)", re.IGNORECASE)


def demands_of(reading: Reading, has_capacity: bool) -> list[float] | None:
    roles = reading.roles
    if "demand" not in roles.chosen:
        roles.take("demand", _needed(reading) if has_capacity else _guessed(reading))
    return amounts_in(reading, column) if (column := roles.taken.get("demand")) else None


def amounts_in(reading: Reading, column: Column) -> list[float]:
    reading.numerals = reading.numerals.including(column.cells)
    stated = shared_measure(column) or headings.heading(column.heading).measure
    reading.roles.take("demand", column, f"in {stated}" if stated else "")
    return reading.amounts("demand", column, "demand", parser(column, reading.numerals), 0)


def parser(column: Column, numerals: Numerals) -> Callable[[Any], float]:
    """It passes over a unit that all the cells share."""
    return (lambda cell: numerals.number(_bare(cell))) if shared_measure(column) else numerals.number


def _needed(reading: Reading) -> Column | None:
    roles = reading.roles
    sure = [name for group in headings.sure("demand", roles.free())[:1] for name in group]
    others = [name for name in headings.matching("demand", roles.free()) if holds_amounts(roles.column(name))]
    return roles.only("demand", [roles.column(name, name in sure) for name in dict.fromkeys([*sure, *others])])


def _guessed(reading: Reading) -> Column | None:
    """With no capacity, demands are only shown, so a column that merely looks like them must break nothing."""
    roles = reading.roles
    sure = [[roles.column(heading) for heading in group] for group in headings.sure("demand", roles.free())]
    found = sure[0] if sure else roles.likely("demand", holds_amounts)
    if len(found) == 1 and _are_amounts(
        found[0]._replace(cells=tuple(reading.of_customers(found[0].cells))), reading.numerals
    ):
        return found[0]
    if found:
        cause = "could each give the demands" if len(found) > 1 else "does not hold only amounts"
        reading.notes.append(f"No loads are shown, because {listing(column.heading for column in found)} {cause}.")
    return None


def holds_amounts(column: Column) -> bool:
    return column.mostly(lambda cell: is_number(_bare(cell)) or str(cell).startswith(("#", "=")))


def _are_amounts(column: Column, numerals: Numerals) -> bool:
    cells = list(map(_bare, column.cells)) if shared_measure(column) else column.cells
    number = numerals.including(cells).number
    with suppress(CellError):
        return all(cell in BLANKS or 0 <= number(cell) < LARGEST_LIKELY for cell in cells)
    return False


def shared_measure(column: Column) -> str | None:
    """The unit that follows the numbers, as in 12 kg, unless the cells and the heading have several."""
    texts = (cell for cell in set(column.cells) if type(cell) is str)
    found = {stated[2].lower().removesuffix("s") for cell in texts if (stated := _WITH_MEASURE.fullmatch(cell))}
    of_heading = (headings.heading(column.heading).measure or "").removesuffix("s")
    return found.pop() if len(found) == 1 and of_heading in ("", *found) else None


def _bare(cell: Any) -> Any:
    return stated[1] if type(cell) is str and (stated := _WITH_MEASURE.fullmatch(cell)) else cell
