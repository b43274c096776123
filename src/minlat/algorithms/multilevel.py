"""The multilevel search of a problem that is too large to search whole: from coarse to fine."""

from abc import ABC, abstractmethod

import numpy as np

from minlat.algorithms.effort import Effort, Meter
from minlat.algorithms.run import Stopped
from minlat.algorithms.search import Search
from minlat.engine.coarsening import Coarsening, coarsen
from minlat.engine.scaled import ScaledProblem
from minlat.engine.space import curve_tour


class Multilevel(ABC):
    """A kind of route supplies the search of each level, and how the levels share the effort."""

    stride: int  # steps of coarsening from one level that is searched to the next

    def __init__(self, search: Search, meter: Meter) -> None:
        self.search, self.meter = search, meter

    @abstractmethod
    def is_coarse_enough(self, scaled: ScaledProblem) -> bool: ...

    @abstractmethod
    def shares(self, coarsest: int, finer: list[int]) -> list[float]:
        """Given the nodes of each level that is searched, from the coarsest on, its share of the effort."""

    @abstractmethod
    def solve_coarsest(self, level: Search, effort: Effort) -> np.ndarray: ...

    @abstractmethod
    def improve(self, level: Search, order: np.ndarray, effort: Effort) -> np.ndarray: ...

    def solve(self, initial: np.ndarray | None) -> np.ndarray:
        """Solve for clusters of stops, then split them step by step, and improve the plan as it grows."""
        search, meter = self.search, self.meter
        search.offer(initial := better(search.scaled, curve_tour(search.scaled), initial))
        try:
            levels, steps = self._coarsened()
        except Stopped:
            return initial
        if not steps:
            return self.improve(search, initial, meter.until(1.0, since=0.0))
        coarsest = levels.pop()
        spent, *shares = self.shares(coarsest.scaled.end, [level.scaled.end for level in levels[:: self.stride]][::-1])
        order = self.solve_coarsest(coarsest, meter.until(spent, since=0.0))
        while levels:
            order, level = steps.pop().expand(order), levels.pop()
            if len(levels) % self.stride == 0:
                since, spent = spent, spent + shares.pop(0)
                # The last level can still mend an overload, so there the cheaper plan is the better start.
                order = order if levels else better(search.scaled, order, initial, overload_counts=False)
                order = self.improve(level, order, meter.until(spent, since))
        return better(search.scaled, order, initial)

    def _coarsened(self) -> tuple[list[Search], list[Coarsening]]:
        """The levels from the finest on, and the step from each to the next."""
        levels, steps = [self.search], []
        while not self.is_coarse_enough((level := levels[-1]).scaled):
            steps.append(step := coarsen(level.scaled, level.generator, level.run.checkpoint))
            levels.append(level.below(step.coarse, step.expand))
        return levels, steps


def better(
    scaled: ScaledProblem, order: np.ndarray, other: np.ndarray | None, *, overload_counts: bool = True
) -> np.ndarray:
    """On a tie, `other`."""

    def totals(tour: np.ndarray) -> tuple[int, int]:
        return scaled.overload(tour) if overload_counts else 0, scaled.fleet_cost(tour)

    return order if other is None or order is other or totals(order) < totals(other) else other
