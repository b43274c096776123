"""How long customers really waited, week by week, by what their drivers reported."""

import datetime
import statistics
from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

from minlat.desk.desk import Desk
from minlat.desk.visits import Visit, visits_where


class Week(NamedTuple):
    """The waits are None if no job was done."""

    monday: datetime.date
    done: int
    no_access: int
    mean: float | None
    median: float | None
    longest: float | None
    promised: int
    kept: int  # the work began by the end of its window


def real_start(visit: Visit) -> float:
    """A driver says when it was done. It is taken to have lasted as planned, but not to have begun before they left."""
    return max(visit.said_at - visit.service, visit.set_out)


def weeks_of(desk: Desk) -> Iterator[Week]:
    """The latest first."""

    def monday(visit: Visit) -> datetime.date:
        day = desk.local(visit.said_at).date()
        return day - datetime.timedelta(day.weekday())

    condition = "status IN ('done', 'no-access') AND is_timed AND is_customer AND is_example = ?"
    visits = sorted(visits_where(desk.store, condition, desk.state.is_example), key=lambda each: -each.said_at)
    for week, group in groupby(visits, monday):
        own = list(group)
        done = [each for each in own if each.status == "done"]
        waits = [max(real_start(each) - each.waits_from, 0) for each in done]
        figures: tuple[Any, Any, Any] = (
            (statistics.fmean(waits), statistics.median(waits), max(waits)) if waits else (None, None, None)
        )
        kept = [real_start(each) <= each.latest for each in done if each.latest is not None]
        yield Week(week, len(done), len(own) - len(done), *figures, len(kept), sum(kept))
