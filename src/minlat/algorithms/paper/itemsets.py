"""Maximal frequent itemsets of a few long transactions.

An elite has ten tours but a pattern has hundreds of arcs, so subsets of items are never listed. Items that
the same transactions hold stand or fall together, and a maximal itemset is all that some set of transactions
shares: a set that is large enough, and holds no smaller one of that kind.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence


def maximal_itemsets(transactions: Sequence[Iterable[int]], support: float) -> list[list[int]]:
    """Those that at least the share `support` of the transactions hold, the largest first."""
    needed = max(1, math.ceil(support * len(transactions) - 1e-9))
    holders: dict[int, int] = defaultdict(int)
    for index, transaction in enumerate(transactions):
        for item in transaction:
            holders[item] |= 1 << index
    groups: dict[int, list[int]] = defaultdict(list)
    for item, mask in holders.items():
        if mask.bit_count() >= needed:
            groups[mask].append(item)

    closed: set[int] = set()
    for mask in groups:
        closed |= {mask} | {both for other in closed if (both := other & mask).bit_count() >= needed}
    itemsets = [
        sorted(item for mask, items in groups.items() if mask & shared == shared for item in items)
        for shared in closed
        if not any(mask & shared != shared and (mask & shared).bit_count() >= needed for mask in groups)
    ]
    return sorted(itemsets, key=lambda itemset: (-len(itemset), itemset))
