"""Slow and obvious references, and seeded problems, for the tests to compare with."""

import functools
import itertools
import math

import numpy as np

from minlat import Problem
from minlat.engine.dense import DenseProblem
from minlat.engine.scaled import Fleet, ScaledProblem

KINDS = ["symmetric", "asymmetric", "weighted", "everything"]


def random_dense(kind, customers, seed, scale=100):
    rng = np.random.default_rng(seed)
    size = customers + 2
    points = rng.random((size, 2)) * scale
    travel = np.linalg.norm(points[:, None] - points, axis=2).astype(np.int64)
    symmetric = kind in ("symmetric", "weighted")
    if not symmetric:
        travel += rng.integers(0, scale // 2, travel.shape)
    weight = rng.integers(0, 9, size) if kind in ("weighted", "everything") else np.ones(size, np.int64)
    dwell = rng.integers(0, scale // 5, size) * (kind in ("weighted", "everything"))
    return DenseProblem(travel, dwell, weight, np.arange(size), symmetric)


def scaled_of(dense, fleet=None):
    rows = np.arange(len(dense.weight))
    fleet = fleet or Fleet(1, 0, np.zeros_like(rows))
    return ScaledProblem(
        lambda *pair: dense.travel[pair], rows, dense.dwell, dense.weight, fleet, dense.symmetric, None, 2**40
    )


def random_order(dense, rng):
    end = len(dense.weight) - 1
    return np.array([0, *rng.permutation(np.arange(1, end)), end])


def latency(dense, order):
    clock = cost = 0
    for origin, node in itertools.pairwise(order):
        clock += int(dense.dwell[origin] + dense.travel[origin, node] + dense.dwell[node])
        cost += int(dense.weight[node]) * clock
    return cost


def moved(order, start, pieces):
    laid = []
    for first, last in pieces:
        if first:
            laid += list(order[first : last + 1] if first <= last else order[last : first + 1][::-1])
    return [*order[:start], *laid, *order[start + len(laid) :]]


def random_problem(customers, seed, **fleet):
    """A problem with each feature on or off at random, and a function that scores an order of its rows."""
    rng = np.random.default_rng(seed)
    size = customers + 1

    def numbers(high, shape):
        return np.round(rng.random(shape) * high, rng.choice([0, 1, 12]))

    times = numbers(100, (size, size))
    if rng.random() < 0.4:
        times = np.maximum(times, times.T)
    weights = numbers(5, size) * (rng.random(size) < 0.75) if rng.random() < 0.7 else np.ones(size)
    service = numbers(30, size) if rng.random() < 0.6 else np.zeros(size)
    way = rng.permutation(size)
    depot, end = int(way[0]), int(way[-1]) if customers and rng.random() < 0.4 and not fleet else None
    if rng.random() < 0.4:
        blocked = rng.random((size, size)) < 0.3
        blocked[way, np.roll(way, -1)] = False
        times[blocked] = np.inf
    circuit = rng.random() < 0.5

    def score(rows):
        if end is not None and rows[-1] != end:
            return math.inf
        clock = cost = 0.0
        for origin, stop in itertools.pairwise([depot, *rows, *[depot] * (circuit and len(rows) > 0)]):
            clock += service[origin] + times[origin, stop]
            if clock == math.inf:
                return math.inf
            cost += clock * (1 if stop == depot else weights[stop])
        return cost

    objective = "circuit" if circuit else "path"
    return Problem.from_matrix(
        times, weights=weights, service=service, depot=depot, end=end, objective=objective, **fleet
    ), score


def brute_force(problem, score):
    return min(map(score, itertools.permutations(stop for stop in problem.ids if stop != problem.depot)))


def scattered(customers, seed, **options):
    points = np.random.default_rng(seed).integers(0, 1000, (customers + 1, 2))
    return Problem.from_coordinates(points, rounding="nearest", **options)


def random_fleet(customers, seed, fill=None):
    """Like `random_problem`, with vehicles and perhaps a capacity. The function scores one route, if it fits."""
    rng = np.random.default_rng([seed, 1])
    vehicles, demands = int(rng.integers(2, 5)), np.round(rng.random(customers + 1) * 9, rng.choice([0, 1, 12]))
    capacity = max(1, demands.max(), np.ceil(demands.sum() / vehicles / (fill or rng.uniform(0.5, 1))))
    capacity = capacity if rng.random() < 0.7 else None
    problem, score = random_problem(customers, seed, vehicles=vehicles, capacity=capacity, demands=demands)
    return problem, lambda rows: score(rows) if sum(demands[list(rows)]) <= (capacity or math.inf) + 1e-9 else math.inf


def best_sharing(problem, score):
    customers = [stop for stop in problem.ids if stop != problem.depot]
    best_route = functools.cache(lambda stops: min(map(score, itertools.permutations(stops))))
    vehicles = range(problem.vehicles)
    return min(
        sum(best_route(tuple(itertools.compress(customers, [one == each for one in choice]))) for each in vehicles)
        for choice in itertools.product(vehicles, repeat=len(customers))
    )
