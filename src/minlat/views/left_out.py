"""What every output says of the stops that a day's plan leaves out."""

from typing import NamedTuple

from minlat.model.answer import Answer, missed_warning
from minlat.model.stops import StopId

COLOUR = "#d40000"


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
    """The warnings but for that of the stops left out, which are shown apart."""
    own = missed_warning(result)
    return [warning for warning in result.warnings if warning != own]
