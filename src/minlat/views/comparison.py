"""A plan's waits and driving, beside those of the two orders that a dispatcher would use without it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from minlat.model.problem import Problem, rows_of, travel_of, usable_vehicles
from minlat.model.result import Result
from minlat.model.scorer import Plan, fault_of, result_of
from minlat.views.visits import route_rows, walk_rows


class Figures(NamedTuple):
    """Waits are the customers' arrivals. Driving leaves out service, and includes a circuit's return."""

    waits: np.ndarray  # in ascending order
    mean_wait: float
    weighted_wait: float
    longest_wait: float
    driving: float


class Compared(NamedTuple):
    """`figures` is None for a plan that needs a leg that does not exist. An overloaded plan still has them."""

    name: str
    figures: Figures | None
    overloaded: bool = False


def compare(result: Result) -> list[Compared]:
    """The result first, then nearest-first, then the input's order."""
    from minlat.algorithms.nearest_first import nearest_first

    problem = result.problem
    return [
        Compared("This plan", figures_of(result)),
        _baseline(
            "Nearest first", problem, nearest_first(problem) if len(problem.ids) > 2 else _in_file_order(problem)
        ),
        _baseline("Order in the file", problem, _in_file_order(problem)),
    ]


def figures_of(result: Result) -> Figures:
    problem = result.problem
    waits = np.array([arrival for route in result.routes for arrival in route.arrivals], np.float64)
    if not len(waits):
        return Figures(waits, 0, 0, 0, 0)
    weights = np.concatenate([problem.weights[route_rows(problem, route)] for route in result.routes])
    walks = [walk_rows(problem, route) for route in result.routes]
    return Figures(
        waits=np.sort(waits),
        mean_wait=waits.mean().item(),
        weighted_wait=np.average(waits, weights=weights).item() if weights.any() else 0,
        longest_wait=waits.max().item(),
        driving=sum(travel_of(problem).between(walk[:-1], walk[1:]).sum().item() for walk in walks),
    )


def _in_file_order(problem: Problem) -> Plan:
    """Consecutive shares of equal length."""
    rows = np.append(rows_of(problem).free(), rows_of(problem).last).astype(np.int64)
    return np.array_split(rows, usable_vehicles(problem)) if len(rows) else []


def _baseline(name: str, problem: Problem, plan: Plan) -> Compared:
    unlimited = replace(problem, capacity=None)
    if fault_of(unlimited, plan) is not None:
        return Compared(name, None)
    return Compared(name, figures_of(result_of(unlimited, plan)), overloaded=fault_of(problem, plan) is not None)
