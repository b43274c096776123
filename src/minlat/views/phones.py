"""Find the phone numbers in a cell. A doubtful one gets no link, which might ring a stranger."""

import re
from collections.abc import Iterator
from typing import NamedTuple

# In digits, without a prefix for abroad. Under LEAST_LOCAL it may be only an area code, and under SURELY_WHOLE a part.
FEWEST, LEAST_LOCAL, SURELY_WHOLE, MOST_AT_HOME, MOST_ABROAD = 6, 7, 10, 12, 15

_DASH = "[\u2010-\u2013-]"
_RUN = re.compile(rf"\(?\+?[0-9](?:(?:[0-9 ()./\u00a0]|{_DASH})*[0-9])?")
# Where a number may end: at a slash, a bracket or a wide gap, or before such as 8am, 9:30 or 2nd.
_GAP = re.compile(rf" */ *| +{_DASH} +| *(?=\()|  +| (?=\d\d?(?:{_DASH}\d\d?)?(?:[^\W\d]|[:.]\d\d(?![.\d])))")
_DATE_OR_HOURS = re.compile(
    rf"\d{{4}}-\d\d-\d\d.*|\d\d?([./-])\d\d?\1\d{{4}}(?!\d).*|[012]?\d\.?[0-5][05] ?{_DASH} ?[012]\d\.?[0-5][05]"
)
_DOUBTFUL_END = re.compile(rf"\d{{3}} (?:\d\d?{_DASH}\d\d?|\d|\d\d(?= *[^\W\d]))(?!\d)")  # as in 9-5, or 24 hours
# The 0 before an area code is not dialled from abroad, but in the countries whose codes are listed.
_TRUNK_ZERO = re.compile(r"^(\(?(?:\+|00)(?!39|378|379|225|229|241|242)\d{1,3}\)?(?:[ .-]+\(?|\())0")


class Phone(NamedTuple):
    """A part of a cell. `link` is empty for the words round a number."""

    text: str
    link: str = ""


def phones_in(text: str) -> Iterator[Phone]:
    """A link has only digits and a plus, so no cell can make a phone do anything but ring."""
    done = 0
    for run in _RUN.finditer(text):
        parts = list(_parts(text, *run.span()))
        for (start, end), after in zip(parts, [*parts[1:], None], strict=True):
            if _is_number(text, start, end, after and text[slice(*after)]):
                yield from [Phone(before)] if (before := text[done:start].strip()) else []
                yield Phone(text[start:end], f"tel:{_dialled(text[start:end])}")
                done = end
    yield from [Phone(rest)] if (rest := text[done:].strip()) else []


def _parts(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    """A gap after an area code, as in 089/123456, ends nothing."""
    for gap in _GAP.finditer(text, start, end + 4):
        if gap.end() < end and _length(text[max(start, gap.start() - 40) : gap.start()]) >= LEAST_LOCAL:
            yield start, gap.start()
            start = gap.end()
    yield start, end


def _is_number(text: str, start: int, end: int, after: str | None) -> bool:
    number, length = text[start:end], _length(text[start:end])
    most = MOST_ABROAD if _dialled(number).startswith(("+", "00")) else MOST_AT_HOME
    if not FEWEST <= length <= most or _DATE_OR_HOURS.fullmatch(number):
        return False
    if length < SURELY_WHOLE:
        return after is None or _length(after) >= LEAST_LOCAL
    return length == SURELY_WHOLE or all(found.end() != end for found in _DOUBTFUL_END.finditer(text, start, end + 3))


def _dialled(number: str) -> str:
    return re.sub("[^+0-9]", "", _TRUNK_ZERO.sub(r"\1", number))


def _length(number: str) -> int:
    return len(_dialled(number).removeprefix("+").removeprefix("00"))
