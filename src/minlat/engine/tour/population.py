"""A few good tours that are kept apart."""

from typing import NamedTuple

import numpy as np

from minlat.engine.dense import DenseProblem
from minlat.engine.jit import inlined, ix, kernel, signed
from minlat.engine.records import by_address

VACANT = 2**62


@by_address
class Population(NamedTuple):
    order: np.ndarray  # [member, position]
    position: np.ndarray  # [member, node]
    cost: np.ndarray  # VACANT where there is no member


def make_population(dense: DenseProblem, size: int) -> Population:
    order, position = np.zeros((2, size, len(dense.weight)), np.uint32)
    return Population(order, position, np.full(size, VACANT))


@inlined
def has_arc(dense: DenseProblem, position: np.ndarray, origin: int, node: int) -> bool:
    """In either direction, if times are symmetric."""
    step = signed(position[ix(node)]) - signed(position[ix(origin)])
    return (step == 1) | ((step == -1) & dense.symmetric)


@inlined
def worst_cost(population: Population) -> int:
    worst = -VACANT
    for cost in population.cost:
        if cost != VACANT:
            worst = max(worst, cost)
    return worst


@inlined
def _last_place(population: Population) -> int:
    """A vacancy, or else the worst member's place."""
    place = 0
    for member in range(len(population.cost)):
        place = member if population.cost[member] > population.cost[place] else place
    return place


@inlined
def _is_alike(dense: DenseProblem, position: np.ndarray, order: np.ndarray, apart: int) -> bool:
    missing = 0
    for k in range(1, len(order)):
        missing += not has_arc(dense, position, order[ix(k - 1)], order[ix(k)])
        if missing > apart:
            return False
    return True


@kernel
def admit(dense: DenseProblem, population: Population, order: np.ndarray, cost: int, apart: int) -> bool:
    """The tour displaces all members within `apart` arcs of it, unless one is as good; failing those, the worst."""
    if cost >= population.cost[_last_place(population)]:
        return False
    for member in range(len(population.cost)):
        if population.cost[member] <= cost and _is_alike(dense, population.position[member], order, apart):
            return False
    for member in range(len(population.cost)):
        if cost < population.cost[member] < VACANT and _is_alike(dense, population.position[member], order, apart):
            population.cost[member] = VACANT
    place = _last_place(population)
    population.cost[place] = cost
    for k in range(len(order)):
        population.order[place, k], population.position[place, order[k]] = order[k], k
    return True
