"""A few good tours that are kept apart."""

from typing import NamedTuple

import numpy as np

from minlat.engine.instance import Instance
from minlat.engine.jit import inlined, ix, kernel, signed

VACANT = 2**62


class Population(NamedTuple):
    order: np.ndarray  # [member, position]
    position: np.ndarray  # [member, node]
    cost: np.ndarray  # VACANT where there is no member


def make_population(instance: Instance, size: int) -> Population:
    order, position = np.zeros((2, size, len(instance.weight)), np.uint32)
    return Population(order, position, np.full(size, VACANT))


@inlined
def has_arc(instance: Instance, position: np.ndarray, origin: int, node: int) -> bool:
    """In either direction, if times are symmetric."""
    step = signed(position[ix(node)]) - signed(position[ix(origin)])
    return (step == 1) | ((step == -1) & instance.symmetric)


@inlined
def worst_cost(people: Population) -> int:
    worst = -VACANT
    for cost in people.cost:
        if cost != VACANT:
            worst = max(worst, cost)
    return worst


@inlined
def _last_place(people: Population) -> int:
    """A vacancy, or else the worst member's place."""
    place = 0
    for member in range(len(people.cost)):
        place = member if people.cost[member] > people.cost[place] else place
    return place


@inlined
def _is_alike(instance: Instance, position: np.ndarray, order: np.ndarray, apart: int) -> bool:
    missing = 0
    for k in range(1, len(order)):
        missing += not has_arc(instance, position, order[ix(k - 1)], order[ix(k)])
        if missing > apart:
            return False
    return True


@kernel
def admit(instance: Instance, people: Population, order: np.ndarray, cost: int, apart: int) -> bool:
    """The tour displaces all members within `apart` arcs of it, unless one is as good; failing those, the worst."""
    if cost >= people.cost[_last_place(people)]:
        return False
    for member in range(len(people.cost)):
        if people.cost[member] <= cost and _is_alike(instance, people.position[member], order, apart):
            return False
    for member in range(len(people.cost)):
        if cost < people.cost[member] < VACANT and _is_alike(instance, people.position[member], order, apart):
            people.cost[member] = VACANT
    place = _last_place(people)
    people.cost[place] = cost
    for k in range(len(order)):
        people.order[place, k], people.position[place, order[k]] = order[k], k
    return True
