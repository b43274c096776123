"""The first branch, which has all plans, and rough prizes for it."""

import functools
import math
from collections.abc import Callable

import numpy as np

from minlat.algorithms.method import tiny_problem
from minlat.algorithms.proof import sizing
from minlat.algorithms.proof.ascent import ascend
from minlat.algorithms.proof.branch import WIDEST_GAP, Branch
from minlat.algorithms.proof.memory import first_recall
from minlat.algorithms.proof.pricing import Priced, Pricer
from minlat.algorithms.proof.unfolding import core_within
from minlat.engine.proof.relaxed import Relaxed, relax
from minlat.engine.scaled import carry_on

NEIGHBOURS = 4  # whose mean leg stands for the time that a stop takes
STEP, WIDTH, DEPTH = 0.7, 0.1, 0.3  # at first, for each stop's share of the cost
RADIUS = 1.5  # at first, for that share divided among the stops
WINDOW, LEAST_GAIN, MOST_CALLS = 10, 0.3, 200  # cores take over when so many calls close less of the gap
WITH_BOUNTIES = 0.06, 400  # the last two. Bounties move far, and a core is true only nearby


def root_of(
    pricer: Pricer, cost: float, goal: float, seconds: float | None, report: Callable[[Branch], None]
) -> Branch:
    """It ascends on the whole network, and reports after each pricing. `cost` is infinite if no plan is known."""
    relaxed, prizes = pricer.relaxed, _first_prizes(pricer.relaxed, cost)
    share = float(cost if cost < math.inf else prizes.sum() / 2) / relaxed.stops or 1.0
    root = Branch(
        network=None,
        recall=first_recall(relaxed, *sizing.first_memory(relaxed.clusters, pricer.nodes, seconds)),
        point=np.append(prizes, np.zeros(relaxed.bounties)),
        radius=RADIUS * share / relaxed.stops,
        width=WIDTH * share,
        depth=DEPTH * share,
    )

    def price(point: np.ndarray) -> Priced:
        priced = root.note(pricer.price(None, root.recall.memory, point))
        report(root)
        return priced

    def is_spent(values: list[float]) -> bool:
        if len(values) <= 2 * WINDOW:
            return False
        gap = min(goal - values[-1], WIDEST_GAP * values[-1])
        least_gain, most_calls = WITH_BOUNTIES if relaxed.bounties else (LEAST_GAIN, MOST_CALLS)
        return len(values) > most_calls or values[-1] - values[-WINDOW] < least_gain * gap

    root.point = ascend(price, root.point, STEP * share, goal, is_spent).best.point
    return root


def _first_prizes(relaxed: Relaxed, cost: float) -> np.ndarray:
    """A guess at what each stop adds to a plan: its own wait, and the delay of those after it."""
    weights, legs = relaxed.weights[1:], np.minimum(relaxed.legs, relaxed.legs.T)[1:, 1:]
    nearest = np.sort(np.column_stack([legs, relaxed.legs[0, 1:]]), axis=1)[:, :NEIGHBOURS]
    times = np.where(nearest < np.inf, nearest, 0).mean(axis=1)
    order = np.argsort(-weights / np.maximum(times, 1e-100), kind="stable")
    times, ordered, queueing = times[order], weights[order], np.empty(len(order))
    queueing[order] = times * (relaxed.weights[0] + np.cumsum(ordered[::-1])[::-1]) + ordered * np.cumsum(times)
    direct, scale = weights * np.nan_to_num(relaxed.legs[0, 1:], posinf=0), 1 / relaxed.vehicles
    if cost < np.inf and queueing.any():  # a delay is counted twice: by the stop that causes it, and by its victim
        direct *= min(1.0, cost / max(direct.sum(), 1e-100))
        scale = 2 * (cost - direct.sum()) / queueing.sum()
    return np.append(0, direct + scale * queueing)


@functools.cache
def rehearse() -> None:
    """Reach every kernel, once in each process."""
    problem = tiny_problem(fleet=False)
    relaxed = relax(problem, problem.rows.free(), len(problem.ids))
    pricer, recall = Pricer(relaxed, carry_on), first_recall(relaxed, 2, relaxed.clusters.towns(0))
    priced = pricer.price(None, recall.memory, prizes := np.zeros(relaxed.stops + relaxed.bounties))
    network = pricer.prune(None, recall.memory, priced, priced.value + 1, sizing.MOST_ARCS)
    if core := core_within(pricer, network, recall, priced, 1.0, 1000):
        ascend(core.price, prizes, 1.0, math.inf, lambda values: len(values) > 1)
