"""How the published plan is going: what each driver has said, and who is running late."""

from contextlib import suppress
from itertools import groupby
from typing import NamedTuple

import msgspec

from minlat.desk.desk import Desk, zero_of
from minlat.desk.draft import Draft, draft_of
from minlat.desk.state import Answered, Proposal
from minlat.desk.survey import is_continued
from minlat.desk.visits import Visit, visits_where
from minlat.errors import MinlatError

LATE = 600  # seconds behind the published start
PROPOSAL_LIFE = 900  # seconds, after which the same trouble gets a new one
# The board shows what it can while the plan's page waits for the dispatcher's own answers.
_MEANWHILE = Answered("", "", {"answers": {"unfinished": "open", "unmarked": "as-planned", "overdue": "plan"}})


class Line(NamedTuple):
    visit: Visit
    expected: float | None  # its start, if that is still to come

    @property
    def delay(self) -> float:
        is_late = self.expected is not None and self.expected - self.visit.start >= LATE
        return (self.expected or 0) - self.visit.start if is_late else 0

    @property
    def misses_window(self) -> bool:
        return self.expected is not None and self.visit.latest is not None and self.expected > self.visit.latest


class Driver(NamedTuple):
    vehicle: str
    lines: list[Line]
    is_silent: bool  # it has said nothing, though its first job should be over

    @property
    def delay(self) -> float:
        """At the first job that it is late for."""
        return next((line.delay for line in self.lines if line.delay), 0)


class Board(NamedTuple):
    day: str
    days: list[str]
    drivers: list[Driver]
    reasons: list[str]  # to replan
    trouble: str  # the same for as long as they are


def board_of(desk: Desk, day: str = "") -> Board:
    days, today, ahead = sorted({each.day for each in desk.visits}), str(desk.today), _projection(desk)
    day = day if day in days else next((each for each in days if each >= today), days[0] if days else today)
    expected = dict(_starts(ahead)) if ahead else {}
    behind = (Line(each, None if each.is_over else expected.get(each.job)) for each in desk.visits if each.day <= today)
    late = sorted({line.visit.vehicle for line in behind if line.delay})
    missed = [each.job for each in desk.visits if each.said == "no-access"]
    reasons = [*(f"{name} is running late" for name in late), *(f"{job} had no access" for job in missed)]
    if (
        ahead
        and not late
        and ahead.plan.violations
        and not desk.result(desk.head.published, has_roads=False).violations
    ):
        reasons.append("The rest of the plan no longer keeps its rules")
    shown = visits_where(
        desk.store, "day = ? AND (plan = ? OR status IN ('done', 'no-access'))", day, desk.head.published
    )
    drivers = []
    for vehicle, group in groupby(sorted(shown, key=lambda each: each.vehicle), lambda each: each.vehicle):
        lines = [Line(each, None if each.is_over else expected.get(each.job)) for each in sorted(group, key=_turn)]
        is_due = is_continued(desk) and lines[0].visit.start + lines[0].visit.service + LATE < desk.at
        drivers.append(Driver(vehicle, lines, is_due and not any(line.visit.said for line in lines)))
    numbers = (
        desk.result(desk.head.published, has_roads=False).problem.vehicle_numbers if drivers and desk.published else {}
    )
    drivers.sort(key=lambda each: (-each.delay, not each.is_silent, numbers.get(each.vehicle, 0)))
    return Board(day, days, drivers, reasons, "; ".join(reasons))


def proposal_for(desk: Desk, board: Board) -> Proposal | None:
    """The last one, while it is for this plan and this trouble."""
    found = desk.store.proposal()
    is_current = found is not None and (found.under, found.trouble) == (desk.head.published, board.trouble)
    return found if found and is_current and (found.routes is None or desk.now < found.at + PROPOSAL_LIFE) else None


def _turn(visit: Visit) -> tuple[bool, float]:
    """A driver may have changed the order."""
    return not visit.is_over, visit.said_at if visit.is_over and visit.is_timed else visit.start


def _projection(desk: Desk) -> Draft | None:
    """The published routes, as they would go on from here."""
    if desk.published is not None and is_continued(desk):
        state = desk.published[1]
        with suppress(MinlatError):
            return draft_of(desk, msgspec.structs.replace(state, answers=(_MEANWHILE, *state.answers)))
    return None


def _starts(draft: Draft) -> list[tuple[str, float]]:
    zero, plan = zero_of(draft.problem.clock), draft.plan
    steps = (step for index in plan.used for step in plan.walked(index) if step.kind == "stop")
    return [(str(draft.problem.ids[step.row]), zero + step.start) for step in steps]
