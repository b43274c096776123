import numpy as np
import pytest
from naive import KINDS, latency, moved, random_dense, random_order

from minlat.engine.totals import make_tour
from minlat.engine.tour.candidates import no_candidates
from minlat.engine.tour.moves import CUT_BITS, NONE_ODD, REVERSAL, cheapest, make_move_list


def rejoined(order, cuts, kind):
    """The kinds 1 to 3 name the odd cut."""
    start, early, late, rest = np.split(order, sorted(cuts))
    if kind == NONE_ODD:
        middle = late, early
    elif kind == REVERSAL:
        middle = late[::-1], early[::-1]
    else:
        ways = [(late[::-1], early), (early[::-1], late[::-1]), (late, early[::-1])]
        middle = ways[sorted(cuts).index(cuts[kind - 1])]
    return np.concatenate([start, *middle, rest])


@pytest.mark.parametrize("scale", [10, 10**4, 10**12])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("offset", [0, 10**12])
def test_the_screen_loses_no_move_that_an_exact_scan_would_choose(kind, scale, offset):
    """A large offset on every leg hides all differences from float32."""
    rng, dense, moves = np.random.default_rng(0), random_dense(kind, 50, seed=3, scale=scale), make_move_list(40)
    dense.travel[:] += offset
    legs = no_candidates(dense).legs
    for _ in range(20):
        order, cut1, count = np.array(random_order(dense, rng)), int(rng.integers(1, 52)), int(rng.integers(1, 40))
        others, costs = np.delete(np.arange(1, 52), cut1 - 1), [latency(dense, order)]
        for k in range(count):
            (cut2, cut3), how = rng.choice(others, 2, replace=False), rng.integers(5)
            moves.code[k] = cut2 | cut3 << CUT_BITS | how << 2 * CUT_BITS
            costs.append(latency(dense, rejoined(order, [cut1, cut2, cut3], how)))
        delta, start, pieces = cheapest(dense, legs, make_tour(dense, order), moves, cut1, count, 0)
        assert delta == min(costs) - costs[0]
        assert bool(start) == (delta < 0)
        if start:
            assert latency(dense, moved(order.tolist(), start, pieces)) == min(costs)
