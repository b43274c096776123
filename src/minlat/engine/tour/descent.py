"""Descent by sequential 2-opt and 3-opt moves, tried only from nodes whose arcs have changed.

A move removes the arcs t1-t2, t3-t4 and perhaps t5-t6 (its cuts), and adds t2-t3, t4-t5 and the arc back to t1.
A cut's side is 1 if its even node comes after its odd one in the tour, else 0.
"""

from typing import NamedTuple

import numpy as np

from minlat.engine.dense import DenseProblem
from minlat.engine.jit import either, inlined, ix, kernel, signed
from minlat.engine.rng import below
from minlat.engine.totals import (
    NO_MOVE,
    NO_PIECE,
    Move,
    Piece,
    Pieces,
    Tour,
    apply_move,
    end_of,
    latency,
    make_tour,
    move_delta,
)
from minlat.engine.tour.candidates import MOST, Candidates

LAST_SHARE = 4  # only a node in the last such part of the weight is tried as the tour's last
# Work is counted in moves priced. These cost about as much as so many of them.
EXAMINING, APPLYING = 12, 25
POSITIONS = 40  # and bringing this many of the tour up to date, as much as one
PENDING, LOW, HIGH, WORK = range(4)
NO_COST = -(2**62)


class Workspace(NamedTuple):
    pending: np.ndarray  # nodes that the descent has yet to examine
    is_pending: np.ndarray
    tally: np.ndarray  # how many are PENDING; the LOW and HIGH arcs that moves have changed; the WORK done
    second_cuts: np.ndarray  # of the 2-opt moves listed
    moves: np.ndarray  # the 3-opt moves listed
    spare: Tour
    rng: np.ndarray


def make_workspace(dense: DenseProblem, rng: np.ndarray) -> Workspace:
    size, ranks = len(dense.weight), MOST + 1
    pending, is_pending = np.zeros(size + 1, np.uint32), np.zeros(size, np.bool_)
    tally, second_cuts, moves = (np.zeros(count, np.int64) for count in (4, ranks, 3 * ranks * (ranks + 1)))
    return Workspace(pending, is_pending, tally, second_cuts, moves, make_tour(dense), rng)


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
            delta, start, pieces = _best_move(dense, near, tour, work, node)
            if delta < 0:
                make_move(dense, tour, work, start, pieces)
                cost += delta
    return cost


@inlined
def touch(work: Workspace, node: int) -> None:
    work.pending[ix(work.tally[PENDING])] = node
    work.tally[PENDING] += not work.is_pending[ix(node)]
    work.is_pending[ix(node)] = True


@inlined
def make_move(dense: DenseProblem, tour: Tour, work: Workspace, start: int, pieces: Pieces) -> None:
    """Apply the move, and touch the ends of its new arcs."""
    for first, last in pieces:
        if first:
            touch(work, tour.order[ix(first)])
            touch(work, tour.order[ix(last)])
    after = apply_move(dense, tour, work.spare, start, pieces)
    touch(work, tour.order[ix(start - 1)])
    touch(work, tour.order[ix(after)])
    work.tally[LOW], work.tally[HIGH] = min(work.tally[LOW], start), max(work.tally[HIGH], after)
    work.tally[WORK] += APPLYING + end_of(tour) // POSITIONS


@inlined
def _best_move(dense: DenseProblem, near: Candidates, tour: Tour, work: Workspace, t2: int) -> Move:
    """The best move that removes the longer arc at t2.

    Listing the moves first and pricing them after leaves neither loop a branch that is hard to predict.
    """
    best, p2 = NO_MOVE, signed(tour.position[ix(t2)])
    side1 = signed(tour.length[ix(p2)] > tour.length[ix(p2 + 1)])
    reversals, moves = _list_moves(near, tour, work, t2, side1)
    work.tally[WORK] += EXAMINING + reversals + moves
    for k in range(reversals):
        low, high = _in_order(p2 + 1 - side1, work.second_cuts[ix(k)])
        if move_delta(dense, tour, low, ((high - 1, low),), near.rough) < best[0]:
            delta = move_delta(dense, tour, low, ((high - 1, low),), None)
            if delta < best[0]:
                best = (delta, low, ((high - 1, low), NO_PIECE, NO_PIECE))
    for k in range(moves):
        start, pieces = _decode(work.moves[ix(k)])
        if move_delta(dense, tour, start, pieces, near.rough) < best[0]:
            delta = move_delta(dense, tour, start, pieces, None)
            if delta < best[0]:
                best = (delta, start, (pieces[0], pieces[1], NO_PIECE))
    return best


@inlined
def _list_moves(near: Candidates, tour: Tour, work: Workspace, t2: int, side1: int) -> tuple[int, int]:
    """List the moves whose every step removes about as much length as it adds. Returns how many of each kind."""
    p2, sides, reversals, count = signed(tour.position[ix(t2)]), len(near.node) - 1, 0, 0
    cut1 = p2 + 1 - side1
    nodes3, prices3 = near.node[ix(side1 & sides), ix(t2)], near.price[ix(side1 & sides), ix(t2)]
    rank3 = either(tour.left[ix(cut1)] * LAST_SHARE < tour.left[1], 0, 1)
    while prices3[ix(rank3)] <= tour.length[ix(cut1)]:
        p3, gain1 = signed(tour.position[nodes3[ix(rank3)]]), tour.length[ix(cut1)] - prices3[ix(rank3)]
        rank3 += 1
        if abs(p3 - p2) == 1:
            continue

        # t2 alone may go into either arc at t3, even if the node across that arc does not list it.
        for cut2 in (p3, p3 + 1):
            work.moves[ix(count)] = _encode(p2, p2 + 1, cut2, signed(0))
            count += (tour.length[ix(p2 + side1)] >= 0) & _can_cut(tour, p2, p2 + 1, cut2)

        # A second cut on the other side leaves a tour: a 2-opt move, which another may follow.
        side2 = 1 - side1
        cut2, p4 = p3 + side2, p3 + 2 * side2 - 1
        gain2 = gain1 + tour.length[ix(cut2)]
        if gain2 >= 0:
            work.second_cuts[ix(reversals)], reversals = cut2, reversals + 1
            t4, rank5 = tour.order[ix(p4)], 1
            nodes5, prices5 = near.node[ix(side2 & sides), t4], near.price[ix(side2 & sides), t4]
            while prices5[ix(rank5)] <= gain2:
                p5, rank5 = signed(tour.position[nodes5[ix(rank5)]]), rank5 + 1
                between = _is_between(p5, cut1, cut2, side1)
                cut3 = p5 + either(between, side1, side2)
                work.moves[ix(count)] = _encode(cut1, cut2, cut3, either(between, cut2, cut1))
                count += (abs(p5 - p4) != 1) & _can_cut(tour, cut1, cut2, cut3)

        # A second cut on the same side closes a subtour, which the third must open, on either side.
        cut2, p4 = p3 + side1, p3 + 2 * side1 - 1
        gain2 = gain1 + tour.length[ix(cut2)]
        if gain2 >= 0:
            t4, rank5 = tour.order[ix(p4)], either(_could_wait(tour, cut1, cut2), 0, 1)
            nodes5, prices5 = near.node[ix(side1 & sides), t4], near.price[ix(side1 & sides), t4]
            while prices5[ix(rank5)] <= gain2:
                p5, rank5 = signed(tour.position[nodes5[ix(rank5)]]), rank5 + 1
                opens = _is_between(p5, cut1, cut2, side1) & (abs(p5 - p4) != 1)
                for cut3, odd_cut in ((p5 + side1, 0), (p5 + side2, p5 + side2)):
                    work.moves[ix(count)] = _encode(cut1, cut2, cut3, odd_cut)
                    count += opens & _can_cut(tour, cut1, cut2, cut3)
    return reversals, count


@inlined
def _in_order(one: int, other: int) -> tuple[int, int]:
    return either(one < other, one, other), either(one < other, other, one)


@inlined
def _is_between(position: int, cut1: int, cut2: int, side1: int) -> bool:
    """Is it met on the way round from t2 to t3, heading away from t1?"""
    low, high = _in_order(cut1, cut2)
    return ((low <= position) & (position < high)) == ((cut1 < cut2) == (side1 > 0))


@inlined
def _can_cut(tour: Tour, cut1: int, cut2: int, cut3: int) -> bool:
    return (cut3 != cut1) & (cut3 != cut2) & (tour.length[ix(cut3)] >= 0)


@inlined
def _could_wait(tour: Tour, cut1: int, cut2: int) -> bool:
    """Might the stretch between the cuts be better last? Only if it delays the rest more than the rest would it."""
    low, high = _in_order(cut1, cut2)
    weight, duration = tour.left[ix(low)] - tour.left[ix(high)], tour.arrival[ix(high)] - tour.arrival[ix(low - 1)]
    return weight * (tour.arrival[ix(end_of(tour) - 1)] - tour.arrival[ix(high)]) <= duration * tour.left[ix(high)]


@inlined
def _encode(cut1: int, cut2: int, cut3: int, odd_cut: int) -> int:
    """The move's cycle of removed and added arcs crosses `odd_cut` against the other two; 0 if all agree."""
    return cut1 | cut2 << 16 | cut3 << 32 | odd_cut << 48


@inlined
def _decode(move: int) -> tuple[int, tuple[Piece, Piece]]:
    """A 3-opt move's start and pieces."""
    cut1, cut2, cut3, odd_cut = move & 0xFFFF, move >> 16 & 0xFFFF, move >> 32 & 0xFFFF, move >> 48
    low, high = _in_order(cut1, cut2)
    low, high = either(cut3 < low, cut3, low), either(cut3 > high, cut3, high)
    middle = cut1 + cut2 + cut3 - low - high
    early = either(odd_cut >= middle, middle - 1, low)
    late = either((odd_cut == low) | (odd_cut == middle), high - 1, middle)
    early_end, late_end, stay = low + middle - 1 - early, middle + high - 1 - late, odd_cut == middle
    one = either(stay, early, late), either(stay, early_end, late_end)
    other = either(stay, late, early), either(stay, late_end, early_end)
    return low, (one, other)
