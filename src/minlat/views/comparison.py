"""A plan's waits and driving, beside those of the orders that a dispatcher would use without it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from minlat.model.day.resumed import day_plan
from minlat.model.problem import Problem, customer_count, day_of, known_day, rows_of, travel_of, usable_vehicles
from minlat.model.result import Result
from minlat.model.scorer import Plan, fault_of, result_of
from minlat.views.duties import duties_of
from minlat.views.visits import route_rows, walk_rows


class Figures(NamedTuple):
    """Of the customers who are served. Driving leaves out service, and includes the way to a route's end."""

    waits: np.ndarray  # in ascending order
    mean_wait: float
    weighted_wait: float
    longest_wait: float
    driving: float


class DayFigures(NamedTuple):
    starts: np.ndarray  # of the services, in ascending order
    left_out: int
    late: int  # stops
    lateness: float


class Compared(NamedTuple):
    """`figures` is None for a plan that needs a leg that does not exist. An overloaded plan still has them."""

    name: str
    figures: Figures | None
    overloaded: bool = False
    day: DayFigures | None = None


def compare(result: Result) -> list[Compared]:
    """The result first, then nearest-first, then the input's order. A working day's rules have no use for that."""
    from minlat.algorithms.nearest_first import nearest_first

    problem = result.problem
    if day_of(problem) is not None:
        # Not result_of, which would work out a reason for each stop that is left out.
        nearest = Result(problem=problem, cost=0, routes=day_plan(problem, nearest_first(problem)).routes())
        plans = {"This plan": result, "Nearest first": nearest}
        return [Compared(name, figures_of(plan), day=day_figures_of(plan)) for name, plan in plans.items()]
    return [
        Compared("This plan", figures_of(result)),
        _baseline(
            "Nearest first", problem, nearest_first(problem) if len(problem.ids) > 2 else _in_file_order(problem)
        ),
        _baseline("Order in the file", problem, _in_file_order(problem)),
    ]


def figures_of(result: Result) -> Figures:
    problem = result.problem
    waits = waits_of(result)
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


def waits_of(result: Result) -> np.ndarray:
    """In the order of the routes. In a working day a wait runs from when the stop opens until its service starts."""
    problem = result.problem
    if day_of(problem) is None:
        return np.array([arrival for route in result.routes for arrival in route.arrivals], np.float64)
    opened = [known_day(problem).opening(row) for route in result.routes for row in route_rows(problem, route).tolist()]
    return np.maximum(np.array([start for route in result.routes for start in route.starts], np.float64) - opened, 0)


def day_figures_of(result: Result) -> DayFigures:
    steps = [step for duty in duties_of(result) for step in duty.steps if step.order is not None]
    late = [step.late for step in steps if step.late]
    starts = np.sort(np.array([step.start for step in steps], np.float64))
    return DayFigures(starts, customer_count(result.problem) - len(steps), len(late), sum(late))


def _in_file_order(problem: Problem) -> Plan:
    """Consecutive shares of equal length."""
    rows = np.append(rows_of(problem).free(), rows_of(problem).last).astype(np.int64)
    return np.array_split(rows, usable_vehicles(problem)) if len(rows) else []


def _baseline(name: str, problem: Problem, plan: Plan) -> Compared:
    unlimited = replace(problem, capacity=None)
    if fault_of(unlimited, plan) is not None:
        return Compared(name, None)
    return Compared(name, figures_of(result_of(unlimited, plan)), overloaded=fault_of(problem, plan) is not None)
