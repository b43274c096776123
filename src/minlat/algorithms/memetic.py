"""`memetic`, the default search."""

import functools
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from minlat.algorithms.effort import Effort, Meter, effort_for
from minlat.algorithms.fleet.strategy import fleet_needs, search_fleet
from minlat.algorithms.method import Method, Options, rehearse, tiny_problem
from minlat.algorithms.run import Run
from minlat.algorithms.search import Search
from minlat.algorithms.tour.strategy import search_tour, tour_needs
from minlat.algorithms.workers import Workers
from minlat.engine.coarsening import coarsen
from minlat.engine.scaled import ScaledProblem
from minlat.engine.scaling import scale_problem
from minlat.model.problem import Problem, usable_vehicles

REHEARSED_KICKS = 400  # enough for a tiny problem to have a population
LONGEST_TRIAL = 1 / 16  # of the effort, so that all trials together take under an eighth
SHORTEST_TRIAL = 1 / 8  # of the effort that the size alone would give


class Memetic(Method):
    honours = frozenset({"fleet"})

    def prepare(self, problem: Problem, options: Options) -> None:
        """The less effort a search has, the sooner it coarsens. So its needs are those of its shortest trial."""
        nodes = len(problem.ids)
        vehicles, effort = usable_vehicles(problem), effort_for(nodes, options.iterations, options.time_limit)
        if options.target is not None:
            effort *= min(trial_shares(nodes, effort, options.workers), default=1.0)
        effort = replace(effort, seconds=effort.seconds / 2)  # allows for what is spent before the search
        needs = fleet_needs(nodes - 1, vehicles, effort) if vehicles > 1 else tour_needs(nodes, effort)
        if needs.fleet:
            rehearse(self, fleet=True, iterations=REHEARSED_KICKS)
        if needs.tour:
            rehearse(self, fleet=False, iterations=REHEARSED_KICKS)
        if needs.coarsening:
            _rehearse_coarsening()

    def search(self, scaled: ScaledProblem, run: Run, options: Options) -> bool:
        strategy, initial = search_tour if scaled.fleet.vehicles == 1 else search_fleet, run.best
        seconds = run.time_limit and max(0.0, run.time_limit - run.seconds)
        whole = Meter(effort_for(scaled.end, options.iterations, seconds))
        trials = [] if run.target is None else trial_shares(scaled.end, whole.effort, options.workers)
        with Workers(run, options.workers) as workers:
            generator = np.random.default_rng(options.seed)
            search = Search(scaled, run, workers, whole.effort.kicks, generator, lambda order: order)
            for since, share in pairwise([0.0, *accumulate(trials), 1.0]):
                search.offer(strategy(search, Meter(whole.until(share, since)), initial))
                if run.should_stop():
                    break
        return False


def trial_shares(nodes: int, effort: Effort, workers: int) -> list[float]:
    """A search of any length finds its best tours late. So short ones try for a target first, each twice the last."""
    shares, share = [], LONGEST_TRIAL
    while share * effort.expected_kicks(workers) >= SHORTEST_TRIAL * effort_for(nodes, None, None).kicks:
        shares.append(share)
        share /= 2
    return shares[::-1]


@functools.cache
def _rehearse_coarsening() -> None:
    """It needs SciPy, which is slow to load."""
    coarsen(scale_problem(tiny_problem(fleet=False)), np.random.default_rng(0))
