"""Each vehicle's day as a row of bars: driving, work, waiting and the break."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from minlat.model.clock import DAY
from minlat.model.problem import Problem
from minlat.views.duties import drives_of
from minlat.views.itineraries import Card, Itineraries, Itinerary
from minlat.views.time_axis import round_times

LETTERS_ACROSS, LETTERS_AT_EDGES = 42, 5  # that fit on the axis of a phone, and in its two margins together


class Bar(NamedTuple):
    """`left` and `width` are percentages. A later bar lies over an earlier one, and the wait under all."""

    kind: str
    left: float
    width: float
    line: Card | None = None


class Timeline:
    def __init__(self, lists: Itineraries, itineraries: list[Itinerary], day: int, times: Iterable[float] = ()) -> None:
        """It has room for those other `times` too."""
        times = [*times, *(time for each in itineraries for time in (each.lines[0].time, _last(each)))]
        self.lists, self.first = lists, min(times)
        self.length = max(times) - self.first or 1
        self.moment = partial(lists.clock.moment_on, day) if lists.clock.in_seconds else lists.moment

    def share(self, time: float) -> float:
        return round(100 * (time - self.first) / self.length, 2)

    def ticks(self, most: int = 0) -> Iterator[tuple[float, str]]:
        """By default as many as fit on a phone. None is so near an edge that the label would stick out."""
        letters = len(self.moment(self.first + self.length))
        edge = 100 * max(letters - LETTERS_AT_EDGES, 0) / 2 / LETTERS_ACROSS
        for time in _ticks(
            self.lists.problem, self.first, self.length, most or max(2, LETTERS_ACROSS // (letters + 2))
        ):
            if edge <= (share := self.share(time)) <= 100 - edge:
                yield share, self.moment(time)

    def bars(self, itinerary: Itinerary) -> Iterator[Bar]:
        yield self._bar("wait", itinerary.lines[0].time, _last(itinerary))
        yield from (
            self._bar("drive", *drive) for drive in drives_of(islice(itinerary.duty.steps, len(itinerary.lines)))
        )
        for line in itinerary.lines:
            if line.start is not None and line.leave is not None:
                yield self._bar(
                    {"stop": "work", "reload": "reload"}.get(line.kind, "pause"), line.start, line.leave, line
                )

    def _bar(self, kind: str, start: float, end: float, line: Card | None = None) -> Bar:
        return Bar(kind, self.share(start), round(self.share(end) - self.share(start), 2), line)


def _last(itinerary: Itinerary) -> float:
    return max(card.time if card.leave is None else card.leave for card in itinerary.lines[-2:])


def _ticks(problem: Problem, first: float, length: float, most: int) -> list[float]:
    if problem.clock.in_seconds and length < most * DAY:
        return round_times(problem.clock.reading_at(first) - first, first, first + length, most)
    power = 10 ** math.floor(math.log10(length / most))
    step = next((power * each for each in (1, 2, 5) if power * each >= length / most), 10 * power)
    return [step * count for count in range(math.ceil(first / step), int((first + length) / step) + 1)]
