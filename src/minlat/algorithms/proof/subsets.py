"""A proven optimum, by dynamic programming over subsets."""

import numpy as np

from minlat.algorithms.method import Options, PlainMethod, rehearse
from minlat.algorithms.proof.cheap import cheap_bound
from minlat.algorithms.run import Run
from minlat.engine.dense import DenseProblem
from minlat.engine.proof.partition import add_vehicle, score_subsets
from minlat.engine.proof.subsets import Subsets, fill_tables, read_tour
from minlat.engine.proof.unrounded import unrounded, whole_scales
from minlat.engine.scaled import NOWHERE, ScaledProblem, tour_of
from minlat.errors import InfeasibleError
from minlat.model.numbers import tidy
from minlat.model.problem import Problem
from minlat.model.rules import PLAIN
from minlat.model.travel import Rounding

SUBSETS_PER_CALL, SHARINGS_PER_CALL = 1 << 14, 1 << 8
INSTANT = 5  # with so many customers fewer than the most, it takes a few hundredths of a second
AMPLE_SECONDS = 10  # for the most customers


class SubsetMethod(PlainMethod):
    honours = PLAIN
    breaks_ties = False  # its tables do that themselves

    def most_customers(self, problem: Problem) -> float:
        """One vehicle's table then takes 370 MB, and one more customer doubles it. A fleet's time would triple."""
        return 21 if problem.vehicles == 1 else 18

    def takes(self, problem: Problem, seconds: float | None) -> bool:
        """It gives no plan until it is done. So it must be instant, or have ample time."""
        spare = self.most_customers(problem) - len(problem.rows.free())
        if spare < 0 or not problem.rules <= self.honours:
            return False
        return spare >= INSTANT or seconds is None or seconds >= AMPLE_SECONDS / 2**spare

    def scale(self, problem: Problem) -> ScaledProblem:
        return unrounded(problem)

    def prepare(self, problem: Problem, options: Options) -> None:
        rounding: Rounding = "nearest" if whole_scales(problem) else "none"
        rehearse(self, fleet=problem.vehicles > 1, iterations=None, rounding=rounding)

    def first_bound(self, problem: Problem, run: Run) -> float | None:
        return cheap_bound(problem)

    def search(self, scaled: ScaledProblem, run: Run, options: Options) -> bool:
        dense, order, alone = scaled.dense(), np.zeros(scaled.end + 1, np.int64), scaled.fleet.vehicles == 1
        subsets, count = _empty_tables(scaled), 1 << (scaled.end - 1)
        for low in range(0, count, SUBSETS_PER_CALL):
            run.done = low / count * alone
            if low and run.should_stop():
                return False
            fill_tables(dense, subsets, low, min(low + SUBSETS_PER_CALL, count))
        if alone and subsets.costs[-1, 0] == subsets.impossible:
            raise no_plan(1)
        shares = [count - 1] if alone else _best_sharing(scaled, dense, subsets, run)
        if shares is None:
            return False
        lengths = (read_tour(dense, subsets, share, order) for share in shares)
        run.offer(tour_of([order[1 : length - 1].copy() for length in lengths], scaled.end))
        return True


def no_plan(vehicles: int) -> InfeasibleError:
    """For a problem that is proven to have none."""
    if vehicles == 1:
        return InfeasibleError("no route visits every stop: each order needs a leg that does not exist.")
    return InfeasibleError(
        f"no feasible plan exists: however {vehicles} vehicles share the stops, "
        "one is overloaded or needs a leg that does not exist."
    )


def _empty_tables(scaled: ScaledProblem) -> Subsets:
    is_customer = ((scaled.rows != scaled.rows[0]) & (scaled.rows != NOWHERE)).astype(np.int64)
    costs = np.empty((1 << (scaled.end - 1), scaled.end), scaled.weight.dtype)
    has_ties = (is_customer > (scaled.weight > 0)).any()
    return Subsets(costs, np.empty_like(costs if has_ties else costs[:0]), is_customer, scaled.prohibitive)


def _best_sharing(scaled: ScaledProblem, dense: DenseProblem, subsets: Subsets, run: Run) -> list[int] | None:
    """Each vehicle's subset of the customers, or None if the run was stopped."""
    fleet, loads, count = scaled.fleet, np.zeros(1, np.int64), len(subsets.costs)
    for demand in fleet.demand[1:-1]:
        loads = np.append(loads, loads + demand)
    fits = tidy(loads) <= fleet.capacity
    single, order = np.zeros((count, 2), subsets.costs.dtype), np.zeros(len(fleet.demand), np.int64)
    for low in range(0, count, SUBSETS_PER_CALL):
        if low and run.should_stop():
            return None
        stop = min(low + SUBSETS_PER_CALL, count)
        score_subsets(dense, subsets, fits, single, order, low, stop)
    scores, taken = single, [np.arange(count)]
    while len(taken) < fleet.vehicles:
        fewer, scores = scores, np.empty_like(scores)
        taken.append(np.empty(count, np.int64))
        for low in range(0, count, SHARINGS_PER_CALL):
            run.done = (len(taken) - 2 + low / count) / (fleet.vehicles - 1)
            if low and run.should_stop():
                return None
            add_vehicle(single, fewer, scores, taken[-1], low, min(low + SHARINGS_PER_CALL, count))
    if scores[-1, 0] == subsets.impossible:
        raise no_plan(fleet.vehicles)
    shares, todo = [], count - 1
    for choice in reversed(taken):
        shares.append(int(choice[todo]))
        todo ^= shares[-1]
    return shares
