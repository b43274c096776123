"""One step of Shor's r-algorithm, which stretches space along the difference of two successive subgradients."""

import numpy as np

from minlat.engine.jit import kernel


@kernel
def dilate(metric: np.ndarray, slope: np.ndarray, change: np.ndarray, shrink: float, heading: np.ndarray) -> None:
    """`heading` is `metric @ slope`, before for the old slope and after for this one. `change` is their difference.

    `change` is overwritten. These loops stand in for BLAS, which would start threads of its own.
    """
    size, bend = len(slope), 0.0
    for row in range(size):
        heading[row] = 0.0
    for row in range(size):
        if change[row] != 0.0:
            for column in range(size):
                heading[column] += metric[row, column] * change[row]
    for row in range(size):
        bend += heading[row] * change[row]
    for row in range(size):
        change[row], heading[row] = heading[row], 0.0
    factor = shrink / bend if bend > 1e-200 else 0.0
    for row in range(size):
        cut, part = factor * change[row], slope[row]
        for column in range(size):
            metric[row, column] -= cut * change[column]
            heading[column] += metric[row, column] * part
