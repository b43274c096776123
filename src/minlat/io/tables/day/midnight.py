"""Put each clock time that names no day on its side of midnight."""

import math
from collections.abc import Callable, Collection, Sequence

from minlat.errors import InputError
from minlat.io.tables.day.clock import HOUR, NOON, Kind, Moment, Span, shown
from minlat.io.tables.day.halves import SMALL_HOURS
from minlat.io.tables.day.timetable import Timetable
from minlat.model.clock import DAY
from minlat.questions import decide, is_open

# A span that closes before it opens crosses midnight if it is then no longer than this. Else its ends were swapped.
LONGEST_NIGHT, LONGEST_NIGHT_WINDOW = 13 * HOUR, 8 * HOUR
LONGEST_LULL = DAY - LONGEST_NIGHT  # a longer one parts the end of a night's work from its beginning


def place(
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
    hours = [
        _moved(span, first) if clock_time(span.opens) is not None else _ending_after(span, first) for span in hours
    ]
    ends = [clock_time(span.closes) for span in hours]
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


def place_as_written(shifts: Timetable, windows: Timetable) -> None:
    """In a plan of several days each time is on its own, unless its span crosses midnight."""
    _place_breaks(shifts, [_across(row[0], LONGEST_NIGHT) for row in shifts.rows], 0)
    windows.rows = [[_across(span, LONGEST_NIGHT) for span in row] for row in windows.rows]
    _check_order(windows, "window")


def _place_breaks(shifts: Timetable, hours: list[Span], first: float) -> None:
    for index, (row, shift) in enumerate(zip(shifts.rows, hours, strict=True)):
        if (
            (opens := clock_time(shift.opens)) is not None
            and opens == clock_time(shift.closes)
            and not is_open("half-day")
        ):
            evidence = f"its shift has no length. For 24 hours, end it at {shown(opens)} +1."
            decide("short-shift", shifts.describe(index), evidence, "Such a vehicle does no work")
        day = min(int((opens or 0) // DAY), 0)  # the breaks of a shift that is dated before the start are on its day
        closes = clock_time(shift.closes)
        turn = _turn(first if opens is None else opens - day * DAY, None if closes is None else closes - day * DAY)
        breaks = (_moved(_across(span, LONGEST_NIGHT_WINDOW), turn) for span in row[1:])
        row[:] = shift, *(by_days(span, day) for span in breaks)
    _check_order(shifts, "shift", "break's window")


def _in_the_coming_night(shift: Span, start: float) -> Span:
    """A shift in the small hours that would be over by the day's start is that of the night which follows."""
    opens, closes = clock_time(shift.opens), clock_time(shift.closes)
    if opens is None or closes is None or closes > start or opens >= SMALL_HOURS or opens + DAY - start > LONGEST_NIGHT:
        return shift
    return _moved(shift, start)


def clock_time(moment: Moment | None) -> float | None:
    return moment.value if moment is not None and moment.kind is Kind.CLOCK else None


def moved_by(moment: Moment, days: int) -> Moment:
    return moment._replace(value=moment.value + days * DAY)


def _next_day(moment: Moment) -> Moment:
    return moved_by(moment, 1)


def _is_movable(moment: Moment | None) -> bool:
    return moment is not None and moment.kind is Kind.CLOCK and not moment.has_day


def by_days(span: Span, days: int, moves: Callable[[Moment], bool] = _is_movable) -> Span:
    """With its ends so many days later: by default, the clock times that name no day."""
    opens, closes = (moved_by(end, days) if end and moves(end) else end for end in span[:2])
    return span._replace(opens=opens, closes=closes)


def _across(span: Span, longest: float) -> Span:
    """With its close on the next day, if it crosses midnight. A close at 0:00 is the day's end."""
    opens, closes = clock_time(span.opens), span.closes
    if closes is None or not _is_movable(closes):
        return span
    is_night = opens is not None and closes.value < opens and closes.value + DAY - opens <= longest
    return span._replace(closes=_next_day(closes)) if is_night or (not closes.value and opens != 0) else span


def _crosses(span: Span) -> bool:
    return (clock_time(span.opens) or DAY) < DAY < (clock_time(span.closes) or 0)


def _ending_after(span: Span, first: float) -> Span:
    return span._replace(closes=_across(Span(Moment(first), span.closes), LONGEST_NIGHT).closes)


def _moved(span: Span, turn: float) -> Span:
    """To the next day, if it is over by the `turn`."""
    ends = [end for end in span[:2] if end is not None and end.kind is Kind.CLOCK]
    if not ends or not all(map(_is_movable, ends)) or ends[0].value >= turn or ends[-1].value > turn:
        return span
    return Span(*by_days(span, 1)[:2])


def _turn(first: float, last: float | None) -> float:
    """The time of day before which a clock time is the next day's, for work that runs from `first` to `last`."""
    if last is None:
        return first - NOON
    return min(first, (first + last - DAY) / 2) if last > DAY else -math.inf


def _first(spans: Sequence[Span]) -> float | None:
    """The earliest opening. If the work crosses midnight, it is the one after the daytime's lull."""
    times = sorted(
        (opens, clock_time(span.closes) or opens) for span in spans if (opens := clock_time(span.opens)) is not None
    )
    if not times:
        return None
    first, busy, longest = times[0][0], times[0][1], float(LONGEST_LULL)
    if any(map(_crosses, spans)) and not any(span.opens and span.opens.has_day for span in spans):
        for opens, closes in times:
            if opens - busy > longest:
                first, longest = opens, opens - busy
            busy = max(busy, closes)
    return first


def _check_order(table: Timetable, *names: str) -> None:
    for row, spans in enumerate(table.rows):
        for index, span in enumerate(spans):
            opens, closes = clock_time(span.opens), clock_time(span.closes)
            if opens is not None and closes is not None and closes < opens:
                fault = f"{table.describe(row)}: its {names[min(index, len(names) - 1)]} closes before it opens"
                if closes // DAY < opens // DAY:
                    raise InputError(f"{fault}, on an earlier day. Correct their dates.")
                cure = f"Swap the two times, or write {shown(closes)} +1 if it is the next day's."
                if opens < (afternoon := closes + DAY / 2) < DAY:
                    cure = f"If you mean the afternoon, write {shown(afternoon)}. {cure}"
                raise InputError(f"{fault}: {shown(opens)} to {shown(closes)}. {cure}")
