"""Annealing of a fleet's routes. Overload is allowed, at a price for each route that adapts as the search goes."""

import math
from typing import NamedTuple

import numpy as np

from minlat.engine.fleet.exchanges import try_exchanges
from minlat.engine.fleet.routes import (
    Draft,
    FleetTables,
    commit,
    lay_out,
    make_draft,
    note_change,
    overload,
    restore,
    settle_left_out,
    vehicles_of,
    write_order,
)
from minlat.engine.fleet.strings import Removed, make_removed, recreate, ruin
from minlat.engine.jit import inlined, ix, kernel, signed
from minlat.engine.records import by_address
from minlat.engine.rng import below, leeway

EXCHANGES = 14  # tried in each step, at least
ADAPT_EVERY = 10  # steps
FEASIBLE_SHARE = 0.2  # of the steps, which the penalties steer towards
# How fast penalties move: that of an overloaded route, all of them together, and each back towards the others.
OWN_RATE, COMMON_RATE, RELAXING = 0.04, 0.02, 0.001
# With fewer customers each is moved more often. The own rate grows in step, and the feasible share falls by its cube
# root. That shakes a tight packing loose.
FEW_CUSTOMERS, FASTEST = 220, 5.0
HURRY = 5  # they rise this much faster until a feasible plan has been seen
PENALTY_RANGE = 1e-15, 1e19
# Work is counted in the single tour's moves priced. These cost about as much as so many of them.
EXCHANGING, PLACING, STOPS_PER_MOVE = 2, 8, 15


@by_address
class FleetAnnealing(NamedTuple):
    draft: Draft
    removed: Removed
    penalty: np.ndarray  # by route, for each unit of overload
    best: np.ndarray  # the fleet's tour with the least overload so far, and of those the cheapest. It may end early
    best_totals: np.ndarray  # its overload and its cost
    work: np.ndarray  # one element
    rng: np.ndarray


def make_fleet_annealing(tables: FleetTables, vehicles: int) -> FleetAnnealing:
    best, totals = np.zeros(len(tables.weight) + vehicles - 1, np.int64), np.zeros(2, np.int64)
    draft, removed, rng = make_draft(tables, vehicles), make_removed(tables, vehicles), np.zeros(1, np.uint64)
    return FleetAnnealing(draft, removed, np.ones(vehicles + 1), best, totals, np.zeros(1, np.int64), rng)


@kernel
def start_from(tables: FleetTables, state: FleetAnnealing, order: np.ndarray) -> None:
    """Begin anew at a fleet's tour. The customers that it leaves out are put in greedily."""
    draft, count, vehicles = state.draft, 0, vehicles_of(state.draft.trial)
    lay_out(tables, draft, order)
    for node in range(1, len(tables.weight) - 1):
        if draft.trial.route_of[node] == vehicles:
            state.removed.nodes[count], count = node, count + 1
    for route in range(vehicles):  # so that the ends of every route are tried
        note_change(draft, route, draft.trial.end[route])
    recreate(tables, draft, state.removed, count, np.inf, state.penalty, state.rng)
    settle_left_out(draft, state.removed.nodes[:count], True)
    commit(tables, draft)
    state.work[0], state.best_totals[0] = count * (PLACING + vehicles // 2), draft.totals[0] + 1
    _keep_if_best(state)


@kernel
def run_steps(tables: FleetTables, state: FleetAnnealing, steps: int, temperature: float, focus: np.ndarray) -> None:
    """Step round the customers in `focus`."""
    draft, penalty, rng = state.draft, state.penalty, state.rng
    route_length = (len(tables.weight) - 2) // vehicles_of(draft.trial)
    exchanges = max(EXCHANGES, route_length // 2)
    for step in range(steps):
        try_exchanges(tables, draft, exchanges, focus, temperature, penalty, rng)
        _keep_if_best(state)
        count = ruin(tables, draft, state.removed, focus[ix(below(rng, len(focus)))], rng)
        allowance = leeway(rng, temperature) + _saving(tables, draft, penalty)
        accepted, placed = recreate(tables, draft, state.removed, count, allowance, penalty, rng)
        if tables.has_prizes:
            settle_left_out(draft, state.removed.nodes[:count], accepted)
        if accepted:
            commit(tables, draft)
            _keep_if_best(state)
        else:
            restore(draft)
        if step % ADAPT_EVERY == ADAPT_EVERY - 1 and tables.capacity:
            _adapt(tables, draft, penalty, COMMON_RATE * (HURRY if state.best_totals[0] else 1))
        state.work[0] += exchanges * EXCHANGING + (placed + 4) * (PLACING + route_length // STOPS_PER_MOVE)


@inlined
def _saving(tables: FleetTables, draft: Draft, penalty: np.ndarray) -> float:
    """How much cheaper the trial is, penalties included."""
    current, trial = draft.current, draft.trial
    saving = float(current.cost[ix(vehicles_of(trial))] - trial.cost[ix(vehicles_of(trial))])
    for route in draft.changed[1 : 1 + draft.changed[0]]:
        at = ix(route)
        relief = overload(tables, current.carried[at]) - overload(tables, trial.carried[at])
        saving += current.cost[at] - trial.cost[at] + penalty[at] * relief
    return saving


@inlined
def _keep_if_best(state: FleetAnnealing) -> None:
    totals, best = state.draft.totals, state.best_totals
    if totals[0] < best[0] or (totals[0] == best[0] and totals[1] < best[1]):
        best[0], best[1] = totals[0], totals[1]
        write_order(state.draft.current, state.best)


@inlined
def _adapt(tables: FleetTables, draft: Draft, penalty: np.ndarray, rate: float) -> None:
    """A route's own penalty keeps one stubborn overload from stiffening all the others."""
    vehicles, overloaded, mean = vehicles_of(draft.current), signed(0), 0.0
    for route in range(vehicles):
        overloaded += draft.current.carried[ix(route)] > tables.capacity
        mean += penalty[ix(route)] / vehicles
    faster = min(max(FEW_CUSTOMERS / len(tables.weight), 1.0), FASTEST)
    own_rate, share = OWN_RATE * faster, FEASIBLE_SHARE / faster ** (1 / 3)
    common = math.exp(rate * (share - (overloaded == 0)) - math.log1p(own_rate) * overloaded / vehicles)
    for route in range(vehicles):
        own = 1 + own_rate * (draft.current.carried[ix(route)] > tables.capacity)
        price = (penalty[ix(route)] + RELAXING * (mean - penalty[ix(route)])) * common * own
        penalty[ix(route)] = min(max(price, PENALTY_RANGE[0]), PENALTY_RANGE[1])
