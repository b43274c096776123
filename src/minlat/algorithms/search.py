"""One level of the default search: a network, and the way from its tours up to the user's."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from minlat.algorithms.effort import WORK_PER_KICK
from minlat.algorithms.run import Run
from minlat.algorithms.workers import Workers
from minlat.engine.network import Network


@dataclass(frozen=True)
class Search:
    network: Network
    run: Run
    workers: Workers
    planned_kicks: float  # of the whole run
    generator: np.random.Generator  # for the main thread alone: a task gets its own stream from it
    lift: Callable[[np.ndarray], np.ndarray] | None  # None where that would cost more than the news is worth

    def below(self, network: Network, expand: Callable[[np.ndarray], np.ndarray] | None) -> "Search":
        """The search of another network, whose tours `expand` into this one's."""
        lift = self.lift
        return replace(self, network=network, lift=(lambda order: lift(expand(order))) if lift and expand else None)

    def offer(self, order: np.ndarray) -> None:
        if self.lift:
            self.run.offer(self.lift(order.astype(np.int64)))

    def sight(self, order: np.ndarray) -> bool:
        return self.lift is not None and self.run.sight(self.lift(order.astype(np.int64)))

    def count_work(self, work: int) -> None:
        self.run.done += work / WORK_PER_KICK / self.planned_kicks
