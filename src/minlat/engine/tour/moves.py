"""A list of moves that share one cut, and the cheapest of them.

A move cuts three arcs, and joins the two stretches between them in another way. Its cycle of removed and added arcs
may cross one cut, the odd one, against the other two. That decides which stretches are turned round.

The moves are screened eight at a time in float32, with a margin for all rounding. Only those that might be the
cheapest are priced in int64, so the choice is that of an exact scan.
"""

from typing import Any, NamedTuple

import numpy as np

from minlat.engine.dense import DenseProblem
from minlat.engine.jit import inlined, ix, kernel, signed
from minlat.engine.lanes import (
    WIDTH,
    bit_length,
    bits_of,
    counting,
    either,
    floats,
    gather,
    gather_pairs,
    lanes,
    least_lane,
    lowest_bit,
    store_lanes,
)
from minlat.engine.records import by_address
from minlat.engine.totals import NO_PIECE, Move, Tour, end_of, move_delta

NONE_ODD, FIRST_ODD, SECOND_ODD, THIRD_ODD = range(4)
REVERSAL = 4  # a 2-opt move: the third cut is any arc between the other two, and is joined again
CUT_BITS = 14  # so a tour has fewer than 16,384 nodes
ROUNDING = 6e-7  # bounds the float32 roundings of a price, as a share of the move's duration * the weight left


@by_address
class MoveList(NamedTuple):
    code: np.ndarray
    bound: np.ndarray  # no move costs less than this


def make_move_list(most: int) -> MoveList:
    return MoveList(np.zeros(most + 2 * WIDTH, np.int32), np.zeros(most + 2 * WIDTH, np.float32))


@inlined
def encode(cut2: Any, cut3: Any, kind: Any) -> Any:
    """Of integers, or of lanes."""
    return cut2 | cut3 << CUT_BITS | kind << 2 * CUT_BITS


@inlined
def _decode(cut1: int, code: Any) -> Any:
    """The cuts in order; whether the earlier and the later stretch are turned; and whether they keep their places."""
    cut2, cut3, kind = code & 2**CUT_BITS - 1, code >> CUT_BITS & 2**CUT_BITS - 1, code >> 2 * CUT_BITS
    low, high = either(cut2 < cut1, cut2, cut1), either(cut2 < cut1, cut1, cut2)
    low, high = either(cut3 < low, cut3, low), either(cut3 > high, cut3, high)
    middle = cut1 + cut2 + cut3 - low - high
    odd = either(kind == THIRD_ODD, cut3, either(kind == SECOND_ODD, cut2, either(kind == FIRST_ODD, cut1, 0)))
    stay, both = odd == middle, (odd == middle) | (kind == REVERSAL)
    return low, middle, high, both | (odd == high), both | (odd == low), stay


@kernel
def cheapest(
    dense: DenseProblem, legs: np.ndarray, tour: Tour, moves: MoveList, cut1: int, count: int, limit: int
) -> Move:
    """Of the moves that add less than `limit`. Its start is 0 if there is none."""
    best = (limit, 0, (NO_PIECE, NO_PIECE, NO_PIECE))
    store_lanes(moves.code, count, counting() * 0 + moves.code[0])
    lowest, highest = _screen(dense, legs, tour, moves, cut1, count)
    highest = min(highest, np.float32(limit - 1))
    for block in range(0, count if lowest <= highest else 0, WIDTH):
        hits = bits_of((lanes(moves.bound, block) <= highest) & (counting() < count - block))
        while hits:
            code, hits = signed(moves.code[ix(block + lowest_bit(hits))]), hits & (hits - 1)
            low, middle, high, turns_early, turns_late, stay = _decode(cut1, code)
            early = (middle - 1, low) if turns_early else (low, middle - 1)
            late = (high - 1, middle) if turns_late else (middle, high - 1)
            one, other = (early, late) if stay else (late, early)
            delta = move_delta(dense, tour, low, (one, other))
            if delta < best[0]:
                whole = code >> 2 * CUT_BITS == REVERSAL
                best = (delta, low, ((high - 1, low), NO_PIECE, NO_PIECE) if whole else (one, other, NO_PIECE))
    return best


@inlined
def _screen(dense: DenseProblem, legs: np.ndarray, tour: Tour, moves: MoveList, cut1: int, count: int) -> Any:
    """Fill in the bounds. Returns two numbers between which the cheapest move's price lies.

    Of each total it reads the 31 bits that matter most, and subtracts before it rounds to float32.
    """
    end = ix(end_of(tour))
    duration, weight = max(tour.arrival[end], tour.back_arrival[end]), tour.left[1]
    time_bits, left_bits = _excess_bits(duration), _excess_bits(weight)
    paid_bits = _excess_bits(max(tour.paid[end], tour.back_paid[end]))
    time_unit, left_unit, paid_unit = np.float32(1 << time_bits), np.float32(1 << left_bits), np.float32(1 << paid_bits)
    unread = 6 * ((time_unit - 1) * np.float32(weight) + (left_unit - 1) * np.float32(duration) + paid_unit - 1)
    lowest = highest = floats(counting()) + np.inf
    for block in range(0, count, WIDTH):
        low, middle, high, turns_early, turns_late, stay = _decode(cut1, lanes(moves.code, block))
        cuts = (low - 1, middle - 1, high - 1)

        before, early_first = gather_pairs(tour.order, cuts[0], 0)
        early_last, late_first = gather_pairs(tour.order, cuts[1], 0)
        late_last, after = gather_pairs(tour.order, cuts[2], 0)
        early_in, early_out = either(turns_early, early_last, early_first), either(turns_early, early_first, early_last)
        late_in, late_out = either(turns_late, late_last, late_first), either(turns_late, late_first, late_last)
        leg1 = gather(legs, before * len(legs) + either(stay, early_in, late_in))
        leg2 = gather(legs, either(stay, early_out, late_out) * len(legs) + either(stay, late_in, early_in))
        leg3 = gather(legs, either(stay, late_out, early_out) * len(legs) + after)

        left1 = floats(gather_pairs(tour.left, cuts[0], left_bits)[1]) * left_unit
        left2 = floats(gather_pairs(tour.left, cuts[1], left_bits)[1]) * left_unit
        left3 = floats(gather_pairs(tour.left, cuts[2], left_bits)[1]) * left_unit
        between = either(stay, left2, left1 - left2 + left3)

        early_time, late_time, span = _across(tour.arrival, cuts, time_bits, time_unit)
        early_paid, late_paid, removed = _across(tour.paid, cuts, paid_bits, paid_unit)
        if not dense.symmetric:
            early_back, late_back, _ = _across(tour.back_arrival, cuts, time_bits, time_unit)
            early_time, late_time = (
                either(turns_early, early_back, early_time),
                either(turns_late, late_back, late_time),
            )
            early_back, late_back, _ = _across(tour.back_paid, cuts, paid_bits, paid_unit)
            early_paid, late_paid = (
                either(turns_early, early_back, early_paid),
                either(turns_late, late_back, late_paid),
            )
        early = _laid(turns_early, early_time, early_paid, either(stay, left1, between), left1, left2)
        late = _laid(turns_late, late_time, late_paid, either(stay, between, left1), left2, left3)

        price = leg1 * left1 + leg2 * between + leg3 * left3 + (early + late - removed)
        margin = (span + early_time + late_time + leg1 + leg2 + leg3) * (
            left1 * ROUNDING + (left_unit - 1) * 2
        ) + unread
        store_lanes(moves.bound, block, price - margin)
        lowest = either(price - margin < lowest, price - margin, lowest)
        highest = either(price + margin < highest, price + margin, highest)
    return least_lane(lowest), least_lane(highest)


@inlined
def _excess_bits(total: int) -> int:
    return bit_length(total >> 31)


@inlined
def _across(totals: np.ndarray, cuts: Any, bits: int, unit: np.float32) -> Any:
    """What a total gains within the earlier stretch, within the later one, and over both with the three cuts."""
    before, early_first = gather_pairs(totals, cuts[0], bits)
    early_last, late_first = gather_pairs(totals, cuts[1], bits)
    late_last, after = gather_pairs(totals, cuts[2], bits)
    return floats(early_last - early_first) * unit, floats(late_last - late_first) * unit, floats(after - before) * unit


@inlined
def _laid(is_turned: Any, time: Any, paid: Any, left: Any, left_in: Any, left_out: Any) -> Any:
    """What `stretch` gives as a piece's cost, for lanes."""
    return either(is_turned, time * (left + left_out) - paid, time * (left - left_in) + paid)
