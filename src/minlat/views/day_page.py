"""What the page has for a working day alone: its vehicles and the stops left out. A notebook shows them too."""

from functools import partial
from typing import Any

from minlat.model.problem import details_of, known_day
from minlat.model.result import Result
from minlat.views import wording
from minlat.views.depots import depots_of
from minlat.views.duties import duties_of, title_of, unused_of, window_of
from minlat.views.left_out import left_out


def day_values(result: Result) -> dict[str, Any]:
    problem, missing = result.problem, left_out(result)
    day, moment = known_day(problem), wording.moment_format(problem)
    return {
        "duties": duties_of(result),
        "unused": [title_of(shift.name) for shift in unused_of(result)],
        "depots": depots_of(result),
        "left_out": missing,
        "missed": sum(each.is_required for each in missing),
        "has_windows": any(day.windows),
        "has_breaks": any(shift.pause for shift in day.shifts),
        "allow_late": day.allow_late,
        "driving_weight": day.driving_weight,
        "penalties": sum(day.penalties[each.row] for each in missing if not each.is_required),
        "moment": moment,
        "span": partial(wording.duration, in_seconds=details_of(problem).in_seconds),
        "window": partial(window_of, problem, moment=moment),
    }
