"""Prizes that raise the bound, by Shor's r-algorithm."""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from minlat.algorithms.proof.pricing import Priced
from minlat.engine.proof.dilation import dilate

SHRINK = 1 - 1 / 2.5**2  # what a dilation takes from the metric, along its direction
LONGER, SHORTER, LONGEST_MOVE = 1.15, 0.95, 30  # the step adapts so that a direction takes two or three
WINDOW, LEVEL, MOST_CALLS = 40, 0.02, 400  # it has levelled off when so many calls add this share to its gain
WALKS_KEPT = 60


class Ascent(NamedTuple):
    best: Priced
    walks: list[np.ndarray]  # the last ones. Their mixture visits each stop about once


def has_levelled_off(values: list[float]) -> bool:
    if len(values) <= 2 * WINDOW:
        return False
    return len(values) >= MOST_CALLS or values[-1] - values[-WINDOW] <= LEVEL * (values[-1] - values[0])


def ascend(
    price: Callable[[np.ndarray], Priced],
    centre: np.ndarray,
    step: float,
    goal: float,
    is_spent: Callable[[list[float]], bool],
    pull: float = 0.0,
) -> Ascent:
    """Maximise the value less `pull` / 2 times the squared distance from the centre.

    `is_spent` is given the best of that after each call so far.
    """
    walks: deque[np.ndarray] = deque(maxlen=WALKS_KEPT)
    history: list[float] = []
    best, prizes, metric = price(centre), centre, np.eye(len(centre))

    def slope_of(priced: Priced) -> np.ndarray:
        nonlocal best
        away = priced.point - centre
        held = priced.value - pull / 2 * float(away @ away)
        if not history or held > history[-1]:
            best = priced
        history.append(max([held, *history[-1:]]))
        walks.append(priced.walks)
        return -priced.excess - pull * away

    slope = slope_of(best)
    heading = slope.copy()
    while best.value < goal and not is_spent(history) and (length := float(heading @ slope)) > 1e-18:
        direction, old, moves = heading / length**0.5, slope, 0
        while not moves or (moves < LONGEST_MOVE and slope @ direction > 0 and best.value < goal):
            prizes, moves = prizes + step * direction, moves + 1
            slope = slope_of(price(prizes))
            step *= LONGER if moves % 3 == 0 else 1
        step *= SHORTER if moves == 1 else 1
        dilate(metric, slope, slope - old, SHRINK, heading)
    return Ascent(best, list(walks))
