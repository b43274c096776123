"""Spend a run's effort on one search, after a few short ones if there is a target."""

from collections.abc import Callable
from itertools import accumulate, pairwise

import numpy as np

from minlat.algorithms.effort import Effort, Meter, effort_for
from minlat.algorithms.method import Options
from minlat.algorithms.run import Run
from minlat.algorithms.search import Context
from minlat.algorithms.workers import Workers

LONGEST_TRIAL = 1 / 16  # of the effort, so that all trials together take under an eighth
SHORTEST_TRIAL = 1 / 8  # of the effort that the size alone would give

Strategy = Callable[[Context, Meter], np.ndarray]


def search_in_trials(strategy: Strategy, nodes: int, kicks: int | None, run: Run, options: Options) -> None:
    seconds = run.time_limit and max(0.0, run.time_limit - run.seconds)
    whole = Meter(effort_for(nodes, kicks, seconds))
    trials = [] if run.target is None else trial_shares(nodes, whole.effort, options.workers)
    with Workers(run, options.workers) as workers:
        context = Context(run, workers, whole.effort.kicks, np.random.default_rng(options.seed), lambda order: order)
        for since, share in pairwise([0.0, *accumulate(trials), 1.0]):
            context.offer(strategy(context, Meter(whole.until(share, since))))
            if run.should_stop():
                break


def trial_shares(nodes: int, effort: Effort, workers: int) -> list[float]:
    """A search of any length finds its best tours late. So short ones try for a target first, each twice the last."""
    shares, share = [], LONGEST_TRIAL
    while share * effort.expected_kicks(workers) >= SHORTEST_TRIAL * effort_for(nodes, None, None).kicks:
        shares.append(share)
        share /= 2
    return shares[::-1]
