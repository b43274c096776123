"""Dynamic programming over subsets of customers. An arc delays all that is still to do, which the set alone decides."""

from typing import NamedTuple

import numpy as np

from minlat.engine.dense import DenseProblem, leg
from minlat.engine.jit import inlined, ix, kernel, signed


class Subsets(NamedTuple):
    """Both tables are indexed by the bit set `todo` of the customers still to visit, and by the `last` node reached.

    They and the problem are all int64 or all float64, and the kernels are compiled for whichever is needed.
    """

    costs: np.ndarray  # the least cost still to come
    waits: np.ndarray  # the least plain wait that goes with it. Empty unless stops of zero weight make ties common
    is_customer: np.ndarray  # 1 or 0 for each node: the weights of the plain wait
    impossible: float  # as a leg, there is no way; and as a cost, no route


@inlined
def _left(weight: np.ndarray, todo: int) -> int:
    left = weight[-1]
    for customer in range(len(weight) - 2):
        left += weight[ix(customer + 1)] * ((todo >> customer) & 1)
    return left


@inlined
def _price(dense: DenseProblem, origin: int, node: int, left: float, rest: float, impossible: float) -> float:
    """Going to `node` while `left` waits, and then the `rest`."""
    if rest == impossible or dense.travel[ix(origin), ix(node)] == impossible:
        return impossible
    return leg(dense, origin, node) * left + rest


@inlined
def _best_step(
    dense: DenseProblem, subsets: Subsets, todo: int, last: int, left: float, count: int
) -> tuple[int, float]:
    """Of the nodes that keep the cost least, the one with the least wait, and that wait. `count` are waiting."""
    best, least = signed(0), signed(0)
    for node in range(1, len(dense.weight) - 1):
        rest = todo ^ (1 << (node - 1))
        if rest < todo:
            cost = _price(dense, last, node, left, subsets.costs[rest, node], subsets.impossible)
            if cost == subsets.costs[todo, last]:
                wait = leg(dense, last, node) * count + subsets.waits[rest, node] if len(subsets.waits) else signed(0)
                if not best or wait < least:
                    best, least = node, wait
    return best, least


@kernel
def fill_tables(dense: DenseProblem, subsets: Subsets, low: int, stop: int) -> None:
    """Fill the rows low..stop-1, given all before them."""
    end, costs, impossible = len(dense.weight) - 1, subsets.costs, subsets.impossible
    for todo in range(low, stop):
        row, left = costs[todo], _left(dense.weight, todo)
        for last in range(end):
            row[last] = impossible if todo else _price(dense, last, end, left, signed(0), impossible)
        for node in range(1, end):
            if (todo >> (node - 1)) & 1:
                rest = costs[todo ^ (1 << (node - 1)), node]
                for last in range(end):
                    row[last] = min(row[last], _price(dense, last, node, left, rest, impossible))
        if len(subsets.waits):
            count = _left(subsets.is_customer, todo)
            for last in range(end):
                if not todo:
                    subsets.waits[todo, last] = leg(dense, last, end) * count
                elif not last or not (todo >> (last - 1)) & 1:
                    subsets.waits[todo, last] = _best_step(dense, subsets, todo, last, left, count)[1]


@kernel
def read_tour(dense: DenseProblem, subsets: Subsets, todo: int, order: np.ndarray) -> int:
    """Put the best tour through `todo` at the start of `order`, and return its length. It must not be impossible."""
    length = 1
    while todo:
        left, count = _left(dense.weight, todo), _left(subsets.is_customer, todo)
        node = _best_step(dense, subsets, todo, order[length - 1], left, count)[0]
        order[length], todo, length = node, todo ^ (1 << (node - 1)), length + 1
    order[length] = len(dense.weight) - 1
    return length + 1
