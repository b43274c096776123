"""Making a move in a tour, and copying one tour over another.

A piece that keeps its direction keeps its totals too, but for a few constants. So it is moved eight positions at a
time, and may write past its end: whatever comes next is written later. The pieces are staged in a spare tour, except
for the middle of the longest, which slides along in place.
"""

import numpy as np

from minlat.engine.dense import DenseProblem, leg
from minlat.engine.jit import called, inlined, ix, kernel, signed
from minlat.engine.lanes import WIDTH, lanes, store_lanes
from minlat.engine.totals import Pieces, Tour, arc_length, end_of

# What a piece gains where it is laid: in weight left, and in arrival and cost, forwards and backwards.
Shift = tuple[int, int, int, int, int]


@kernel
def apply_move(dense: DenseProblem, tour: Tour, spare: Tour, start: int, pieces: Pieces) -> int:
    """Make the move, and return the first position after it."""
    at, left, before, longest = start, tour.left[ix(start)], ix(start - 1), 2 * WIDTH
    spare.order[before] = tour.order[before]
    spare.arrival[before], spare.back_arrival[before] = tour.arrival[before], tour.back_arrival[before]
    spare.paid[before], spare.back_paid[before] = tour.paid[before], tour.back_paid[before]
    for first, last in pieces:
        longest = max(longest, last - first)
    slid_from, slid_to, slid, slide = start, start, signed(0), (0, 0, 0, 0, 0)
    for k in range(len(pieces) + 1):
        first, last = pieces[k] if k < len(pieces) else (at, at)
        if not first:
            continue
        if first > last:
            _stage_backwards(dense, tour, spare, at, first, last, left)
        else:
            shift, blocks, step = _shift(dense, tour, spare, at, first, left), (last - first) // WIDTH + 1, WIDTH
            if last - first == longest and not slid:  # only its first and last lanes are staged
                slid_from, slid_to, slid, slide = first, at, blocks - 1, shift
                blocks, step = 2, slid * WIDTH
            _slide(dense, tour, spare, first, at, blocks, step, shift)
        spare.length[ix(at)] = arc_length(dense, signed(spare.order[ix(at - 1)]), signed(spare.order[ix(at)]))
        at += abs(last - first) + 1
        left -= tour.left[ix(min(first, last))] - tour.left[ix(max(first, last) + 1)]
    if slid:
        offset, step = (WIDTH, WIDTH) if slid_to < slid_from else ((slid - 1) * WIDTH, -WIDTH)
        _slide(dense, tour, tour, slid_from + offset, slid_to + offset, slid - 1, step, slide)
        _copy(dense, spare, tour, start, slid_to)
        _copy(dense, spare, tour, slid_to, slid_to + 1)
    _take_over(dense, spare, tour, start, slid_to + slid * WIDTH, at - 1)
    return at - 1


@kernel
def copy_tour(dense: DenseProblem, source: Tour, target: Tour, low: int, high: int) -> None:
    """Make `target` equal `source`, given that they differ only in arcs low..high."""
    if low <= high:
        _take_over(dense, source, target, low, low, high)


@inlined
def _shift(dense: DenseProblem, tour: Tour, spare: Tour, at: int, first: int, left: int) -> Shift:
    """For a piece that goes forwards from its old position `first` and its new one `at`."""
    here, before, heavier = ix(first), ix(at - 1), left - tour.left[ix(first)]
    origin, node = signed(spare.order[before]), signed(tour.order[here])
    time = leg(dense, origin, node)
    back = time if dense.symmetric else leg(dense, node, origin)
    return (
        heavier,
        spare.arrival[before] + time - tour.arrival[here],
        spare.paid[before] + time * left - tour.paid[here] - tour.arrival[here] * heavier,
        spare.back_arrival[before] + back - tour.back_arrival[here],
        spare.back_paid[before] + back * left - tour.back_paid[here] - tour.back_arrival[here] * heavier,
    )


@inlined
def _slide(
    dense: DenseProblem, source: Tour, target: Tour, old: int, new: int, blocks: int, step: int, shift: Shift
) -> None:
    heavier, later, dearer, back_later, back_dearer = shift
    for _ in range(blocks):
        store_lanes(target.order, new, lanes(source.order, old))
        store_lanes(target.length, new, lanes(source.length, old))
        store_lanes(target.left, new, lanes(source.left, old) + heavier)
        arrival = lanes(source.arrival, old)
        store_lanes(target.arrival, new, arrival + later)
        store_lanes(target.paid, new, lanes(source.paid, old) + arrival * heavier + dearer)
        if not dense.symmetric:
            arrival = lanes(source.back_arrival, old)
            store_lanes(target.back_arrival, new, arrival + back_later)
            store_lanes(target.back_paid, new, lanes(source.back_paid, old) + arrival * heavier + back_dearer)
        old, new = old + step, new + step


@inlined
def _stage_backwards(dense: DenseProblem, tour: Tour, spare: Tour, at: int, first: int, last: int, left: int) -> None:
    mirrored, before = left + tour.left[ix(first + 1)], ix(at - 1)
    origin, node = signed(spare.order[before]), signed(tour.order[ix(first)])
    time = leg(dense, origin, node)
    clock, cost = spare.arrival[before] + time, spare.paid[before] + time * left - tour.back_paid[ix(first)]
    turn = tour.back_arrival[ix(first)]
    for k in range(first - last + 1):
        old, new = ix(first - k), ix(at + k)
        spare.order[new], spare.length[new] = tour.order[old], tour.length[ix(first - k + 1)]
        spare.left[new], since = mirrored - tour.left[ix(first - k + 1)], turn - tour.back_arrival[old]
        spare.arrival[new], spare.paid[new] = clock + since, cost + since * mirrored + tour.back_paid[old]
    for k in range(at, at if dense.symmetric else at + first - last + 1):
        origin, node = signed(spare.order[ix(k - 1)]), signed(spare.order[ix(k)])
        spare.length[ix(k)], time = arc_length(dense, origin, node), leg(dense, node, origin)
        spare.back_arrival[ix(k)] = spare.back_arrival[ix(k - 1)] + time
        spare.back_paid[ix(k)] = spare.back_paid[ix(k - 1)] + time * spare.left[ix(k)]


@called
def _copy(dense: DenseProblem, source: Tour, target: Tour, low: int, stop: int) -> None:
    _slide(dense, source, target, low, low, (stop - low + WIDTH - 1) // WIDTH, signed(WIDTH), _no_shift())


@inlined
def _no_shift() -> Shift:
    return signed(0), signed(0), signed(0), signed(0), signed(0)


@called
def _take_over(dense: DenseProblem, source: Tour, target: Tour, changed: int, low: int, high: int) -> None:
    """Copy positions low..high, and note the positions of all nodes from `changed` to there.

    The totals after them all shift by one amount, which `source` must already have in the lanes past `high`.
    """
    stop, end, order, position = high - (high - low) % WIDTH + WIDTH, end_of(target), target.order, target.position
    _carry_on(source.arrival, target.arrival, high, stop, end)
    _carry_on(source.paid, target.paid, high, stop, end)
    if not dense.symmetric:
        _carry_on(source.back_arrival, target.back_arrival, high, stop, end)
        _carry_on(source.back_paid, target.back_paid, high, stop, end)
    _copy(dense, source, target, low, stop)
    for k in range(changed, high + 1):
        position[order[ix(k)]] = k


@inlined
def _carry_on(new: np.ndarray, totals: np.ndarray, high: int, stop: int, end: int) -> None:
    change = new[ix(high)] - totals[ix(high)]
    for k in range(stop, end + 1, WIDTH):
        store_lanes(totals, k, lanes(totals, k) + change)
