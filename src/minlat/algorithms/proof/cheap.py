"""A weak lower bound for any size, from each stop's shortest legs. docs/proofs.md says why it holds."""

import numpy as np

from minlat.algorithms.proof.precision import margin, precision_of
from minlat.engine.scaled import Checkpoint, carry_on
from minlat.model.problem import Problem
from minlat.model.travel import BLOCK, ROUNDINGS, MatrixTravel, MetricTravel, Travel

MOST_SCANNED = 2000  # stops with coordinates whose legs are all looked at. More need a k-d tree, and so SciPy
ROUNDED_AWAY = {"nearest": 0.5, "floor": 1.0, "dimacs": 0.1}  # the most that a leg loses


def needs_tree(problem: Problem) -> bool:
    return not isinstance(problem.travel, MatrixTravel) and len(problem.ids) > MOST_SCANNED


def cheap_bound(problem: Problem, checkpoint: Checkpoint = carry_on) -> float:
    travel, rows, vehicles = problem.travel, problem.rows, problem.usable_vehicles
    if not len(customers := rows.customers()):
        return 0
    if isinstance(travel, MetricTravel) and needs_tree(problem):
        entering, leaving, earliest = _from_tree(travel, rows.depot, checkpoint)
    else:
        entering, leaving = _from_scan(travel, len(problem.ids), checkpoint)
        earliest = _quickest_ways(travel, rows.depot, len(entering), checkpoint) if vehicles > 1 else entering
    weights = problem.weights[customers].astype(np.float64)
    first = min(entering[rows.depot], leaving[rows.depot])
    entering, leaving = entering[customers], leaving[customers]
    # A stop delays all later ones by its service and half of its two legs. Smith's rule orders such jobs best.
    delays = (entering + leaving) / 2 + problem.service[customers]
    order = np.argsort(np.divide(delays, weights, out=np.full(len(delays), np.inf), where=weights > 0))
    delays, ordered = delays[order], weights[order]
    queueing, own = float((ordered[1:] * np.cumsum(delays)[:-1]).sum()), float((ordered * delays).sum())
    shared = max(0.0, queueing - own * (vehicles - 1) / 2) / vehicles  # by Eastman, Even and Isaacs
    bound = max(shared + float((weights * (first + entering)).sum()) / 2, float((weights * earliest[customers]).sum()))
    bound += float(problem.service[rows.depot]) * float(weights.sum())
    return precision_of(problem).stated(bound - margin(len(weights), bound, bound + own * (vehicles > 1)))


def _legs_from(travel: Travel, origins: np.ndarray, stops: int) -> np.ndarray:
    legs = travel.between(origins[:, None], np.arange(stops)).astype(np.float64)
    if travel.blocked is not None:
        legs[travel.blocked[origins]] = np.inf
    legs[np.arange(len(origins)), origins] = np.inf
    return legs


def _from_scan(travel: Travel, stops: int, checkpoint: Checkpoint) -> tuple[np.ndarray, np.ndarray]:
    """For each stop: its shortest leg in, and what a leg in and a leg out take together beyond that."""
    entering, leaving, step = np.full(stops, np.inf), np.empty(stops), max(1, BLOCK // stops)
    for low in range(0, stops, step):
        legs = _legs_from(travel, np.arange(low, min(stops, low + step)), stops)
        entering, nth = np.minimum(entering, legs.min(axis=0)), int(travel.symmetric)
        leaving[low : low + step] = np.partition(legs, nth, axis=1)[:, nth]
        checkpoint()
    return entering, np.where(leaving < np.inf, leaving, 0)


def _quickest_ways(travel: Travel, depot: int, stops: int, checkpoint: Checkpoint) -> np.ndarray:
    """From the depot, by Dijkstra's method."""
    times, is_open = np.where(np.arange(stops) == depot, 0, np.inf), np.ones(stops, np.bool_)
    for _ in range(stops):
        nearest = np.where(is_open, times, np.inf).argmin(axis=0, keepdims=True)
        times, is_open[nearest] = np.minimum(times, times[nearest] + _legs_from(travel, nearest, stops)[0]), False
        checkpoint()
    return times


def _from_tree(travel: MetricTravel, depot: int, checkpoint: Checkpoint) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    from scipy.spatial import KDTree

    places, place = np.unique(travel.space, axis=0, return_inverse=True)
    checkpoint()
    tree, parts = KDTree(places, balanced_tree=False), []
    for low in range(0, len(places), BLOCK // 5):
        checkpoint()
        parts.append(tree.query(places[low : low + BLOCK // 5], [2, 3], p=travel.norm)[0])
    gaps, crowd = np.nan_to_num(np.concatenate(parts), posinf=0), np.bincount(place := place.ravel())[place]
    first, second = travel.least_unrounded(gaps[place]).T
    rounded, loss = ROUNDINGS[travel.rounding], ROUNDED_AWAY.get(travel.rounding, 0.0)
    entering, leaving = rounded(first * (crowd == 1)), rounded(np.where(crowd == 1, second, first * (crowd == 2)))
    # No way is shorter than the straight one, but for what rounding takes from each of its legs.
    kept = 1.0 if not loss else 1 - loss / max(loss, first.min())
    straight = travel.least_unrounded(np.linalg.norm(travel.space - travel.space[depot], travel.norm, axis=1))
    return entering, leaving, straight * kept * (travel.metric != "geo")
