"""Kicks, and annealing over them: a kick and its descent are accepted or undone together."""

from typing import NamedTuple

import numpy as np

from minlat.engine.dense import DenseProblem
from minlat.engine.jit import address_of, called, inlined, ix, kernel, signed
from minlat.engine.lanes import WIDTH, append_lanes, counting, either, lanes
from minlat.engine.rearranging import copy_tour
from minlat.engine.records import by_address
from minlat.engine.rng import below, leeway, uniform
from minlat.engine.totals import Tour, end_of, index_tour, latency, make_tour
from minlat.engine.tour.candidates import Candidates
from minlat.engine.tour.descent import (
    APPLYING,
    HIGH,
    LOW,
    NO_COST,
    PENDING,
    WORK,
    Workspace,
    descend,
    make_move,
    make_workspace,
)
from minlat.engine.tour.moves import NONE_ODD, cheapest, encode

WALK_STEPS = 6  # from candidate to candidate: more reach further, and make kicks that take longer to mend
TOURNAMENT = 12  # a kick starts at the dearest of this many arcs
FAR_SHARE = 0.12  # of kicks that cut long arcs anywhere: they reorder whole areas, and rarely succeed
FILL_SHARE = 0.05  # of kicks that move stops into a long arc instead, which takes a scan of the tour
TRIES = 10  # to find four distinct arcs that may be cut
ANYWHERE = np.zeros(0, np.int64)
FROM_TRIAL = -1


@by_address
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
    work, size = state.work, len(order)
    state.trial.order[:size], work.pending[:size], work.is_pending[:], work.tally[PENDING] = order, order, True, size
    state.best_cost[0] = NO_COST
    index_tour(dense, state.trial)
    run_kicks(dense, near, state, FROM_TRIAL, 0.0, ANYWHERE)


def kicks_address(dense: DenseProblem, near: Candidates, state: Annealing) -> int:
    return address_of(run_kicks, dense, near, state, 0, 0.0, ANYWHERE)


@kernel
def run_kicks(
    dense: DenseProblem, near: Candidates, state: Annealing, kicks: int, temperature: float, focus: np.ndarray
) -> int:
    """Kick at the nodes in `focus`, or anywhere if it is empty. Returns the best cost so far.

    FROM_TRIAL kicks start the annealing instead, at the end of the trial's descent, which stops early at `best_cost`.
    As a kernel of its own, that would compile the descent once more.
    """
    current, trial, work = state.current, state.trial, state.work
    if kicks == FROM_TRIAL:
        descend(dense, near, trial, work, state.best_cost[0])
        copy_tour(dense, trial, current, signed(0), end_of(trial))
        _keep_as_best(state)
    for _ in range(kicks):
        work.tally[LOW], work.tally[HIGH] = end_of(trial), 0
        work.tally[WORK] += APPLYING
        dice = uniform(work.rng)
        if len(focus) and dice >= FILL_SHARE:
            arc = _arc_at(trial, focus[ix(below(work.rng, len(focus)))], work.rng)
        else:
            arc = _long_arc(trial, work.rng)
        if dice < FILL_SHARE:
            _fill_arc(dense, near, trial, work, arc)
        else:
            _double_bridge(dense, near, trial, work, arc, dice < FILL_SHARE + FAR_SHARE)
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


@inlined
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


@inlined
def _fill_arc(dense: DenseProblem, near: Candidates, tour: Tour, work: Workspace, arc: int) -> None:
    """Move into the arc the stretch of one to three nodes that costs least there.

    A late pass goes by stops that are near neither end of its long arcs, so no candidate list offers them.
    """
    size, count = 1 + below(work.rng, 2) * (1 + below(work.rng, 2)), signed(0)
    for block in range(1, end_of(tour) - size + 1 if tour.length[ix(arc)] >= 0 else 0, WIDTH):
        first, can_cut = counting() + block, (lanes(tour.length, block) >= 0) & (lanes(tour.length, block + size) >= 0)
        is_clear = (first > arc) | (first < arc - size)
        count = append_lanes(work.moves.code, count, encode(first, first + size, signed(NONE_ODD)), can_cut & is_clear)
    work.tally[WORK] += count
    _, start, pieces = cheapest(dense, near.legs, tour, work.moves, arc, count, signed(-NO_COST))
    if start:
        make_move(dense, tour, work, start, pieces)


@called
def _long_arc(tour: Tour, rng: np.ndarray) -> int:
    """A late arc delays little, but counts for a third of an early one: it may be where a stop belongs."""
    best, dearest = signed(1), -np.inf
    for _ in range(TOURNAMENT):
        arc = 1 + below(rng, end_of(tour))
        cost = tour.length[ix(arc)] * (tour.left[ix(arc)] + tour.left[1] / 2 + 1)
        best, dearest = either(cost > dearest, arc, best), max(cost, dearest)
    return best


@inlined
def _arc_at(tour: Tour, node: int, rng: np.ndarray) -> int:
    """One of the node's two arcs: one that may be cut, if there is one."""
    side, position = below(rng, 2), signed(tour.position[ix(node)])
    return position + (side if tour.length[ix(position + side)] >= 0 else 1 - side)


@inlined
def _nearby_arc(near: Candidates, tour: Tour, arc: int, rng: np.ndarray) -> int:
    """Half of the time, the longer arc of the node where the walk ends."""
    node = tour.order[ix(min(arc - below(rng, 2), end_of(tour) - 1))]
    for _ in range(WALK_STEPS):
        node = near.node[0, node, ix(1 + below(rng, near.listed[0, node]))]
    at = signed(tour.position[node])
    return at + (tour.length[ix(at + 1)] > tour.length[ix(at)]) if below(rng, 2) else _arc_at(tour, signed(node), rng)
