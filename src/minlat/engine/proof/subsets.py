"""Dynamic programming over subsets of customers.

`table[todo, last]` is the least cost still to come at node `last` with the customers in the bit set `todo`
unvisited. An arc delays the weight of `todo` and of the end, which the set alone decides. Once that weight
is zero nothing costs anything, and the table holds the least duration instead, to break the tie.
"""

import numpy as np

from minlat.engine.dense import DenseProblem, leg
from minlat.engine.jit import inlined, ix, kernel, signed

IMPOSSIBLE = 2**62


@inlined
def _weight_left(dense: DenseProblem, todo: int) -> int:
    left = dense.weight[-1]
    for customer in range(len(dense.weight) - 2):
        left += dense.weight[ix(customer + 1)] * ((todo >> customer) & 1)
    return left


@inlined
def _price(dense: DenseProblem, origin: int, node: int, left: int, rest: int, prohibitive: int) -> int:
    """Going to `node` while `left` waits, and then the `rest`."""
    if rest == IMPOSSIBLE or dense.travel[ix(origin), ix(node)] >= prohibitive:
        return IMPOSSIBLE
    rest_is_duration = left > 0 and left == dense.weight[ix(node)]
    return leg(dense, origin, node) * max(left, 1) + (0 if rest_is_duration else rest)


@kernel
def fill_table(dense: DenseProblem, table: np.ndarray, low: int, stop: int, prohibitive: int) -> None:
    """Fill the rows low..stop-1, given all before them."""
    end = len(dense.weight) - 1
    for todo in range(low, stop):
        row, left = table[todo], _weight_left(dense, todo)
        for last in range(end):
            row[last] = IMPOSSIBLE if todo else _price(dense, last, end, left, signed(0), prohibitive)
        for node in range(1, end):
            if (todo >> (node - 1)) & 1:
                rest = table[todo ^ (1 << (node - 1)), node]
                for last in range(end):
                    row[last] = min(row[last], _price(dense, last, node, left, rest, prohibitive))


@kernel
def read_table(dense: DenseProblem, table: np.ndarray, todo: int, order: np.ndarray, prohibitive: int) -> int:
    """Put the best tour through `todo` at the start of `order`, and return its length. It must not be IMPOSSIBLE."""
    end, length = len(dense.weight) - 1, 1
    while todo:
        last, left = order[length - 1], _weight_left(dense, todo)
        for node in range(1, end):
            bit = 1 << (node - 1)
            rest = table[todo ^ bit, node]
            if todo & bit and _price(dense, last, node, left, rest, prohibitive) == table[todo, last]:
                order[length], todo, length = node, todo ^ bit, length + 1
                break
    order[length] = end
    return length + 1
