"""Find the phone numbers in a cell. A doubtful one gets no link, which might ring a stranger.

phonenumbers judges those with a country code. It finds no other unless it is told the country, which a sheet does not
say. Its matcher is no use for where a number ends: it takes "+49 30 123456 9-5" whole, and a gate code for a number.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

# In digits. Under LEAST_LOCAL it may be only an area code, and under SURELY_WHOLE a part.
FEWEST, LEAST_LOCAL, LEAST_NATIONAL, SURELY_WHOLE, MOST = 6, 7, 9, 10, 12

_DASH = "[\u2010-\u2013-]"
_RUN = re.compile(rf"\(?\+?[0-9](?:(?:[0-9 ()./\u00a0]|{_DASH})*[0-9])?")
# Where a number may end: at a slash, a bracket or a wide gap, or before such as 8am, 9:30 or 2nd.
_GAP = re.compile(rf" */ *| +{_DASH} +| *(?=\()|  +| (?=\d\d?(?:{_DASH}\d\d?)?(?:[^\W\d]|[:.]\d\d(?![.\d])))")
_DATE_OR_HOURS = re.compile(
    rf"\d{{4}}-\d\d-\d\d.*|\d\d?([./-])\d\d?\1\d{{4}}(?!\d).*|[012]?\d\.?[0-5][05] ?{_DASH} ?[012]\d\.?[0-5][05]"
)
_DOUBTFUL_END = re.compile(rf"\d{{3}} (?:\d\d?{_DASH}\d\d?|\d|\d\d(?= *[^\W\d]))(?!\d)")  # as in 9-5, or 24 hours
_ABROAD = re.compile(r"\(?(?:\+|00)")
_LABEL = re.compile(r"(?:\W*+(?:t[eé]l\w*+|\w*phone|mob\w*+|cell|handy|home|work|office|call|ring|or))*+\W*+", re.I)
_OTHER_LABEL = re.compile(
    r"(?:code|\b(?:pin|ref\w*|order|account|acct|invoice|id|key(?:pad|safe)?|gate|door|fax|ext|x))"
    r"(?:\W+(?:no|nr|number|is))?\W*$",
    re.IGNORECASE,
)


class Phone(NamedTuple):
    """A part of a cell. `link` is empty for the words round a number."""

    text: str
    link: str = ""


def phones_in(text: str) -> Iterator[Phone]:
    """A link has only digits and a plus, so no cell can make a phone do anything but ring."""
    done = longest = 0
    for run in _RUN.finditer(text):
        parts = list(_parts(text, *run.span()))
        for (start, end), after in zip(parts, [*parts[1:], None], strict=True):
            number, words = text[start:end], text[max(done, start - 40) : start]
            is_whole = _is_whole(text, start, end, after and text[slice(*after)])
            if is_whole and not _OTHER_LABEL.search(words):
                is_alone = number == text.strip()
                dialled = _abroad(number) if _ABROAD.match(number) else _at_home(number, words, longest, is_alone)
                if dialled:
                    yield from [Phone(before)] if (before := text[done:start].strip()) else []
                    yield Phone(number, f"tel:{dialled}")
                    done = end
            longest = max(longest, _length(number))
    yield from [Phone(rest)] if (rest := text[done:].strip()) else []


def _parts(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    """A gap after an area code, as in 089/123456, ends nothing."""
    for gap in _GAP.finditer(text, start, end + 4):
        if gap.end() < end and _length(text[max(start, gap.start() - 40) : gap.start()]) >= LEAST_LOCAL:
            yield start, gap.start()
            start = gap.end()
    yield start, end


def _is_whole(text: str, start: int, end: int, after: str | None) -> bool:
    length = _length(text[start:end])
    if length < FEWEST or _DATE_OR_HOURS.fullmatch(text, start, end):
        return False
    if length < SURELY_WHOLE:
        return after is None or _length(after) >= LEAST_LOCAL
    return length == SURELY_WHOLE or all(found.end() != end for found in _DOUBTFUL_END.finditer(text, start, end + 3))


def _abroad(number: str) -> str | None:
    import phonenumbers

    try:
        found = phonenumbers.parse(_ABROAD.sub("+", number, count=1))
    except phonenumbers.NumberParseException:
        return None
    if not phonenumbers.is_valid_number(found):
        # New ranges of mobiles open after the library's lists are made, so one that is formed like them passes too.
        country = phonenumbers.region_code_for_country_code(found.country_code or 0)
        mobile = phonenumbers.example_number_for_type(country, phonenumbers.PhoneNumberType.MOBILE)
        ours, usual = (phonenumbers.national_significant_number(each) if each else "" for each in (found, mobile))
        if (len(ours), ours[:1]) != (len(usual), usual[:1]):
            return None
    return phonenumbers.format_number(found, phonenumbers.PhoneNumberFormat.E164)


def _at_home(number: str, words: str, longest: int, is_alone: bool) -> str | None:
    """A short number may be a code that the `words` before it name, or another ending for the `longest` so far."""
    length, is_labelled = _length(number), bool(_LABEL.fullmatch(words))
    if length >= LEAST_NATIONAL:
        is_phone = length <= MOST and (is_labelled or number.startswith("0") or not number.isdecimal())
    else:
        is_phone = is_alone or (is_labelled and length >= max(LEAST_LOCAL, longest))
    return re.sub(r"\D", "", number) if is_phone else None


def _length(number: str) -> int:
    """Without a prefix for abroad, or the (0) that is not dialled from there."""
    return len(re.sub(r"\(0\)|\D", "", number).removeprefix("00"))
