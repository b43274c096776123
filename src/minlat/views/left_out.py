"""What every output says of the stops that a day's plan leaves out."""

import re
from typing import NamedTuple

from minlat.model.problem import known_day, rows_of
from minlat.model.result import Result
from minlat.model.stops import StopId

COLOUR = "#d40000"
_WARNING = re.compile(r"(a required stop is|[0-9,]+ required stops are) left out: ")  # the scorer's


class LeftOut(NamedTuple):
    stop: StopId
    reason: str
    row: int
    is_required: bool


def left_out(result: Result) -> list[LeftOut]:
    """The required ones come first."""
    rows, found = rows_of(result.problem).by_id, []
    for each in result.unserved:
        row = rows[str(each.stop)]
        found.append(LeftOut(each.stop, each.reason, row, known_day(result.problem).is_required(row)))
    return sorted(found, key=lambda each: not each.is_required)


def doubts(result: Result) -> list[str]:
    """Its warnings, but for that of the stops left out: it casts no doubt on the input, and they are shown apart."""
    return [warning for warning in result.warnings if not _WARNING.match(warning)]
