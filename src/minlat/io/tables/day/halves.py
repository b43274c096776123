"""Times that may lack their pm, as in a window of 1-5 or a shift from 8:00 to 4:30."""

from minlat.io.tables.cells import listing
from minlat.io.tables.day.clock import HOUR, NOON, Kind, Moment, Span, shown
from minlat.io.tables.day.timetable import Timetable
from minlat.questions import decide

SMALL_HOURS, EVENING = 6 * HOUR, 20 * HOUR  # work that begins outside these is a night's


def settle(shifts: Timetable, windows: Timetable, start: Moment | None) -> None:
    """A table that has a time such as 14:00 is taken at its word, but for windows that no vehicle is out for."""
    if not _counts_to_24(shifts):
        _ask(shifts)
    hours = [_times(row[0]) for row in shifts.rows] + ([[start.value]] if start else [])
    if any(times and not SMALL_HOURS <= times[0] <= min(times[-1], EVENING) for times in hours):
        return
    if any(hours) or not _counts_to_24(windows):
        _ask(windows)
    # An export's way to say that there is no window.
    windows.rows = [[span for span in row if not span[0] == span[1] == Moment(0)] for row in windows.rows]


def _ask(table: Timetable) -> None:
    doubts = ((row, span, later) for row, spans in enumerate(table.rows) for span in spans if (later := _later(span)))
    if (found := next(doubts, None)) is None:
        return
    row, span, later = found
    written, moved = (" to ".join(map(shown, _times(each))) for each in (span, later))
    labels = {"pm": f"The afternoon is meant, so {moved}", "am": f"They are as written, so {written}"}
    evidence = (
        f"the times in {listing(table.columns)} have no am or pm. What do they mean in this row, and others like it?"
    )
    if decide("half-day", table.describe(row), evidence, labels, subject=table.of, columns=table.columns) == "pm":
        table.rows = [[_later(span) or span for span in spans] for spans in table.rows]


def _later(span: Span) -> Span | None:
    """As it would be with its pm, if it may lack one."""
    ends = [end for end in span[:2] if end is not None]
    if not ends or not all(end.is_loose and HOUR <= end.value < NOON + HOUR for end in ends):
        return None
    opens, closes = (end and Moment(end.value + NOON) for end in span[:2])
    if ends[1:] and ends[1].value + NOON <= EVENING and ends[1].value <= ends[0].value and ends[0].value >= SMALL_HOURS:
        is_instant = ends[0] == ends[1] and not span.is_one_cell
        return None if is_instant else span._replace(closes=closes)
    return Span(opens, closes, span.is_one_cell) if ends[0].value < SMALL_HOURS and ends[-1].value < NOON else None


def _times(span: Span) -> list[float]:
    return [end.value for end in span[:2] if end is not None and end.kind is Kind.CLOCK]


def _counts_to_24(table: Timetable) -> bool:
    return any(moment.is_loose and moment.value >= NOON + HOUR for moment in table.moments(Kind.CLOCK))
