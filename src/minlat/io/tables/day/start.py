"""When the day starts, if no option says so."""

import math
from itertools import pairwise

from minlat.io.tables.day.clock import HOUR, Kind, Moment, shown
from minlat.io.tables.day.midnight import clock_time
from minlat.io.tables.day.timetable import Timetable
from minlat.model.clock import DAY
from minlat.questions import Choice, ask, joined_start
from minlat.spelling import Blank, option

LONGEST_DAY_LULL = 16 * HOUR  # between two openings: beyond it, the earlier is more likely the next day's
USUAL_START, LEAST_LEAD = 8 * HOUR, HOUR  # for a day that has only deadlines


def default_start(shifts: Timetable, windows: Timetable, deadlines: Timetable) -> tuple[Moment, list[str]]:
    other = f"For another time, give {option('start', Blank('TIME'))}."
    if leavings := [time for row in shifts.rows if (time := clock_time(row[0].opens)) is not None]:
        return Moment(min(leavings)), [f"The day starts at {shown(min(leavings))}, with the earliest shift. {other}"]
    spans = [span for row in windows.rows for span in row]
    opens = min((time for span in spans if (time := clock_time(span.opens)) is not None), default=math.inf)
    times = [moment.value for table in (shifts, windows) for moment in table.moments(Kind.CLOCK)]
    if not times or (opens == min(times) and deadlines.has_clock()):
        _ask_start(deadlines, "no shift says when the work begins.", min(USUAL_START, opens % DAY if times else DAY))
        return Moment(USUAL_START), []
    first = min(times)
    if opens == first:
        _check_small_hours(windows, [time for span in spans if (time := clock_time(span.opens)) is not None])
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
