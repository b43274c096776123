"""The network of all arcs, which is too large to list. Its few that matter are found a layer at a time."""

from typing import NamedTuple

import numpy as np

from minlat.engine.jit import ix, kernel, signed
from minlat.engine.proof.walks import Labels, Memory, Way, arc_cost, labels_after, packed

BLOCK_STOPS = 8  # consecutive stops that are passed over together. They follow a good route, so they lie close


class Screen(NamedTuple):
    nearest: np.ndarray  # [here, block]: the shortest leg into the block
    opens: np.ndarray  # [layer]: whether it has arcs to stop 0
    closes: np.ndarray  # [layer]: whether it has arcs from stop 0
    rest: np.ndarray  # room for the cheapest label that the layer's arcs to each stop lead to
    block_rest: np.ndarray  # and for the least of those in each block
    hint: np.ndarray  # [here]: where the last layer's cheapest forgetful arc led


@kernel
def useful_arcs(
    way: Way, memory: Memory, screen: Screen, layer: int, labels: Labels, caps: np.ndarray, arcs: np.ndarray
) -> int:
    """Write a layer's arcs, given the labels of the layers below, and count them.

    Where a stop has a finite cap, it omits only arcs that lead to no walk within that. Otherwise it omits those that
    could give no label: an arc that keeps no memory dominates every dearer one.
    """
    stops, left, rest, count = len(way.units), way.left[layer], screen.rest, signed(0)
    for block in range(len(screen.block_rest)):
        least = np.inf
        for there in range(block * BLOCK_STOPS, min(stops, (block + 1) * BLOCK_STOPS)):
            rest[there] = np.inf
            if there and way.units[there] <= layer:
                low, high = labels_after(way, labels, layer, there)
                rest[there] = labels.cost[low] if low < high else np.inf
            least = min(least, rest[there])
        screen.block_rest[block] = least
    for here in range(0 if screen.closes[layer] else 1, stops):
        cap = caps[here]
        if layer + way.units[here] >= len(way.left) or cap == -np.inf:
            continue
        tightens = here > 0 and cap == np.inf
        if screen.opens[layer] and way.legs[here, 0] < np.inf and arc_cost(way, layer, here, signed(0)) <= cap:
            arcs[count], count = packed(layer, here, signed(0)), count + 1
        hint = screen.hint[here]
        if tightens and not memory.keep[here, hint] and way.legs[here, hint] < np.inf:
            cap = rest[hint] + arc_cost(way, layer, here, hint)
        cap = min(cap, 1e300)  # so that an infinite leg or rest never passes
        for block in range(len(screen.block_rest)):
            if screen.block_rest[block] + left * screen.nearest[ix(here), block] <= cap:
                for there in range(block * BLOCK_STOPS, min(stops, (block + 1) * BLOCK_STOPS)):
                    cost = rest[ix(there)] + left * way.legs[ix(here), ix(there)]
                    if cost <= cap and len(way.tolls) > 1:
                        cost = rest[ix(there)] + arc_cost(way, layer, here, there)
                    if cost <= cap:
                        arcs[ix(count)], count = packed(layer, here, there), count + 1
                        if tightens and not memory.keep[ix(here), ix(there)]:
                            cap = cost
                            screen.hint[here] = there
    return count
