"""What the desk's templates share."""

import datetime
import math
import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple
from urllib.parse import urlencode

from anyascii import anyascii
from rapidfuzz.utils import default_process

from minlat.model.clock import WEEKDAYS, in_words
from minlat.views import wording
from minlat.views.templates import renderer

Query = Mapping[str, str]
Values = dict[str, Any]
PER_PAGE = 50
SHAPE = 0.75  # of every map: its height over its width
_FROM_NOW = re.compile(r"^from [^,]{0,20}\d:\d\d[^,]{0,8} on, ")


class Page(NamedTuple):
    """Of a long list."""

    items: Sequence[Any]
    number: int
    last: int
    total: int


def rendered(name: str, **values: Any) -> bytes:
    return _renderer(name)(**values)


@cache
def _renderer(name: str) -> Callable[..., bytes]:
    filters: dict[str, Any] = {"span": span, "day": day_name, "sentence": sentence, "distance": wording.distance}
    return renderer(f"desk/templates/{name}.html", filters | {"number": wording.number, "query": _query})


def span(seconds: float) -> str:
    """To the minute, or from a day on to the hour."""
    minutes, (days, hours) = round(abs(seconds) / 60), divmod(round(abs(seconds) / 3600), 24)
    if days:
        return f"{wording.counted(days, 'day')} {hours} h"
    return f"{minutes} min" if minutes < 60 else in_words(60 * minutes)


def day_name(day: datetime.date | str) -> str:
    day = datetime.date.fromisoformat(day) if isinstance(day, str) else day
    return f"{WEEKDAYS[day.weekday()]} {day.day} {day:%b}"


def sentence(text: str) -> str:
    """The library's messages follow a colon. At the desk, what they say is always from now on."""
    text = _FROM_NOW.sub("", wording.printable(text))
    return text if "." in text.partition(" ")[0] else text[:1].upper() + text[1:]


def _query(values: Mapping[str, Any], **more: Any) -> str:
    return urlencode({name: each for name, each in {**values, **more}.items() if each not in ("", None)})


def number_in(query: Query, name: str, usual: int = 0) -> int:
    text = query.get(name, "")
    return int(text) if text.isascii() and text.isdecimal() and len(text) < 16 else usual


def page_of(items: Sequence[Any], number: int) -> Page:
    number = min(max(number, 1), last := max(math.ceil(len(items) / PER_PAGE), 1))
    return Page(items[(number - 1) * PER_PAGE : number * PER_PAGE], number, last, len(items))


def matcher(wanted: str) -> Callable[[str], bool]:
    """Whether a text has all those words, whatever its accents, case and spaces."""
    words = default_process(anyascii(wanted)).split()

    def matches(text: str) -> bool:
        plain = default_process(anyascii(text)).replace(" ", "")
        return all(word in plain for word in words)

    return matches if words else lambda _: True
