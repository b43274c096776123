"""How long goods ride: from the end of their pickup, or of their trip's loading, to the start of their job."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from minlat.model.numbers import excess
from minlat.model.problem import Problem
from minlat.model.steps import CALLS, Step


class Ride(NamedTuple):
    """`origin` is the place in the route where the goods come aboard, which is -1 for its start.

    Goods that are aboard already have none, and their `limit` is a time of day.
    """

    origin: int | None
    limit: float


def rides_of(problem: Problem, rows: Sequence[int], reloads: Sequence[bool]) -> dict[int, Ride]:
    """By the place in the route of each job that has a limit. One that comes before its pickup has no ride."""
    jobs, aboard, rides = problem.jobs, problem.fleet.commitments.aboard, dict[int, Ride]()
    loading, places = -1, dict[int | None, int]()
    for at, row in enumerate(rows):
        places[row], loading = at, at if reloads[at] else loading
        if row not in jobs.max_ride:
            continue
        if row in aboard:
            rides[at] = Ride(None, aboard[row].since + jobs.max_ride[row])
        elif row not in jobs.pickup or jobs.pickup[row] in places:
            rides[at] = Ride(places.get(jobs.pickup[row], loading), jobs.max_ride[row])
    return rides


def overlong(problem: Problem, steps: Sequence[Step]) -> Iterator[tuple[int, float]]:
    """The row of each job whose goods ride for too long in this route, and by how much."""
    calls = [step for step in steps if step.kind in CALLS] if problem.jobs.max_ride else []
    leaves = [*(step.leave for step in calls), steps[0].leave]
    for at, ride in rides_of(problem, [step.row for step in calls], [step.kind == "reload" for step in calls]).items():
        if over := excess(calls[at].start, ride.limit + (0 if ride.origin is None else leaves[ride.origin])):
            yield calls[at].row, over
