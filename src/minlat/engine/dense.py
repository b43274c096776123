"""A problem with every travel time in one matrix, as the kernels need it."""

from typing import NamedTuple

import numpy as np

from minlat.engine.jit import inlined, ix
from minlat.engine.records import by_address


@by_address
class DenseProblem(NamedTuple):
    """Nodes 0 to n in int64: node 0 starts every tour and node n ends it. The cost is Σ weight * arrival.

    A service time is split in two halves, `dwell`, before and after the arrival. That shifts every
    tour's cost by one constant, and keeps symmetric times symmetric.
    """

    travel: np.ndarray
    dwell: np.ndarray
    weight: np.ndarray
    chain: np.ndarray  # two nodes of one chain are the ends of a contracted stretch: their arc is never cut
    symmetric: bool


@inlined
def leg(dense: DenseProblem, origin: int, destination: int) -> int:
    """The time from arriving at one node to arriving at the next."""
    here, there = ix(origin), ix(destination)
    return dense.travel[here, there] + dense.dwell[here] + dense.dwell[there]
