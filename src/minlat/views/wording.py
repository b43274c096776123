"""Times, numbers and names as people read them."""

import re
from collections.abc import Callable

from minlat.model import times
from minlat.model.problem import details_of
from minlat.model.result import Result

# Controls, the marks that reverse the direction of text, and what XML or UTF-8 cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: object) -> str:
    """One line, with nothing in it that is not text."""
    return _UNPRINTABLE.sub(" ", str(text))


def number(value: float) -> str:
    if isinstance(value, int) or abs(value) >= 10_000:
        return f"{round(value):,}"
    return f"{value:.3g}" if abs(value) < 1 else f"{value:,.2f}".rstrip("0").rstrip(".")


def column_format(result: Result) -> Callable[[float], str]:
    """One count of decimals for all arrivals, so that they line up."""
    whole = all(arrival % 1 == 0 for route in result.routes for arrival in [*route.arrivals, route.return_time or 0])
    decimals = 0 if whole else 2 if last_arrival(result) >= 10 else 4
    return lambda time: f"{time:,.{decimals}f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


clock = times.elapsed


def duration(time: float, in_seconds: bool) -> str:
    """As in 1 h 05 min, or a bare number when the unit is the user's own."""
    return times.in_words(time) if in_seconds else number(time)


def last_arrival(result: Result) -> float:
    return max((route.arrivals[-1] for route in result.routes if route.arrivals), default=0)


def axis_unit(result: Result) -> tuple[int, str]:
    """What to divide times by on an axis, and the axis's label."""
    if not details_of(result.problem).in_seconds:
        return 1, "Time from the start"
    latest = last_arrival(result)
    size, name = (3600, "Hours") if latest > 4 * 3600 else (60, "Minutes") if latest > 180 else (1, "Seconds")
    return size, f"{name} from the start"
