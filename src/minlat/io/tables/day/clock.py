"""Times of day and spans of them, as people type them and as workbooks store them."""

import datetime
import math
import re
from collections.abc import Callable
from contextlib import suppress
from enum import Enum, auto
from typing import Any, NamedTuple

from minlat.io.tables.cells import BLANKS, CellError, ErrorCell, Numerals, folded, is_duration, is_number, label
from minlat.model.day.values import LARGEST
from minlat.model.times import DAY

HOUR, NOON = 3600, 12 * 3600
LONGEST_TIME, LONGEST_SPANS = 50, 400  # characters of one time, and of a cell of windows

_ANY_TIME = re.compile(
    r"any ?(time)?|all.day|none|no|n/?a|flexible|inf|ganzt[aä]gig|egal|toute la journée|todo [eo]l? d[ií]a"
)
_NAMED = {"noon": "12:00", "midday": "12:00", "12 noon": "12:00", "midi": "12:00", "midnight": "0:00", "minuit": "0:00"}
_TIME = re.compile(
    r"(?P<hours>\d\d?)(?:(?P<mark>:| ?h ?|[.,]|)(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?)? ?"
    r"(?:(?P<half>[ap])(?:\.? ?m\.?)?|(?P<word>hs?|uhr|o'clock|(?<=\d{3})hrs|(?<=\d\d )hrs))?"
    r"(?: ?\(?\+(?P<days>\d)d?\)?)?",
    re.ASCII,
)
_DATED = re.compile(r"(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})(?:(?:t|,? (?:at )?)(.+?) ?(z|utc|[-+]\d\d:?\d\d)?)?", re.ASCII)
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

Number = Callable[[Any], float]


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
    dates: tuple[datetime.date | None, datetime.date | None] | None = None
    zone: str = ""
    has_day: bool = False  # it says on which day it is, so midnight cannot move it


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
    if len(text := _tidy(cell)) <= LONGEST_TIME:
        if (found := _time(text) or _dated(text)) is not None:
            return found
        if ":" not in text and is_duration(text):
            return Moment(Numerals("", [], None).time(text), Kind.STATED)
    raise CellError("is not a time. Write it as 14:30 or 2:30 pm, or leave the cell empty.")


def spans_of(cell: Any, number: Number) -> list[Span]:
    """Those of a cell such as 9:00-12:00; after 14:00."""
    if isinstance(cell, ErrorCell):
        raise CellError(cell.complaint)
    if is_any_time(cell):
        return []
    if len(text := _tidy(cell)) <= LONGEST_SPANS:
        if not _LISTED.sub("", text).strip("[](), "):  # as a program writes a list of pairs
            pairs = ((side.strip("'\" ").replace("null", "") for side in pair) for pair in _LISTED.findall(text))
            return [Span(moment_of(first, number), moment_of(last, number)) for first, last in pairs]
        if spans := _split(text, number, _SEPARATORS):
            return spans
    raise CellError("is not a span of time. Write it as 9:00-12:00, before 12:00 or after 14:00, or leave it empty.")


def kind_of(cell: Any) -> Kind | None:
    """None unless it holds one time. A date alone is none."""
    with suppress(CellError):
        found = moment_of(cell, _any_number)
        return None if found is None or (found.dates and not found.value) else found.kind
    return None


def is_span(cell: Any) -> bool:
    with suppress(CellError):
        return bool(spans_of(cell, _any_number))
    return False


def shown(seconds: float) -> str:
    return f"{int(seconds // HOUR % 24):02}:{int(seconds // 60 % 60):02}"


def _any_number(_: Any) -> float:
    return 0


def _tidy(cell: Any) -> str:
    return re.sub(r"\s+", " ", folded(str(cell)[: LONGEST_SPANS + 1]).translate(_DASHES)).removeprefix("'")


def _stored(cell: datetime.date | datetime.time | datetime.timedelta) -> Moment:
    if isinstance(cell, datetime.timedelta):
        return Moment(round(cell.total_seconds(), 2), has_day=cell.days != 0)
    if not isinstance(cell, datetime.datetime | datetime.time):
        cell = datetime.datetime.combine(cell, datetime.time())  # a workbook gives midnight as a date
    # A workbook holds a time as a fraction of a day, which may fall a little short of the minute.
    seconds = round(cell.hour * HOUR + cell.minute * 60 + cell.second + cell.microsecond / 1e6, 2)
    if isinstance(cell, datetime.time) or cell.year <= 1900:  # the year that a workbook gives a time with no date
        return Moment(seconds)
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
    return Moment(seconds, has_day=seconds > DAY or days > 0)


def _dated(text: str) -> Moment | None:
    if (found := _DATED.fullmatch(text)) is None:
        return None
    if found[5] is None:
        raise CellError("is a date with no time of day. Add the time, or leave the cell empty.")
    first, second, third = (int(found[part]) for part in (1, 3, 4))
    if len(found[1]) == 4:
        dates = (_date(first, second, third),) * 2
    else:
        year = third + 2000 * (third < 100)
        dates = (_date(year, second, first), None if found[2] == "." else _date(year, first, second))
    if (time := _time(found[5], may_be_bare=len(found[5]) > 2)) is None or not any(dates):
        return None
    zone = "+0000" if found[6] in ("z", "utc") else (found[6] or "").replace(":", "")
    return Moment(time.value, dates=(dates[0], dates[1]), zone=zone, has_day=True)


def _date(year: int, month: int, day: int) -> datetime.date | None:
    with suppress(ValueError):
        return datetime.date(year, month, day)
    return None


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
        early = early._replace(value=early.value + NOON)
    if halves == [True, False] and late.value < early.value < late.value + NOON:
        late = late._replace(value=late.value + NOON)
    if early.dates and not late.dates:
        late = early._replace(value=late.value + DAY * (late.value + NOON < early.value))
    return Span(early, late, True)
