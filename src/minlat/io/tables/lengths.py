"""A column of lengths of time that has a unit of its own, such as the longest ride or the time to reload."""

from collections.abc import Callable
from typing import Any

from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, CellError, Numerals, is_duration, is_number, parse_cells, quoted
from minlat.io.tables.roles import Column, Roles
from minlat.io.tables.service import Travel, ask_travel_unit, spelt_out
from minlat.io.units import MINUTES, SECONDS
from minlat.questions import Choice

_WORDS = {"min": "Minutes", "h": "Hours", "s": "Seconds"}


def holds_lengths(column: Column) -> bool:
    return column.is_sure or column.mostly(lambda cell: is_number(cell) or is_duration(spelt_out(cell)))


def lengths_in(
    roles: Roles,
    role: str,
    of: str,
    numerals: Numerals,
    describe: Callable[[int], str],
    travel: Travel,
    *,
    is_real: bool,
) -> list[float | None]:
    """In the problem's unit, or None for an empty cell. `of` is the column's name in the unit option.

    Beside latitudes or a clock it `is_real`, and a bare number is a question.
    """
    column = roles.taken[role]
    numerals = numerals.including(column.cells)
    name, cells = column.heading, set(column.cells).difference(BLANKS)
    unit = roles.options.unit(of) or headings.heading(name).time_unit
    has_units = any(is_duration(spelt_out(cell)) for cell in cells)
    is_bare = any(is_number(cell) and cell not in (0, "0") for cell in cells)
    if cells and (unit or has_units) and not travel.in_seconds:
        ask_travel_unit(roles.source, f"the column {quoted(name)} has a unit", travel)
    elif is_bare and unit is None and travel.in_seconds and (is_real or has_units):
        choices = (Choice(called, {"units": {of: word}}) for word, called in _WORDS.items())
        roles.ask("unit", f"what unit are the numbers in, in {column.shown()}?", choices, [name])
        unit = MINUTES
    unit = (unit or travel.stated or SECONDS) if travel.in_seconds else None
    roles.take(role, column, f"in {unit.name if unit else 'the same unit as the travel times'}")

    def parse(cell: Any) -> float | None:
        if cell in BLANKS:
            return None
        if (length := numerals.time(spelt_out(cell), unit or SECONDS)) < 0:
            raise CellError("is negative. Use zero or more.")
        return length

    return parse_cells(column.cells, parse, lambda row: f"{describe(row)}: the {quoted(name)}")
