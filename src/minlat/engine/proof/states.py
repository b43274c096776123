"""All walks that keep within a limit, unfolded from stop 0 into a graph of states.

A state is a node and what the walk knows there. That is either its memory, which gives a small graph that stands in
for the network while prizes are sought, or all the stops that it has visited, which gives real routes.
"""

from typing import NamedTuple

import numpy as np

from minlat.engine.jit import inlined, ix, kernel, signed
from minlat.engine.lanes import either
from minlat.engine.proof.walks import STOP, STOP_BITS, Labels, Memory, Way, can_finish, labels_after, tolled, unpacked

WORD_BITS = 6  # a word of a set has 2**6 stops
STEPS_PER_CALL = 200_000
SCATTER = 0x1E3779B97F4A7C15  # an odd multiplier that spreads keys over the table


class States(NamedTuple):
    """State 0 is the end. State s, for each other stop s, is the start of the walks that go there first."""

    cost: np.ndarray  # of the cheapest way to it, less the prizes
    mask: np.ndarray
    node: np.ndarray
    link: np.ndarray  # the state before on that way, and its own stop, packed
    sibling: np.ndarray  # the next state of the same node, or 0
    head: np.ndarray  # [node]: its first state, or 0
    least: np.ndarray  # [node]: the cost of its cheapest
    table: np.ndarray  # open addressing. Its length is a power of two
    tally: np.ndarray  # three numbers: the states, the edges and the steps so far


class Edges(NamedTuple):
    source: np.ndarray
    link: np.ndarray  # the state that it leads to, and the stop that it leaves, packed
    cost: np.ndarray  # without its toll
    tolled: np.ndarray


class Sets(NamedTuple):
    """With no words, a state knows only its memory. With some, there are no edges, and a route ends in a state."""

    visited: np.ndarray  # [state, word]
    waiting: np.ndarray  # [state]: the true weight on the arcs that leave it
    weights: np.ndarray
    holder: np.ndarray  # [stop, bit's number]: the stop that this bit of a mask stands for there, or 0
    waits: int  # 1 if the visited stops are those that wait, as in the mirror image. Else 0


@inlined
def has(visited: np.ndarray, state: int, stop: int) -> int:
    return visited[ix(state), ix(stop >> WORD_BITS)] >> (stop & (1 << WORD_BITS) - 1) & 1


@inlined
def _visited_mask(sets: Sets, state: int, there: int) -> int:
    held = signed(0)
    for number in range(sets.holder.shape[1]):
        held |= has(sets.visited, state, signed(sets.holder[ix(there), number])) << number
    return held


@inlined
def _state_after(states: States, sets: Sets, state: int, there: int, node: int, mask: int) -> int:
    """Find it, or make it at an infinite cost."""
    new, visited, key = states.tally[0], sets.visited, (mask ^ mask >> 29) * SCATTER + node
    for word in range(visited.shape[1]):
        added = signed(there > 0 and word == there >> WORD_BITS) << (there & (1 << WORD_BITS) - 1)
        visited[ix(new), word] = visited[ix(state), word] | added
        key = (key ^ key >> 29) * SCATTER + visited[ix(new), word]
    slot = (key ^ key >> 29) * SCATTER >> 32
    while True:
        slot = slot + 1 & len(states.table) - 1
        old = signed(states.table[ix(slot)])
        if not old:
            break
        same = states.node[ix(old)] == node and states.mask[ix(old)] == mask
        for word in range(visited.shape[1]):
            same = same and visited[ix(old), word] == visited[ix(new), word]
        if same:
            return old
    states.cost[ix(new)], states.mask[ix(new)], states.node[ix(new)] = np.inf, mask, node
    states.sibling[ix(new)], states.head[ix(node)] = states.head[ix(node)], new
    states.table[ix(slot)], states.tally[0] = new, new + 1
    if visited.shape[1]:
        waiting = sets.weights[0]  # summed anew, since a difference of weights could lose its digits
        for stop in range(1, len(sets.weights)):
            waiting += sets.weights[stop] * (has(visited, new, stop) == sets.waits)
        sets.waiting[ix(new)] = waiting
    return new


@kernel
def unfold(
    way: Way,
    memory: Memory,
    prizes: np.ndarray,
    arcs: np.ndarray,
    labels: Labels,
    limit: float,
    states: States,
    edges: Edges,
    sets: Sets,
) -> int:
    """Follow the arcs from the last to the first. Gives the number that are still to do, or -1 if room ran out."""
    stops, at, has_sets, steps = len(prizes), len(arcs), sets.visited.shape[1] > 0, signed(0)
    while at and steps < STEPS_PER_CALL:
        at -= 1
        layer, here, there = unpacked(arcs[ix(at)])
        low, high = labels_after(way, labels, layer, there)
        leg, lead = way.legs[ix(here), ix(there)], 0.0 if there else way.lead[ix(here)]
        source, node = ix(layer * stops + here), (layer - way.units[ix(there)]) * stops + there
        step, cluster = way.left[ix(layer)] * leg + lead, tolled(way, layer, here, there)
        toll = way.tolls[ix(cluster)]
        if low == high or (here and states.least[source] + (step + toll) + labels.cost[ix(low)] >= limit):
            continue
        keep, state = memory.keep[ix(here), ix(there)], signed(states.head[source]) if here else there
        while state:
            if has_sets:
                step = sets.waiting[ix(state)] * leg + lead
            cost, held, steps = states.cost[ix(state)] + (step + toll), states.mask[ix(state)] & keep, steps + 1
            fits = not (has_sets and has(sets.visited, state, there)) and not held & memory.bit[ix(there)]
            if has_sets and fits and cost + labels.cost[ix(low)] < limit:
                held, steps = held | _visited_mask(sets, state, there), steps + 4
            if fits and can_finish(memory, labels, low, high, held, limit - cost):
                if states.tally[0] == len(states.cost) or states.tally[1] == len(edges.cost):
                    return -1
                target, cost, steps = signed(0), cost - prizes[ix(there)], steps + 8
                if there or has_sets:
                    # Routes that end at different stops are kept apart, since their leads differ.
                    mask = (held | memory.bit[ix(there)]) + memory.demand[ix(there)] if there else here
                    target = _state_after(states, sets, state, there, node, mask)
                    if cost < states.cost[ix(target)]:
                        states.cost[ix(target)], states.link[ix(target)] = cost, state << STOP_BITS | there
                        states.least[ix(node)] = min(states.least[ix(node)], cost)
                if not has_sets:
                    edge, states.tally[1] = ix(states.tally[1]), states.tally[1] + 1
                    edges.source[edge], edges.link[edge], edges.cost[edge] = state, target << STOP_BITS | here, step
                    edges.tolled[edge] = cluster
            state = signed(states.sibling[ix(state)])
    states.tally[2] += steps
    return at


@kernel
def cheapest_ways(edges: Edges, prizes: np.ndarray, tolls: np.ndarray, cost: np.ndarray, link: np.ndarray) -> None:
    """From each state to the end: the cost less the prizes, and the first edge's link, as labels have them."""
    for state in range(len(cost)):
        cost[state] = np.inf if state else 0.0
    for edge in range(len(edges.cost) - 1, -1, -1):
        source, onward = ix(edges.source[ix(edge)]), edges.link[ix(edge)]
        total = edges.cost[ix(edge)] + tolls[ix(edges.tolled[ix(edge)])] - prizes[ix(onward & STOP)]
        total += cost[ix(onward >> STOP_BITS)]
        link[source], cost[source] = either(total < cost[source], onward, link[source]), min(total, cost[source])
