"""Rush hours: spans of time in which all driving takes longer.

A leg is split at the edge of a span, so leaving later never arrives sooner.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any, NamedTuple

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.model import values

FACTORS = 0.1, 10


class Rush(NamedTuple):
    opens: float
    closes: float
    factor: float  # multiplies the driving times


@dataclass(frozen=True)
class Traffic:
    """A leg is given as the time that it takes on clear roads."""

    spans: tuple[Rush, ...] = ()  # in order, and apart

    def __bool__(self) -> bool:
        return bool(self.spans)

    @property
    def lightest(self) -> float:
        """The least factor that a leg can meet."""
        return min([1, *(span.factor for span in self.spans)])

    def arrival(self, leaves: float, leg: float) -> float:
        for opens, closes, factor in self._after(leaves):
            if leaves + leg <= opens:
                break
            if leaves < opens:
                leaves, leg = opens, leg - (opens - leaves)
            if leaves + leg * factor <= closes:
                return leaves + leg * factor
            leaves, leg = closes, leg - (closes - leaves) / factor
        return leaves + leg

    def departure(self, arrival: float, leg: float) -> float:
        """The latest."""
        mirrored = tuple(Rush(-closes, -opens, factor) for opens, closes, factor in self.spans[::-1] if opens < arrival)
        return -Traffic(mirrored).arrival(-arrival, leg)

    def covered(self, since: float, until: float) -> float:
        """How much of a leg is driven between two times."""
        leg = until - since
        for opens, closes, factor in self._after(since):
            if until <= opens:
                break
            leg -= (min(until, closes) - max(since, opens)) * (1 - 1 / factor)
        return leg

    def arrivals(self, leaves: Any, legs: Any) -> Any:
        """Of arrays, which broadcast. They may differ from `arrival` in the last digits."""
        if not self.spans:
            return leaves + legs
        edges = np.array([span[:2] for span in self.spans], np.float64)
        losses = np.cumsum([0, *((closes - opens) * (1 - 1 / factor) for opens, closes, factor in self.spans)])
        times, lost = edges.ravel(), np.repeat(losses, 2)[1:-1]
        clear = leaves - np.interp(leaves, times, lost) + legs
        return clear + np.interp(clear, times - lost, lost)

    def _after(self, time: float) -> Iterable[Rush]:
        return islice(self.spans, bisect_right(self.spans, time, key=lambda span: span.closes), None)


def checked_traffic(given: Any) -> Traffic:
    """From a list of (from, to, factor). What lies before the start, and a factor of 1, change nothing."""
    try:
        listed = [(a, b, c) for a, b, c in islice(() if given is None else given, limits.MOST_RUSHES + 1)]
    except (TypeError, ValueError):
        cure = " For clock times, use minlat.read."
        raise InputError(f"traffic must be a list of (from, to, factor), not {given!r:.40}.{cure}") from None
    limits.check_rushes(len(listed))
    spans = sorted(map(_rush, listed))
    if any(later.opens < earlier.closes for earlier, later in pairwise(spans)):
        raise InputError("two spans of traffic overlap. Give each time of day one factor.")
    return Traffic(tuple(s._replace(opens=max(s.opens, 0)) for s in spans if s.closes > 0 and s.factor != 1))


def _rush(given: tuple[Any, Any, Any]) -> Rush:
    names = "the start of a span of traffic", "its end", "its factor"
    rush = Rush(*(values.moment(name, each, math.inf) for name, each in zip(names, given, strict=True)))
    if not rush.opens < rush.closes < math.inf:
        raise InputError("a span of traffic needs a start, and an end after that. Correct its times.")
    if not FACTORS[0] <= rush.factor <= FACTORS[1]:
        cause = f"a factor of traffic must be from {FACTORS[0]} to {FACTORS[1]}, not {rush.factor:g}"
        raise InputError(f"{cause}. With 1.6, driving takes 60% longer.")
    return rush
