"""Kicks, and annealing over them: a kick and its descent are accepted or undone together."""

from typing import NamedTuple

import numpy as np

from minlat.engine.dense import DenseProblem
from minlat.engine.jit import inlined, ix, kernel, signed, spliced
from minlat.engine.rng import below, leeway, uniform
from minlat.engine.totals import NO_MOVE, NO_PIECE, Tour, copy_tour, end_of, index_tour, latency, make_tour, move_delta
from minlat.engine.tour.candidates import Candidates
from minlat.engine.tour.descent import (
    APPLYING,
    HIGH,
    LOW,
    NO_COST,
    WORK,
    Workspace,
    descend,
    make_move,
    make_workspace,
    touch,
)

WALK_STEPS = 5  # from candidate to candidate: more reach further, and make kicks that take longer to mend
TOURNAMENT = 8  # a kick starts at the longest of this many arcs
FAR_SHARE = 0.05  # of kicks that cut long arcs anywhere: they reorder whole areas, and rarely succeed
FILL_SHARE = 0.1  # of kicks that move stops into a long arc instead, which takes a scan of the tour
TRIES = 10  # to find four distinct arcs that may be cut


class Annealing(NamedTuple):
    """The state of one run of kicks. Between kicks `trial` equals `current`."""

    current: Tour
    trial: Tour
    best: np.ndarray  # the order of the best tour so far
    best_cost: np.ndarray  # one element
    work: Workspace


def make_annealing(dense: DenseProblem, rng: np.ndarray) -> Annealing:
    best, best_cost = np.zeros(len(dense.weight), np.uint32), np.zeros(1, np.int64)
    return Annealing(make_tour(dense), make_tour(dense), best, best_cost, make_workspace(dense, rng))


def descend_from(dense: DenseProblem, near: Candidates, state: Annealing, order: np.ndarray) -> None:
    """Start the annealing at the end of a descent from every node of `order`."""
    state.trial.order[:-1] = order
    index_tour(dense, state.trial)
    _touch_all(state.work)
    descend(dense, near, state.trial, state.work, NO_COST)
    adopt_trial(dense, state)


@kernel
def _touch_all(work: Workspace) -> None:
    for node in range(len(work.is_pending)):
        touch(work, node)


@kernel
def adopt_trial(dense: DenseProblem, state: Annealing) -> None:
    """Start the annealing at its trial tour."""
    copy_tour(dense, state.trial, state.current, signed(0), end_of(state.trial))
    _keep_as_best(state)


@kernel
def run_kicks(
    dense: DenseProblem, near: Candidates, state: Annealing, kicks: int, temperature: float, focus: np.ndarray
) -> int:
    """Kick at the nodes in `focus`, or anywhere if it is empty. Returns the best cost so far."""
    current, trial, work = state.current, state.trial, state.work
    for _ in range(kicks):
        work.tally[LOW], work.tally[HIGH] = end_of(trial), 0
        work.tally[WORK] += APPLYING
        if len(focus):
            arc, far = _arc_at(trial, focus[ix(below(work.rng, len(focus)))], work.rng), False
        else:
            arc, far = _long_arc(trial, work.rng), uniform(work.rng) < FAR_SHARE
        if uniform(work.rng) < FILL_SHARE:
            _fill_arc(dense, near, trial, work, _long_arc(trial, work.rng))
        else:
            _double_bridge(dense, near, trial, work, arc, far)
        cost = descend(dense, near, trial, work, latency(current))
        accepted = cost - latency(current) <= leeway(work.rng, temperature)
        source, target = (trial, current) if accepted else (current, trial)
        copy_tour(dense, source, target, work.tally[LOW], work.tally[HIGH])
        if cost < state.best_cost[0]:
            _keep_as_best(state)
    return state.best_cost[0]


@kernel
def greedy_order(dense: DenseProblem, order: np.ndarray, noise: float, rng: np.ndarray) -> None:
    """Rearrange `order`: always on to the node with the least time for its weight, blurred by up to `noise`."""
    end = len(order) - 1
    for k in range(1, end):
        row, best, least = dense.travel[order[k - 1]], k, np.inf
        for j in range(k, end):
            node = ix(order[ix(j)])
            time, weight = row[node] + 2 * dense.dwell[node], dense.weight[node] + 1e-3  # weightless come last
            if time < least * weight:
                blurred = time * (1 + noise * uniform(rng)) / weight
                if blurred < least:
                    best, least = j, blurred
        order[k], order[best] = order[best], order[k]


@inlined
def _keep_as_best(state: Annealing) -> None:
    state.best_cost[0] = latency(state.current)
    for k in range(len(state.best)):
        state.best[ix(k)] = state.current.order[ix(k)]


@spliced
def _double_bridge(dense: DenseProblem, near: Candidates, tour: Tour, work: Workspace, arc: int, far: bool) -> None:
    """On `arc` and three others: near it in space, or long ones anywhere."""
    for _ in range(TRIES):
        a, b, c, d = arc, arc, arc, arc
        for _ in range(3):
            b, c, d = c, d, _long_arc(tour, work.rng) if far else _nearby_arc(near, tour, arc, work.rng)
        a, b, c, d = min(a, b), max(a, b), min(c, d), max(c, d)
        a, c, b, d = min(a, c), max(a, c), min(b, d), max(b, d)
        b, c = min(b, c), max(b, c)
        if a < b < c < d and min(tour.length[ix(a)], tour.length[ix(b)], tour.length[ix(c)], tour.length[ix(d)]) >= 0:
            make_move(dense, tour, work, a, ((c, d - 1), (b, c - 1), (a, b - 1)))
            return


@spliced
def _fill_arc(dense: DenseProblem, near: Candidates, tour: Tour, work: Workspace, arc: int) -> None:
    """Move into the arc the stretch of one to three nodes that costs least there.

    A late pass goes by stops that are near neither end of its long arcs, so no candidate list offers them.
    """
    size, least, best = 1 + below(work.rng, 2) * (1 + below(work.rng, 2)), -NO_COST, NO_MOVE
    for first in range(1, end_of(tour) - size + 1 if tour.length[ix(arc)] >= 0 else 0):
        stop = first + size
        if first <= arc <= stop or min(tour.length[ix(first)], tour.length[ix(stop)]) < 0:
            continue
        stretch, passed = (first, stop - 1), (stop, arc - 1) if stop < arc else (arc, first - 1)
        one, other = (passed, stretch) if stop < arc else (stretch, passed)
        delta = move_delta(dense, tour, min(first, arc), (one, other), near.rough)
        if delta < least:
            least, best = delta, (delta, min(first, arc), (one, other, NO_PIECE))
    work.tally[WORK] += end_of(tour) // 2
    if best[1]:
        make_move(dense, tour, work, signed(best[1]), best[2])


@inlined
def _long_arc(tour: Tour, rng: np.ndarray) -> int:
    best = 1 + below(rng, end_of(tour))
    for _ in range(TOURNAMENT - 1):
        arc = 1 + below(rng, end_of(tour))
        best = arc if tour.length[ix(arc)] > tour.length[ix(best)] else best
    return best


@inlined
def _arc_at(tour: Tour, node: int, rng: np.ndarray) -> int:
    """One of the node's two arcs: one that may be cut, if there is one."""
    side, position = below(rng, 2), signed(tour.position[ix(node)])
    return position + (side if tour.length[ix(position + side)] >= 0 else 1 - side)


@inlined
def _nearby_arc(near: Candidates, tour: Tour, arc: int, rng: np.ndarray) -> int:
    node = tour.order[ix(min(arc - below(rng, 2), end_of(tour) - 1))]
    for _ in range(WALK_STEPS):
        node = near.node[0, node, ix(1 + below(rng, near.listed[0, node]))]
    return _arc_at(tour, node, rng)
