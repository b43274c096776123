"""Times, numbers and names as people read them."""

import re
from collections.abc import Callable

from minlat.model.answer import Answer
from minlat.model.clock import in_words
from minlat.model.problem import Problem

# Controls, the marks that reverse the direction of text, and what XML or UTF-8 cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: object) -> str:
    """One line, with nothing in it that is not text."""
    return _UNPRINTABLE.sub(" ", str(text))


def number(value: float) -> str:
    if isinstance(value, int) or abs(value) >= 10_000:
        return f"{round(value):,}"
    return f"{value:.3g}" if abs(value) < 1 else f"{value:,.2f}".rstrip("0").rstrip(".")


def column_format(result: Answer) -> Callable[[float], str]:
    """One count of decimals for all arrivals, so that they line up."""
    whole = all(arrival % 1 == 0 for route in result.routes for arrival in [*route.arrivals, route.return_time or 0])
    decimals = 0 if whole else 2 if last_start(result) >= 10 else 4
    return lambda time: f"{time:,.{decimals}f}"


def amount(load: float) -> str:
    """Unrounded, so that a load never seems to be above a capacity that it is within."""
    return f"{load:,}" if isinstance(load, int) else f"{load:,.12g}"


def distance(metres: float) -> str:
    return f"{metres / 1000:,.1f} km" if metres >= 999.5 else f"{metres:.0f} m"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def duration(time: float, in_seconds: bool) -> str:
    """As in 1 h 05 min, or a bare number when the unit is the user's own."""
    return in_words(time) if in_seconds else number(time)


def moment_format(problem: Problem, bare: Callable[[float], str] = number) -> Callable[[float], str]:
    """By the clock if the day has a start, else as h:mm:ss. `bare` is for a unit of the user's own."""
    return problem.clock.moment if problem.clock.in_seconds else bare


def last_start(answer: Answer) -> float:
    return max((route.starts[-1] for route in answer.routes if route.stops), default=0)
