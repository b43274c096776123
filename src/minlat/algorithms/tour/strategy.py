"""The default search for one vehicle, in the form that fits the size of the problem and the effort."""

import math

import numpy as np

from minlat.algorithms.effort import Effort, Meter
from minlat.algorithms.run import Stopped
from minlat.algorithms.search import Search
from minlat.algorithms.tour.evolution import Evolution
from minlat.algorithms.tour.regions import improve_by_regions
from minlat.engine.coarsening import coarsen
from minlat.engine.network import Network
from minlat.engine.space import along_curve, cells, space_of
from minlat.engine.tour.merging import merge_places

# Searching the whole tour at once ends better than regions do, but needs a matrix, and each move takes longer.
ALWAYS_WHOLE, WHOLE_UP_TO, NEVER_WHOLE = 200, 3_000, 5_000  # nodes
ENTRIES_PER_KICK = 130  # of the matrix: more would take a large part of a short time to make
AMPLE_KICKS = 800  # for each node, which allow the whole tour above WHOLE_UP_TO
COARSEST = 1_000  # clusters that settle the broad order of a long tour
STEPS = 3  # of coarsening, from one level that is searched to the next
MERGED_SHARE = 0.9  # of the effort, while stops in one place are one node
CELL = 12  # nodes that get consecutive numbers, so that a move's times lie close together in memory


def largest_whole(effort: Effort, workers: int) -> float:
    usual = min(WHOLE_UP_TO, math.sqrt(effort.expected_kicks() * ENTRIES_PER_KICK))
    return max(ALWAYS_WHOLE, usual, min(NEVER_WHOLE, effort.expected_kicks(workers) / AMPLE_KICKS))


def search_tour(search: Search, meter: Meter, initial: np.ndarray | None) -> np.ndarray:
    """Many stops in one place would fill each other's candidate lists, so at first they are one node."""
    merger = merge_places(search.network)
    if merger is None:
        return _solve(search, meter, initial)
    merged = Meter(meter.until(MERGED_SHARE, since=0.0))
    order = merger.expand(_solve(search.below(merger.coarse, merger.expand), merged, None))
    return improve_by_regions(search, _better(search.network, order, initial), meter.until(1.0, since=MERGED_SHARE))


def _solve(search: Search, meter: Meter, initial: np.ndarray | None) -> np.ndarray:
    network = search.network
    if network.end <= 2:
        return np.arange(network.end + 1)
    if network.end <= largest_whole(meter.effort, search.workers.count):
        return _whole(search, meter, initial)
    return _coarse_to_fine(search, meter, _better(network, along_curve(space_of(network)), initial))


def _whole(search: Search, meter: Meter, initial: np.ndarray | None) -> np.ndarray:
    network, space = search.network, space_of(search.network)
    nodes = np.concatenate([[0], *cells(space, CELL), [network.end]])
    renumbered = network.part(nodes, network.dwell[nodes], network.weight[nodes], space[nodes])
    evolution = Evolution(search.below(renumbered, lambda order: nodes[order]))
    return nodes[evolution.evolve(meter, None if initial is None else np.argsort(nodes)[initial])]


def _coarse_to_fine(search: Search, meter: Meter, initial: np.ndarray) -> np.ndarray:
    """Solve for clusters of stops, then split them step by step, improving the tour by regions as it grows.

    The levels that are searched share the effort in proportion to their nodes.
    """
    search.offer(initial)
    levels, steps = [search], []
    while (size := levels[-1].network.end) == search.network.end or size > min(
        COARSEST, largest_whole(meter.effort * (size / search.network.end), workers=1)
    ):
        try:
            steps.append(coarsen(levels[-1].network, search.generator, search.run.checkpoint))
        except Stopped:
            return initial
        levels.append(levels[-1].below(steps[-1].coarse, steps[-1].expand))

    total, coarsest = size + sum(level.network.end for level in levels[:-1:STEPS]), levels.pop()
    spent = size / total
    order = _whole(coarsest.below(coarsest.network, None), Meter(meter.until(spent, since=0.0)), None)
    while levels:
        order, level = steps.pop().expand(order), levels.pop()
        if len(levels) % STEPS == 0:
            since, spent = spent, spent + level.network.end / total
            order = order if levels else _better(search.network, order, initial)
            order = improve_by_regions(level, order, meter.until(spent, since))
    return order


def _better(network: Network, order: np.ndarray, other: np.ndarray | None) -> np.ndarray:
    return order if other is None or network.cost(order) < network.cost(other) else other
