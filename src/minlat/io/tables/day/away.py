"""When a vehicle does no work, from cells such as Tue 10:30-11:45 dentist."""

import datetime
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from minlat.io.tables.cells import CellError, Numerals
from minlat.io.tables.day import clock, weekdays
from minlat.io.tables.day.clock import HOUR, NOON, Kind, Moment, Span
from minlat.io.tables.day.halves import SMALL_HOURS
from minlat.io.tables.day.timetable import as_clock_times
from minlat.model.clock import DAY, later_date

_TIME = r"(?:\d\d?(?:[:.h]?\d\d)?(?::\d\d)? ?(?:[ap]\.?m\b\.?)?|noon|midday|midnight)"
_HOURS = re.compile(
    rf"(?:(?:from|between) )?{_TIME} ?(?:-|to|until|till|and) ?{_TIME}|(?:before|until|till|after|from) {_TIME}"
    r"|\b(?:am|pm|morning|afternoon)\b"
)
_UNREAD = re.compile(
    r"\d|\b(not|except|next|last|until|till|from|after|before|back|other|alternate|early|late|half|evening)\b"
)
_SHAPE = "Write it as in Tue 10:30-11:45, Wed PM or 12 Jan to 14 Jan, with a semicolon between two."
_NUMBER = Numerals("", [], None).number


class Absence(NamedTuple):
    """With no `days` it is on each, and with no `hours` it takes the whole shift."""

    days: list[re.Match[str]]
    hours: list[Span]


def says_when(cell: Any) -> bool:
    text = weekdays.tidied(cell)
    return bool(weekdays.DAYS.search(text) or _HOURS.search(text))


def absences_in(cell: Any) -> list[Absence]:
    if len(text := weekdays.tidied(cell)) > weekdays.LONGEST:
        raise clock.TooLongError(weekdays.LONGEST, "absences")
    return [absence for part in re.split(r"[;|\n]", text) if part.strip() for absence in _of_part(part)]


def _of_part(text: str) -> Iterator[Absence]:
    """Hours belong to the days before them, or failing those to the days after them."""
    days = list(weekdays.DAYS.finditer(text))
    blanked = weekdays.DAYS.sub(lambda found: " " * len(found[0]), text)
    hours = list(_HOURS.finditer(blanked))
    if _UNREAD.search(_HOURS.sub(" ", blanked)) or not (days or hours):
        raise CellError(f"does not say plainly when. {_SHAPE}")
    tokens = sorted([*days, *hours], key=re.Match.start)
    leading, current = tokens[0].re, Absence([], [])
    for before, token in zip([None, *tokens], tokens, strict=False):
        if before is not None and before.re is not leading and token.re is leading:
            yield current
            current = Absence([], [])
        if token.re is _HOURS:
            current.hours.extend(clock.spans_of(token[0].strip(), _NUMBER))
        else:
            current.days.append(token)
    if leading is _HOURS and days and not current.days:  # as in 9-10 Tue, 14-15
        raise CellError(f"does not say plainly when. {_SHAPE}")
    yield current


def spans_of(
    absences: list[Absence], first: datetime.date | None, day: int, shift: tuple[float, float], source: str
) -> list[tuple[float, float]] | None:
    """For a shift on that day, as readings of the clock from the first day's midnight. None if it is off altogether."""
    spans = []
    for days, hours in absences:
        tests = [weekdays.test_of(each, first, source) for each in days if first]
        for other in (day, day - 1, day + 1) if hours else (day,):
            date = first and later_date(first, other)
            if days and not (date and any(test(date) for test in tests)):
                continue
            if not hours:
                return None
            spans += [_readings(span, other * DAY, shift) for span in hours]
    return spans


def _readings(span: Span, midnight: float, shift: tuple[float, float]) -> tuple[float, float]:
    """2-4 is in the afternoon, unless the shift is a night's."""
    bare = [end for end in span[:2] if end is not None and end.kind is Kind.BARE]
    if (times := as_clock_times(bare) if bare else {}) is None:
        raise CellError(f"has hours that are no times of day. {_SHAPE}")
    is_night = shift[0] % DAY < SMALL_HOURS - HOUR or shift[0] % DAY + min(shift[1] - shift[0], NOON) > DAY

    def reading(end: Moment | None, blank: float, pm_up_to: float) -> float:
        if end is None:
            return blank
        time, is_loose = times.get(end, end.value), end.is_loose or (end in times and not end.text.startswith("0"))
        return time + NOON * (is_loose and not is_night and HOUR <= time <= min(pm_up_to, NOON - 1))

    opens = reading(span.opens, 0, SMALL_HOURS)
    closes = reading(span.closes, DAY, max(opens, SMALL_HOURS))
    if closes <= opens and closes + DAY - opens > NOON + HOUR:
        raise CellError("ends before it begins. Swap the two times.")
    return midnight + opens, midnight + closes + DAY * (closes <= opens)
