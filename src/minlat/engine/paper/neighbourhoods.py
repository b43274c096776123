"""The best move in each of the paper's five neighbourhoods.

A row of moves is priced sixteen at a time in float32, with a margin for its rounding. The few that might
beat the best so far are priced again in int64, so the gain is always that of a full exact scan.

A move's gain depends only on the positions that it spans. A scan may therefore skip every move that ends
before `low` or starts after `high`, when those are known not to improve.
"""

import numpy as np

from minlat.engine.dense import DenseProblem, leg
from minlat.engine.jit import inlined, ix, kernel
from minlat.engine.lanes import WIDE, bits_of, lowest_bit, wide_lanes
from minlat.engine.paper.screen import Screen
from minlat.engine.totals import NO_MOVE, NO_PIECE, Move, Tour, arc_time, end_of, move_delta

SWAP, TWO_OPT, REINSERTION, OR_OPT_2, OR_OPT_3 = NEIGHBOURHOODS = range(5)
ROUNDING = 4e-6  # bounds a dozen float32 roundings of terms up to a few times weight * duration


@kernel
def best_neighbour(dense: DenseProblem, tour: Tour, screen: Screen, neighbourhood: int, low: int, high: int) -> Move:
    """The best improving move among those that touch positions low..high, or NO_MOVE."""
    end = end_of(tour)
    arrival = tour.back_arrival if neighbourhood == TWO_OPT else tour.arrival
    for k in range(end + 1):
        screen.arrival[ix(k)] = arrival[ix(k)]
    margin = 1 + int(ROUNDING * tour.left[1] * max(tour.arrival[end], arrival[end]))
    if neighbourhood == SWAP:
        return _best_swap(dense, tour, screen, low, high, margin)
    if neighbourhood == TWO_OPT:
        return _best_reversal(dense, tour, screen, low, high, margin)
    return _best_relocation(dense, tour, screen, neighbourhood - TWO_OPT, low, high, margin)


@inlined
def _arc_cost(tour: Tour, arc: int) -> int:
    return arc_time(tour.paid, arc)


@inlined
def _first(count: int) -> int:
    """A bit for each of the first `count` lanes."""
    return (1 << min(count, WIDE)) - 1


@inlined
def _best_swap(dense: DenseProblem, tour: Tour, screen: Screen, low: int, high: int, margin: int) -> Move:
    """The customers at positions i and j change places."""
    end, best = end_of(tour), NO_MOVE
    for j in range(1, end):
        screen.constant[ix(j)] = -_arc_cost(tour, j) - _arc_cost(tour, j + 1)
    for i in range(1, min(end - 1, high + 2)):
        delta = move_delta(dense, tour, i, ((i + 1, i),))
        if delta < best[0]:
            best = (delta, i, ((i + 1, i), NO_PIECE, NO_PIECE))
        node = tour.order[ix(i)]
        from_before, to_after = screen.outward[tour.order[ix(i - 1)]], screen.inward[tour.order[ix(i + 1)]]
        from_node, to_node = screen.outward[node], screen.inward[node]
        left, weight, arrival = screen.left[ix(i)], np.float32(dense.weight[node]), screen.arrival[ix(i + 1)]
        removed = _arc_cost(tour, i) + _arc_cost(tour, i + 1) + margin
        limit = np.float32(best[0] + removed)
        for block in range(max(i + 2, low - 1), end, WIDE):
            after = wide_lanes(screen.left, block + 1)
            lighter = after - wide_lanes(screen.left, block)  # minus the weight at j
            price = wide_lanes(screen.constant, block) + wide_lanes(from_before, block) * left
            price = price + wide_lanes(to_after, block) * (lighter + left) + wide_lanes(from_node, block + 1) * after
            price = price + wide_lanes(to_node, block - 1) * (after + weight)
            price = price + (wide_lanes(screen.arrival, block - 1) - arrival) * (lighter + weight)
            hits = bits_of(price < limit) & _first(end - block)
            while hits:
                j, hits = block + lowest_bit(hits), hits & (hits - 1)
                pieces = ((j, j), (i + 1, j - 1), (i, i))
                delta = move_delta(dense, tour, i, pieces)
                if delta < best[0]:
                    best, limit = (delta, i, pieces), np.float32(delta + removed)
    return best


@inlined
def _best_reversal(dense: DenseProblem, tour: Tour, screen: Screen, low: int, high: int, margin: int) -> Move:
    """Positions i..j are visited backwards."""
    end, best = end_of(tour), NO_MOVE
    for j in range(1, end):
        own = tour.left[ix(j + 1)] * tour.back_arrival[ix(j)] - tour.back_paid[ix(j)]
        screen.constant[ix(j)] = own - tour.paid[ix(j + 1)]
    for i in range(1, min(end - 1, high + 2)):
        from_before, from_node = screen.outward[tour.order[ix(i - 1)]], screen.outward[tour.order[ix(i)]]
        left, arrival = screen.left[ix(i)], screen.arrival[ix(i)]
        removed = tour.left[ix(i)] * tour.back_arrival[ix(i)] - tour.back_paid[ix(i)] - tour.paid[ix(i - 1)] + margin
        limit = np.float32(best[0] + removed)
        for block in range(max(i + 1, low - 1), end, WIDE):
            price = (
                wide_lanes(screen.constant, block)
                + (wide_lanes(from_before, block) + wide_lanes(screen.arrival, block)) * left
            )
            price = price + (wide_lanes(from_node, block + 1) - arrival) * wide_lanes(screen.left, block + 1)
            hits = bits_of(price < limit) & _first(end - block)
            while hits:
                j, hits = block + lowest_bit(hits), hits & (hits - 1)
                delta = move_delta(dense, tour, i, ((j, i),))
                if delta < best[0]:
                    best, limit = (delta, i, ((j, i), NO_PIECE, NO_PIECE)), np.float32(delta + removed)
    return best


@inlined
def _best_relocation(
    dense: DenseProblem, tour: Tour, screen: Screen, size: int, low: int, high: int, margin: int
) -> Move:
    """The `size` customers at positions i..k-1 move into arc j."""
    end, best = end_of(tour), NO_MOVE
    for j in range(1, end + 1):
        screen.constant[ix(j)] = -_arc_cost(tour, j)
    for i in range(1, end - size + 1):
        k = i + size
        to_first, from_last = screen.inward[tour.order[ix(i)]], screen.outward[tour.order[ix(k - 1)]]
        weight, span = tour.left[ix(i)] - tour.left[ix(k)], tour.arrival[ix(k - 1)] - tour.arrival[ix(i)]
        shortcut = leg(dense, tour.order[ix(i - 1)], tour.order[ix(k)])
        cut = _arc_cost(tour, i) + _arc_cost(tour, k) + margin

        removed = cut - shortcut * tour.left[ix(i)] + weight * tour.arrival[ix(k)] + span * tour.left[ix(k)]
        limit = np.float32(best[0] + removed)
        for block in range(max(k + 1, low), end + 1 if i - 1 <= high else 0, WIDE):
            into = wide_lanes(to_first, block - 1)
            price = wide_lanes(screen.constant, block) + (into + wide_lanes(screen.arrival, block - 1)) * weight
            price = price + (into + wide_lanes(from_last, block) + span) * wide_lanes(screen.left, block)
            hits = bits_of(price < limit) & _first(end + 1 - block)
            while hits:
                j, hits = block + lowest_bit(hits), hits & (hits - 1)
                delta = move_delta(dense, tour, i, ((k, j - 1), (i, k - 1)))
                if delta < best[0]:
                    best, limit = (delta, i, ((k, j - 1), (i, k - 1), NO_PIECE)), np.float32(delta + removed)

        removed = cut - shortcut * tour.left[ix(k)] + weight * tour.arrival[ix(i - 1)] + span * tour.left[ix(i)]
        limit = np.float32(best[0] + removed)
        for block in range(1, min(i, high + 2) if k >= low else 0, WIDE):
            onward = wide_lanes(from_last, block)
            price = wide_lanes(screen.constant, block) + (wide_lanes(screen.arrival, block) - onward) * weight
            price = price + (wide_lanes(to_first, block - 1) + onward + span) * wide_lanes(screen.left, block)
            hits = bits_of(price < limit) & _first(i - block)
            while hits:
                j, hits = block + lowest_bit(hits), hits & (hits - 1)
                delta = move_delta(dense, tour, j, ((i, k - 1), (j, i - 1)))
                if delta < best[0]:
                    best, limit = (delta, j, ((i, k - 1), (j, i - 1), NO_PIECE)), np.float32(delta + removed)
    return best
