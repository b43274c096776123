"""Put the times of the jobs and of the fleet on one axis, which counts from the start."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from minlat import limits
from minlat.errors import InputError
from minlat.io.tables.cells import listing
from minlat.io.tables.day import halves, zones
from minlat.io.tables.day.clock import Kind, Moment, Span, shown
from minlat.io.tables.day.dates import ask_day, date_order
from minlat.io.tables.day.halves import SMALL_HOURS
from minlat.io.tables.day.midnight import by_days, clock_time, moved_by, place, place_as_written
from minlat.io.tables.day.start import LONGEST_DAY_LULL, default_start
from minlat.io.tables.day.timetable import Timetable
from minlat.model.clock import DAY, Clock
from minlat.questions import decide, is_open

MOST_DAYS_APART = 7, 25  # dates that are further apart in one order of day and month are not meant in that order

Times = tuple[float | None, float | None]
Dates = tuple[datetime.date, ...]  # as in a Clock


class Days(NamedTuple):
    """What is known of the days before the times are read. The others count from the `first`."""

    first: Dates
    length: int | None
    of_jobs: Mapping[int, int]  # by row, for those with a date


class Timeline(NamedTuple):
    """`shifts` has each shift's span and those of its breaks, as on the first day. `offsets` has the day of each whose
    cells name one. Those spans, and the windows of the `daily` rows, count by the wall clock, so that they can be
    moved by whole days: `elapsed` makes times of them. `notes` explain a default start.
    """

    shifts: list[list[Times]]
    offsets: list[int | None]
    windows: list[list[Times]]
    daily: set[int]
    deadlines: list[Times]
    origin: float  # the reading of time 0, from the midnight before the work begins
    clock: Clock
    notes: list[str]

    def elapsed(self, time: float) -> float:
        return round(self.clock.time_at(self.origin % DAY + time), 6) if self.clock.zone_name else time


def timeline_of(
    shifts: Timetable, windows: Timetable, start: Moment | None, days: Days, bases: Collection[int]
) -> Timeline:
    """`bases` are the rows of `windows` that are no customers, whose windows bound a shift."""
    notes: list[str] = []
    start, zone = zones.in_one_zone(shifts, windows, start)
    deadlines = replace(windows, rows=[[row.pop()] for row in windows.rows] if windows.has_deadlines else [])
    is_dated = bool(days.first) or any(end and end.dates for end in (start, *shifts.moments(Kind.CLOCK)))
    start, dates = _without_dates([shifts, windows, deadlines], start, days.first)
    if not is_dated:
        _check_one_day(windows, deadlines, dates)
    halves.settle(shifts, windows, start)  # which may leave no clock time
    count = days.length or _days_of(shifts, start)
    offsets = [_to_its_own_day(row) if count > 1 else None for row in shifts.rows]
    if shifts.has_clock() or windows.has_clock() or deadlines.has_clock():
        if count > 1:
            place_as_written(shifts, windows)
        else:
            start, days_before = place(shifts, windows, deadlines, start, bases, is_dated)
            dates = _later(dates, -days_before)
        if start is None:
            start, notes = default_start(shifts, windows, deadlines)
        _check_reach(shifts, windows, start.value, count)
    origin = 0 if start is None else start.value
    clock = Clock(days=count)
    if start is not None:
        clock = Clock(True, origin % DAY, _later(dates, int(origin // DAY)), zone, days=count)
        if windows.options.zone and clock.dates:
            clock = replace(clock, zone=start.zone, zone_name=windows.options.zone).from_time(0)
        _on_their_days(windows, deadlines, days.of_jobs, count)
    daily = {row for row, spans in enumerate(windows.rows) if count > 1 and _is_daily(spans)}

    def counted(row: list[Span], by: Clock | None) -> list[Times]:
        return [(_count(span.opens, origin, by), _count(span.closes, origin, by)) for span in row]

    return Timeline(
        [counted(row, None) for row in shifts.rows],
        offsets,
        [counted(spans, None if row in daily else clock) for row, spans in enumerate(windows.rows)],
        daily,
        [counted(row, clock)[0] for row in deadlines.rows],
        *(origin, clock, notes),
    )


def _days_of(shifts: Timetable, start: Moment | None) -> int:
    """Those that dated shifts cover. One night's work is one day."""
    openings = {
        row: spans[0].opens.value for row, spans in enumerate(shifts.rows) if spans[0].opens and spans[0].opens.dates
    }
    if not openings or max(openings.values()) - (start.value if start else min(openings.values())) <= LONGEST_DAY_LULL:
        return 1
    last = max(openings, key=openings.__getitem__)
    limits.check_days(
        count := int(openings[last] // DAY) + 1, f"{shifts.describe(last)}: with this date, the fleet covers"
    )
    return count


def _to_its_own_day(spans: list[Span]) -> int | None:
    """Moves a shift whose cells have dates to the first day, and returns its own. None if they have none."""
    if (first := next((end for end in spans[0][:2] if end and end.dates), None)) is None:
        return None
    day = int(first.value // DAY)
    spans[:] = (by_days(span, -day, lambda end: bool(end.dates)) for span in spans)
    return day


def _on_their_days(windows: Timetable, deadlines: Timetable, days: Mapping[int, int], count: int) -> None:
    """A job's times that have no date are on the job's. Its windows do not reach beyond that day."""
    for row, day in days.items():
        first, last = Moment(day * DAY, has_day=True), Moment((day + 1) * DAY, has_day=True)
        is_night = count == 1 and not day  # so its work may go on past midnight

        def own(end: Moment | None, blank: Moment | None, day: int = day) -> Moment | None:
            is_clock = end is not None and end.kind is Kind.CLOCK and not end.dates
            return blank if end is None else moved_by(end, day)._replace(has_day=True) if is_clock else end

        spans = windows.rows[row]
        finish = [spans.pop()] if windows.has_finish else []
        spans[:] = [
            Span(own(opens, None if is_night else first), own(closes, None if is_night else last))
            for opens, closes, _ in spans or [Span()] * (not is_night)
        ] + [Span(None, own(span.closes, None)) for span in finish]
        for own_row in deadlines.rows[row : row + 1]:
            own_row[0] = Span(own_row[0].opens, own(own_row[0].closes, None))


def _is_daily(spans: list[Span]) -> bool:
    ends = [end for span in spans for end in span[:2] if end is not None]
    return bool(ends) and all(end.kind is Kind.CLOCK and not end.dates and not end.has_day for end in ends)


def _later(dates: Dates, days: int) -> Dates:
    ordinals = (date.toordinal() + days for date in dates)
    return tuple(datetime.date.fromordinal(each) for each in ordinals if 0 < each <= datetime.date.max.toordinal())


def _count(moment: Moment | None, origin: float, by: Clock | None) -> float | None:
    """From the start: by the wall clock, or else as the time that elapses."""
    if moment is None or moment.kind is not Kind.CLOCK:
        return moment and moment.value
    if by is None or not by.zone_name:
        return round(moment.value - origin, 6)
    return round(by.time_at(moment.value - origin // DAY * DAY, moment.zone), 6)


def _check_one_day(windows: Timetable, deadlines: Timetable, first: Dates) -> None:
    """The oldest row may be overdue, so its date need not be the day's. Nor need that of a report or an SLA be."""
    times, others = ([end.value for end in each.moments(Kind.CLOCK) if end.dates] for each in (windows, deadlines))
    if others and (not times or any(not 0 <= time <= DAY for time in others)):
        reported = [opens.value for ((opens, _, _),) in deadlines.rows if opens and opens.dates]
        day = int((max(reported) if reported else min(others)) // DAY)
        dates = (
            [date for each in (day + 1, day)[not reported :] for date in _later(first, each)] if len(first) == 1 else []
        )
        ask_day(windows.options, windows.source, f"{listing(windows.columns)} have dates.", dates, windows.columns)
    elif times and max(times) >= DAY and max(times) - min(times) > LONGEST_DAY_LULL:
        days = sorted({int(time // DAY) for time in times})
        dates = [date for day in days for date in _later(first, day)] if len(first) == 1 else []
        evidence = f"the times in {listing(windows.columns)} are on several dates."
        ask_day(windows.options, windows.source, evidence, dates, windows.columns)


def _check_reach(shifts: Timetable, windows: Timetable, start: float, days: int) -> None:
    """Of windows that were hardly meant as they were read."""
    if is_open("half-day") or days > 1:
        return
    is_endless = not is_open("day") and (not shifts.rows or any(row[0].closes is None for row in shifts.rows))
    for row, spans in enumerate(windows.rows):
        closes = [span.closes for span in spans if span.opens or span.closes]
        times = [end.value for end in closes if end and end.kind is Kind.CLOCK and not end.dates]
        if times and len(times) == len(closes) and max(times) < min(start, SMALL_HOURS):
            evidence = (
                f"its window closes at {shown(max(times))}, before the day starts. If that is the afternoon, write pm."
            )
            decide("early-window", windows.describe(row), evidence, "It is right", subject=shown(max(times)))
        elif (
            is_endless and closes and all((clock_time(span.opens) or 0) >= start + DAY for span in spans[: len(closes)])
        ):
            evidence = (
                "its window opens a day or more after the start, and no shift has an end. "
                "Give each one, to leave such jobs out."
            )
            decide("late-window", windows.describe(row), evidence, "Plan one stretch of work, through the night")


def _without_dates(tables: list[Timetable], start: Moment | None, day: Dates) -> tuple[Moment | None, Dates]:
    """Dates become days after the first, which is that of the start, the `day` or the shifts if they have one."""
    own = [start] if start and start.dates else [Moment(0, dates=(day[0], day[-1]))] if day else []
    groups = [own, *(list(table.moments(Kind.CLOCK)) for table in tables)]
    dated = [dates for group in groups if (dates := {moment.dates for moment in group if moment.dates})]
    if not dated:
        return start, ()
    readings, firsts = [], []
    for order in (0, 1):
        days = {dates: date.toordinal() for group in dated for dates in group if (date := dates[order])}
        if all(group <= days.keys() for group in dated):
            first = min(days[dates] for dates in dated[0])
            readings.append({dates: day - first for dates, day in days.items()})
            firsts.append(datetime.date.fromordinal(first))
    within = (
        [days for days in readings if max(days.values()) - min(days.values()) <= most] for most in MOST_DAYS_APART
    )
    near, source = (
        next(filter(None, within), readings),
        next((each for each in tables[::-1] if each.has_clock()), tables[0]).source,
    )
    if not near:
        raise InputError(f"{source}: some dates have the day first, and some the month. Write them as 2026-03-04.")
    if near[0] != near[-1]:
        near = [near[date_order(source)]]

    def undated(moment: Moment) -> Moment:
        return moment._replace(value=moment.value + DAY * near[0][moment.dates]) if moment.dates else moment

    for table in tables:
        table.change(undated)
    return start and undated(start), tuple(
        dict.fromkeys(d for d, days in zip(firsts, readings, strict=True) if days in near)
    )
