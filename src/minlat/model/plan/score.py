"""How a search's plans are compared."""

import math
from typing import NamedTuple

from minlat.errors import BrokenRules, InfeasibleError
from minlat.model.plan.plan import Orders, Plan
from minlat.model.plan.schedule import schedule
from minlat.model.problem import Problem


class Score(NamedTuple):
    """Of two plans, the one with the lesser score is better."""

    shortfall: tuple[float, ...]  # what ranks before the cost. It is empty for a fresh day with nothing missed or late
    cost: float
    ties: tuple[float, ...] = ()  # what decides between plans that cost the same


FAULTY = Score((math.inf,), math.inf)


def score_of(problem: Problem, orders: Orders, *, has_ties: bool = True) -> Score:
    """FAULTY if the plan breaks a rule. Ties go to less plain wait, and in a working day then to less driving."""
    try:
        plan = schedule(problem, orders)
    except InfeasibleError:
        return FAULTY
    if plan.violations:
        return FAULTY
    rank = plan.rank
    shortfall = _with_commitments(plan) if problem.past is not None else rank[:3] if any(rank[:3]) else ()
    return Score(shortfall, rank.cost, (rank.wait, rank.driving) if problem.is_day else (rank.wait,) * has_ties)


def fault_of(problem: Problem, orders: Orders) -> str | None:
    """The first rule that the plan breaks, as the message of an error."""
    try:
        return next((each.message for each in schedule(problem, orders).violations), None)
    except InfeasibleError as error:
        return str(error)


def check_valid(plan: Plan) -> None:
    if plan.violations:
        raise BrokenRules(*dict.fromkeys(each.message for each in plan.violations))


def _with_commitments(plan: Plan) -> tuple[float, ...]:
    """Of two plans that serve as much, replanning prefers the one that keeps its promises and moves few stops."""
    problem, rank = plan.problem.remaining, plan.rank
    owed = problem.fleet.commitments
    dropped = sum(row in owed.promised and problem.jobs.is_required(row) for row in plan.left_out)
    kept = sum(owed.keepers.get(row) == index for index, rows in plan.used.items() for row in rows.tolist())
    moved = len(owed.keepers) - kept
    return rank.missed_weight, rank.missed, dropped, rank.lateness, rank.cost + owed.least_gain * moved
