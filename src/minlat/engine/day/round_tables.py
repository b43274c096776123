"""A day's pickups, reloads and traffic as the kernels' tables."""

from collections.abc import Sequence

import numpy as np

from minlat.engine.day.rounds import ABOARD, CAPACITY, CARRIER, DELIVERY, FOR_DEPOT, GOODS, OFFER, PICKUP, RUSH, Rounds
from minlat.model import shifts
from minlat.model.loads import LOAD_TOLERANCE
from minlat.model.problem import Problem

LEAST_STOCK, STOCK_PER_JOB = 64, 4  # reload nodes at each place; and at all together, where there are many places


def stock_for(problem: Problem, customers: int) -> int:
    """The reload nodes that each place gets. A route needs no more than it has jobs."""
    places, trips = (
        len(problem.fleet.reload_places),
        sum(each.max_trips for each in problem.fleet.shifts if each.reloads),
    )
    return int(min(customers, trips, max(LEAST_STOCK, STOCK_PER_JOB * customers // max(places, 1))))


def round_tables(
    problem: Problem,
    place_of: np.ndarray,
    rows: np.ndarray,
    placings: Sequence[shifts.Shift],
    time_scale: float,
) -> Rounds:
    """`rows` are those of the customers, and `placings` the shift of each of the day's."""
    jobs, fleet, own, listed = problem.jobs, problem.fleet, slice(1, len(rows) + 1), rows.tolist()
    sites, stock = place_of[list(fleet.reload_places)], stock_for(problem, len(rows))
    first = len(rows) + 2 * len(fleet.shifts) + 3
    goods, aboard = np.zeros(first + stock * len(sites), GOODS), fleet.commitments.aboard
    goods["ride"] = np.inf
    goods["ride"][own] = [np.inf if row in aboard else jobs.max_ride[row] * time_scale for row in listed]
    goods["is_from_depot"][own] = [row not in aboard and jobs.is_from_depot(row) for row in listed]
    pickups, deliveries = place_of[list(jobs.deliveries)], place_of[list(jobs.deliveries.values())]
    goods["mate"][pickups], goods["side"][pickups] = deliveries, PICKUP
    goods["mate"][deliveries], goods["side"][deliveries] = pickups, DELIVERY
    cargo = np.zeros((max(1, len(jobs.measures)), len(goods), 3))
    cargo[: len(jobs.measures), own] = np.stack(problem.cargo, axis=2)[rows].transpose(1, 0, 2)
    stocks = np.zeros(place_of.max() + 1, np.int64)
    stocks[sites] = first + stock * np.arange(len(sites))
    offers = [(place_of[each.row], each.time * time_scale) for shift in placings for each in shift.reloads]
    rushes = [(opens * time_scale, closes * time_scale, factor) for opens, closes, factor in problem.traffic.spans]
    carriers = [
        (index in fleet.commitments.gathered, min(shift.max_trips - 1, len(rows)) if shift.reloads else 0)
        for index, shift in enumerate(fleet.shifts)
    ]
    return Rounds(
        goods,
        cargo,
        np.array(carriers, CARRIER),
        holds_of(problem),
        np.array(offers, OFFER),
        np.cumsum([0, *(len(shift.reloads) for shift in placings)]),
        sites,
        stocks,
        stock,
        first,
        np.array([*rushes, (np.inf, np.inf, 1)], RUSH),
        float(problem.traffic.lightest),
        bool((goods["ride"] < np.inf).any()),
    )


def holds_of(problem: Problem) -> np.ndarray:
    """[measure, vehicle, CAPACITY to FOR_DEPOT]. With no measure there is one all the same."""
    jobs, fleet = problem.jobs, problem.fleet
    holds, own = np.zeros((max(1, len(jobs.measures)), len(fleet.shifts), 3)), slice(len(jobs.measures))
    holds[..., CAPACITY] = np.array([shift.capacity or (np.inf,) for shift in fleet.shifts], np.float64).T
    holds[..., CAPACITY] *= 1 + LOAD_TOLERANCE / 2 * (jobs.bulk.dtype.kind == "f")  # whole demands need no tolerance
    for row, each in fleet.commitments.aboard.items():
        holds[own, each.shift, ABOARD] += jobs.loads[row]
    for index, amounts in fleet.commitments.gathered.items():
        holds[own, index, FOR_DEPOT] = amounts
    return holds
