"""The elite set: the best distinct tours seen."""

import bisect

import numpy as np


class Elite:
    def __init__(self, size: int) -> None:
        self.size = size
        self.costs: list[int] = []
        self.orders: list[np.ndarray] = []

    def update(self, order: np.ndarray, cost: int) -> bool:
        """Take a copy of the tour if it is new, and there is room or it beats the worst. Says whether it did."""
        if len(self.costs) == self.size and cost >= self.costs[-1]:
            return False
        low, high = bisect.bisect_left(self.costs, cost), bisect.bisect_right(self.costs, cost)
        if any(np.array_equal(order, other) for other in self.orders[low:high]):
            return False
        self.costs.insert(high, cost)
        self.orders.insert(high, order.astype(np.int64))
        del self.costs[self.size :], self.orders[self.size :]
        return True
