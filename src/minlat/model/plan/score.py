"""How a search's plans are compared."""

import math
from collections import Counter
from typing import NamedTuple

from minlat.errors import BrokenRules, InfeasibleError
from minlat.model.plan.omissions import Tier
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
    return score_of_plan(plan, has_ties=has_ties)


def score_of_plan(plan: Plan, *, has_ties: bool = True) -> Score:
    if plan.violations:
        return FAULTY
    problem, rank = plan.problem, plan.rank
    shortfall = _with_commitments(plan) if problem.past is not None else rank.shortfall if any(rank.shortfall) else ()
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
    """Of two plans that serve as much, replanning prefers the one that drops few planned jobs and moves few."""
    problem, rank = plan.problem.remaining, plan.rank
    owed = problem.fleet.commitments
    dropped = Counter(tier for row, tier in plan.omitted.items() if row in owed.served)
    kept = sum(owed.keepers.get(row) == index for index, rows in plan.used.items() for row in rows.tolist())
    moved = len(owed.keepers) - kept
    return (
        *(rank.urgent_weight, rank.urgent, dropped[Tier.URGENT]),
        *(rank.missed_weight, rank.missed, dropped[Tier.CANNOT_WAIT], rank.lateness),
        *(rank.backlog_weight, rank.backlog, dropped[Tier.BACKLOG], rank.cost + owed.least_gain * moved),
    )
