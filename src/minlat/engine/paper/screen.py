"""Float32 copies of a tour's numbers, ordered by position, so that a neighbourhood is a scan of contiguous rows."""

from typing import NamedTuple

import numpy as np

from minlat.engine.dense import DenseProblem
from minlat.engine.jit import inlined, ix, kernel
from minlat.engine.lanes import WIDE, flipped, store_lanes, wide_lanes
from minlat.engine.records import by_address
from minlat.engine.totals import Tour, end_of


@by_address
class Screen(NamedTuple):
    outward: np.ndarray  # [node, k]: the leg from the node to position k
    inward: np.ndarray  # [node, k]: the leg from position k to the node; the same array if times are symmetric
    column: np.ndarray  # the column that each node has in those two
    left: np.ndarray
    arrival: np.ndarray
    constant: np.ndarray  # the part of a move's price that depends on its second position alone
    copies: np.ndarray  # (from, to, step) of each block of columns that is about to move
    buffer: np.ndarray


def make_screen(dense: DenseProblem) -> Screen:
    """The screen of the tour 0, 1, ..., n."""
    size = len(dense.weight)
    width = (size // WIDE + 3) * WIDE  # a block that starts at the last position runs past it

    def legs(travel: np.ndarray) -> np.ndarray:
        padded = np.zeros((size, width), np.float32)
        padded[:, :size] = travel + dense.dwell + dense.dwell[:, None] if dense.dwell.any() else travel
        return padded

    outward = legs(dense.travel)
    inward = outward if dense.symmetric else legs(dense.travel.T)
    left, arrival, constant = np.zeros((3, width), np.float32)
    copies, buffer = np.zeros((width, 3), np.int64), np.zeros(width * WIDE, np.float32)
    return Screen(outward, inward, np.arange(size), left, arrival, constant, copies, buffer)


@kernel
def align(dense: DenseProblem, tour: Tour, screen: Screen) -> None:
    """Bring the columns into the tour's order."""
    count = _plan_copies(tour, screen)
    if count:
        _move_columns(screen.outward, screen, count)
        if not dense.symmetric:
            _move_columns(screen.inward, screen, count)
    for k in range(end_of(tour) + 1):
        screen.column[tour.order[ix(k)]] = k
        screen.left[ix(k)] = tour.left[ix(k)]


@inlined
def _plan_copies(tour: Tour, screen: Screen) -> int:
    """A block is always written whole, so what it spills over is copied too, afterwards."""
    end, count, k, spill = end_of(tour), 0, 1, 0
    while k <= end:
        source = screen.column[tour.order[ix(k)]]
        if source == k and k >= spill:
            k += 1
            continue
        backwards = k < end and source != k and source >= WIDE and screen.column[tour.order[ix(k + 1)]] == source - 1
        step, run = -1 if backwards else 1, 1
        while run < WIDE and k + run <= end and screen.column[tour.order[ix(k + run)]] == source + step * run:
            run += 1
        screen.copies[count, 0] = source - (WIDE - 1) * backwards
        screen.copies[count, 1], screen.copies[count, 2] = k, step
        if source != k and run < WIDE:
            spill = k + WIDE
        count, k = count + 1, k + run
    return count


@inlined
def _move_columns(matrix: np.ndarray, screen: Screen, count: int) -> None:
    for node in range(len(matrix)):
        row = matrix[ix(node)]
        for copy in range(count):
            block = wide_lanes(row, screen.copies[ix(copy), 0])
            store_lanes(screen.buffer, copy * WIDE, block if screen.copies[ix(copy), 2] > 0 else flipped(block))
        for copy in range(count):
            store_lanes(row, screen.copies[ix(copy), 1], wide_lanes(screen.buffer, copy * WIDE))
