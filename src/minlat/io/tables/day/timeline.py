"""Find when the day starts, put each clock time on its side of midnight, and count all times from that start."""

import datetime
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from minlat import limits
from minlat.errors import InputError
from minlat.io.tables.cells import listing
from minlat.io.tables.day import halves, zones
from minlat.io.tables.day.clock import HOUR, NOON, Kind, Moment, Span, shown
from minlat.io.tables.day.dates import ask_day, date_order
from minlat.io.tables.day.halves import SMALL_HOURS
from minlat.io.tables.day.timetable import Timetable
from minlat.model.clock import DAY, Clock
from minlat.questions import Choice, ask, decide, is_open, joined_start
from minlat.spelling import Blank, option

# A span that closes before it opens crosses midnight if it is then no longer than this. Else its ends were swapped.
LONGEST_NIGHT, LONGEST_NIGHT_WINDOW = 13 * HOUR, 8 * HOUR
LONGEST_LULL = DAY - LONGEST_NIGHT  # a longer one parts the end of a night's work from its beginning
LONGEST_DAY_LULL = 16 * HOUR  # between two openings: beyond it, the earlier is more likely the next day's
USUAL_START, LEAST_LEAD = 8 * HOUR, HOUR  # for a day that has only deadlines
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
            _place_as_written(shifts, windows)
        else:
            start, days_before = _place(shifts, windows, deadlines, start, bases, is_dated)
            dates = _later(dates, -days_before)
        if start is None:
            start, notes = _default_start(shifts, windows, deadlines)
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
    for at, span in enumerate(spans):
        opens, closes = (_moved_by(end, -day) if end and end.dates else end for end in span[:2])
        spans[at] = span._replace(opens=opens, closes=closes)
    return day


def _on_their_days(windows: Timetable, deadlines: Timetable, days: Mapping[int, int], count: int) -> None:
    """A job's times that have no date are on the job's. Its windows do not reach beyond that day."""
    for row, day in days.items():
        first, last = Moment(day * DAY, has_day=True), Moment((day + 1) * DAY, has_day=True)
        is_night = count == 1 and not day  # so its work may go on past midnight

        def own(end: Moment | None, blank: Moment | None, day: int = day) -> Moment | None:
            is_clock = end is not None and end.kind is Kind.CLOCK and not end.dates
            return blank if end is None else _moved_by(end, day)._replace(has_day=True) if is_clock else end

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


def _place_as_written(shifts: Timetable, windows: Timetable) -> None:
    """In a plan of several days each time is on its own, unless its span crosses midnight."""
    _place_breaks(shifts, [_across(row[0], LONGEST_NIGHT) for row in shifts.rows], 0)
    windows.rows = [[_across(span, LONGEST_NIGHT) for span in row] for row in windows.rows]
    _check_order(windows, "window")


def _place_breaks(shifts: Timetable, hours: list[Span], first: float) -> None:
    for index, (row, shift) in enumerate(zip(shifts.rows, hours, strict=True)):
        if (opens := _clock(shift.opens)) is not None and opens == _clock(shift.closes) and not is_open("half-day"):
            evidence = f"its shift has no length. For 24 hours, end it at {shown(opens)} +1."
            decide("short-shift", shifts.describe(index), evidence, "Such a vehicle does no work")
        day = min(int((opens or 0) // DAY), 0)  # the breaks of a shift that is dated before the start are on its day
        closes = _clock(shift.closes)
        turn = _turn(first if opens is None else opens - day * DAY, None if closes is None else closes - day * DAY)
        breaks = (_moved(_across(span, LONGEST_NIGHT_WINDOW), turn) for span in row[1:])
        row[:] = shift, *(_on_day(span, day) for span in breaks)
    _check_order(shifts, "shift", "break's window")


def _on_day(span: Span, day: int) -> Span:
    opens, closes = (_moved_by(end, day) if day and end and _is_movable(end) else end for end in span[:2])
    return span._replace(opens=opens, closes=closes)


def _later(dates: Dates, days: int) -> Dates:
    ordinals = (date.toordinal() + days for date in dates)
    return tuple(datetime.date.fromordinal(each) for each in ordinals if 0 < each <= datetime.date.max.toordinal())


def _place(
    shifts: Timetable,
    windows: Timetable,
    deadlines: Timetable,
    start: Moment | None,
    bases: Collection[int],
    is_dated: bool,
) -> tuple[Moment | None, int]:
    """Makes every clock time count from the midnight before the work begins.

    Returns the start, and how many days that midnight lies before the first date.
    """
    given = [_across(row[0], LONGEST_NIGHT) for row in shifts.rows]
    hours = [_in_the_coming_night(span, start.value) for span in given] if start else given
    limits = [LONGEST_NIGHT if row in bases else LONGEST_NIGHT_WINDOW for row in range(len(windows.rows))]
    spans = [_across(span, limit) for row, limit in zip(windows.rows, limits, strict=True) for span in row]
    first = next((time for time in (_first(hours), start and start.value, _first(spans)) if time is not None), 0)
    first = min(first, start.value) if start and hours != given else first
    hours = [_moved(span, first) if _clock(span.opens) is not None else _ending_after(span, first) for span in hours]
    ends = [_clock(span.closes) for span in hours]
    last = max(filter(None, ends), default=0) if ends and None not in ends else None
    turn = _turn(first, last)
    if last is None and start is None and not _first(hours) and any(map(_crosses, spans)):
        turn = first
    if last is not None:
        limits = [LONGEST_NIGHT if last > DAY else 0] * len(limits)
    dated = [moment.value for moment in windows.moments(Kind.CLOCK) if moment.dates]
    moved = _moved(Span(start), turn).opens
    began_before = moved != start if is_dated else bool(dated) and min(dated) < turn  # the night did
    if began_before:
        for table in (windows, deadlines):
            table.change(lambda moment: _next_day(moment) if moment.dates else moment)
    windows.rows = [
        [_moved(_across(span, limit), turn) for span in row] for row, limit in zip(windows.rows, limits, strict=True)
    ]
    deadlines.rows = [[Span(opens, _moved(Span(closes), turn).opens)] for ((opens, closes, _),) in deadlines.rows]
    _place_breaks(shifts, hours, first)
    _check_order(windows, "window")
    return moved, int(began_before)


def _in_the_coming_night(shift: Span, start: float) -> Span:
    """A shift in the small hours that would be over by the day's start is that of the night which follows."""
    opens, closes = _clock(shift.opens), _clock(shift.closes)
    if opens is None or closes is None or closes > start or opens >= SMALL_HOURS or opens + DAY - start > LONGEST_NIGHT:
        return shift
    return _moved(shift, start)


def _clock(moment: Moment | None) -> float | None:
    return moment.value if moment is not None and moment.kind is Kind.CLOCK else None


def _count(moment: Moment | None, origin: float, by: Clock | None) -> float | None:
    """From the start: by the wall clock, or else as the time that elapses."""
    if moment is None or moment.kind is not Kind.CLOCK:
        return moment and moment.value
    if by is None or not by.zone_name:
        return round(moment.value - origin, 6)
    return round(by.time_at(moment.value - origin // DAY * DAY, moment.zone), 6)


def _moved_by(moment: Moment, days: int) -> Moment:
    return moment._replace(value=moment.value + days * DAY)


def _next_day(moment: Moment) -> Moment:
    return _moved_by(moment, 1)


def _is_movable(moment: Moment | None) -> bool:
    return moment is not None and moment.kind is Kind.CLOCK and not moment.has_day


def _across(span: Span, longest: float) -> Span:
    """With its close on the next day, if it crosses midnight. A close at 0:00 is the day's end."""
    opens, closes = _clock(span.opens), span.closes
    if closes is None or not _is_movable(closes):
        return span
    is_night = opens is not None and closes.value < opens and closes.value + DAY - opens <= longest
    return span._replace(closes=_next_day(closes)) if is_night or (not closes.value and opens != 0) else span


def _crosses(span: Span) -> bool:
    return (_clock(span.opens) or DAY) < DAY < (_clock(span.closes) or 0)


def _ending_after(span: Span, first: float) -> Span:
    return span._replace(closes=_across(Span(Moment(first), span.closes), LONGEST_NIGHT).closes)


def _moved(span: Span, turn: float) -> Span:
    """To the next day, if it is over by the `turn`."""
    ends = [end for end in span[:2] if end is not None and end.kind is Kind.CLOCK]
    if not ends or not all(map(_is_movable, ends)) or ends[0].value >= turn or ends[-1].value > turn:
        return span
    opens, closes = (_next_day(end) if end in ends else end for end in span[:2])
    return Span(opens, closes)


def _turn(first: float, last: float | None) -> float:
    """The time of day before which a clock time is the next day's, for work that runs from `first` to `last`."""
    if last is None:
        return first - NOON
    return min(first, (first + last - DAY) / 2) if last > DAY else -math.inf


def _first(spans: Sequence[Span]) -> float | None:
    """The earliest opening. If the work crosses midnight, it is the one after the daytime's lull."""
    times = sorted((opens, _clock(span.closes) or opens) for span in spans if (opens := _clock(span.opens)) is not None)
    if not times:
        return None
    first, busy, longest = times[0][0], times[0][1], float(LONGEST_LULL)
    if any(map(_crosses, spans)) and not any(span.opens and span.opens.has_day for span in spans):
        for opens, closes in times:
            if opens - busy > longest:
                first, longest = opens, opens - busy
            busy = max(busy, closes)
    return first


def _default_start(shifts: Timetable, windows: Timetable, deadlines: Timetable) -> tuple[Moment, list[str]]:
    other = f"For another time, give {option('start', Blank('TIME'))}."
    if leavings := [time for row in shifts.rows if (time := _clock(row[0].opens)) is not None]:
        return Moment(min(leavings)), [f"The day starts at {shown(min(leavings))}, with the earliest shift. {other}"]
    spans = [span for row in windows.rows for span in row]
    opens = min((time for span in spans if (time := _clock(span.opens)) is not None), default=math.inf)
    times = [moment.value for table in (shifts, windows) for moment in table.moments(Kind.CLOCK)]
    if not times or (opens == min(times) and deadlines.has_clock()):
        _ask_start(deadlines, "no shift says when the work begins.", min(USUAL_START, opens % DAY if times else DAY))
        return Moment(USUAL_START), []
    first = min(times)
    if opens == first:
        _check_small_hours(windows, [time for span in spans if (time := _clock(span.opens)) is not None])
        return Moment(first), [f"The day starts at {shown(first)}, with the earliest window. {other}"]
    start = min(USUAL_START, first - LEAST_LEAD)
    table = windows if windows.has_clock() else shifts
    _ask_start(table, f"no shift or window opens before the deadline of {shown(first)}.", start)
    return Moment(start), [f"The day is taken to start at {shown(start)}."]


def _check_small_hours(table: Timetable, openings: list[float]) -> None:
    """A first window at 2:00 may be the end of a night's work."""
    times = sorted({time for time in openings if time < DAY}) or [0]
    if evenings := [after for before, after in pairwise(times) if after - before > LONGEST_DAY_LULL]:
        _ask_start(table, "some windows are in the evening, and some in the small hours.", evenings[0], times[0])


def _ask_start(table: Timetable, evidence: str, *times: float) -> None:
    choices = [Choice(f"At {shown(time)}", {"start": joined_start(table.options.start, shown(time))}) for time in times]
    choices.append(Choice("At another time", {"start": Blank("TIME")}))
    ask("start", table.source, f"{evidence} When does the day start?", *choices)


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


def _check_order(table: Timetable, *names: str) -> None:
    for row, spans in enumerate(table.rows):
        for index, span in enumerate(spans):
            opens, closes = _clock(span.opens), _clock(span.closes)
            if opens is not None and closes is not None and closes < opens:
                fault = f"{table.describe(row)}: its {names[min(index, len(names) - 1)]} closes before it opens"
                if closes // DAY < opens // DAY:
                    raise InputError(f"{fault}, on an earlier day. Correct their dates.")
                cure = f"Swap the two times, or write {shown(closes)} +1 if it is the next day's."
                raise InputError(f"{fault}: {shown(opens)} to {shown(closes)}. {cure}")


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
        elif is_endless and closes and all((_clock(span.opens) or 0) >= start + DAY for span in spans[: len(closes)]):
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
