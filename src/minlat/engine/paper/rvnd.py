"""The paper's local search (its Algorithm 3) and its perturbation."""

from typing import NamedTuple

import numpy as np

from minlat.engine.dense import DenseProblem
from minlat.engine.jit import inlined, ix, kernel
from minlat.engine.paper.neighbourhoods import NEIGHBOURHOODS, best_neighbour
from minlat.engine.paper.screen import Screen, align, make_screen
from minlat.engine.rearranging import apply_move
from minlat.engine.records import by_address
from minlat.engine.rng import below
from minlat.engine.totals import Tour, end_of, index_tour, make_tour

COUNT = len(NEIGHBOURHOODS)
MOVES_PER_CALL = 100_000_000  # moves priced before a descent reports back: some tens of milliseconds


@by_address
class Walk(NamedTuple):
    """The state of one iterated local search."""

    tour: Tour  # s
    kept: np.ndarray  # the order of s', a local optimum; all zero until there is one
    changed: np.ndarray  # for each neighbourhood, the (low, high) positions changed since it last had no move
    spare: Tour
    screen: Screen
    rng: np.ndarray


def make_walk(dense: DenseProblem, rng: np.ndarray) -> Walk:
    tour, changed = make_tour(dense), np.zeros((COUNT, 2), np.int64)
    return Walk(tour, np.zeros_like(tour.order), changed, make_tour(dense), make_screen(dense), rng)


def start_walk(dense: DenseProblem, walk: Walk, order: np.ndarray) -> None:
    walk.tour.order[: len(order)], walk.kept[:], walk.changed[:] = order, 0, (0, len(order))
    index_tour(dense, walk.tour)


@kernel
def rvnd(dense: DenseProblem, walk: Walk) -> bool:
    """Algorithm 3: apply the best move of a random neighbourhood until none has one.

    Returns False if it is only part of the way there; calling again carries on.
    """
    tour, changed, end = walk.tour, walk.changed, end_of(walk.tour)
    align(dense, tour, walk.screen)
    for _ in range(1 + MOVES_PER_CALL // (end * end)):
        low, high = _difference(tour, walk.kept)
        neighbourhood = _random_open_neighbourhood(walk)
        if neighbourhood < 0 or low > high:
            return True
        low, high = max(low, changed[neighbourhood, 0]), min(high, changed[neighbourhood, 1])
        delta, start, pieces = best_neighbour(dense, tour, walk.screen, neighbourhood, low, high)
        if delta < 0:
            after = apply_move(dense, tour, walk.spare, start, pieces)
            align(dense, tour, walk.screen)
            for other in range(COUNT):
                changed[other, 0], changed[other, 1] = min(changed[other, 0], start), max(changed[other, 1], after - 1)
        else:
            changed[neighbourhood, 0], changed[neighbourhood, 1] = end + 1, -1
    return False


@inlined
def _random_open_neighbourhood(walk: Walk) -> int:
    """The paper's list NS holds those that have not failed since the last move. -1 if it is empty."""
    chosen, seen = -1, 0
    for neighbourhood in range(COUNT):
        if walk.changed[neighbourhood, 1] >= 0:
            seen += 1
            if below(walk.rng, seen) == 0:
                chosen = neighbourhood
    return chosen


@inlined
def _difference(tour: Tour, kept: np.ndarray) -> tuple[int, int]:
    """The first and last position that differ. Moves clear of them cannot improve, as they did not improve s'."""
    low, high = 1, end_of(tour)
    while low <= high and tour.order[ix(low)] == kept[ix(low)]:
        low += 1
    while low <= high and tour.order[ix(high)] == kept[ix(high)]:
        high -= 1
    return low, high


@kernel
def perturb(dense: DenseProblem, walk: Walk) -> None:
    """Make s a double bridge of s': two stretches of 2 to n/10 customers change places.

    With fewer than four customers the stretches are single ones.
    """
    kept, order, rng = walk.kept, walk.tour.order, walk.rng
    customers = end_of(walk.tour) - 1
    for k in range(len(order)):
        order[k] = kept[k]
    if customers >= 2:
        shortest = 2 if customers >= 4 else 1
        sizes = max(shortest, (customers + 9) // 10) - shortest + 1
        first_size, second_size = shortest + below(rng, sizes), shortest + below(rng, sizes)
        first = 1 + below(rng, customers - first_size - second_size + 1)
        second = first + first_size + below(rng, customers - second_size - first - first_size + 2)
        at = first
        for low, stop in ((second, second + second_size), (first + first_size, second), (first, first + first_size)):
            for k in range(low, stop):
                order[ix(at)], at = kept[ix(k)], at + 1
    index_tour(dense, walk.tour)
    for neighbourhood in range(COUNT):
        walk.changed[neighbourhood, 0], walk.changed[neighbourhood, 1] = 0, customers + 1
