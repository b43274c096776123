"""The cheapest choice of listed routes that visits each stop once, by dynamic programming over the stops covered."""

import math
from typing import NamedTuple

import numpy as np

from minlat.algorithms.proof.pricing import Pricer

PAIRS_AT_ONCE = 1 << 18
PAIRS_PER_STATE = 400  # that may be tried, for each state that there is room for


class Routes(NamedTuple):
    """Single routes, or several together."""

    visited: np.ndarray  # [route, word]: a bit for each stop
    cost: np.ndarray  # less the prizes
    excess: np.ndarray  # a plan costs at least the bound and the sum of these

    def taken(self, chosen: np.ndarray) -> "Routes":
        return Routes(*(array[chosen] for array in self))


class Cover(NamedTuple):
    cost: float  # less the prizes. It is infinite if there is none
    routes: list[int]
    states: int


def cheapest_cover(pricer: Pricer, routes: Routes, limit: float, most: int) -> Cover | None:
    """Of those whose excess is under the limit. Gives None if that takes more than `most` states.

    Each step gives a further route to every partial plan: one that has the first stop which the plan lacks.
    """
    relaxed, words = pricer.relaxed, routes.visited.shape[1]
    whole = np.packbits((np.arange(64 * words) > 0) & (np.arange(64 * words) < relaxed.stops), bitorder="little")
    whole = whole.view(np.int64)
    fitting = np.flatnonzero(_loads(routes.visited, relaxed.demands) <= relaxed.capacity)
    usable = fitting[_cheapest_of_each(routes.taken(fitting))]
    usable = usable[np.argsort(routes.excess[usable], kind="stable")]
    lowest = _lowest(routes.visited[usable])
    plans, steps = Routes(np.zeros((1, words), np.int64), np.zeros(1), np.zeros(1)), list[np.ndarray]()
    best, states, pairs = Cover(math.inf, [], 0), 0, 0
    while len(plans.cost) and len(steps) < relaxed.vehicles:
        lacking, joined = _lowest(plans.visited ^ whole), [np.zeros((2, 0), np.int64)]
        for stop in np.unique(lacking):
            own, theirs = np.flatnonzero(lacking == stop), usable[lowest == stop]
            own = own[np.argsort(plans.excess[own], kind="stable")]
            while len(own) and len(theirs := theirs[routes.excess[theirs] + plans.excess[own[0]] < limit]):
                some, own = np.split(own, [1 + PAIRS_AT_ONCE // len(theirs)])
                joined.append(_pairs(plans, some, routes, theirs, limit))
                states, pairs = states + joined[-1].shape[1], pairs + len(some) * len(theirs)
                pricer.spend(len(some) * len(theirs) * words // 16 + 10 * joined[-1].shape[1] + 1000)
                if states > most or pairs > PAIRS_PER_STATE * most:
                    return None
        step = np.concatenate(joined, axis=1)
        plans = Routes(*(old[step[0]] + new[step[1]] for old, new in zip(plans, routes, strict=True)))
        kept = _cheapest_of_each(plans)
        is_whole = (plans.visited[kept] == whole).all(axis=1)
        for done in kept[is_whole & (plans.cost[kept] < best.cost)]:
            best = Cover(float(plans.cost[done]), _routes_of([*steps, step], done), 0)
        plans = plans.taken(kept[~is_whole])
        steps.append(step[:, kept[~is_whole]])
    return best._replace(states=max(states, pairs // PAIRS_PER_STATE))


def _pairs(plans: Routes, own: np.ndarray, routes: Routes, theirs: np.ndarray, limit: float) -> np.ndarray:
    """Two rows: the plans, and the routes that can join them."""
    is_apart = np.ones((len(own), len(theirs)), np.bool_)
    for old, new in zip(plans.visited[own].T, routes.visited[theirs].T, strict=True):
        is_apart &= old[:, None] & new == 0
    plan, route = np.divmod(np.flatnonzero(is_apart), len(theirs))
    pairs = np.stack([own[plan], theirs[route]])
    return pairs[:, plans.excess[pairs[0]] + routes.excess[pairs[1]] < limit]


def _cheapest_of_each(routes: Routes) -> np.ndarray:
    """For each set of stops."""
    order = np.lexsort([routes.cost, *routes.visited.T])
    return order[np.diff(routes.visited[order], axis=0, prepend=0).any(axis=1)]


def _loads(visited: np.ndarray, demands: np.ndarray) -> np.ndarray:
    loads = np.zeros(len(visited))
    for stop in np.flatnonzero(demands):
        loads += demands[stop] * (visited[:, stop // 64] >> stop % 64 & 1)
    return loads


def _lowest(visited: np.ndarray) -> np.ndarray:
    """The first stop of each set, none of which is empty."""
    word = (visited != 0).argmax(axis=1)
    bits = visited[np.arange(len(visited)), word]
    return 64 * word + np.frexp(bits & -bits)[1] - 1


def _routes_of(steps: list[np.ndarray], plan: int) -> list[int]:
    routes = []
    for step in reversed(steps):
        plan, route = step[:, plan].tolist()
        routes.append(route)
    return routes
