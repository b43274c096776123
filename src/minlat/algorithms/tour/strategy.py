"""The default search for one vehicle, in the form that fits the size of the problem and the effort."""

import math

import numpy as np

from minlat.algorithms.effort import Effort, Meter
from minlat.algorithms.multilevel import Multilevel, better
from minlat.algorithms.search import Needs, Search
from minlat.algorithms.tour.evolution import TourEvolution
from minlat.algorithms.tour.regions import improve_by_regions
from minlat.engine.scaled import ScaledProblem
from minlat.engine.space import cells, space_of
from minlat.engine.tour.merging import merge_places

# Searching the whole tour at once ends better than regions do, but needs a matrix, and each move takes longer.
ALWAYS_WHOLE, WHOLE_UP_TO, NEVER_WHOLE = 200, 3_000, 5_000  # nodes
ENTRIES_PER_KICK = 130  # of the matrix: more would take a large part of a short time to make
AMPLE_KICKS = 800  # for each node, which allow the whole tour above WHOLE_UP_TO
COARSEST = 1_000  # clusters that settle the broad order of a long tour
MERGED_SHARE = 0.9  # of the effort, while stops in one place are one node
CELL = 12  # nodes that get consecutive numbers, so that a move's times lie close together in memory


def largest_whole(effort: Effort, workers: int) -> float:
    usual = min(WHOLE_UP_TO, math.sqrt(effort.expected_kicks() * ENTRIES_PER_KICK))
    return max(ALWAYS_WHOLE, usual, min(NEVER_WHOLE, effort.expected_kicks(workers) / AMPLE_KICKS))


def tour_needs(nodes: int, effort: Effort) -> Needs:
    return Needs(tour=True, fleet=False, coarsening=nodes > largest_whole(effort, workers=1))


def search_tour(search: Search, meter: Meter, initial: np.ndarray | None) -> np.ndarray:
    """Many stops in one place would fill each other's candidate lists, so at first they are one node."""
    merger = merge_places(search.scaled)
    if merger is None:
        return _solve(search, meter, initial)
    merged = Meter(meter.until(MERGED_SHARE, since=0.0))
    order = merger.expand(_solve(search.below(merger.coarse, merger.expand), merged, None))
    return improve_by_regions(search, better(search.scaled, order, initial), meter.until(1.0, since=MERGED_SHARE))


def _solve(search: Search, meter: Meter, initial: np.ndarray | None) -> np.ndarray:
    scaled = search.scaled
    if scaled.end <= 2:
        return np.arange(scaled.end + 1)
    if scaled.end <= largest_whole(meter.effort, search.workers.count):
        return _whole(search, meter, initial)
    return _TourLevels(search, meter).solve(initial)


def _whole(search: Search, meter: Meter, initial: np.ndarray | None) -> np.ndarray:
    scaled, space = search.scaled, space_of(search.scaled)
    nodes = np.concatenate([[0], *cells(space, CELL), [scaled.end]])
    evolution = TourEvolution(search.below(scaled.part(nodes, space, vehicles=1), lambda order: nodes[order]))
    return nodes[evolution.evolve(meter, None if initial is None else np.argsort(nodes)[initial])]


class _TourLevels(Multilevel):
    """The coarsest tour is searched whole, and the finer ones by regions. Each gets effort by its nodes."""

    stride = 3

    def is_coarse_enough(self, scaled: ScaledProblem) -> bool:
        effort = self.meter.effort * (scaled.end / self.search.scaled.end)
        return scaled.end <= min(COARSEST, largest_whole(effort, workers=1))

    def shares(self, coarsest: int, finer: list[int]) -> list[float]:
        return [nodes / (coarsest + sum(finer)) for nodes in (coarsest, *finer)]

    def solve_coarsest(self, level: Search, effort: Effort) -> np.ndarray:
        return _whole(level.quiet(), Meter(effort), None)

    def improve(self, level: Search, order: np.ndarray, effort: Effort) -> np.ndarray:
        return improve_by_regions(level, order, effort)
