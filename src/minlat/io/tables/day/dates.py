"""Which day is planned, where the jobs or the shifts have dates or the fleet has a column for each weekday."""

import datetime
import re
from collections.abc import Collection, Iterable, Sequence

from minlat.errors import InputError
from minlat.io.options import ReadOptions
from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, label, listing, quoted
from minlat.io.tables.day import clock
from minlat.io.tables.day.timetable import is_only_a_date, start_of
from minlat.io.tables.roles import Column, Roles
from minlat.io.tables.table import Table
from minlat.questions import Choice, ask, decide, is_open, joined_start
from minlat.spelling import Blank

NEAR = 31  # days: of two ways to read a column's dates, one that is this near the day beats one that is not
_WEEKDAYS = ("mon(day)?", "tue(s|sday)?", "wed(nesday)?", "thu(rs?|rsday)?", "fri(day)?", "sat(urday)?", "sun(day)?")

Day = tuple[datetime.date, ...]  # as in a Clock: none if it is unknown, and two if it was written as 3/4/2026


def given_day(options: ReadOptions) -> Day:
    start = start_of(options.start)
    dates = clock.dates_of(options.start) if is_only_a_date(options.start) else start and start.dates
    return tuple(dict.fromkeys(filter(None, dates))) if dates else options.continued.clock.dates


def fleet_of_the_day(table: Table, options: ReadOptions) -> tuple[Table, Roles, Day]:
    """Its rows for the day, and its roles with the day's column for the shift. A fleet of one date gives the day."""
    roles, day = Roles(table.columns, table.source, options, "fleet_columns"), given_day(options)
    if column := roles.first("date", "date", _holds_dates):
        dates = _dates_in(column, table, day)
        day = day or tuple(sorted(set(filter(None, dates))))
        if not given_day(options) and day[1:]:
            ask_day(roles.options, table.source, f"{column.shown()} has several dates.", day, [column.heading])
            day = day[:1]
        rows = [row for row, date in enumerate(dates) if date in (None, _one(day))]
        if not rows:
            raise InputError(f"{table.source}: no row has the date {_one(day)}. Add its shifts, or plan another day.")
        roles = roles.of_rows((table := table.of_rows(rows)).columns)
    rota = {
        weekday: name
        for name in roles.free()
        for weekday, pattern in enumerate(_WEEKDAYS)
        if re.fullmatch(f"{pattern}(shift|hours)?", headings.plain(name))
    }
    if len(rota) > 1 and "date" not in options.continued.unread:
        if not day:
            ask_day(roles.options, table.source, f"the columns {listing(rota.values())} are a rota.", (), rota.values())
        if (today := rota.get(date.weekday() if (date := _one(day)) else min(rota))) is None:
            raise InputError(f"{table.source}: the rota has no column for {date:%A}. Add it, or plan another day.")
        roles.used |= {name: {"shift": "of another day"} for name in rota.values() if name != today}
        roles.found["shift"] = [today]
    return table, roles, day


def other_days(roles: Roles, table: Table, day: Day, spared: Collection[int]) -> dict[int, str]:
    """The reason, for each job that is not for this day."""
    if (column := roles.first("date", "date", _holds_dates)) is None:
        return {}
    dates = {row: date for row, date in enumerate(_dates_in(column, table, day)) if date and row not in spared}
    if not day:
        if len(different := sorted(set(dates.values()))) > 1:
            ask_day(roles.options, table.source, f"{column.shown()} has several dates.", different, [column.heading])
        return {}
    other = {row: date for row, date in dates.items() if date != _one(day)}
    if past := [row for row, date in other.items() if date < day[0]]:
        labels = {"plan": "They are still to do, so plan them", "skip": "Leave them out"}
        evidence = f"some jobs have a {quoted(column.heading)} before {_one(day)}, which is the day to plan."
        if decide("overdue", table.place(past[0]), evidence, labels, columns=[column.heading]) != "skip":
            other = {row: date for row, date in other.items() if date > day[0]}
    return {row: f"it is for {date}" for row, date in other.items()}


def ask_day(
    options: ReadOptions, source: str, evidence: str, dates: Sequence[datetime.date], about: Iterable[str]
) -> None:
    if not is_open("day"):
        choices = [Choice(f"{date:%A} {date}", {"start": joined_start(options.start, str(date))}) for date in dates[:3]]
        choices.append(Choice("Another date" if dates else "This date", {"start": Blank("YYYY-MM-DD")}))
        ask("day", source, f"{evidence} minlat plans one day at a time. Which?", *choices, columns=about)


def date_order(source: str) -> int:
    """The index in a date's two readings."""
    labels = {"day-first": "3 April", "month-first": "March 4"}
    return int(decide("date-order", source, "what would a date such as 3/4/2026 mean?", labels) == "month-first")


def _one(day: Day) -> datetime.date | None:
    return day[date_order("the day's start") if day[1:] else 0] if day else None


def _dates_of(cell: object) -> clock.Dates | None:
    """A spreadsheet that has lost a cell's format gives the number of its day."""
    if re.fullmatch(r"[3-6]\d{4}", label(cell), re.ASCII):
        return (datetime.date(1899, 12, 30) + datetime.timedelta(int(label(cell))),) * 2
    return clock.dates_of(cell)


def _holds_dates(column: Column) -> bool:
    return all(_dates_of(cell) or clock.is_any_time(cell) for cell in column.sample())


def _dates_in(column: Column, table: Table, day: Day) -> list[datetime.date | None]:
    found = {cell: _dates_of(cell) for cell in set(column.cells) if not clock.is_any_time(cell) and cell not in BLANKS}
    for row in (row for row, cell in enumerate(column.cells) if cell in found and found[cell] is None):
        cause = f"the {quoted(column.heading)} {quoted(column.cells[row])} is not a date"
        raise InputError(f"{table.place(row)}: {cause}. Write it as 2026-03-04, or leave the cell empty.")
    orders = ({cell: dates[order] for cell, dates in found.items() if dates} for order in (0, 1))
    readings = [each for each in orders if None not in each.values()]
    if not readings:
        raise InputError(
            f"{table.source}: some dates in {quoted(column.heading)} have the day first, and some the month."
        )

    def is_near(reading: dict[object, datetime.date | None]) -> bool:
        days = [date.toordinal() for date in reading.values() if date]
        return min(abs(each - day[0].toordinal()) for each in days) <= NEAR if day else max(days) - min(days) <= NEAR

    if readings[0] != readings[-1] and (day or len(found) > 1):
        near = list(filter(is_near, readings))
        readings = near if len(near) == 1 else [readings[date_order(table.source)]]
    return [readings[0].get(cell) for cell in column.cells]
