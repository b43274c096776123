"""Times of day and spans of them, as people type them and as workbooks store them."""

import datetime
import math
import re
from collections.abc import Callable
from contextlib import suppress
from enum import Enum, auto
from functools import lru_cache
from typing import Any, NamedTuple

from minlat.io.tables.cells import (
    BLANKS,
    CellError,
    ErrorCell,
    Numerals,
    ShortTime,
    folded,
    is_duration,
    is_number,
    label,
)
from minlat.model.clock import DAY
from minlat.model.values import LARGEST

HOUR, NOON = 3600, 12 * 3600
UTC = "+0000"
_EPOCHS = (datetime.date(1899, 12, 31), datetime.date(1904, 1, 1))  # day 0 of the two systems of dates
LONGEST_TIME, LONGEST_SPANS = 50, 400  # characters of one time, and of a cell of windows

_ANY_TIME = re.compile(
    r"any ?(time)?|all.day|none|no|n/?a|flexible|inf|ganzt[aä]gig|egal|toute la journée|todo [eo]l? d[ií]a"
)
_NAMED = {"noon": "12:00", "midday": "12:00", "12 noon": "12:00", "midi": "12:00", "midnight": "0:00", "minuit": "0:00"}
_HALVES = {
    **dict.fromkeys(("am", "morning", "vormittags", "matin"), "before 12:00"),
    **dict.fromkeys(("pm", "afternoon", "nachmittags", "après-midi"), "after 12:00"),
}
_TIME = re.compile(
    r"(?P<hours>\d\d?)(?:(?P<mark>:| ?h ?|[.,]|)(?P<minutes>[0-5]\d|(?<=:)\d(?=:)|(?<=:)0)"
    r"(?::(?P<seconds>[0-5]?\d(?:\.\d+)?))?)? ?"
    r"(?:(?P<half>[ap])(?:\.? ?m\.?)?|(?P<word>hs?|uhr|o'clock|(?<=\d{3})hrs|(?<=\d\d )hrs))?"
    r"(?: ?\(?\+(?P<days>\d)d?\)?)?",
    re.ASCII,
)
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_DATED = re.compile(
    rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?P<date>\d{{1,4}}(?P<mark>[-/.])\d\d?(?P=mark)\d{{1,4}}"
    rf"|\d\d?-{_MONTH}-(?:\d\d){{1,2}}|(?:\d\d? {_MONTH}|{_MONTH} \d\d?),? \d{{4}})"
    r"(?:(?:t|,? (?:at )?)(?P<time>.+?) ?(?P<zone>z|utc|[-+]\d\d:?\d\d|\+\d\d)?)?",
    re.ASCII,
)
_BETWEEN = re.compile(r"(?:between|from|von|zwischen|de|entre|das|desde) ")
_TO = re.compile(r"[-~/]|\.\.+| (?:to|until|till|and|bis|und|à|a|et|y|hasta|às|as|até|e) |(?<=\d)to(?=\d)")
_BEFORE = re.compile(
    r"(?:before|by|until|till|no later than|not after|bis|vor|avant|antes d\w+(?: las)?|hasta|até|<=?|≤) ?(.+)"
)
_AFTER = re.compile(
    r"(?:after|from|not before|ab|nach|après|dès|después de(?: las)?|desde|após|>=?|≥) ?(.+)|(.+?) ?(?:-|onwards?)"
)
_LISTED = re.compile(r"[\[(] ?([^\[\](),]+), ?([^\[\](),]+)[\])]")
_DASHES = dict.fromkeys([*range(0x2010, 0x2016), 0x2212], "-") | {ord("\n"): ";"}
_SEPARATORS = (re.compile(r"[;|]"), re.compile(r"[,&/]| (?:and|or|und|oder|et|ou|y|e|\+) "), re.compile(" "))
_TIME_END = re.compile(r"\d|(?:[ap]m|h|uhr)\b")

Number = Callable[[Any], float]
Dates = tuple[datetime.date | None, datetime.date | None]


class TooLongError(CellError):
    def __init__(self, limit: int, what: str) -> None:
        super().__init__(f"is longer than the limit of {limit} characters for {what}. Shorten it.")


class NoTimeError(CellError):
    """The cell is of another kind, and not a time with a fault."""


class Kind(Enum):
    CLOCK = auto()  # seconds after midnight
    ELAPSED = auto()  # from the day's start, in the problem's unit
    STATED = auto()  # from the day's start, in seconds, since the cell has a unit
    BARE = auto()  # a number that the rest of the file must explain


class Moment(NamedTuple):
    """A date such as 3/4/2026 has two `dates`: with the day first, and with the month. One that cannot be is None."""

    value: float
    kind: Kind = Kind.CLOCK
    text: str = ""  # of a bare number, whose zeros may show it to be a clock time
    dates: Dates | None = None
    zone: str = ""
    has_day: bool = False  # it says on which day it is, so midnight cannot move it
    is_loose: bool = False  # it is written as one who leaves out am and pm would


class Span(NamedTuple):
    """None is an open end."""

    opens: Moment | None = None
    closes: Moment | None = None
    is_one_cell: bool = False


def is_any_time(cell: Any) -> bool:
    return cell in BLANKS or cell == math.inf or (type(cell) is str and bool(_ANY_TIME.fullmatch(cell.casefold())))


def moment_of(cell: Any, number: Number) -> Moment | None:
    """`number` reads a bare one as the rest of the file writes them."""
    if isinstance(cell, ErrorCell):
        raise CellError(cell.complaint)
    if is_any_time(cell):
        return None
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return _stored(cell)
    if is_number(cell):
        if not abs(value := number(cell)) <= LARGEST:
            raise CellError("is too large. To set no rule, leave the cell empty.")
        return Moment(value, Kind.BARE, label(cell).removeprefix("'"))
    if len(str(cell)) > LONGEST_TIME:
        raise TooLongError(LONGEST_TIME, "a time")
    if (found := _time(text := _tidy(cell)) or _dated(text)) is not None:
        return found
    if ":" not in text and is_duration(text):
        return Moment(Numerals("", [], None).time(text), Kind.STATED)
    raise NoTimeError("is not a time. Write it as 14:30 or 2:30 pm, or leave the cell empty.")


def spans_of(cell: Any, number: Number) -> list[Span]:
    """Those of a cell such as 9:00-12:00; after 14:00."""
    if isinstance(cell, ErrorCell):
        raise CellError(cell.complaint)
    if is_any_time(cell):
        return []
    if len(str(cell)) > LONGEST_SPANS:
        raise TooLongError(LONGEST_SPANS, "spans of time")
    if not _LISTED.sub("", text := _tidy(cell)).strip("[](), "):  # as a program writes a list of pairs
        pairs = ((side.strip("'\" ").replace("null", "") for side in pair) for pair in _LISTED.findall(text))
        return [Span(moment_of(first, number), moment_of(last, number)) for first, last in pairs]
    if spans := _split(_HALVES.get(text, text), number, _SEPARATORS):
        return spans
    raise CellError("is not a span of time. Write it as 9:00-12:00, before 12:00 or after 14:00, or leave it empty.")


def kind_of(cell: Any) -> Kind | None:
    """None unless it holds one time. A date alone is none.

    Here and in `is_span`, a cell past the limit is judged by its beginning, so that it is refused and not passed over.
    """
    try:
        found = moment_of(cell, _any_number)
    except TooLongError:
        kinds = (kind for kind in map(kind_of, _beginnings(cell)) if kind is not Kind.BARE)
        kind = next(filter(None, kinds), None)
        return None if kind is None or is_span(cell) else kind
    except CellError:
        return None
    return None if found is None or (found.dates and not found.value) else found.kind


def dates_of(cell: Any) -> Dates | None:
    """None unless it holds a date with no time of day."""
    if isinstance(cell, datetime.date):
        moment = _stored(cell)
        return None if moment.value else moment.dates
    if not isinstance(cell, str) or len(cell) > LONGEST_TIME or not (found := _DATED.fullmatch(_tidy(cell))):
        return None
    time = _time(found["time"] or "0:00")
    return dates if time and not time.value and any(dates := _dates(found["date"], found["mark"])) else None


def is_span(cell: Any) -> bool:
    try:
        return bool(spans_of(cell, _any_number))
    except TooLongError:
        is_list = _LISTED.match(re.sub(r"^[\[(] ?(?=[\[(])", "", _tidy(cell)))
        return bool(is_list) or any(_span(part, _any_number) for part in _beginnings(cell))
    except CellError:
        return False


def shown(seconds: float) -> str:
    return f"{int(seconds // HOUR % 24):02}:{int(seconds // 60 % 60):02}"


def stamped(seconds: float) -> Moment:
    """From Unix time."""
    return _stored(datetime.datetime.fromtimestamp(seconds, datetime.UTC))


def _any_number(_: Any) -> float:
    return 0


def _tidy(cell: Any) -> str:
    return re.sub(r"\s+", " ", folded(str(cell)[:LONGEST_SPANS]).translate(_DASHES)).removeprefix("'")


def _beginnings(cell: Any) -> list[str]:
    """Those that end where a time may."""
    text = _tidy(cell)[:LONGEST_TIME]
    return [text[: end.end()] for end in _TIME_END.finditer(text)]


def _stored(cell: datetime.date | datetime.time | datetime.timedelta) -> Moment:
    if isinstance(cell, datetime.timedelta):
        return Moment(round(cell.total_seconds(), 2), has_day=cell.days != 0)
    if not isinstance(cell, datetime.datetime | datetime.time):
        cell = datetime.datetime.combine(cell, datetime.time())  # a workbook gives midnight as a date
    # A workbook holds a time as a fraction of a day, which may fall a little short of the minute.
    seconds = round(cell.hour * HOUR + cell.minute * 60 + cell.second + cell.microsecond / 1e6, 2)
    if isinstance(cell, datetime.time):
        return Moment(seconds, is_loose=isinstance(cell, ShortTime) and cell.hour > 0)
    if cell.year <= _EPOCHS[-1].year:  # a workbook's time of 24:00 or later
        days = max((cell.date() - _EPOCHS[cell.year == _EPOCHS[-1].year]).days, 0)
        return Moment(seconds + days * DAY, has_day=days * DAY + seconds > DAY)
    return Moment(seconds, dates=(cell.date(), cell.date()), zone=cell.strftime("%z"), has_day=True)


def _time(text: str, *, may_be_bare: bool = False) -> Moment | None:
    found = _TIME.fullmatch(_NAMED.get(text, text))
    if found is None or not (may_be_bare or found["half"] or found["word"] or (found["mark"] or ".") not in ".,"):
        return None
    hours, days = int(found["hours"]), int(found["days"] or 0)
    if hours >= 48 or (found["half"] == "a" and hours > 12) or (found["half"] and hours > 23):
        return None
    if found["word"] == "hrs" and not found["minutes"]:
        return None  # a length of time
    if found["half"]:
        hours = hours % 12 + 12 * (found["half"] == "p")
    seconds = days * DAY + hours * HOUR + int(found["minutes"] or 0) * 60 + float(found["seconds"] or 0)
    is_loose = not (found["half"] or found["word"] or "h" in text or text.startswith("0") or text in _NAMED)
    return Moment(seconds, has_day=seconds > DAY or days > 0, is_loose=is_loose)


def _dated(text: str) -> Moment | None:
    """dateutil gets only the date. It takes the end of 9:00-11:00 for a zone, and rejects 8.30 and 24:00."""
    if (found := _DATED.fullmatch(text)) is None:
        return None
    if found["time"] is None:
        raise CellError("is a date with no time of day. Add the time, or leave the cell empty.")
    time = _time(found["time"], may_be_bare=len(found["time"]) > 2)
    if time is None or not any(dates := _dates(found["date"], found["mark"])):
        return None
    zone = UTC if found["zone"] in ("z", "utc") else found["zone"] and found["zone"].replace(":", "").ljust(5, "0")
    return Moment(time.value, dates=dates, zone=zone or "", has_day=True)


@lru_cache(1024)
def _dates(text: str, mark: str | None) -> Dates:
    """`mark` parts the numbers, unless the month has its name. With dots, the day is always first."""
    from dateutil import parser  # type: ignore[import-untyped]

    try:
        if mark is None or len(first := text.partition(mark)[0]) == 4:
            return (parser.parse(text).date(),) * 2
        by_day, by_month = (parser.parse(text, dayfirst=is_first).date() for is_first in (True, False))
    except ValueError:
        return None, None
    # dateutil changes the order where the one that it was asked for is impossible.
    is_by_day, is_by_month = by_day.day == int(first), by_month.month == int(first) and mark != "."
    return by_day if is_by_day else None, by_month if is_by_month else None


def _split(text: str, number: Number, separators: tuple[re.Pattern[str], ...]) -> list[Span]:
    """Empty unless every part is a span. A comma may be a decimal mark, so the surer separators come first."""
    if (whole := _span(text, number)) is not None:
        return [whole]
    if not separators:
        return []
    parts = [_split(part.strip(), number, separators[1:]) for part in separators[0].split(text) if part.strip()]
    return [span for part in parts for span in part] if all(parts) else []


def _span(text: str, number: Number) -> Span | None:
    if len(text) > 2 * LONGEST_TIME:
        return None
    inner = text[lead.end() :] if (lead := _BETWEEN.match(text)) else text
    for mark in _TO.finditer(inner):  # a date has dashes too
        if mark[0] == "/" and "t" not in inner:
            continue  # only ISO 8601 parts two times so
        sides = inner[: mark.start()].strip(), inner[mark.end() :].strip()
        if (opens := _side(sides[0], number)) and (closes := _side(sides[1], number)):
            return _completed(opens, closes, *sides)
    if (before := _BEFORE.fullmatch(text)) and (closes := _side(before[1], number)):
        return Span(None, closes, True)
    if (after := _AFTER.fullmatch(text)) and (opens := _side(after[1] or after[2], number)):
        return Span(opens, None, True)
    return None


def _side(text: str, number: Number) -> Moment | None:
    with suppress(CellError):
        return None if text.startswith(("-", "+")) else moment_of(text, number)
    return None


def _completed(opens: Moment, closes: Moment, first: str, last: str) -> Span | None:
    """In 9-11am or 30-90 min, one end says what the other is."""
    if opens.kind is Kind.BARE and closes.kind is Kind.STATED:
        unit = re.sub(r"^[\d., ]+", "", last)
        return Span(found, closes, True) if (found := _side(f"{first} {unit}", _any_number)) else None
    if Kind.CLOCK not in (opens.kind, closes.kind):
        return Span(opens, closes, True)
    early, late = (
        _time(text, may_be_bare=True) if side.kind is Kind.BARE else side
        for side, text in ((opens, first), (closes, last))
    )
    if early is None or late is None:
        return None
    halves = [bool((time := _TIME.fullmatch(text)) and time["half"]) for text in (first, last)]
    if halves == [False, True] and HOUR <= early.value < NOON and early.value + NOON < (late.value or DAY):
        early = Moment(early.value + NOON)
    if halves == [True, False] and late.value < early.value < late.value + NOON:
        late = Moment(late.value + NOON)
    if early.dates and not late.dates:
        late = early._replace(value=late.value + DAY * (late.value + NOON < early.value))
    return Span(early, late, True)
