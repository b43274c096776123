"""What each stop takes of a vehicle's capacity."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from minlat.errors import InputError, warn
from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, CellError, Numerals, is_number, listing, quoted
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column, choice

LARGEST_LIKELY = 1e12  # above this a column headed "load" holds reference numbers
_WITH_MEASURE = re.compile(r"(.*\d)\s*(kgs?|lbs?|t|l|m3)", re.IGNORECASE)


def demands_of(reading: Reading, has_capacity: bool) -> list[float] | None:
    roles = reading.roles
    if "demand" not in roles.chosen:
        roles.take("demand", _needed(reading) if has_capacity else _guessed(reading))
    if (column := roles.taken.get("demand")) is None:
        if has_capacity:
            weight = [heading for heading in roles.columns if headings.plain(heading) == "weight"]
            cure = choice(demand=weight[0]) if weight else choice("demand")
            raise InputError(
                f"{roles.source}: a capacity needs demands, and none of the columns {listing(roles.columns)} gives "
                f"them. Add one headed demand, or name it with {cure}."
            )
        return None
    stated = shared_measure(column) or headings.heading(column.heading).measure
    reading.said["demand"] = f"demands in {stated}" if stated else "demands"
    return amounts_in(reading, column)


def amounts_in(reading: Reading, column: Column) -> list[float]:
    reading.numerals = reading.numerals.including(column.cells)
    return reading.amounts("demand", "demand", parser(column, reading.numerals), 0, column)


def parser(column: Column, numerals: Numerals) -> Callable[[Any], float]:
    """It passes over a unit that all the cells share."""
    return (lambda cell: numerals.number(_bare(cell))) if shared_measure(column) else numerals.number


def _needed(reading: Reading) -> Column | None:
    roles = reading.roles
    found = roles.sure("demand") or roles.only("demand", roles.likely("demand", holds_amounts))
    others = [heading for heading in headings.matching("demand", roles.free()) if holds_amounts(roles.column(heading))]
    if found is not None and (others := [heading for heading in others if heading != found.heading]):
        warn(
            f"{roles.source}: the capacity limits {quoted(found.heading)}, and not {listing(others)}. "
            f"Say which it is for, with {choice(demand=others[0])} or {choice(demand=found.heading)}."
        )
    return found


def _guessed(reading: Reading) -> Column | None:
    """With no capacity, demands are only shown, so a column that merely looks like them must break nothing."""
    roles = reading.roles
    sure = [[roles.column(heading) for heading in group] for group in headings.sure("demand", roles.free())]
    found = sure[0] if sure else roles.likely("demand", holds_amounts)
    if len(found) == 1 and _are_amounts(found[0], reading.numerals):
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
