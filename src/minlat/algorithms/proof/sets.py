"""The search over sets: real routes at their true weights, among the walks that come near the bound."""

from typing import NamedTuple

import numpy as np

from minlat.algorithms.proof import networks
from minlat.algorithms.proof.covering import Routes, cheapest_cover
from minlat.algorithms.proof.memory import Recall
from minlat.algorithms.proof.pricing import Priced, Pricer, Side
from minlat.algorithms.proof.unfolding import empty_edges, empty_states, unfolded
from minlat.engine.proof.states import WORD_BITS, Sets, States
from minlat.engine.proof.walks import STOP, STOP_BITS

STATES_PER_FLEET_STATE = 4  # a fleet's routes are sorted and combined, which takes more room and time


class Searched(NamedTuple):
    value: float  # no plan costs less
    walks: np.ndarray  # of a plan that costs that, if it is within the width. Each is closed by a 0
    states: int


def plan_within(
    pricer: Pricer, network: np.ndarray, recall: Recall, priced: Priced, width: float, most: int
) -> Searched | None:
    """Straight after `price`: the cheapest plan within `width` of the bound. None if that takes over `most` states."""
    search = _one_route if pricer.relaxed.vehicles == 1 else _fleet
    return search(pricer, network, recall, priced, priced.value + width, most)


def _one_route(
    pricer: Pricer, network: np.ndarray, recall: Recall, priced: Priced, cutoff: float, most: int
) -> Searched | None:
    """It goes forwards, where the dear legs come first and prune early."""
    if (found := _unfolded(pricer, pricer.back, network, recall, priced, cutoff, most)) is None:
        return None
    states, _, ends = found  # a route that has used up the layers, and visits no stop twice, visits each
    if not len(ends):
        return Searched(cutoff, ends, int(states.tally[0]))
    end = ends[states.cost[ends].argmin()]
    walk = np.array(_stops_to(states, end, len(priced.prizes))[::-1])
    return Searched(min(cutoff, priced.base + float(states.cost[end])), walk, int(states.tally[0]))


def _fleet(
    pricer: Pricer, network: np.ndarray, recall: Recall, priced: Priced, cutoff: float, most: int
) -> Searched | None:
    """Routes are listed backwards, since the weight that waits on a leg is that of the route's later stops."""
    relaxed, most = pricer.relaxed, most // STATES_PER_FLEET_STATE
    if (near := pricer.prune(network, recall.memory, priced, cutoff, len(network))) is None:
        return None
    mirror, mirror_recall = networks.mirrored(relaxed, near), recall.mirrored()
    if (found := _unfolded(pricer, pricer.forth, mirror, mirror_recall, priced, cutoff, most)) is None:
        return None
    states, sets, ends = found
    firsts = states.link[states.link[ends] >> STOP_BITS] & STOP
    routes = Routes(sets.visited[ends], states.cost[ends] - priced.lead[firsts], states.cost[ends])
    if (cover := cheapest_cover(pricer, routes, cutoff - priced.base, most)) is None:
        return None
    walks = [stop for route in cover.routes for stop in (*_stops_to(states, ends[route], relaxed.stops)[1:], 0)]
    value, count = min(cutoff, float(priced.prizes.sum()) + cover.cost), max(int(states.tally[0]), cover.states)
    return Searched(value, np.array(walks, np.int64), STATES_PER_FLEET_STATE * count)


def _unfolded(
    pricer: Pricer, side: Side, network: np.ndarray, recall: Recall, priced: Priced, cutoff: float, most: int
) -> tuple[States, Sets, np.ndarray] | None:
    """The last of the three lists the states in which a route has ended."""
    weights, stops, is_mirror = pricer.relaxed.weights, pricer.relaxed.stops, side is pricer.forth
    states = empty_states(pricer, most, np.zeros(stops))
    visited = np.zeros((len(states.cost), (stops - 1 >> WORD_BITS) + 1), np.int64)
    sets = Sets(visited, np.empty(len(visited)), weights, recall.holder, int(is_mirror))
    sets.waiting[:stops] = weights[0] if is_mirror else weights.sum()
    if not unfolded(side, network, recall.memory, priced.prizes, cutoff - priced.base, states, empty_edges(1), sets):
        return None
    return states, sets, stops + np.flatnonzero(states.node[stops : states.tally[0]] % stops == 0)


def _stops_to(states: States, state: int, stops: int) -> list[int]:
    """On the cheapest way to it, from its own stop back."""
    way = []
    while state >= stops:
        state, stop = divmod(int(states.link[state]), 1 << STOP_BITS)
        way.append(stop)
    return way
