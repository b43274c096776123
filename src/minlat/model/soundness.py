"""Refuse a problem whose costs could overflow, or that has a stop that no route can include."""

from collections.abc import Collection

import numpy as np

from minlat.errors import StopError
from minlat.model.spread import spread_of_legs
from minlat.model.stops import Rows
from minlat.model.travel import MetricTravel, Travel, matrix_travel

LARGEST_COST = 2**59  # leaves int64 room for the partial sums that price a move
# A good route through more points than this is far shorter than the worst, so only a good one has to fit. The search
# then counts in coarser units, which no proof could, but none is tried at this size.
MANY_POINTS = 10_000
NO_WAY = 1e9  # times a short leg. No real leg is so long, whatever the unit


def without_uncountable(travel: Travel, rows: Rows, weights: np.ndarray, service: np.ndarray) -> tuple[Travel, str]:
    """Legs such as 1e30 among ordinary ones become no way, if only that lets the costs fit. Also returns the note."""
    if isinstance(travel, MetricTravel) or _worst_cost(travel, weights, service) <= LARGEST_COST:
        return travel, ""
    with np.errstate(over="ignore"):
        countable = LARGEST_COST / 2 / len(weights) / (weights.sum(dtype=np.float64) + 1)
    is_cut = travel.times > max(countable, NO_WAY * spread_of_legs(travel).typical)
    is_blocked = is_cut if travel.blocked is None else is_cut | travel.blocked
    rest = matrix_travel(np.where(is_blocked, np.inf, travel.times), rows.ids, "none")
    if not _worst_cost(rest, weights, service) <= LARGEST_COST or _cut_off(is_blocked, rows.depot):
        return travel, ""
    return rest, f"Travel times of {travel.times[is_cut].min():.3g} or more are too long to count, and mean no way."


def _worst_cost(travel: Travel, weights: np.ndarray, service: np.ndarray) -> float:
    with np.errstate(over="ignore"):
        legs, total = travel.longest + service, weights.sum(dtype=np.float64) + 1
        if isinstance(travel, MetricTravel) and len(legs) > MANY_POINTS and legs.sum() <= LARGEST_COST:
            return (2 * travel.longest.max() * len(legs) ** 0.5 + service.sum(dtype=np.float64)) * total
        return legs.sum() * total


def check_size_of_costs(travel: Travel, rows: Rows, weights: np.ndarray, service: np.ndarray) -> None:
    if not (worst := _worst_cost(travel, weights, service)) <= LARGEST_COST:
        with np.errstate(over="ignore"):
            legs = travel.longest + service
        slowest, heaviest = int(legs.argmax()), int(weights.argmax())
        if isinstance(travel, MetricTravel) and travel.longest.max() > service.max():
            points = travel.points  # both ends of the longest leg are as slow: blame the outlier
            slowest = int(np.abs(points - np.median(points, axis=0)).max(axis=1).argmax())
        row, cause = slowest, f"a leg from it can take {legs[slowest]:.3g}"
        if weights[heaviest] > legs[slowest]:
            row, cause = heaviest, f"its weight is {weights[heaviest]:.3g}"
        raise StopError(
            f"stop {rows.ids[row]!r}: {cause}, so a route could cost {worst:.3g}, too large for 64-bit integers "
            f"(the limit is {LARGEST_COST:.3g}). Use larger units.",
            row,
        )


def check_reachable(travel: Travel, rows: Rows, *, circuit: bool) -> None:
    if (blocked := travel.blocked) is None:
        return
    cure = "Check where it lies, or remove it."
    for row in _cut_off(blocked, rows.depot)[:1]:
        raise StopError(f"stop {rows.ids[row]!r} cannot be reached from the depot by any way. {cure}", row)
    if (last := rows.depot if circuit else rows.end) is not None:
        for row in _cut_off(blocked.T, last)[:1]:
            raise StopError(f"no way leads from stop {rows.ids[row]!r} to {rows.ids[last]!r}. {cure}", row)


def is_reached(travel: Travel, starts: Collection[int], row: int) -> bool:
    """From any of those, if need be by way of other stops."""
    return travel.blocked is None or not set(starts) <= set(_cut_off(travel.blocked.T, row))


def _cut_off(blocked: np.ndarray, start: int) -> list[int]:
    """The rows that no chain of open legs reaches from `start`."""
    unseen = np.arange(len(blocked)) != start
    frontier = np.array([start])
    while len(frontier):
        frontier = np.flatnonzero(unseen & ~blocked[frontier].all(axis=0))
        unseen[frontier] = False
    return np.flatnonzero(unseen).tolist()
