"""Where the nodes of a problem lie, and how to cut them into compact cells."""

from collections.abc import Callable

import numpy as np

from minlat.engine.scaled import ScaledProblem
from minlat.model.spread import FAR_BEYOND, spread_of

LANDMARKS = 6
RELAYS = 8  # nodes beside a landmark, by way of which a node is placed if its own leg there is huge or missing
FEW_NODES = 200  # so few are searched all at once, wherever they lie


def space_of(scaled: ScaledProblem) -> np.ndarray:
    """A point for each node."""
    return by_landmarks(scaled.times, scaled.end) if scaled.space is None else scaled.space


def by_landmarks(between: Callable[[np.ndarray, np.ndarray], np.ndarray], end: int) -> np.ndarray:
    """Without coordinates, a node's times to a few landmarks far apart will do."""
    nodes, axes, landmark = np.arange(end + 1), [], np.array([0])

    def apart(origins: np.ndarray, others: np.ndarray) -> np.ndarray:
        return np.minimum(between(origins, others), between(others, origins)).astype(np.float64)

    for _ in range(LANDMARKS):
        times = apart(landmark, nodes)
        if end > FEW_NODES and len(far := np.flatnonzero(times > FAR_BEYOND * spread_of(times).typical)):
            relays = np.argsort(times[:-1], kind="stable")[: 1 + RELAYS, None]
            times[far] = np.minimum(times[far], (times[relays] + apart(relays, far)).min(axis=0))
        axes.append(np.minimum(times, 2 * np.sort(times)[-1 - len(times) // 10]))  # a prohibitive time is no place
        landmark = np.min(axes, axis=0)[:-1].argmax(keepdims=True)
    return np.column_stack(axes)


def cells(space: np.ndarray, size: int, generator: np.random.Generator | None = None) -> list[np.ndarray]:
    """The leaves of a k-d tree over the customers, with at most `size` in each.

    With a generator the axes are turned and the splits uneven, so that the borders fall elsewhere each time.
    """
    axes = space.T
    if generator is not None:
        axes = np.linalg.qr(generator.normal(size=(len(axes), len(axes))))[0] @ axes
    leaves, branches = [], [np.arange(1, len(space) - 1)]
    while branches:
        nodes = branches.pop()
        count = -(-len(nodes) // size)
        if count <= 1:
            leaves.append(nodes)
            continue
        points = axes.take(nodes, axis=1)
        share = 0.5 if generator is None else generator.uniform(0.3, 0.7)
        split = len(nodes) * round(share * count) // count
        nodes = nodes[np.argsort(points[np.ptp(points, axis=1).argmax()], kind="stable")]
        branches += [nodes[split:], nodes[:split]]
    return leaves


def along_curve(space: np.ndarray) -> np.ndarray:
    """A tour in the order of a Hilbert curve, from the depot on: far from good, but there at once."""
    plane = space[:-1, np.argsort(-np.ptp(space, axis=0), kind="stable")[:2]]
    x, y = ((plane - plane.min(axis=0)) / (np.ptp(plane, axis=0).max() or 1.0) * 0xFFFF).T.astype(np.uint32, order="C")
    index = np.zeros_like(x)
    for bit in range(15, -1, -1):
        right, up = x >> bit & 1, y >> bit & 1
        index = index << 2 | (3 * right ^ up)
        turn = ((x ^ y) * (1 - up)) ^ (0xFFFF * (right & ~up))  # the lower quadrants are transposed, one also flipped
        x, y = x ^ turn, y ^ turn
    return np.append(np.argsort(index - index[0], kind="stable"), len(plane))


def curve_tour(scaled: ScaledProblem) -> np.ndarray:
    """That curve, cut into a route of equal load for each vehicle."""
    fleet, customers = scaled.fleet, along_curve(space_of(scaled))[1:-1]
    loads = np.cumsum(fleet.demand[customers] if fleet.capacity else np.ones(len(customers)))
    cuts = np.searchsorted(loads, np.arange(1, fleet.vehicles) / fleet.vehicles * loads.max(initial=0), side="right")
    return np.append(np.insert(customers, np.append(0, cuts), 0), scaled.end)
