"""A proven optimum, by dynamic programming over subsets."""

import numpy as np

from minlat.algorithms.method import Method, Options, rehearse
from minlat.algorithms.run import Run
from minlat.engine.dense import DenseProblem
from minlat.engine.proof.partition import add_vehicle, score_subsets
from minlat.engine.proof.subsets import IMPOSSIBLE, fill_table, read_table
from minlat.engine.scaled import ScaledProblem, tour_of
from minlat.errors import InfeasibleError, InputError
from minlat.model.problem import Problem, rows_of, rules_of

SUBSETS_PER_CALL, SHARINGS_PER_CALL = 1 << 14, 1 << 8


class Exact(Method):
    honours = frozenset({"fleet"})
    breaks_ties = False  # its table does that itself

    def most_customers(self, problem: Problem) -> float:
        """One vehicle's table then takes 370 MB, and one more customer doubles it. A fleet's time would triple."""
        return 21 if problem.vehicles == 1 else 18

    def is_instant(self, problem: Problem) -> bool:
        """Whether it takes the problem, and needs only a few hundredths of a second."""
        most = 16 if problem.vehicles == 1 else 13
        return rules_of(problem).keys() <= self.honours and len(rows_of(problem).free()) <= most

    def check(self, problem: Problem, options: Options) -> None:
        if options.iterations is not None:
            raise InputError("iterations do not apply to exact, which runs until it has a proof.")
        super().check(problem, options)

    def prepare(self, problem: Problem, options: Options) -> None:
        rehearse(self, fleet=problem.vehicles > 1, iterations=None)

    def search(self, scaled: ScaledProblem, run: Run, options: Options) -> bool:
        dense, order, alone = scaled.dense(), np.zeros(scaled.end + 1, np.int64), scaled.fleet.vehicles == 1
        table = np.empty((1 << (scaled.end - 1), scaled.end), np.int64)
        for low in range(0, len(table), SUBSETS_PER_CALL):
            run.done = low / len(table) * alone
            if low and run.should_stop():
                return False
            fill_table(dense, table, low, min(low + SUBSETS_PER_CALL, len(table)), scaled.prohibitive)
        if alone and table[-1, 0] == IMPOSSIBLE:
            raise InfeasibleError("no route visits every stop: each order needs a leg that does not exist.")
        subsets = [len(table) - 1] if alone else _best_sharing(scaled, dense, table, run)
        if subsets is None:
            return False
        lengths = (read_table(dense, table, subset, order, scaled.prohibitive) for subset in subsets)
        run.offer(tour_of([order[1 : length - 1].copy() for length in lengths], scaled.end))
        return True


def _best_sharing(scaled: ScaledProblem, dense: DenseProblem, table: np.ndarray, run: Run) -> list[int] | None:
    """Each vehicle's subset of the customers, or None if the run was stopped."""
    fleet, loads = scaled.fleet, np.zeros(1, np.int64)
    for demand in fleet.demand[1:-1]:
        loads = np.append(loads, loads + demand)
    single, order = np.zeros((len(table), 2), np.int64), np.zeros(len(fleet.demand), np.int64)
    for low in range(0, len(table), SUBSETS_PER_CALL):
        if low and run.should_stop():
            return None
        stop = min(low + SUBSETS_PER_CALL, len(table))
        score_subsets(dense, table, loads <= fleet.capacity, single, order, low, stop, scaled.prohibitive)
    scores, taken = single, [np.arange(len(table))]
    while len(taken) < fleet.vehicles:
        fewer, scores = scores, np.empty_like(scores)
        taken.append(np.empty(len(table), np.int64))
        for low in range(0, len(table), SHARINGS_PER_CALL):
            run.done = (len(taken) - 2 + low / len(table)) / (fleet.vehicles - 1)
            if low and run.should_stop():
                return None
            add_vehicle(single, fewer, scores, taken[-1], low, min(low + SHARINGS_PER_CALL, len(table)))
    if scores[-1, 0] == IMPOSSIBLE:
        raise InfeasibleError(
            f"no feasible plan exists: however {fleet.vehicles} vehicles share the stops, "
            "one is overloaded or needs a leg that does not exist."
        )
    subsets, todo = [], len(table) - 1
    for choice in reversed(taken):
        subsets.append(int(choice[todo]))
        todo ^= subsets[-1]
    return subsets
