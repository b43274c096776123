"""Days as people name them: Tue, Mon-Fri, weekends, 12 Jan, or 12/01/2027 to 14/01/2027."""

import datetime
import re
from collections.abc import Callable, Iterator
from typing import Any

from minlat.io.tables.cells import CellError, folded
from minlat.io.tables.day import clock
from minlat.io.tables.day.dates import NEAR, date_order

LONGEST = 400  # characters of a cell
_NAMES = (
    "mon(day)?s?|montags?|lundi|lunes",
    "tue(s|sday)?s?|dienstags?|mardi|martes",
    "wed(s|nesday)?s?|mittwochs?|mercredi|mi[eé]rcoles",
    "thu(rs?|rsday)?s?|donnerstags?|jeudi|jueves",
    "fri(day)?s?|freitags?|vendredi|viernes",
    "sat(urday)?s?|samstags?|samedi|s[aá]bado",
    "sun(day)?s?|sonntags?|dimanche|domingo",
)
_GROUPS = {"weekdays?": range(5), "weekends?": range(5, 7), "daily|every ?day": range(7)}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
WEEKDAY = rf"(?:{'|'.join(_NAMES)})\b\.?"
_MONTH, _NTH = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}", r"\d\d?(?:st|nd|rd|th)?"
_YEAR = r"(?:,? \d{4}(?! ?-))?"
_DATE = (
    rf"(?:\d{{4}}-\d\d-\d\d|\d\d?/\d\d?(?:/\d\d(?:\d\d)?)?|\d\d?\.\d\d?\.(?:\d\d(?:\d\d)?)?"
    rf"|{_NTH}[ -]?{_MONTH}{_YEAR}|{_MONTH} {_NTH}{_YEAR})(?![\d:])"
)
_ONE = rf"(?:(?:{WEEKDAY},? ?)?{_DATE}|{WEEKDAY})"
_TO = r" ?- ?| (?:to|until|till|through|thru|bis) "
DAYS = re.compile(
    rf"(?<![\w:/.-])(?:(?P<first>{_ONE}|{_NTH}(?=(?:{_TO}){_NTH} ?{_MONTH}))(?:(?:{_TO})(?P<last>{_ONE}))?"
    rf"|(?P<group>{'|'.join(_GROUPS)})\b)"
)
_BETWEEN = re.compile(r"(?:[\s,;/&+]|\b(?:and|only)\b)*")

Test = Callable[[datetime.date], bool]


def tidied(cell: Any) -> str:
    if isinstance(cell, datetime.date) and (dates := clock.dates_of(cell)):
        return str(dates[0])
    return re.sub(r"[\u2010-\u2015\u2212]", "-", folded(str(cell)[: LONGEST + 1]))


def names_days(cell: Any) -> bool:
    """Whether it holds nothing else."""
    text = tidied(cell)
    return len(text) <= LONGEST and bool(DAYS.search(text)) and bool(_BETWEEN.fullmatch(DAYS.sub(" ", text)))


def tests_in(text: str, near: datetime.date, source: str) -> Iterator[Test]:
    """For each day or stretch of days in a tidied text. A date with no year is the one that is `near`."""
    for found in DAYS.finditer(text):
        yield test_of(found, near, source)


def test_of(found: re.Match[str], near: datetime.date, source: str) -> Test:
    first, last = found["first"], found["last"] or found["first"]
    if first is None:
        days = next(days for pattern, days in _GROUPS.items() if re.fullmatch(pattern, found["group"]))
        return lambda date: date.weekday() in days
    if not re.search(r"\d", first + last):
        low, high = _weekday(first), _weekday(last)
        return lambda date: (date.weekday() - low) % 7 <= (high - low) % 7
    if re.fullmatch(WEEKDAY, first) or re.fullmatch(WEEKDAY, last):
        raise CellError("runs between a weekday and a date. Give two dates.")
    end = date_in(last, near, source)
    begin = date_in(
        f"{first} {_MONTHS[end.month - 1]} {end.year}" if re.fullmatch(_NTH, first) else first, near, source
    )
    if end < begin:
        raise CellError("ends before it begins. Swap the two dates.")
    return lambda date: begin <= date <= end


def date_in(text: str, near: datetime.date, source: str) -> datetime.date:
    """Of two readings of 3/4, the one that has the weekday named beside it, or else lies near."""
    named = re.match(WEEKDAY, text)
    text = re.sub(r"(?<=\d)(st|nd|rd|th)", "", text[named.end() if named else 0 :]).strip(", ")
    readings = [min(dates, key=lambda date: abs(date - near)) for dates in _readings(text, near.year) if dates]
    if not readings:
        raise CellError("has a date that does not exist. Correct it.")
    if named and not (readings := [date for date in readings if date.weekday() == _weekday(named[0])]):
        raise CellError("has a weekday and a date that do not agree. Correct one of them.")
    close = [date for date in readings if abs(date - near).days <= NEAR]
    if len(set(readings)) == 1 or len(close) < 2:
        return (close or readings)[0]
    return readings[date_order(source)]


def _readings(text: str, year: int) -> Iterator[list[datetime.date]]:
    """With the day first, and with the month; each in the years that it could be in."""
    text = re.sub(r"(?<=\d)[ -]?(?=[a-z])", " ", text)
    joint = "/" if "/" in text else "" if text.endswith(".") else " "
    has_year = clock.dates_of(text) is not None
    found = [
        clock.dates_of(each) for each in ([text] if has_year else (f"{text}{joint}{year + k}" for k in (-1, 0, 1)))
    ]
    for order in (0, 1):
        yield [date for dates in found if dates and (date := dates[order])]


def _weekday(text: str) -> int:
    return next(day for day, names in enumerate(_NAMES) if re.fullmatch(names, text.rstrip(".")))
