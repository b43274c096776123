"""The paper's two ways to build a starting tour."""

import numpy as np

from minlat.algorithms.paper.patterns import Pattern, segments_of
from minlat.engine.dense import DenseProblem
from minlat.engine.scaled import Checkpoint, carry_on


def constructive_procedure(
    dense: DenseProblem, alpha: float, generator: np.random.Generator, checkpoint: Checkpoint = carry_on
) -> np.ndarray:
    """Algorithm 2: go on to one of the nearest `alpha` of the remaining customers, again and again."""
    return hybrid_constructive_procedure(dense, alpha, {}, generator, checkpoint)


def hybrid_constructive_procedure(
    dense: DenseProblem,
    alpha: float,
    pattern: Pattern,
    generator: np.random.Generator,
    checkpoint: Checkpoint = carry_on,
) -> np.ndarray:
    """Algorithm 5: the same, but a segment of the pattern is chosen by its first customer and taken whole."""
    end = len(dense.weight) - 1
    segments = segments_of(pattern, end)
    tour, customers = segments.get(0, [0]), np.setdiff1d(np.arange(1, end), list(pattern.values()))
    while len(customers):
        checkpoint()
        chosen = _select_from_restricted_list(dense, tour[-1], customers, alpha, generator)
        tour += segments.get(chosen, [chosen])
        customers = customers[customers != chosen]
    return np.array([*tour, end])


def _select_from_restricted_list(
    dense: DenseProblem, last: int, customers: np.ndarray, alpha: float, generator: np.random.Generator
) -> int:
    rank = int(generator.random() * max(1, int(alpha * len(customers))))
    times = dense.travel[last, customers]
    # Equal times rank by customer, as in a stable sort, whichever way NumPy partitions on this processor.
    time = np.partition(times, rank)[rank]
    return int(customers[times == time][rank - np.count_nonzero(times < time)])
