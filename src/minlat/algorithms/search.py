"""One level of the default search: a problem, and the way from its tours up to the user's."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from minlat.algorithms.effort import WORK_PER_KICK
from minlat.algorithms.run import Run
from minlat.algorithms.workers import Workers
from minlat.engine.scaled import ScaledProblem


class Needs(NamedTuple):
    """The groups of kernels that a search will call."""

    tour: bool
    fleet: bool
    coarsening: bool


@dataclass(frozen=True)
class Context:
    """What any search has to hand."""

    run: Run
    workers: Workers
    planned_kicks: float  # of the whole run
    generator: np.random.Generator  # for the main thread alone: a task gets its own stream from it
    lift: Callable[[np.ndarray], np.ndarray] | None  # None where that would cost more than the news is worth

    def offer(self, order: np.ndarray) -> None:
        if self.lift:
            self.run.offer(self.lift(order.astype(np.int64)))

    def preview(self, order: np.ndarray) -> bool:
        return self.lift is not None and self.run.preview(self.lift(order.astype(np.int64)))

    def count_work(self, work: int) -> None:
        self.run.done += work / WORK_PER_KICK / self.planned_kicks


@dataclass(frozen=True)
class Search(Context):
    scaled: ScaledProblem

    def below(self, scaled: ScaledProblem, expand: Callable[[np.ndarray], np.ndarray] | None) -> "Search":
        """The search of another problem, whose tours `expand` into this one's."""
        lift = self.lift
        return replace(self, scaled=scaled, lift=(lambda order: lift(expand(order))) if lift and expand else None)

    def quiet(self) -> "Search":
        """The same search, which keeps its tours to itself."""
        return replace(self, lift=None)
