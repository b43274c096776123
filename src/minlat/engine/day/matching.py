"""The cheapest way to give each row of a square table its own column: the Hungarian method, by shortest paths.

SciPy has it too, but takes longer to load than a small day takes to plan.
"""

import numpy as np

from minlat.engine.jit import kernel, signed


def cheapest_matching(costs: np.ndarray) -> np.ndarray:
    """By column, its row. The costs must be finite."""
    rows = np.full(len(costs) + 1, -1)
    _match(
        np.ascontiguousarray(costs, np.float64), rows, *np.zeros((3, len(rows))), *np.zeros((2, len(rows)), np.int64)
    )
    return rows[:-1]


@kernel
def _match(
    costs: np.ndarray,
    rows: np.ndarray,
    row_prices: np.ndarray,
    prices: np.ndarray,
    distances: np.ndarray,
    before: np.ndarray,
    reached: np.ndarray,
) -> None:
    """Each row in turn waits in a spare last column, and pushes others along the cheapest way to a free one."""
    spare = len(costs)
    for new in range(spare):
        column, rows[spare] = spare, new
        for other in range(spare):
            distances[other], reached[other] = np.inf, 0
        while rows[column] >= 0:
            row, reached[column], nearest, step = rows[column], 1, signed(0), np.inf
            for other in range(spare):
                if not reached[other]:
                    distance = costs[row, other] - row_prices[row] - prices[other]
                    if distance < distances[other]:
                        distances[other], before[other] = distance, column
                    if distances[other] < step:
                        nearest, step = other, distances[other]
            for other in range(spare + 1):
                if reached[other]:
                    row_prices[rows[other]] += step
                    prices[other] -= step
                else:
                    distances[other] -= step
            column = nearest
        while column != spare:
            rows[column], column = rows[before[column]], before[column]
