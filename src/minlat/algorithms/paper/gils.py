"""GILS-RVND (Silva et al. 2012) and its data-mining hybrids (Santana, Plastino and Rosseti)."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from minlat.algorithms.method import Options, PlainMethod, rehearse
from minlat.algorithms.paper.construction import constructive_procedure, hybrid_constructive_procedure
from minlat.algorithms.paper.elite import Elite
from minlat.algorithms.paper.patterns import Pattern, mine_patterns
from minlat.algorithms.paper.settings import PaperSettings
from minlat.algorithms.run import Run, Stopped
from minlat.engine.dense import DenseProblem
from minlat.engine.paper.rvnd import make_walk, perturb, rvnd, start_walk
from minlat.engine.rng import make_rng
from minlat.engine.scaled import ScaledProblem
from minlat.engine.space import curve_tour
from minlat.engine.totals import cost_of
from minlat.model.answer import Restart
from minlat.model.problem import Problem

I_MAX = 10
MOST_STOPS = 5_000  # they need the whole matrix, and rescan it for every move


class MultiStart:
    """What the multi-start iterations of one run share.

    There are `iterations` of them. Given only a time limit they go on until the time is up, as in the
    paper's equal-time experiments.
    """

    def __init__(
        self, dense: DenseProblem, run: Run, settings: PaperSettings, iterations: int | None, seed: int
    ) -> None:
        self.dense, self.run, self.settings = dense, run, settings
        self.endless = iterations is None and run.time_limit is not None
        self.i_max = iterations or I_MAX
        self.i_ils = settings.ils_iterations or max(1, min(100, len(dense.weight) - 2))
        self.generator = np.random.default_rng(seed)
        self.walk = make_walk(dense, make_rng(self.generator))
        self.initial, self.least = run.best, math.inf

    def iterations(self) -> Iterator[int]:
        for iteration in itertools.count() if self.endless else range(self.i_max):
            self.run.done = 0.0 if self.endless else iteration / self.i_max
            yield iteration
            if self.run.should_stop():
                return

    def in_first_half(self, iteration: int) -> bool:
        """A time limit too short for half of the iterations is halved instead."""
        late = self.endless and self.run.seconds > (self.run.time_limit or 0) / 2
        return iteration == 0 or (iteration < self.i_max / 2 and not late)

    def construct(self, pattern: Pattern | None = None) -> np.ndarray:
        """A starting route from the user stands in for the first construction."""
        alpha = self.settings.alphas[int(self.generator.integers(len(self.settings.alphas)))]
        if self.initial is not None:
            order, self.initial = self.initial, None
            return order
        if pattern is None:
            return constructive_procedure(self.dense, alpha, self.generator, self.run.checkpoint)
        return hybrid_constructive_procedure(self.dense, alpha, pattern, self.generator, self.run.checkpoint)

    def iterated_local_search(self, order: np.ndarray, elite: Elite | None = None, pattern_size: int = 0) -> bool:
        """Lines 4 to 17 of Algorithm 1. Every local optimum is offered to `elite`; says whether that changed."""
        dense, walk, run = self.dense, self.walk, self.run
        start_walk(dense, walk, order)
        current, kept = walk.tour.order[: len(order)], walk.kept[: len(order)]
        run.offer(order)
        kept_cost, failures, updated = None, 0, False
        while failures < self.i_ils and not run.should_stop():
            while not rvnd(dense, walk) and not run.should_stop():
                run.offer(current)
            cost = cost_of(walk.tour)
            if elite is not None:
                updated |= elite.update(current, cost)
            if kept_cost is None or cost < kept_cost:
                kept[:], kept_cost, failures = current, cost, 0
                if cost < self.least:
                    self.least = cost
                    run.offer(current)
            perturb(dense, walk)
            failures += 1
        constructed, final = (run.score(each).cost for each in (order, order if kept_cost is None else kept))
        run.restarts.append(Restart(constructed, final, pattern_size))
        return updated


class Paper(PlainMethod):
    """By its name: gils, dm or mdm."""

    scope = "plans a single route"
    takes_settings = True

    def most_customers(self, problem: Problem) -> float:
        return MOST_STOPS

    def prepare(self, problem: Problem, options: Options) -> None:
        rehearse(self, fleet=False, iterations=2)

    def search(self, scaled: ScaledProblem, run: Run, options: Options) -> bool:
        """A run that ends before its first construction gets a tour that is there at once."""
        try:
            settings = options.settings or PaperSettings()
            search = MultiStart(scaled.dense(run.checkpoint), run, settings, options.iterations, options.seed)
            if self.name == "gils":
                gils_rvnd(search)
            else:
                mdm_gils_rvnd(search, mine_again=self.name == "mdm")
        except Stopped:
            if run.best is None:
                run.offer(curve_tour(scaled))
        return False


def gils_rvnd(search: MultiStart) -> None:
    """Algorithm 1."""
    for _ in search.iterations():
        search.iterated_local_search(search.construct())


def mdm_gils_rvnd(search: MultiStart, *, mine_again: bool = True) -> None:
    """Algorithm 4. Without `mine_again` it is DM-GILS-RVND, which mines once."""
    settings = search.settings
    elite, updated = Elite(settings.elite_size), True
    patterns: Iterator[Pattern] = iter(())
    for iteration in search.iterations():
        if search.in_first_half(iteration):
            search.iterated_local_search(search.construct(), elite)
            continue
        if updated:
            patterns = itertools.cycle(mine_patterns(elite.orders, settings.support, settings.max_patterns))
        pattern = next(patterns, {})
        updated = search.iterated_local_search(search.construct(pattern), elite, len(pattern)) and mine_again
