"""The first day that is planned, and the columns of dates that count from it."""

import datetime
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from minlat.errors import InputError
from minlat.io.options import ReadOptions
from minlat.io.tables.cells import BLANKS, label, quoted
from minlat.io.tables.day import clock
from minlat.io.tables.day.timetable import is_only_a_date, start_of
from minlat.io.tables.roles import Column, Roles
from minlat.io.tables.summaries import not_ours
from minlat.io.tables.table import Table
from minlat.questions import Choice, ask, decide, is_open, joined_start
from minlat.spelling import Blank

NEAR = 31  # days: of two ways to read a column's dates, one that is this near the day beats one that is not
DAY_ZERO = datetime.date(1899, 12, 30)  # from which a spreadsheet counts

Day = tuple[datetime.date, ...]  # as in a Clock: none if it is unknown, and two if it was written as 3/4/2026


def given_day(options: ReadOptions) -> Day:
    start = start_of(options.start)
    dates = clock.dates_of(options.start) if is_only_a_date(options.start) else start and start.dates
    return tuple(dict.fromkeys(filter(None, dates))) if dates else options.continued.clock.dates


class Dated(NamedTuple):
    """`days` has, by row, the day of a job that has a date, counted from the first. `skipped` has reasons."""

    day: Day
    days: Mapping[int, int] = MappingProxyType({})
    skipped: Mapping[int, str] = MappingProxyType({})


def days_of_jobs(
    roles: Roles, table: Table, day: Day, spared: Collection[int], excused: Collection[int], *, is_bounded: bool
) -> Dated:
    """Unless the shifts have ends that make the plan `is_bounded`, the jobs of later days are skipped.

    The dates of those that are `excused` may be past.
    """
    if (
        column := roles.first("date", "date", lambda each: each.heading in not_ours(roles) and holds_dates(each))
    ) is None:
        return Dated(day)
    dates = {row: date for row, date in enumerate(dates_in(column, table, day)) if date and row not in spared}
    if not day:
        different = sorted(set(dates.values()))
        if len(different) == 1 and len(dates) + len(spared) + 1 >= len(table.lines):
            day = (different[0],)
        else:
            if different[1:] or (different and (roles.options.days or 1) > 1):
                ask_day(roles.options, table.source, f"{column.shown()} has dates.", different, [column.heading])
            return Dated(day)
    first = first_of(day) if dates else day[0]
    days, skipped = {row: (date - first).days for row, date in dates.items()}, []
    if past := [row for row in days if days[row] < 0 and row not in excused]:
        labels = {"plan": "They are still to do, so plan them", "skip": "Leave them out"}
        evidence = f"some jobs have a {quoted(column.heading)} before {first}, which is the first day to plan."
        if decide("overdue", table.place(past[0]), evidence, labels, columns=[column.heading]) == "skip":
            skipped = past
    skipped += [] if is_bounded else [row for row in days if days[row] > 0]
    return Dated(
        day, {row: each for row, each in days.items() if each >= 0}, {row: f"it is for {dates[row]}" for row in skipped}
    )


def ask_day(
    options: ReadOptions, source: str, evidence: str, dates: Sequence[datetime.date], about: Iterable[str]
) -> None:
    if not is_open("day"):
        choices = [Choice(f"{date:%A} {date}", {"start": joined_start(options.start, str(date))}) for date in dates[:3]]
        choices.append(Choice("Another date" if dates else "This date", {"start": Blank("YYYY-MM-DD")}))
        ask("day", source, f"{evidence} On which day does the plan start?", *choices, columns=about)


def date_order(source: str) -> int:
    """The index in a date's two readings."""
    labels = {"day-first": "3 April", "month-first": "March 4"}
    return int(decide("date-order", source, "what would a date such as 3/4/2026 mean?", labels) == "month-first")


def first_of(day: Day) -> datetime.date:
    return day[date_order("the day's start") if day[1:] else 0]


def _dates_of(cell: object) -> clock.Dates | None:
    """A spreadsheet that has lost a cell's format gives the number of its day."""
    if re.fullmatch(r"[3-6]\d{4}", label(cell), re.ASCII):
        return (DAY_ZERO + datetime.timedelta(int(label(cell))),) * 2
    return clock.dates_of(cell)


def holds_dates(column: Column) -> bool:
    return all(_dates_of(cell) or clock.is_any_time(cell) for cell in column.sample())


def dates_in(column: Column, table: Table, day: Day) -> list[datetime.date | None]:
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
