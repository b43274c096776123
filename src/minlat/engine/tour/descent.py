"""Descent by sequential 2-opt and 3-opt moves, tried only from nodes whose arcs have changed.

A move removes the arcs t1-t2, t3-t4 and perhaps t5-t6 (its cuts), and adds t2-t3, t4-t5 and the arc back to t1.
A cut's side is 1 if its even node comes after its odd one in the tour, else 0.
"""

from typing import Any, NamedTuple

import numpy as np

from minlat.engine.dense import DenseProblem
from minlat.engine.jit import called, inlined, ix, kernel, signed
from minlat.engine.lanes import WIDTH, append_lanes, either, gather, lanes
from minlat.engine.rearranging import apply_move
from minlat.engine.records import by_address
from minlat.engine.rng import below
from minlat.engine.totals import Pieces, Tour, end_of, latency, make_tour
from minlat.engine.tour.candidates import MOST, Candidates
from minlat.engine.tour.moves import (
    FIRST_ODD,
    NONE_ODD,
    REVERSAL,
    SECOND_ODD,
    THIRD_ODD,
    MoveList,
    cheapest,
    encode,
    make_move_list,
)

LAST_SHARE = 4  # only a node in the last such part of the weight is tried as the tour's last
# Work is counted in moves priced. These cost about as much as so many of them.
EXAMINING, APPLYING = 12, 25
POSITIONS = 40  # and bringing this many of the tour up to date, as much as one
PENDING, LOW, HIGH, WORK = range(4)
NO_COST = -(2**62)


@by_address
class Workspace(NamedTuple):
    pending: np.ndarray  # nodes that the descent has yet to examine
    is_pending: np.ndarray
    tally: np.ndarray  # how many are PENDING; the LOW and HIGH arcs that moves have changed; the WORK done
    moves: MoveList
    spare: Tour
    rng: np.ndarray


def make_workspace(dense: DenseProblem, rng: np.ndarray) -> Workspace:
    size, ranks = len(dense.weight), MOST + 1
    pending, is_pending = np.zeros(size + 1, np.uint32), np.zeros(size, np.bool_)
    moves = make_move_list(max(size, 3 * ranks * (ranks + 1)))
    return Workspace(pending, is_pending, np.zeros(4, np.int64), moves, make_tour(dense), rng)


@kernel
def descend(dense: DenseProblem, near: Candidates, tour: Tour, work: Workspace, known: int) -> int:
    """Improve round the touched nodes, and return the cost.

    It stops early at the cost `known`, that of a local optimum: the kick has then been undone.
    """
    tally, cost = work.tally, latency(tour)
    while tally[PENDING]:
        tally[PENDING] -= 1
        pick = ix(below(work.rng, tally[PENDING] + 1))
        node, work.pending[pick] = work.pending[pick], work.pending[ix(tally[PENDING])]
        work.is_pending[node] = False
        if cost != known:
            cut1, count = _list_moves(near, tour, work.moves.code, signed(node))
            tally[WORK] += EXAMINING + count
            delta, start, pieces = cheapest(dense, near.legs, tour, work.moves, cut1, count, signed(0))
            if start:
                make_move(dense, tour, work, start, pieces)
                cost += delta
    return cost


@inlined
def touch(work: Workspace, node: int) -> None:
    work.pending[ix(work.tally[PENDING])] = node
    work.tally[PENDING] += not work.is_pending[ix(node)]
    work.is_pending[ix(node)] = True


@called
def make_move(dense: DenseProblem, tour: Tour, work: Workspace, start: int, pieces: Pieces) -> None:
    """Apply the move, and touch the ends of its new arcs."""
    for first, last in pieces:
        if first:
            touch(work, signed(tour.order[ix(first)]))
            touch(work, signed(tour.order[ix(last)]))
    after = apply_move(dense, tour, work.spare, start, pieces)
    touch(work, signed(tour.order[ix(start - 1)]))
    touch(work, signed(tour.order[ix(after)]))
    work.tally[LOW], work.tally[HIGH] = min(work.tally[LOW], start), max(work.tally[HIGH], after)
    work.tally[WORK] += APPLYING + end_of(tour) // POSITIONS


@inlined
def _list_moves(near: Candidates, tour: Tour, moves: np.ndarray, t2: int) -> tuple[int, int]:
    """List the moves that remove the longer arc at t2, and whose every step removes about as much length as it adds.

    Returns that arc, and how many there are.
    """
    p2, sides, count = signed(tour.position[ix(t2)]), len(near.node) - 1, signed(0)
    side1 = signed(tour.length[ix(p2)] > tour.length[ix(p2 + 1)])
    cut1, side2 = p2 + 1 - side1, 1 - side1
    turns = not near.is_one_way
    nodes3, prices3 = near.node[ix(side1 & sides), ix(t2)], near.price[ix(side1 & sides), ix(t2)]
    rank3 = either(tour.left[ix(cut1)] * LAST_SHARE < tour.left[1], 0, 1)
    while prices3[ix(rank3)] <= tour.length[ix(cut1)]:
        p3, gain1 = signed(tour.position[nodes3[ix(rank3)]]), tour.length[ix(cut1)] - prices3[ix(rank3)]
        rank3 += 1
        if abs(p3 - p2) == 1:
            continue

        # t2 alone may go into either arc at t3, even if the node across that arc does not list it.
        for cut3 in (p3, p3 + 1):
            moves[ix(count)] = encode(p2 + side1, cut3, signed(NONE_ODD))
            count += (tour.length[ix(p2 + side1)] >= 0) & (tour.length[ix(cut3)] >= 0)

        # A second cut on the other side leaves a tour: a 2-opt move, which another may follow.
        cut2, p4 = p3 + side2, p3 + 2 * side2 - 1
        gain2, rank5 = gain1 + tour.length[ix(cut2)] if turns else np.float32(-1), signed(1)
        moves[ix(count)] = encode(cut2, min(cut1, cut2) + 1, signed(REVERSAL))
        count += gain2 >= 0
        while gain2 >= 0:
            p5, is_open, gain2 = _third_nodes(near, tour, side2 & sides, p4, rank5, gain2)
            between, rank5 = _is_between(p5, cut1, cut2, side1), rank5 + WIDTH
            cut3, kind = p5 + either(between, side1, side2), either(between, SECOND_ODD, FIRST_ODD)
            is_listed = is_open & _can_cut(near, tour, cut1, cut2, cut3)
            count = append_lanes(moves, count, encode(cut2, cut3, kind), is_listed)

        # A second cut on the same side closes a subtour, which the third must open, on either side.
        cut2, p4 = p3 + side1, p3 + 2 * side1 - 1
        gain2 = gain1 + tour.length[ix(cut2)]
        rank5 = either(gain2 >= 0 and _could_wait(tour, cut1, cut2), 0, 1)
        while gain2 >= 0:
            p5, is_open, gain2 = _third_nodes(near, tour, side1 & sides, p4, rank5, gain2)
            opens, rank5 = is_open & _is_between(p5, cut1, cut2, side1), rank5 + WIDTH
            for odd in range(1 + turns):
                cut3 = p5 + (side1 ^ odd)
                is_listed = opens & _can_cut(near, tour, cut1, cut2, cut3)
                count = append_lanes(moves, count, encode(cut2, cut3, odd * THIRD_ODD), is_listed)
    return cut1, count


@inlined
def _third_nodes(near: Candidates, tour: Tour, side: int, p4: int, rank: int, gain: np.float32) -> Any:
    """The positions of t4's candidates from `rank` on; which of them may be t5; and the gain, or -1 if no more may."""
    at = (side * near.node.shape[1] + tour.order[ix(p4)]) * near.node.shape[2] + rank
    p5, prices = gather(tour.position, lanes(near.node, at)), near.price[ix(side), tour.order[ix(p4)]]
    is_open = (lanes(near.price, at) <= gain) & (p5 != p4 - 1) & (p5 != p4 + 1)
    return p5, is_open, gain if prices[ix(rank + WIDTH)] <= gain else np.float32(-1)


@inlined
def _is_between(positions: Any, cut1: int, cut2: int, side1: int) -> Any:
    """Is each met on the way round from t2 to t3, heading away from t1?"""
    return ((min(cut1, cut2) <= positions) & (positions < max(cut1, cut2))) == ((cut1 < cut2) == (side1 > 0))


@inlined
def _can_cut(near: Candidates, tour: Tour, cut1: int, cut2: int, cut3: Any) -> Any:
    exists = gather(tour.length, cut3) >= 0 if near.has_chains else (cut3 > 0) & (cut3 <= end_of(tour))
    return (cut3 != cut1) & (cut3 != cut2) & exists


@inlined
def _could_wait(tour: Tour, cut1: int, cut2: int) -> bool:
    """Might the stretch between the cuts be better last? Only if it delays the rest more than the rest would it."""
    low, high = min(cut1, cut2), max(cut1, cut2)
    weight, duration = tour.left[ix(low)] - tour.left[ix(high)], tour.arrival[ix(high)] - tour.arrival[ix(low - 1)]
    return weight * (tour.arrival[ix(end_of(tour) - 1)] - tour.arrival[ix(high)]) <= duration * tour.left[ix(high)]
