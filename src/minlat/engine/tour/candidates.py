"""For each node, the few others that a move may join it to."""

from typing import NamedTuple

import numpy as np

from minlat.engine.dense import DenseProblem
from minlat.engine.jit import inlined, ix, kernel, signed
from minlat.engine.lanes import WIDTH
from minlat.engine.records import by_address
from minlat.engine.rng import below
from minlat.engine.tour.population import VACANT, Population, has_arc

# More candidates find rarer moves, and slow every descent.
NEAREST = 5  # are candidates whatever lies between
PICKED = 10  # with those that no candidate hides
FILLED, NEARBY = 9, 16  # a shorter list is filled up to the first, out of the second
MOST = 14  # with those learnt from good tours. Two sets of lanes hold them, and the end node
TIES = 5  # are picked of any that are equally near. Each generation draws them anew
SLACK = 0.3  # a partial move may add this much more length than it removes: a longer tour is often a better one
SHADOW = 1.3  # right behind a candidate means this many times nearer to it
HEAVIER = 2  # a candidate hides nothing between nodes this many times its weight: an early pass may go past it
ONE_WAY = 3  # no stretch is turned round if the arcs to candidates typically take this many times as long backwards


@by_address
class Candidates(NamedTuple):
    """Indexed [side, node, rank]. Side 0 has arcs out of the node; side 1, for asymmetric times, arcs into it."""

    node: np.ndarray  # rank 0 is the end node, so that any stretch can be put off until last
    price: np.ndarray  # the length that a move must have removed to add the arc; ascending, then infinite
    listed: np.ndarray  # [side, node], the end node left out
    legs: np.ndarray  # [origin, node] in float32, from arrival to arrival
    has_chains: bool
    is_one_way: bool


@by_address
class _Scratch(NamedTuple):
    nearby: np.ndarray  # from rank 1
    prices: np.ndarray
    visible: np.ndarray


def no_candidates(dense: DenseProblem) -> Candidates:
    size = len(dense.weight)
    shape = (1 if dense.symmetric else 2, size, 2 * WIDTH + 2)
    nodes, prices = np.full(shape, size - 1, np.uint32), np.full(shape, np.inf, np.float32)
    prices[:, :-1, 0] = 0
    legs, dwell = dense.travel.astype(np.float32), dense.dwell.astype(np.float32)
    if dwell.any():
        legs += dwell
        legs += dwell[:, None]
    return Candidates(nodes, prices, np.zeros(shape[:2], np.int64), legs, bool(dense.chain[-1] < size - 1), False)


def make_candidates(dense: DenseProblem) -> Candidates:
    near, size = no_candidates(dense), len(dense.weight)
    sides = [dense.travel] if dense.symmetric else [dense.travel, np.ascontiguousarray(dense.travel.T)]
    scratch = _Scratch(np.zeros(NEARBY + 1, np.uint32), np.zeros(NEARBY + 1, np.float32), np.zeros(size - 1, np.bool_))
    for side, travel in enumerate(sides):
        _pick(dense, travel, near, side, scratch)
    return near if dense.symmetric else near._replace(is_one_way=_is_one_way(dense, near))


def _is_one_way(dense: DenseProblem, near: Candidates) -> bool:
    """Most, not the mean: a few legs that are blocked backwards leave the rest worth turning."""
    origins, nodes = np.arange(len(dense.weight) - 1)[:, None], near.node[0, :-1, 1:3]
    return bool(np.mean(dense.travel[nodes, origins] > ONE_WAY * dense.travel[origins, nodes]) > 0.5)


def with_arcs_of(dense: DenseProblem, near: Candidates, population: Population, rng: np.ndarray) -> Candidates:
    """Add the arcs of good tours. Their rare long ones, to and from stops left for later, no rule foresees."""
    learnt = near._replace(node=near.node.copy(), price=near.price.copy(), listed=near.listed.copy())
    _learn(dense, learnt, population, rng)
    return learnt


@kernel
def _pick(dense: DenseProblem, travel: np.ndarray, near: Candidates, side: int, scratch: _Scratch) -> None:
    """The nearest few; then the nearest that no candidate hides; then more of the nearest, unless right behind one.

    Good tours jump between towns, and a list of the nearest alone never offers those arcs.
    """
    end = len(travel) - 1
    for node in range(end):
        row, nodes = travel[ix(node)], near.node[side, ix(node)]
        nearby = scratch.nearby[1 : 1 + _find_nearby(dense, row, node, scratch)]
        for other in range(end):
            scratch.visible[ix(other)] = dense.chain[ix(other)] != dense.chain[ix(node)]
        for rank in range(PICKED):
            other = signed(nearby[rank]) if rank < min(NEAREST, len(nearby)) else _nearest_visible(row, scratch)
            if other < 0:
                break
            if not _is_crowded(near, side, node, _price(row[other])):
                _add(near, side, node, other, row[other])
            _hide(dense, travel, node, other, scratch.visible)
        for other in nearby[NEAREST:]:
            shadowed = near.listed[side, node] >= FILLED or _is_crowded(near, side, node, _price(row[other]))
            for kept in nodes[1 : 1 + near.listed[side, node]]:
                shadowed |= 0 <= travel[kept, other] * SHADOW < row[other]
            if not shadowed:
                _add(near, side, node, signed(other), row[other])


@inlined
def _find_nearby(dense: DenseProblem, row: np.ndarray, node: int, scratch: _Scratch) -> int:
    """Going outwards from the node's own number meets the nearest early, and varies how ties are broken."""
    end, count = len(row) - 1, 0
    for rank in range(NEARBY + 1):
        scratch.prices[rank] = np.inf
    for step in range(1, max(node + 1, end - node)):
        for other in (node + step, node - step):
            near_enough = 0 <= other < end and _price(row[ix(other)]) < scratch.prices[NEARBY]
            if near_enough and dense.chain[ix(other)] != dense.chain[ix(node)]:
                count = min(count + 1, NEARBY)
                _insert(scratch.nearby, scratch.prices, count, other, row[ix(other)])
    return count


@inlined
def _nearest_visible(row: np.ndarray, scratch: _Scratch) -> int:
    least = VACANT
    for other in range(len(scratch.visible)):
        least = min(least, max(row[ix(other)], VACANT * (1 - scratch.visible[ix(other)])))
    for other in range(len(scratch.visible) if least < VACANT else 0):
        if row[ix(other)] == least and scratch.visible[ix(other)]:
            return other
    return -1


@inlined
def _hide(dense: DenseProblem, travel: np.ndarray, node: int, kept: int, visible: np.ndarray) -> None:
    """`kept` hides the nodes that are nearer to it than to `node`, or in its very place."""
    direct, onward, chain = travel[ix(node)], travel[ix(kept)], dense.chain[ix(kept)]
    hides_up_to = HEAVIER * dense.weight[ix(kept)]
    hides_all = dense.weight[ix(node)] <= hides_up_to
    for k in range(len(visible)):
        other = ix(k)
        behind = (onward[other] < direct[other]) & (hides_all | (dense.weight[other] <= hides_up_to))
        visible[other] &= not ((behind & (dense.chain[other] != chain)) | (onward[other] == 0))
    visible[ix(kept)] = False


@kernel
def _learn(dense: DenseProblem, near: Candidates, population: Population, rng: np.ndarray) -> None:
    _redraw_ties(dense, near, rng)
    previous = -1
    for member in range(len(population.cost)):
        if population.cost[member] == VACANT:
            continue
        order = population.order[member]
        for k in range(1, len(order) - 1):
            origin, node = signed(order[ix(k - 1)]), signed(order[ix(k)])
            if previous < 0 or not has_arc(dense, population.position[previous], origin, node):
                _add(near, signed(0), origin, node, dense.travel[origin, node])
                _add(near, len(near.node) - 1, node, origin, dense.travel[origin, node])
        previous = member


@inlined
def _is_crowded(near: Candidates, side: int, node: int, price: np.float32) -> bool:
    """Whether the nearest all tie at this price."""
    return near.price[side, node, 1] == price and near.price[side, node, TIES] == price


@inlined
def _redraw_ties(dense: DenseProblem, near: Candidates, rng: np.ndarray) -> None:
    """Where more tie than a list should hold, a fixed few would bar the moves that need the others."""
    end = len(dense.weight) - 1
    for side in range(len(near.node)):
        for node in range(end):
            rank, other, price = 1, below(rng, end), near.price[side, node, 1]
            for _ in range(end if _is_crowded(near, side, node, price) else 0):
                other = other + 1 if other + 1 < end else 0
                if other != node and _price(dense.travel[other, node] if side else dense.travel[node, other]) == price:
                    near.node[side, node, rank], rank = other, rank + 1
                if rank > TIES:
                    break


@inlined
def _price(time: int) -> np.float32:
    return np.float32(time) * np.float32(1 / (1 + SLACK))


@inlined
def _add(near: Candidates, side: int, node: int, other: int, time: int) -> None:
    nodes, count = near.node[side, node], near.listed[side, node]
    for rank in range(1, count + 1):
        if nodes[ix(rank)] == other:
            return
    if count < MOST:
        near.listed[side, node] += 1
        _insert(nodes, near.price[side, node], count + 1, other, time)


@inlined
def _insert(nodes: np.ndarray, prices: np.ndarray, rank: int, node: int, time: int) -> None:
    """Into its place at or before `rank`, whose entry is lost."""
    price = _price(time)
    while rank > 1 and prices[rank - 1] > price:
        nodes[rank], prices[rank] = nodes[rank - 1], prices[rank - 1]
        rank -= 1
    nodes[rank], prices[rank] = node, price
