"""A plan's waits and driving, beside those of the orders that a dispatcher would use without it."""

from typing import NamedTuple

import numpy as np

from minlat.model.answer import Answer
from minlat.model.plan.plan import Orders, Plan
from minlat.model.plan.schedule import schedule
from minlat.model.problem import Problem


class Figures(NamedTuple):
    """Of the customers who are served. A pickup is none, unless it has a priority.

    Driving leaves out service, and includes the way to a route's end.
    """

    starts: np.ndarray  # of the services, in ascending order
    mean_wait: float = 0
    weighted_wait: float = 0
    longest_wait: float = 0
    driving: float = 0
    left_out: int = 0
    late: int = 0  # jobs
    lateness: float = 0
    customers: int = 0  # served or not


class Compared(NamedTuple):
    """`figures` is None for a plan that needs a leg that does not exist. An overloaded plan still has them.

    Where it serves other stops than the answer does, `alike` has its figures and the answer's for those of both.
    """

    name: str
    figures: Figures | None
    overloaded: bool = False
    alike: tuple[Figures, Figures] | None = None


def compare(answer: Answer) -> list[Compared]:
    """The answer first, then nearest-first, then the input's order. A working day's rules have no use for that."""
    from minlat.algorithms.nearest_first import nearest_first

    problem = answer.problem
    others = {"Nearest first": nearest_first} | ({} if problem.is_day else {"Order in the file": _in_file_order})
    baselines = (_baseline(name, schedule(problem, make(problem)), answer.plan) for name, make in others.items())
    return [Compared("This plan", figures_of(answer.plan)), *baselines]


def figures_of(plan: Plan, among: np.ndarray | None = None) -> Figures:
    """With the rows of some of a day's stops, it has only their waits, and their share of the driving."""
    if not plan.used:
        return Figures(np.zeros(0), left_out=len(plan.left_out), customers=plan.problem.job_count)
    jobs, starts = plan.problem.jobs, plan.timing.times().starts.astype(np.float64)
    waits, lates, weights = starts, np.zeros(0), jobs.weights[plan.visited]
    failed = plan.problem.past.failed_visits(plan.problem.rows) if plan.problem.past else []
    if plan.problem.is_day:
        visits = [step for index in plan.used for step in plan.walked(index) if step.kind == "stop"]
        waits, lates = np.array([(step.wait, step.late) for step in visits], np.float64).T
        is_customer = (weights > 0) | ~np.isin(plan.visited, [*jobs.deliveries, *failed])
        is_customer &= True if among is None else np.isin(plan.visited, among)
        starts, waits, weights = starts[is_customer], waits[is_customer], weights[is_customer]
    return Figures(
        starts=np.sort(starts),
        mean_wait=waits.mean().item() if len(waits) else 0,
        weighted_wait=np.average(waits, weights=weights).item() if weights.any() else 0,
        longest_wait=waits.max(initial=0).item(),
        driving=plan.rank.driving if among is None else plan.rank.driving * len(among) / len(plan.visited),
        left_out=len(plan.left_out),
        late=int(np.count_nonzero(lates)),
        lateness=lates.sum().item(),
        customers=plan.problem.job_count - sum(not jobs.weights[row] for row in {*jobs.deliveries, *failed}),
    )


def _in_file_order(problem: Problem) -> Orders:
    """Consecutive shares of equal length."""
    rows = np.append(problem.rows.free(), problem.rows.last).astype(np.int64)
    return np.array_split(rows, problem.usable_vehicles) if len(rows) else []


def _baseline(name: str, plan: Plan, ours: Plan) -> Compared:
    if not (codes := {each.code for each in plan.violations}) <= {"capacity"}:
        return Compared(name, None)
    both = np.intersect1d(plan.visited, ours.visited) if set(plan.left_out) != set(ours.left_out) else None
    alike = None if both is None or not len(both) else (figures_of(plan, both), figures_of(ours, both))
    return Compared(name, figures_of(plan), bool(codes), alike)
