"""What the desk asks of a search, and what it does with the outcome."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import msgspec

from minlat.desk import live, publishing
from minlat.desk.desk import Desk
from minlat.desk.draft import draft_of
from minlat.desk.rounds import round_of, rounds_of, shift_for
from minlat.desk.state import STYLES, USUAL_STYLE, Proposal, Round, Rounds
from minlat.dispatch.locks import with_locks
from minlat.io.tables.cells import listing
from minlat.model.plan.orders import orders_of
from minlat.model.plan.plan import Plan
from minlat.model.problem import Problem
from minlat.result import Result

JOBS_PER_SECOND, SHORTEST, LONGEST = 30, 3, 60  # of a search, unless the dispatcher sets its seconds
PROPOSAL_SHARE = 1 / 3  # of that time, since it looks for one plan and starts from a good one


class Search(NamedTuple):
    problem: Problem
    options: dict[str, Any]
    finish: Any  # from its Trade to bytes
    at: int
    trouble: str | None  # that a proposal is for
    is_example: bool


def search_for(desk: Desk, *, is_proposal: bool) -> Search:
    state, draft = desk.state, draft_of(desk, desk.state)
    problem, by_id = draft.problem, draft.problem.rows.by_id
    every = (round_of(problem, index) for index in range(len(problem.fleet.shifts)))
    shifts = {index for index, each in enumerate(every) if (each.vehicle, each.day) in state.locked_routes}
    untroubled = list(_untroubled(draft.plan)) if is_proposal else ()
    locked = with_locks(draft.plan, [by_id[job] for job in state.locked_jobs if job in by_id], shifts, untroubled)
    kept = tuple(each for each in state.routes or () if shift_for(problem, each) in shifts)
    seconds = state.preferences.time_limit or min(max(problem.job_count / JOBS_PER_SECOND, SHORTEST), LONGEST)
    styles = {"soonest": STYLES["soonest"]} if is_proposal else STYLES
    options = {"extra_waits": list(styles.values()), "time_limit": seconds * (PROPOSAL_SHARE if is_proposal else 1)}
    trouble = live.board_of(desk).trouble if is_proposal else None
    return Search(locked, options, partial(_packed, styles, kept), desk.at, trouble, state.is_example)


def _untroubled(plan: Plan) -> Iterator[int]:
    """The jobs of the routes that keep their rules and their promises. A proposal does not upset those."""
    broken, promised = {each.shift for each in plan.violations}, plan.problem.jobs.promised
    for index in plan.used.keys() - broken:
        if all(
            step.start <= promised[step.row][1] for step in plan.walked(index) if step.row in plan.ahead.get(index, ())
        ):
            yield from plan.used[index].tolist()


def _packed(styles: Mapping[str, str], kept: Rounds, plans: Mapping[str, Result]) -> bytes:
    def rounds(result: Result) -> list[Round]:
        found, taken = rounds_of(result.problem, orders_of(result.problem, result)), {(e.vehicle, e.day) for e in kept}
        return [*kept, *(each for each in found if (each.vehicle, each.day) not in taken)]

    return msgspec.json.encode({style: rounds(plans[extra]) for style, extra in styles.items()})


def take(desk: Desk, found: bytes, at: int, trouble: str | None, is_example: bool) -> str:
    """Returns what to tell the dispatcher."""
    if is_example != desk.state.is_example or not desk.state.jobs:  # the desk was cleared meanwhile
        return ""
    choices, before = msgspec.json.decode(found, type=dict[str, Rounds]), desk.state.routes or ()
    if trouble is not None:
        with desk.store.writing():
            desk.store.propose(Proposal(trouble, desk.head.published, at, *choices.values()))
        return ""
    style = desk.state.style if desk.state.style in choices else USUAL_STYLE
    desk.change(
        "planning",
        routes=choices[style],
        choices=choices,
        style=style,
        planned_at=at,
        planned_under=desk.head.published,
    )
    draft = draft_of(desk := Desk(desk.site, desk.store, desk.now), desk.state)
    publishing.keep(desk, draft.result, is_published=False)
    had, left = {stop for each in before for stop in each.stops}, {str(each.stop) for each in draft.result.unserved}
    if lost := [job for job in desk.state.locked_jobs if job in had and job in left]:
        return f"These locked jobs break a rule where they were, so they are left out: {listing(lost)}."
    return "The plan is ready."
