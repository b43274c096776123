"""`memetic`, the default search."""

from itertools import accumulate, pairwise

import numpy as np

from minlat.algorithms.effort import Effort, Meter, effort_for
from minlat.algorithms.fleet.strategy import search_fleet
from minlat.algorithms.run import Run
from minlat.algorithms.search import Search
from minlat.algorithms.tour.strategy import search_tour
from minlat.algorithms.workers import Workers
from minlat.engine.network import Reduction

LONGEST_TRIAL = 1 / 16  # of the effort, so that all trials together take under an eighth
SHORTEST_TRIAL = 1 / 8  # of the effort that the size alone would give


def memetic(reduction: Reduction, run: Run, kicks: int | None, seed: int, workers: int) -> None:
    network, fleet, initial = reduction.network, reduction.fleet, run.best
    whole = Meter(effort_for(network.end, kicks, run.time_limit and max(0.0, run.time_limit - run.seconds)))
    trials = [] if run.target is None else trial_shares(network.end, whole.effort, workers)
    with Workers(run, workers) as pool:
        search = Search(network, run, pool, whole.effort.kicks, np.random.default_rng(seed), lambda order: order)
        for since, share in pairwise([0.0, *accumulate(trials), 1.0]):
            meter = Meter(whole.until(share, since))
            search.offer(
                search_tour(search, meter, initial)
                if fleet.vehicles == 1
                else search_fleet(search, fleet, meter, initial)
            )
            if run.should_stop():
                break


def trial_shares(nodes: int, effort: Effort, workers: int) -> list[float]:
    """A search of any length finds its best tours late. So short ones try for a target first, each twice the last."""
    shares, share = [], LONGEST_TRIAL
    while share * effort.expected_kicks(workers) >= SHORTEST_TRIAL * effort_for(nodes, None, None).kicks:
        shares.append(share)
        share /= 2
    return shares[::-1]
