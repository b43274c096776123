"""On which days each row of a fleet works: by a column of dates or weekdays, or by a column for each day."""

import datetime
import re
from dataclasses import replace
from typing import Any, NamedTuple

from minlat import limits
from minlat.errors import InputError
from minlat.io.options import ReadOptions
from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, CellError, listing, parse_cells, quoted
from minlat.io.tables.day import clock, dates, weekdays
from minlat.io.tables.day.dates import Day
from minlat.io.tables.roles import Column, Roles
from minlat.io.tables.table import Table
from minlat.model.clock import WEEKDAYS, later_date

_SIDES = {"from": "start|from|in|on|begin", "until": "end|finish|until|to|out|off", "shift": "shift|hours|"}
_SOME_MONDAY = datetime.date(2001, 1, 1)  # stands in while the first day is still to be answered


class Rota(NamedTuple):
    """`days` has, for each row, those on which it works, counted from the first; or None for all.

    `length` is the number of days that are planned, if that is known yet. `labels` name the day of a row that was made
    from a day's column.
    """

    table: Table
    roles: Roles
    day: Day
    length: int | None
    days: list[tuple[int, ...] | None]
    labels: list[str]


def rota_of(table: Table, options: ReadOptions) -> Rota:
    roles, day = Roles(table.columns, table.source, options, "fleet_columns"), dates.given_day(options)
    rota = Rota(table, roles, day, options.days, [None] * len(table.lines), [""] * len(table.lines))
    if "date" in options.continued.unread:
        return rota
    if column := roles.first("date", "date", dates.holds_dates):
        rota = _by_weekdays(rota, column) if column.mostly(_has_no_year) else _by_dates(rota, column)
    for column in roles.all("days", "fleet days", lambda column: column.mostly(weekdays.names_days)):
        roles.take("days", column)
        rota = _by_weekdays(rota, column)
    rota = _by_columns(rota)
    if all(days == () for days in rota.days) and not options.continued.vehicles:
        span = f"on {dates.first_of(rota.day)}" + f" or in the {rota.length} days from then" * ((rota.length or 1) > 1)
        raise InputError(f"{table.source}: nobody has a shift {span}. Add some, or plan another day.")
    return rota


def _has_no_year(cell: Any) -> bool:
    return weekdays.names_days(cell) and not clock.dates_of(cell)


def _by_dates(rota: Rota, column: Column) -> Rota:
    """By default the plan runs from the first of them to the last."""
    found = dates.dates_in(column, rota.table, rota.day)
    if not (given := sorted(set(filter(None, found)))):
        return rota
    first = dates.first_of(day := rota.day or (given[0],))
    if (count := rota.length) is None:
        count = max((given[-1] - first).days + 1, 1)
        limits.check_days(count, f"{rota.table.place(found.index(given[-1]))}: with this date, the fleet covers")
    offsets = (None if date is None else (date - first).days for date in found)
    days = [None if each is None else (each,) * (0 <= each < count) for each in offsets]
    return rota._replace(day=day if rota.day else (first,), length=count, days=days)


def _planned(rota: Rota, evidence: str, about: list[str]) -> list[datetime.date]:
    if not rota.day:
        dates.ask_day(rota.roles.options, rota.table.source, evidence, (), about)
    first = dates.first_of(rota.day) if rota.day else _SOME_MONDAY
    return [date for day in range(rota.length or 1) if (date := later_date(first, day))]


def _by_weekdays(rota: Rota, column: Column) -> Rota:
    planned = _planned(rota, f"{column.shown()} says who works on which day.", [column.heading])

    def parse(cell: Any) -> set[int] | None:
        if clock.is_any_time(cell) and cell not in BLANKS[1:]:
            return None
        if cell not in BLANKS and not weekdays.names_days(cell):
            raise CellError("names no days. Write them as in Mon-Wed, Fri.")
        tests = list(weekdays.tests_in(weekdays.tidied(cell), planned[0], rota.table.source))
        return {day for day, date in enumerate(planned) if not rota.day or any(test(date) for test in tests)}

    found = parse_cells(column.cells, parse, lambda row: f"{rota.table.place(row)}: the {quoted(column.heading)}")
    days = [
        old if new is None else tuple(sorted(new if old is None else new.intersection(old)))
        for old, new in zip(rota.days, found, strict=True)
    ]
    return rota._replace(days=days)


def _by_columns(rota: Rota) -> Rota:
    """Each row becomes one for each day's column, with that day's cells in a column that the file does not have."""
    table, roles = rota.table, rota.roles
    found: dict[str, dict[str, str]] = {}  # by the words for a day, its headings by role
    for name in roles.free():
        text = weekdays.tidied(name.removesuffix(" 00:00:00").replace("_", " "))
        if (named := weekdays.DAYS.match(text)) and (role := headings.kind_of(text[named.end() :], _SIDES)):
            found.setdefault(named[0], {})[role] = name
    names = [name for each in found.values() for name in each.values()]
    if len(found) < 2 or not any(_holds_hours(roles.column(name)) for name in names):
        return rota
    rota = _with_dates_of(rota, list(found))
    planned, source = _planned(rota, f"the columns {listing(names)} are a rota.", names), table.source
    try:
        tests = {text: next(weekdays.tests_in(text, planned[0], source)) for text in found}
    except CellError as error:
        raise InputError(f"{source}: one of the headings {listing(names)} {error}") from None
    days = {text: {day for day, date in enumerate(planned) if test(date)} for text, test in tests.items()}
    used = [text for text in found if days[text]] if rota.day else list(found)[:1]
    if not used:
        raise InputError(
            f"{source}: the rota has no column for {planned[0]:%A} {planned[0]}. Add it, or plan another day."
        )
    pairs = [(row, text) for text in used for row in range(len(table.lines))]
    made, longer = dict[str, list[str]](), table.of_rows([row for row, _ in pairs])
    for role in dict.fromkeys(role for each in found.values() for role in each):
        cells = (table.columns[found[text][role]][row] if role in found[text] else "" for row, text in pairs)
        made[role] = [heading := f"{role} of the day"]
        longer = replace(longer, columns=longer.columns | {heading: tuple("off" if c == "" else c for c in cells)})
    roles = roles.of_rows(longer.columns)
    roles.used |= {name: {role: "of that day"} for each in found.values() for role, name in each.items()}
    roles.found |= made
    own = (days[text] if (old := rota.days[row]) is None else days[text].intersection(old) for row, text in pairs)
    labels = [WEEKDAYS[planned[min(days[text], default=0)].weekday()] for _, text in pairs]
    return Rota(
        longer, roles, rota.day, rota.length, [tuple(sorted(each)) if rota.day else (0,) for each in own], labels
    )


def _with_dates_of(rota: Rota, texts: list[str]) -> Rota:
    """Columns that are headed by dates cover those."""
    if not all(re.search(r"\d", text) for text in texts):
        return rota
    try:
        if not rota.day:
            column = Column("", tuple(re.sub(rf"^{weekdays.WEEKDAY},? ?", "", text) for text in texts))
            if not all(map(clock.dates_of, column.cells)):
                return rota
            rota = rota._replace(day=(min(filter(None, dates.dates_in(column, rota.table, ()))),))
        first = dates.first_of(rota.day)
        last = max(weekdays.date_in(text, first, rota.table.source) for text in texts)
    except CellError as error:
        raise InputError(f"{rota.table.source}: one of the headings {listing(texts)} {error}") from None
    limits.check_days(count := rota.length or max((last - first).days + 1, 1), f"{rota.table.source}: the rota covers")
    return rota._replace(length=count)


def _holds_hours(column: Column) -> bool:
    """A yes for a day is asked about as any other column is."""
    return any(
        clock.is_span(cell) or clock.kind_of(cell) for cell in column.sample() if cell not in (0, 1, "0", "1")
    ) or any(isinstance(cell, str) and len(cell) > 3 for cell in column.sample())
