"""Complete a starting plan that lacks some stops, by putting each where it costs least."""

import numpy as np

from minlat.model.loads import most_load
from minlat.model.plan.orders import Routes, orders_of
from minlat.model.plan.plan import Orders
from minlat.model.plan.schedule import schedule
from minlat.model.plan.score import check_valid
from minlat.model.problem import Problem

MOST_PLACES_TRIED = 10**7  # new stops times all stops: about two seconds, beyond which a fresh start serves as well


def checked_start(problem: Problem, routes: Routes) -> tuple[Orders, np.ndarray]:
    """The plan, and the rows that it lacks. Raises InfeasibleError for a fault that adding them could not mend."""
    plan, depot = orders_of(problem, routes), problem.rows.depot
    if problem.is_day:  # its plan is whole as it stands, and its search puts in the stops that fit
        check_valid(schedule(problem, plan))
        return plan, np.zeros(0, np.int64)
    visits = np.bincount(np.concatenate([[depot], *plan]), minlength=len(problem.ids))
    if visits.all() or visits.max() > 1 or len(plan) > problem.vehicles:
        check_valid(schedule(problem, plan))
    return plan, np.flatnonzero(visits == 0)


def completed(problem: Problem, plan: Orders, missing: np.ndarray) -> Orders:
    """The heaviest stops choose first. The plan breaks a rule only where a stop has no place that keeps it."""
    rows = problem.rows
    routes = [*plan, *[missing[:0]] * (problem.usable_vehicles - len(plan))]
    if rows.end in missing.tolist():
        routes[0], missing = np.append(routes[0], rows.last), missing[missing != rows.end]
    walk = np.concatenate([part for route in routes for part in ([rows.depot], route)])
    for row in missing[np.argsort(-problem.weights[missing], kind="stable")].tolist():
        walk = np.insert(walk, _best_place(problem, walk, row) + 1, row)
    return [route[1:] for route in np.split(walk, np.flatnonzero(walk == rows.depot)) if len(route) > 1]


def _best_place(problem: Problem, walk: np.ndarray, row: int) -> int:
    """The place in `walk` for `row` to follow. That is all routes in turn, each led by the depot."""
    travel, rows, new = problem.travel, problem.rows, np.array([row])
    following, starts = np.roll(walk, -1), np.flatnonzero(walk == rows.depot)
    route = np.cumsum(walk == rows.depot) - 1
    goes_on = (following != rows.depot) | problem.is_circuit
    there, onward = travel.between(walk, new), travel.between(new, following)
    direct = travel.between(walk, following)

    def before(amounts: np.ndarray) -> np.ndarray:
        """For each place, the sum over those before it in its route."""
        sums = np.cumsum(amounts, dtype=np.float64) - amounts
        return sums - sums[starts][route]

    weight = np.where(following == rows.depot, goes_on, problem.weights[following])
    waiting = np.add.reduceat(weight, starts)[route] - before(weight)
    arrival = before(problem.service[walk] + direct) + problem.service[walk] + there
    cost = problem.weights[row] * arrival + waiting * (there + problem.service[row] + onward - direct)

    loads = np.add.reduceat(problem.demands[walk] * (walk != rows.depot), starts)[route] + problem.demands[row]
    faults = (loads > most_load(problem.capacity, problem.demands)).astype(np.int64) + (walk == rows.end)
    if (blocked := travel.blocked) is not None:
        faults += blocked[walk, row] + goes_on * (blocked[row, following].astype(np.int64) - blocked[walk, following])
    return int(np.where(faults == faults.min(), cost, np.inf).argmin())
