"""A tour with running totals, from which any rearrangement of its stretches is priced in O(1).

Positions run from 0 to n, and arc k leads to position k. An arc delays all the weight that is
still left, so a tour costs Σ arc * left. A move lays `pieces` down from a position `start` on.
The piece (first, last) visits those old positions, backwards if first > last.
"""

from typing import NamedTuple

import numpy as np

from minlat.engine.dense import DenseProblem, leg
from minlat.engine.jit import inlined, ix, kernel, signed
from minlat.engine.lanes import WIDTH, either
from minlat.engine.records import by_address

Piece = tuple[int, int]
Pieces = tuple[Piece, Piece, Piece]
Move = tuple[int, int, Pieces]  # what it adds to the cost, its start, its pieces

NO_PIECE = (signed(0), signed(0))  # position 0 never moves
NO_MOVE = (signed(0), signed(0), (NO_PIECE, NO_PIECE, NO_PIECE))
UNCUT = -np.inf  # as a length: no move gains enough to cut this arc


@by_address
class Tour(NamedTuple):
    """Each array has room after the last position, for lanes that run past it."""

    order: np.ndarray  # the node at each position
    position: np.ndarray  # the position of each node
    length: np.ndarray  # each arc's travel time; UNCUT in a chain, and for arcs 0 and n + 1, which do not exist
    left: np.ndarray  # the weight at this position and after
    arrival: np.ndarray
    paid: np.ndarray  # Σ arc * left up to here
    back_arrival: np.ndarray  # these two again with every arc driven backwards: the same arrays, if times are symmetric
    back_paid: np.ndarray


def make_tour(dense: DenseProblem, order: np.ndarray | None = None) -> Tour:
    """Without `order`, the tour is blank: room for a kernel to work in."""
    size = len(dense.weight) + 1 + WIDTH
    nodes, position = np.zeros((2, size), np.uint32)
    length = np.full(size, UNCUT, np.float32)
    left, arrival, paid, *back = np.zeros((3 if dense.symmetric else 5, size), np.int64)
    tour = Tour(nodes, position, length, left, arrival, paid, *(back or (arrival, paid)))
    if order is not None:
        tour.order[: len(order)] = order
        index_tour(dense, tour)
    return tour


def order_of(tour: Tour) -> np.ndarray:
    return tour.order[: -1 - WIDTH].astype(np.int64)


def cost_of(tour: Tour) -> int:
    return int(tour.paid[-2 - WIDTH])


@kernel
def mean_arc_cost(tour: Tour, usual: float) -> float:
    """What driving an arc that may be cut adds to the cost: the scale of what a move can gain.

    An arc that adds more than is `usual` would set that scale alone, so it counts for nothing.
    """
    total, count = 0.0, 0
    for k in range(end_of(tour) + 1):
        if tour.length[ix(k)] >= 0:
            cost = tour.length[ix(k)] * tour.left[ix(k)]
            total, count = total + cost * (cost <= usual), count + 1
    return total / count


@inlined
def end_of(tour: Tour) -> int:
    """n: the last position, and the node there."""
    return len(tour.order) - 2 - WIDTH


@inlined
def latency(tour: Tour) -> int:
    return tour.paid[ix(end_of(tour))]


@inlined
def arc_time(arrival: np.ndarray, arc: int) -> int:
    return arrival[ix(arc)] - arrival[ix(arc - 1)]


@inlined
def _across(totals: np.ndarray, low: int, high: int) -> int:
    return totals[ix(high)] - totals[ix(low)]


@inlined
def arc_length(dense: DenseProblem, origin: int, node: int) -> float:
    here, there = ix(origin), ix(node)
    return UNCUT if dense.chain[here] == dense.chain[there] else dense.travel[here, there]


@kernel
def index_tour(dense: DenseProblem, tour: Tour) -> None:
    """Derive everything else from `tour.order`."""
    end = end_of(tour)
    for k in range(end, -1, -1):
        tour.left[ix(k)] = tour.left[ix(k + 1)] + dense.weight[tour.order[ix(k)]]
    for k in range(1, end + 1):
        here, before = ix(k), ix(k - 1)
        origin, node = signed(tour.order[before]), signed(tour.order[here])
        tour.position[ix(node)] = k
        tour.length[here] = arc_length(dense, origin, node)
        time = leg(dense, origin, node)
        tour.arrival[here] = tour.arrival[before] + time
        tour.paid[here] = tour.paid[before] + time * tour.left[here]
        if not dense.symmetric:
            time = leg(dense, node, origin)
            tour.back_arrival[here] = tour.back_arrival[before] + time
            tour.back_paid[here] = tour.back_paid[before] + time * tour.left[here]


@inlined
def stretch(tour: Tour, first: int, last: int, left: int, symmetric: bool) -> tuple[int, int, int]:
    """What a piece's own arcs cost if `left` still waits at its first node; its duration; and its weight."""
    backwards = first > last
    low, high = either(backwards, last, first), either(backwards, first, last)
    duration, paid = _across(tour.arrival, low, high), _across(tour.paid, low, high)
    if not symmetric:
        duration = either(backwards, _across(tour.back_arrival, low, high), duration)
        paid = either(backwards, _across(tour.back_paid, low, high), paid)
    cost = duration * (left + either(backwards, tour.left[ix(high + 1)], -tour.left[ix(low)]))
    return cost + either(backwards, -paid, paid), duration, tour.left[ix(low)] - tour.left[ix(high + 1)]


@inlined
def move_delta(dense: DenseProblem, tour: Tour, start: int, pieces: tuple[Piece, ...]) -> int:
    """What the move would add to the cost. No piece may be NO_PIECE."""
    cost, left, previous, after = signed(0), tour.left[ix(start)], signed(tour.order[ix(start - 1)]), start
    for first, last in pieces:
        cost += left * leg(dense, previous, signed(tour.order[ix(first)]))
        inner, _, weight = stretch(tour, first, last, left, dense.symmetric)
        cost, left = cost + inner, left - weight
        previous, after = signed(tour.order[ix(last)]), after + abs(last - first) + 1
    cost += left * leg(dense, previous, signed(tour.order[ix(after)]))
    return cost - tour.paid[ix(after)] + tour.paid[ix(start - 1)]
