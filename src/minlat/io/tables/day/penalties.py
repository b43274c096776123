"""What it costs to leave a stop out."""

import re
from typing import Any

from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, CellError, folded, is_duration, is_number, quoted
from minlat.io.tables.day.timetable import matrix_units
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column, Roles
from minlat.io.tables.service import FEWEST_SECONDS, Travel, ask_travel_unit
from minlat.io.units import SECONDS
from minlat.questions import Choice, decide

_REQUIRED = (*BLANKS, "inf", "none", "n/a", "na", "required", "mandatory")
_MONEY = re.compile(r"[$€£¥]|\b(eur|usd|gbp|chf|brl)\b", re.IGNORECASE)


def penalties_of(reading: Reading, free: list[str], travel: Travel, *, is_real: bool) -> list[Any] | None:
    """None for a stop that is required. It `is_real` beside latitudes or a clock."""
    if (column := _column(reading.roles, free)) is None:
        return None
    if any(folded(cell) not in _REQUIRED for cell in column.sample()):
        reading.table.check_day()
    own = reading.roles.options.unit("penalty") or headings.heading(column.heading).time_unit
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
    roles, name = reading.roles, column.heading
    taken = unit.name if travel.in_seconds else "the same unit as the travel times"
    roles.take("penalty", column, f"weighted waiting, in {taken}")
    if not (prices := [price for price in penalties if price is not None]):
        return None
    if own and not travel.in_seconds:
        ask_travel_unit(roles.source, f"the column {quoted(name)} has a unit", travel)
    elif not own and any(map(is_number, cells)) and any(prices):
        choices = [
            Choice(f"{word.capitalize()} of waiting", {"units": {"penalty": word}}) for word in ("minutes", "seconds")
        ]
        choices = [*choices * travel.in_seconds, roles.giving("Plan without it: serve every stop", private=name)]
        are_seconds = headings.plain(name) == "penalty" and min(filter(None, prices)) >= FEWEST_SECONDS
        if _MONEY.search(name):
            evidence = f"{column.shown()} is money, but a penalty is the waiting that a stop is worth."
            decide(
                "money",
                roles.source,
                evidence,
                f"Count it in {taken}",
                subject=name,
                likelier=choices[::-1],
                columns=[name],
            )
        elif travel.in_seconds and ((is_real and not are_seconds) or travel.stated not in (None, SECONDS)):
            roles.ask(
                "unit",
                f"a stop is left out if it adds more waiting than {column.shown()}. In what unit?",
                choices,
                [name],
            )
    if 0 in prices and (is_real or 2 * prices.count(0) > len(prices)):
        labels = {"required": "The stop must be served", "free": "It may be left out at no cost"}
        evidence = f"what does a penalty of 0 mean in {quoted(name)}?"
        if decide("zero-penalty", roles.source, evidence, labels, subject=name, columns=[name]) == "required":
            return [price or None for price in penalties]
    return penalties


def _column(roles: Roles, free: list[str]) -> Column | None:
    if "penalty" in roles.chosen:
        return roles.taken.get("penalty")
    columns = [roles.column(name, headings.plain(name) == "penalty") for name in headings.matching("price", free)]
    fitting = (column for column in columns if column.mostly(lambda cell: is_number(cell) or is_duration(cell)))
    return next((column for column in columns if column.is_sure), None) or next(fitting, None)
