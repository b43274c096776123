"""An axis of times: by the clock if the day has a start, else as they count from it."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from minlat.model.answer import Answer
from minlat.model.clock import DAY
from minlat.views.wording import last_start

if TYPE_CHECKING:
    from matplotlib.axis import Axis

MOST_TICKS = 10
ROUND_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)


def axis_unit(result: Answer) -> tuple[int, str]:
    """What to divide times by on an axis, and the axis's label."""
    clock = result.problem.clock
    if not clock.in_seconds:
        return 1, "Time from the start"
    latest = last_start(result)
    size, name = (3600, "Hours") if latest > 4 * 3600 else (60, "Minutes") if latest > 180 else (1, "Seconds")
    return (
        size,
        f"{name} from the start" if clock.start is None else "Time of day" if clock.days == 1 else "Day and time",
    )


def mark_clock(axis: Axis, result: Answer, latest: float) -> None:
    """Put the ticks at round times by the clock, if there is one."""
    if (day_start := result.problem.clock.start) is None:
        return
    size, ticks = axis_unit(result)[0], round_times(day_start, 0, latest, MOST_TICKS // (1 + (latest > DAY)))
    axis.set_ticks([tick / size for tick in ticks], [result.problem.clock.moment(tick) for tick in ticks])


def round_times(day_start: float, first: float, last: float, most: int) -> list[float]:
    """Those between two times that are round by the clock."""
    least = (last - first) / most
    step = next((60 * each for each in ROUND_MINUTES if 60 * each >= least), math.ceil(least / DAY) * DAY)
    first += -(day_start + first) % step
    return [first + step * count for count in range(int((last - first) // step) + 1)]
