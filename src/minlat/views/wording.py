"""Times, numbers and names as people read them."""

import re
from collections.abc import Callable
from functools import partial

from minlat.model import times
from minlat.model.problem import Problem, details_of
from minlat.model.result import Result, Route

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
    decimals = 0 if whole else 2 if last_start(result) >= 10 else 4
    return lambda time: f"{time:,.{decimals}f}"


def distance(metres: float) -> str:
    return f"{metres / 1000:,.1f} km" if metres >= 999.5 else f"{metres:.0f} m"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


clock = times.elapsed


def duration(time: float, in_seconds: bool) -> str:
    """As in 1 h 05 min, or a bare number when the unit is the user's own."""
    return times.in_words(time) if in_seconds else number(time)


def moment_format(problem: Problem, bare: Callable[[float], str] = number) -> Callable[[float], str]:
    """By the clock if the day has a start, else as h:mm:ss. `bare` is for a unit of the user's own."""
    details = details_of(problem)
    if details.day_start is not None:
        return partial(times.moment, problem)
    return clock if details.in_seconds else bare


def starts_of(route: Route) -> list[float]:
    """A route that was made by hand may have only arrivals."""
    return route.starts or route.arrivals


def last_start(result: Result) -> float:
    return max((starts_of(route)[-1] for route in result.routes if route.arrivals), default=0)
