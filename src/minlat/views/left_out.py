"""What every output says of the stops that a day's plan leaves out."""

from typing import NamedTuple

from minlat.model.answer import Answer, missed_warning
from minlat.model.plan.omissions import Tier, counts_of
from minlat.model.stops import StopId

COLOUR = "#d40000"


class LeftOut(NamedTuple):
    stop: StopId
    reason: str
    row: int
    is_required: bool
    can_wait: bool

    @property
    def is_backlog(self) -> bool:
        return self.is_required and self.can_wait


def left_out(result: Answer) -> list[LeftOut]:
    """The required ones come first, and of those the most urgent."""
    problem, tiers = result.problem, result.plan.omitted if result.unserved else {}
    rows = [problem.rows.by_id[str(each.stop)] for each in result.unserved]
    found = [
        LeftOut(e.stop, e.reason, row, row in tiers, e.can_wait) for e, row in zip(result.unserved, rows, strict=True)
    ]
    counts = dict(zip(rows, counts_of(problem, rows).tolist(), strict=True))
    return sorted(
        found,
        key=lambda each: (
            (tiers[each.row], -counts[each.row], problem.jobs.due(each.row)) if each.is_required else (len(Tier),)
        ),
    )


def doubts(result: Answer) -> list[str]:
    """The warnings but for that of the stops left out, which are shown apart."""
    own = missed_warning(result)
    return [warning for warning in result.warnings if warning != own]
