"""What every output says of the stops that a day's plan leaves out."""

import re
from typing import NamedTuple

from minlat.model.answer import Answer
from minlat.model.stops import StopId

COLOUR = "#d40000"
_WARNING = re.compile(r"(a required stop is|[0-9,]+ required stops are) left out: ")  # of `warn_of_missed`


class LeftOut(NamedTuple):
    stop: StopId
    reason: str
    row: int
    is_required: bool


def left_out(result: Answer) -> list[LeftOut]:
    """The required ones come first."""
    rows, found = result.problem.rows.by_id, []
    for each in result.unserved:
        row = rows[str(each.stop)]
        found.append(LeftOut(each.stop, each.reason, row, result.problem.remaining.jobs.is_required(row)))
    return sorted(found, key=lambda each: not each.is_required)


def doubts(result: Answer) -> list[str]:
    return list(filter(is_doubt, result.warnings))


def is_doubt(warning: str) -> bool:
    """That of the stops left out casts no doubt on the input, and they are shown apart."""
    return not _WARNING.match(warning)
