"""A tour with running totals, from which any rearrangement of its stretches is priced in O(1).

Positions run from 0 to n, and arc k leads to position k. An arc delays all the weight that is
still left, so a tour costs Σ arc * left. A move lays `pieces` down from a position `start` on.
The piece (first, last) visits those old positions, backwards if first > last.
"""

from typing import NamedTuple

import numpy as np

from minlat.engine.dense import DenseProblem, leg
from minlat.engine.jit import either, inlined, ix, kernel
from minlat.engine.rough import RoughTimes

Piece = tuple[int, int]
Pieces = tuple[Piece, Piece, Piece]
Move = tuple[int, int, Pieces]  # what it adds to the cost, its start, its pieces

NO_PIECE = (0, 0)  # position 0 never moves
NO_MOVE = (0, 0, (NO_PIECE, NO_PIECE, NO_PIECE))
UNCUT = -np.inf  # as a length: no move gains enough to cut this arc


class Tour(NamedTuple):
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
    size = len(dense.weight) + 1
    nodes, position = np.zeros((2, size), np.uint32)
    length = np.full(size, UNCUT, np.float32)
    left, arrival, paid, *back = np.zeros((3 if dense.symmetric else 5, size), np.int64)
    tour = Tour(nodes, position, length, left, arrival, paid, *(back or (arrival, paid)))
    if order is not None:
        tour.order[:-1] = order
        index_tour(dense, tour)
    return tour


def order_of(tour: Tour) -> np.ndarray:
    return tour.order[:-1].astype(np.int64)


def cost_of(tour: Tour) -> int:
    return int(tour.paid[-2])


@kernel
def mean_arc_cost(tour: Tour) -> float:
    """What driving an arc that may be cut adds to the cost: the scale of what a move can gain."""
    total, count = 0.0, 0
    for k in range(len(tour.length)):
        if tour.length[ix(k)] >= 0:
            total, count = total + tour.length[ix(k)] * tour.left[ix(k)], count + 1
    return total / count


@inlined
def end_of(tour: Tour) -> int:
    """n: the last position, and the node there."""
    return len(tour.order) - 2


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
def _length(dense: DenseProblem, origin: int, node: int) -> float:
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
        origin, node = tour.order[before], tour.order[here]
        tour.position[node] = k
        tour.length[here] = _length(dense, origin, node)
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
def move_delta(dense: DenseProblem, tour: Tour, start: int, pieces: tuple[Piece, ...], rough: RoughTimes | None) -> int:
    """What the move would add to the cost; with `rough`, a lower bound. No piece may be NO_PIECE."""
    cost, left, previous, after = 0, tour.left[ix(start)], tour.order[ix(start - 1)], start
    for first, last in pieces:
        cost += left * leg(dense, previous, tour.order[ix(first)], rough)
        inner, _, weight = stretch(tour, first, last, left, dense.symmetric)
        cost, left = cost + inner, left - weight
        previous, after = tour.order[ix(last)], after + abs(last - first) + 1
    cost += left * leg(dense, previous, tour.order[ix(after)], rough)
    return cost - tour.paid[ix(after)] + tour.paid[ix(start - 1)]


@kernel
def apply_move(dense: DenseProblem, tour: Tour, spare: Tour, start: int, pieces: Pieces) -> int:
    """Make the move, and return the first position after it."""
    at, previous = start, tour.order[ix(start - 1)]
    for first, last in pieces:
        if first:
            _stage_arc(dense, spare, at, previous, tour.order[ix(first)])
            at += _stage_piece(dense, tour, spare, at, first, last)
            previous = tour.order[ix(last)]
    _stage_arc(dense, spare, at, previous, tour.order[ix(at)])
    left = tour.left[ix(start)]
    for k in range(start, at + 1):
        node = spare.order[ix(k)]
        tour.order[ix(k)], tour.position[node], tour.left[ix(k)] = node, k, left
        left -= dense.weight[node]
    _copy(spare.length, tour.length, start, at + 1)
    _total_up(spare.arrival, tour.left, tour.arrival, tour.paid, start, at)
    if not dense.symmetric:
        _total_up(spare.back_arrival, tour.left, tour.back_arrival, tour.back_paid, start, at)
    return at


@inlined
def _stage_arc(dense: DenseProblem, spare: Tour, at: int, origin: int, node: int) -> None:
    """While a move is staged, the arrivals of `spare` hold the times of single arcs."""
    spare.order[ix(at)], spare.length[ix(at)] = node, dense.travel[origin, node]
    spare.arrival[ix(at)] = leg(dense, origin, node)
    if not dense.symmetric:
        spare.back_arrival[ix(at)] = leg(dense, node, origin)


@inlined
def _stage_piece(dense: DenseProblem, tour: Tour, spare: Tour, at: int, first: int, last: int) -> int:
    count = abs(last - first) + 1
    if first <= last:
        for k in range(1, count):
            spare.order[ix(at + k)] = tour.order[ix(first + k)]
            spare.length[ix(at + k)] = tour.length[ix(first + k)]
            spare.arrival[ix(at + k)] = arc_time(tour.arrival, first + k)
        if not dense.symmetric:
            for k in range(1, count):
                spare.back_arrival[ix(at + k)] = arc_time(tour.back_arrival, first + k)
        return count
    for k in range(1, count):
        spare.order[ix(at + k)] = tour.order[ix(first - k)]
        spare.length[ix(at + k)] = tour.length[ix(first - k + 1)]
        spare.arrival[ix(at + k)] = arc_time(tour.back_arrival, first - k + 1)
    if not dense.symmetric:
        for k in range(1, count):
            spare.back_arrival[ix(at + k)] = arc_time(tour.arrival, first - k + 1)
            spare.length[ix(at + k)] = _length(dense, spare.order[ix(at + k - 1)], spare.order[ix(at + k)])
    return count


@inlined
def _total_up(times: np.ndarray, left: np.ndarray, arrival: np.ndarray, paid: np.ndarray, low: int, high: int) -> None:
    """Take over the times of arcs low..high. The totals after them all shift by one amount."""
    clock, cost = arrival[ix(low - 1)], paid[ix(low - 1)]
    old_clock, old_cost = arrival[ix(high)], paid[ix(high)]
    for k in range(low, high + 1):
        time = times[ix(k)]
        clock += time
        cost += time * left[ix(k)]
        arrival[ix(k)], paid[ix(k)] = clock, cost
    for k in range(high + 1, len(arrival) - 1):
        arrival[ix(k)] += clock - old_clock
        paid[ix(k)] += cost - old_cost


@inlined
def _copy(source: np.ndarray, target: np.ndarray, low: int, stop: int) -> None:
    for k in range(low, stop):
        target[ix(k)] = source[ix(k)]


@kernel
def copy_tour(dense: DenseProblem, source: Tour, target: Tour, low: int, high: int) -> None:
    """Make `target` equal `source`, given that they differ only in arcs low..high."""
    for k in range(low, high + 1):
        target.position[source.order[ix(k)]] = k
    _copy(source.order, target.order, low, high + 1)
    _copy(source.length, target.length, low, high + 1)
    _copy(source.left, target.left, low, high + 1)
    stop = end_of(source) + 1
    _copy(source.arrival, target.arrival, low, stop)
    _copy(source.paid, target.paid, low, stop)
    if not dense.symmetric:
        _copy(source.back_arrival, target.back_arrival, low, stop)
        _copy(source.back_paid, target.back_paid, low, stop)
