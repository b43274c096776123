"""A proven optimum, by dynamic programming over subsets."""

import numpy as np

from minlat.algorithms.run import Run
from minlat.engine.instance import Instance
from minlat.engine.network import Reduction, tour_of
from minlat.engine.proof.partition import add_vehicle, score_subsets
from minlat.engine.proof.subsets import IMPOSSIBLE, fill_table, read_table
from minlat.errors import InfeasibleError

SUBSETS_PER_CALL, SHARINGS_PER_CALL = 1 << 14, 1 << 8


def most_customers(vehicles: int) -> int:
    """One vehicle's table then takes 370 MB, and one more customer doubles it. A fleet's time would triple."""
    return 21 if vehicles == 1 else 18


def instant_customers(vehicles: int) -> int:
    """So many take a few hundredths of a second."""
    return 16 if vehicles == 1 else 13


def exact(reduction: Reduction, run: Run) -> bool:
    """Says whether it finished, and so proved its answer."""
    network, alone = reduction.network, reduction.fleet.vehicles == 1
    instance, order = network.instance(), np.zeros(network.end + 1, np.int64)
    table = np.empty((1 << (network.end - 1), network.end), np.int64)
    for low in range(0, len(table), SUBSETS_PER_CALL):
        run.done = low / len(table) * alone
        if low and run.should_stop():
            return False
        fill_table(instance, table, low, min(low + SUBSETS_PER_CALL, len(table)), reduction.prohibitive)
    if alone and table[-1, 0] == IMPOSSIBLE:
        raise InfeasibleError("no route visits every stop: each order needs a leg that does not exist.")
    subsets = [len(table) - 1] if alone else _best_sharing(reduction, instance, table, run)
    if subsets is None:
        return False
    lengths = (read_table(instance, table, subset, order, reduction.prohibitive) for subset in subsets)
    run.offer(tour_of([order[1 : length - 1].copy() for length in lengths], network.end))
    return True


def _best_sharing(reduction: Reduction, instance: Instance, table: np.ndarray, run: Run) -> list[int] | None:
    """Each vehicle's subset of the customers, or None if the run was stopped."""
    fleet, loads = reduction.fleet, np.zeros(1, np.int64)
    for demand in fleet.demand[1:-1]:
        loads = np.append(loads, loads + demand)
    single, order = np.zeros((len(table), 2), np.int64), np.zeros(len(fleet.demand), np.int64)
    for low in range(0, len(table), SUBSETS_PER_CALL):
        if low and run.should_stop():
            return None
        stop = min(low + SUBSETS_PER_CALL, len(table))
        score_subsets(instance, table, loads <= fleet.capacity, single, order, low, stop, reduction.prohibitive)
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
