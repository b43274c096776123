"""Long tours, and how a change found on one is carried over after other changes have rearranged it."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from minlat.engine.scaled import ScaledProblem

Links = set[tuple[int, int]]  # pairs of adjacent nodes, the lower first


class LongTour(NamedTuple):
    order: np.ndarray
    position: np.ndarray
    times: np.ndarray  # of its arcs
    cost: int


class Change(NamedTuple):
    removed: Links
    added: Links
    delta: int  # what it added to the cost of the tour that it was found on


def long_tour(scaled: ScaledProblem, order: np.ndarray) -> LongTour:
    position, times = np.empty_like(order), scaled.times(order[:-1], order[1:])
    position[order] = np.arange(len(order))
    return LongTour(order, position, times, scaled.cost(order, times))


def links_of(order: np.ndarray) -> Links:
    lower, higher = np.minimum(order[:-1], order[1:]), np.maximum(order[:-1], order[1:])
    return set(zip(lower.tolist(), higher.tolist(), strict=True))


def graft(scaled: ScaledProblem, tour: LongTour, change: Change) -> LongTour | None:
    """None if the change no longer fits, leaves a subtour, or truly costs much more than it was found to."""
    if not change.removed:
        return None
    ends = tour.position[np.array(list(change.removed))]
    if (np.abs(ends[:, 0] - ends[:, 1]) != 1).any():
        return None
    cuts = np.sort(ends.max(axis=1)).tolist()
    far_end = dict(zip([0, *cuts], [cut - 1 for cut in [*cuts, len(tour.order)]], strict=True))
    far_end |= {last: first for first, last in far_end.items()}
    joined = defaultdict(list)
    for one, other in tour.position[np.array(list(change.added))].tolist():
        joined[one].append(other)
        joined[other].append(one)
    entries = [0]
    while joined[leave := far_end[entries[-1]]]:
        entries.append(joined[leave].pop())
        joined[entries[-1]].remove(leave)
    if len(entries) <= len(cuts):
        return None
    grafted = long_tour(scaled, tour.order[spans(np.array(entries), np.array([far_end[at] for at in entries]))])
    return grafted if grafted.cost - tour.cost <= max(0, 2 * change.delta) else None


def spans(first: np.ndarray, last: np.ndarray) -> np.ndarray:
    """The numbers first..last of each pair in turn, downwards where first > last."""
    sizes = np.abs(last - first) + 1
    steps = np.repeat(np.sign(last - first), sizes)
    steps[np.cumsum(sizes) - sizes] = first - np.append(0, last[:-1])
    return np.cumsum(steps)
