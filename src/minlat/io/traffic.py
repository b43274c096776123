"""The traffic option: spans such as 7:30-9:30=1.6, on the problem's own axis of time."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.io.tables.cells import CellError, Numerals
from minlat.io.tables.day import clock
from minlat.io.tables.day.clock import Kind, Moment
from minlat.io.tables.day.timetable import as_clock_times
from minlat.model.clock import DAY
from minlat.model.problem import Problem, with_notes
from minlat.model.traffic import checked_traffic
from minlat.spelling import option

MOST_SPANS, LONGEST_SPAN = 96, 100  # that the option lists: one for each quarter of an hour; and characters in one
ENDLESS_DAYS = 60  # for which the spans repeat, where a shift has no end
_EXAMPLE = "7:30-9:30=1.6"


def as_texts(given: Any) -> list[str] | None:
    """From one text, a mapping of spans to factors, or a list of texts or of (from, to, factor)."""
    listed = given.items() if isinstance(given, Mapping) else [given] if isinstance(given, str) else given
    if given is None:
        return None
    if not np.iterable(listed) or len(listed := list(islice(listed, MOST_SPANS + 1))) > MOST_SPANS:
        raise InputError(f"traffic must be a list of at most {MOST_SPANS} spans, as in {option('traffic', _EXAMPLE)}.")
    parts = (each if isinstance(each, tuple | list) and each[1:] else None for each in listed)
    texts = (
        f"{'-'.join(map(str, own[:-1]))}={own[-1]}" if own else str(each)
        for each, own in zip(listed, parts, strict=True)
    )
    return list(texts) or None


def with_traffic(problem: Problem, texts: list[str]) -> Problem:
    """It is then a working day. Clock times hold on every day."""
    limits.check_day(len(problem.ids))
    traffic = checked_traffic([span for text in texts for span in _spans(text, problem)])
    told = f"Driving times are multiplied in the rush hours: {', '.join(texts)}."
    return with_notes(replace(problem, traffic=traffic, is_day=True), told)


def _spans(text: str, problem: Problem) -> Iterator[tuple[float, float, float]]:
    typed, (hours, _, times) = option("traffic", text[:40]), text.rpartition("=")
    if len(text) > LONGEST_SPAN:
        raise InputError(f"{typed} is longer than the limit of {LONGEST_SPAN} characters. Give each span on its own.")
    try:
        number = Numerals("the traffic option", [], None).number
        found, factor = clock.spans_of(hours, number), float(times.replace(",", ".").strip().removesuffix("x"))
    except (CellError, ValueError):
        found, factor = [], 1
    spans = [(opens, closes) for opens, closes, _ in found if opens and closes and not opens.dates and not closes.dates]
    if not spans or len(spans) < len(found):
        raise InputError(f"{typed} is not a span of time and a factor. Write it as {_EXAMPLE}.")
    for opens, closes in spans:
        if problem.clock.start is not None:
            yield from ((*each, factor) for each in _on_every_day(opens, closes, problem, typed))
        elif Kind.CLOCK in (opens.kind, closes.kind) or (problem.clock.in_seconds and not problem.details.bare_seconds):
            raise InputError(
                f"{typed} needs times by the clock. Say when the day starts, with {option('start', '8:00')}."
            )
        else:
            unit = problem.details.bare_seconds if opens.kind is Kind.BARE else None
            yield opens.value * (unit or 1), closes.value * (unit or 1), factor


def _on_every_day(opens: Moment, closes: Moment, problem: Problem, typed: str) -> Iterator[tuple[float, float]]:
    bare = [each for each in (opens, closes) if each.kind is not Kind.CLOCK]
    if (times := as_clock_times(bare) if bare else {}) is None or Kind.STATED in (opens.kind, closes.kind):
        raise InputError(f"{typed} is not between two clock times. Write it as {_EXAMPLE}.")
    first, last = (times.get(each, each.value) for each in (opens, closes))
    if last <= first and (last := last + DAY) - first > DAY / 2:
        raise InputError(f"{typed} ends before it starts. Swap the two times, or use the 24-hour clock.")
    until = max(shift.until for shift in problem.fleet.distinct)
    days = problem.clock.days + ENDLESS_DAYS if until == math.inf else min(int(until // DAY) + 2, limits.MOST_DAYS + 2)
    for day in range(-1, days):
        yield problem.clock.time_at(first + day * DAY), problem.clock.time_at(last + day * DAY)
