"""Numbers, angles and durations, as people and spreadsheets write them in a cell."""

import datetime
import math
import numbers
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import chain
from typing import Any, TypeVar

from minlat.errors import InputError
from minlat.io.units import HOURS, MINUTES, SECONDS, TIME_UNITS, TimeUnit, words_for
from minlat.questions import answer_to, decide, is_open

BLANKS = ("", "-", "\u2013", "\u2014")
T = TypeVar("T")

_MARKS = {".": "point", ",": "comma"}
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | {0x2212: ord("-"), 0x3000: ord(" ")}
_YES = re.compile(r"y(es)?|x|t(rue)?|1|ok|[✓✔☑✅]\W?|ja?|oui|s[ií]m?|wahr|vrai|verdader[oa]|tak")
_NO = re.compile(r"no?|f(alse)?|0|nein|non|n[aã]o|falsch|faux|falso|nie")
_UNSIGNED = r"(?:\d++(?:[.,]\d*+)?|[.,]\d++)"
_PLAIN = re.compile(rf"[-+]?{_UNSIGNED}(?:[eE][-+]?\d+)?")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?P<group>[.,'\u2019\s])\d{3}(?:(?P=group)\d{3})*(?:(?!(?P=group))[.,]\d+)?")
_DIGITS_AND_POINTS = re.compile(r"[-+0-9.eE ]*")
_THREE_PLACES = re.compile(r"\.\d{3} ")
_ANGLE = re.compile(
    rf"(?P<before>[-+NSEW]?)\s*(?P<degrees>{_UNSIGNED})\s*(?:[°º]\s*(?:(?P<minutes>{_UNSIGNED})\s*['\u2032\u2019]\s*"
    rf"(?:(?P<seconds>{_UNSIGNED})\s*(?:[\"\u2033\u201d]|'')\s*)?)?)?(?P<after>[NSEW]?)"
)
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]?\d):([0-5]?\d(?:[.,]\d+)?)")
_SHORT_CLOCK = re.compile(r"(\d+):([0-5]\d)")
_UNIT = "|".join(word for word in TIME_UNITS if ":" not in word)
_WITH_UNIT = re.compile(rf"([^a-z]*\d(?:e[-+]?\d+)?)\s*({_UNIT})\.?", re.IGNORECASE | re.ASCII)
# 1h30, 1 hr 30 min, 5m30s, and ISO 8601's PT1H30M. A last part may leave its unit out.
_IN_PARTS = re.compile(
    rf"(?:pt|(?=\d+ ?[a-z]+\W{{0,2}}\d))(?=\d)(?:(\d+) ?(?:{words_for(HOURS)})\W{{0,2}})?"
    rf"(?:(\d+) ?(?:(?:m|{words_for(MINUTES)})\W{{0,2}}|$))?(?:(\d+) ?(?:{words_for(SECONDS)})?)?",
    re.IGNORECASE | re.ASCII,
)


class CellError(Exception):
    """What is wrong with a cell, to follow its place and its text in a message."""


class ErrorCell(str):
    """What a workbook shows where a formula failed, such as #N/A."""

    address: str

    @property
    def complaint(self) -> str:
        return f"is an error in cell {self.address}. Mend its formula, or type the value."


class ShortTime(datetime.time):
    """A workbook's time cell that shows no seconds, such as 5:00. It holds five hours, whatever its typist meant."""


def check_not_error(cell: Any, place: str, name: str) -> None:
    if isinstance(cell, ErrorCell):
        raise InputError(f"{place}: the {name} {quoted(cell)} {cell.complaint}")


def quoted(cell: Any) -> str:
    """A cell for a message: short, and with no control characters."""
    text = str(cell)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def listing(cells: Iterable[Any], most: int = 8) -> str:
    cells = list(cells)
    return ", ".join(map(quoted, cells[:most])) + (", ..." if len(cells) > most else "")


def label(cell: Any) -> str:
    """A cell as an id. A spreadsheet holds the id 7 as the number 7.0."""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()


def folded(cell: Any) -> str:
    """A label without what the eye passes over: case, and how an accent is encoded."""
    return unicodedata.normalize("NFKC", label(cell)).casefold()


def flag_of(cell: Any) -> bool | None:
    """None unless it is a yes or a no."""
    text = folded(cell)
    return True if _YES.fullmatch(text) else False if _NO.fullmatch(text) else None


def is_flag(cell: Any) -> bool:
    return flag_of(cell) is not None


def respelt(names: Sequence[str], known: Iterable[str]) -> list[str]:
    """Each name that is not known gives way to an otherwise unused known one that looks the same."""
    known = set(known)
    unused = {folded(name): name for name in sorted(known.difference(names))}
    return [name if name in known else unused.pop(folded(name), name) for name in names]


def is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        text = _signed(cell)
        return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))
    return isinstance(cell, numbers.Real | Decimal) and not isinstance(cell, bool)


def is_duration(cell: Any) -> bool:
    """Whether a cell states its own unit of time."""
    if isinstance(cell, str):
        return any(form.fullmatch(_signed(cell)) for form in (_CLOCK, _SHORT_CLOCK, _WITH_UNIT, _IN_PARTS))
    return isinstance(cell, datetime.time | datetime.timedelta)


def parse_cells(cells: Iterable[Any], parse: Callable[[Any], T], describe: Callable[[int], str]) -> list[T]:
    """`describe` gives the start of a message about the cell at an index."""
    values: list[T] = []
    for cell in cells:
        try:
            values.append(parse(cell))
        except CellError as error:
            shown = "" if cell == "" else f" {quoted(cell)}"
            raise InputError(f"{describe(len(values))}{shown} {error}") from None
    return values


def degrees(cell: Any, hemispheres: str) -> float:
    """`hemispheres` is "NS" or "EW". Degrees never reach a thousand, so a comma is a decimal mark."""
    if not isinstance(cell, str):
        return _real(cell)
    text = _signed(cell)
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    if not (angle := _ANGLE.fullmatch(text.upper())) or len(side := angle["before"] + angle["after"]) > 1:
        raise _not_a_number(cell, "Give decimal degrees, such as 48.8584.")
    if side not in f"+-{hemispheres}":
        raise CellError(f"points {side}, not {' or '.join(hemispheres)}. Are lat and lon swapped?")
    parts = [float((part or "0").replace(",", ".")) for part in angle.group("degrees", "minutes", "seconds")]
    return (parts[0] + parts[1] / 60 + parts[2] / 3600) * (-1 if side in ("-", "S", "W") else 1)


class Numerals:
    """Reads the numbers of one file. Whether 1,234 is above a thousand is settled by its other numbers."""

    def __init__(self, source: str, groups: Iterable[Iterable[Any]], delimiter: str | None) -> None:
        self._source = source
        self._groups = groups
        self._delimiter = delimiter
        self.met_duration = False

    def including(self, cells: Iterable[Any]) -> "Numerals":
        """For the same file, with more cells to judge by."""
        return Numerals(self._source, [*self._groups, cells], self._delimiter)

    def number(self, cell: Any) -> float:
        if not isinstance(cell, str):
            return _real(cell)
        text = _signed(cell)
        if either := _EITHER_WAY.fullmatch(text):
            return self._settle(text, either[1])
        if _PLAIN.fullmatch(text):
            return float(text.replace(",", "."))
        if grouped := _GROUPED.fullmatch(text):
            return float(text.replace(grouped["group"], "").replace(",", "."))
        raise _not_a_number(cell)

    def time(self, cell: Any, unit: TimeUnit = SECONDS) -> float:
        """In seconds. `unit` is that of the column, for a cell that does not state its own."""
        if not is_duration(cell):
            if (number := self.number(cell)) and unit.seconds is None:
                raise CellError(f"is a bare number among {unit.name}. Write it as the others, or as in 90 min.")
            return number if unit.seconds in (None, 1) else round(number * (unit.seconds or 1), 9)
        self.met_duration = True
        if isinstance(cell, datetime.timedelta):
            return cell.total_seconds()
        if isinstance(cell, datetime.time):
            return _from_time(cell, unit)
        if clock := _CLOCK.fullmatch(cell := _signed(cell)):
            days, hours, minutes, seconds = (float(part.replace(",", ".")) for part in clock.groups("0"))
            return ((days * 24 + hours) * 60 + minutes) * 60 + seconds
        if stated := _WITH_UNIT.fullmatch(cell):
            return self.number(stated[1]) * (TIME_UNITS[stated[2].lower()].seconds or 1)
        if parts := _IN_PARTS.fullmatch(cell):
            hours, minutes, seconds = map(float, parts.groups("0"))
            return (hours * 60 + minutes) * 60 + seconds
        if unit.clock is None:
            raise _two_readings()
        larger, smaller = map(float, cell.split(":"))
        return (larger * 60 + smaller) * unit.clock

    def are_plain(self, texts: Iterable[str]) -> bool:
        """Whether `float` reads each of these as `number` would, if it reads it at all."""
        joined = " ".join(texts) + " "
        if not _DIGITS_AND_POINTS.fullmatch(joined):
            return False
        return not _THREE_PLACES.search(joined) or self._is_decimal(".")

    def _is_decimal(self, mark: str) -> bool:
        return self._decimal_marks == {mark} or (not self._decimal_marks and mark == "." and self._delimiter != ";")

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The decimal marks of the cells that can be read in one way only."""
        marks: set[str] = set()
        texts = (cell for cell in chain.from_iterable(self._groups) if isinstance(cell, str))
        for text in texts:
            if marks == {"."} and "," not in text and text.count(".") < 2:
                continue  # it could add nothing, and a matrix has millions like it
            if (found := re.findall("[.,]", text)) and is_number(text) and not _EITHER_WAY.fullmatch(_signed(text)):
                repeated = found.count(found[-1]) > 1
                marks.add({".": ",", ",": "."}[found[-1]] if repeated else found[-1])
        return marks

    def _settle(self, text: str, mark: str) -> float:
        fraction, thousands = float(text.replace(mark, ".")), float(text.replace(mark, ""))
        if self._is_decimal(mark):
            return fraction
        marks = self._decimal_marks
        if (answer := answer_to("decimal")) is not None:
            return fraction if answer == _MARKS[mark] else thousands
        other = _MARKS["," if mark == "." else "."]
        labels = {_MARKS[mark]: f"{fraction:g}, with a decimal {_MARKS[mark]}", other: f"{thousands:g}"}
        labels = dict(reversed(labels.items())) if marks or mark == "," else labels
        if not is_open("decimal"):
            decide("decimal", self._source, f"what does {text} mean, and others like it?", labels)
        return thousands if marks else fraction


def _from_time(cell: datetime.time, unit: TimeUnit) -> float:
    """A spreadsheet takes 5:00 for five hours, though under a heading in minutes its typist may have meant five."""
    if has_two_readings(cell, unit):
        raise _two_readings()
    if isinstance(cell, ShortTime) and not cell.second and unit.clock is not None:
        return (cell.hour * 60 + cell.minute) * unit.clock
    return cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6


def has_two_readings(cell: Any, unit: TimeUnit) -> bool:
    """Whether it is like 5:00, in a column whose unit does not say what that means."""
    if isinstance(cell, ShortTime):
        return unit is MINUTES and bool(cell.hour) and not cell.second
    return unit.clock is None and isinstance(cell, str) and bool(_SHORT_CLOCK.fullmatch(_signed(cell)))


def _two_readings() -> CellError:
    return CellError(
        "could be hours and minutes, or minutes and seconds. Write all three, as in 0:05:00, "
        "or put (hh:mm) or (mm:ss) in the heading."
    )


def _signed(text: str) -> str:
    """In plain signs and digits, and without the apostrophe that makes a spreadsheet keep a number as text."""
    return (text if text.isascii() else text.translate(_NARROW)).removeprefix("'")


def _real(cell: Any) -> float:
    if not is_number(cell):
        raise _not_a_number(cell)
    try:
        return float(cell)
    except OverflowError:
        return math.inf if cell > 0 else -math.inf


def _not_a_number(cell: Any, cure: str = "Write it in digits, such as 12.5.") -> CellError:
    if cell == "":
        return CellError("is empty. Fill it in, or remove the stop.")
    if isinstance(cell, ErrorCell):
        return CellError(cell.complaint)
    if isinstance(cell, datetime.date):
        return CellError("is a date. Format the cell as a number, and type it again.")
    return CellError(f"is not a number. {cure}")
