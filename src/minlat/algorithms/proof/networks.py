"""Sets of arcs, each a sorted array of packed (layer, here, there)."""

import numpy as np

from minlat.engine.proof.relaxed import Relaxed
from minlat.engine.proof.walks import STOP, STOP_BITS

NO_ARCS = np.zeros(0, np.int64)


def layer_of(arcs: np.ndarray) -> np.ndarray:
    return arcs >> 2 * STOP_BITS


def here_of(arcs: np.ndarray) -> np.ndarray:
    return arcs >> STOP_BITS & STOP


def there_of(arcs: np.ndarray) -> np.ndarray:
    return arcs & STOP


def arcs_of(layers: np.ndarray, heres: np.ndarray, theres: np.ndarray) -> np.ndarray:
    return layers << 2 * STOP_BITS | heres << STOP_BITS | theres


def mirrored(relaxed: Relaxed, arcs: np.ndarray) -> np.ndarray:
    """The same arcs in the other direction."""
    mirror = arcs_of(len(relaxed.left) - 1 - layer_of(arcs), there_of(arcs), here_of(arcs))
    mirror.sort()
    return mirror
