"""What a driver is told of the goods: what to load for each trip, and what to collect or deliver at each job."""

from typing import NamedTuple

from minlat.model.plan.loading import loaded_at
from minlat.model.problem import Problem
from minlat.views.duties import Duty, loads_in_words

COLLECT, DELIVER = "Collect", "Deliver"


class Trip(NamedTuple):
    """`rows` are the jobs whose goods are loaded as it begins, at this place among the steps."""

    number: int
    at: int
    rows: list[int]


def are_told(problem: Problem) -> bool:
    """They need not be where a route only empties its vehicle once."""
    return problem.is_day and (problem.has_moving_loads or bool(problem.jobs.collected or problem.jobs.returns))


def trips_of(duty: Duty) -> list[Trip]:
    loadings = loaded_at(duty.plan.problem, duty.index, duty.steps)
    return [Trip(number, *each) for number, each in enumerate(loadings.items(), 1)]


def action_at(problem: Problem, row: int) -> str:
    """It is empty for a job that moves no goods."""
    jobs = problem.jobs
    if row in jobs.deliveries or (row in jobs.collected and (jobs.bulk[row].any() or not jobs.measures)):
        return COLLECT
    is_delivery = row in jobs.pickup or jobs.is_from_depot(row)
    if row in jobs.returns:
        return f"{DELIVER} and {COLLECT.lower()}" if is_delivery else COLLECT
    return DELIVER * bool(is_delivery)


def about_pair(problem: Problem, row: int) -> str:
    """As in "For A-17: 3 kg" at a pickup. A pickup that is named for its order needs no such words."""
    if (mate := problem.jobs.mates.get(row)) is None:
        return ""
    pickup, delivery = (row, mate) if row in problem.jobs.deliveries else (mate, row)
    if str(problem.ids[pickup]) == f"{problem.ids[delivery]} pickup":
        return ""
    if row == delivery:
        return f"Collected at {problem.ids[pickup]}"
    jobs = problem.jobs
    amount = f": {loads_in_words(jobs.measures, jobs.loads[delivery].tolist())}" if jobs.loads[delivery].any() else ""
    return f"For {problem.ids[delivery]}{amount}"
