"""Weights as whole numbers of layers. A walk's layer then tells how much weight is at least still waiting."""

from typing import NamedTuple

import numpy as np

FINER = 2**0.5  # from one grid that is tried to the next
NEGLIGIBLE = 1e-9  # a loss that is only rounding


class Layers(NamedTuple):
    units: np.ndarray  # of each customer, at least one
    lightest: np.ndarray  # [layer]: the least weight of any customers with so many units, or infinity if none have
    loss: float  # how far that is below the most, as a share of it. 0 if a layer tells the weight exactly


def layers_of(weights: np.ndarray, most_units: int) -> Layers:
    """The coarsest grid that loses nothing, or else the one that loses least with at most so many units in all."""
    best = _layers(weights, np.ones(len(weights), np.int64))
    if best.loss <= NEGLIGIBLE:
        return best
    positive, spare = weights[weights > 0], most_units - np.count_nonzero(weights == 0)
    # The lightest weight, or a few parts of it, often divides the others. A stop of no weight needs the finer ones.
    counts = np.unique(np.rint(FINER ** np.arange(1, 40)))
    sizes = np.concatenate([positive.min() / np.union1d(counts, np.arange(1, 11)), positive.mean() / counts])
    for size in np.sort(np.append(sizes, positive.sum() / max(1, spare)))[::-1]:
        if (units := np.maximum(1, np.rint(np.minimum(weights / size, most_units)))).sum() > most_units:
            break
        if (layers := _layers(weights, units.astype(np.int64))).loss < best.loss:
            best = layers
        if best.loss <= NEGLIGIBLE:
            break
    return best


def _layers(weights: np.ndarray, units: np.ndarray) -> Layers:
    lightest = np.full(units.sum() + 1, np.inf)
    lightest[0] = 0
    for weight, size in zip(weights.tolist(), units.tolist(), strict=True):
        lightest[size:] = np.minimum(lightest[size:], lightest[:-size] + weight)
    # The heaviest customers for one layer are those whom the lightest for the opposite layer leave.
    real = lightest < np.inf
    return Layers(units, lightest, 1 - 2 * lightest[real].mean() / lightest[-1] if lightest[-1] else 0.0)
