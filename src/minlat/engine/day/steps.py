"""Annealing of a day's routes. A stop may be missed or late, at prices that adapt as the search goes."""

import math
from typing import NamedTuple

import numpy as np

from minlat.engine.day.cargo import free_reload
from minlat.engine.day.crossings import GIVEN, TAKEN, crossings
from minlat.engine.day.exchanges import is_by_trips, partner, shape_of, stage_exchange
from minlat.engine.day.rests import note_rests
from minlat.engine.day.routes import (
    Draft,
    copy_changed,
    is_used,
    link,
    make_draft,
    refresh,
    set_aside,
    set_depot,
    spare_vehicles,
)
from minlat.engine.day.strings import Pool, make_pool, mend, pool_up, recreate, ruin
from minlat.engine.day.tables import (
    BACKLOG,
    COST,
    LATE,
    MISSED,
    URGENT,
    DayTables,
    has_rounds,
    head_of,
    is_call,
    is_reload,
    left_out,
)
from minlat.engine.jit import inlined, kernel, signed
from minlat.engine.lanes import WIDTH, lanes, lowest_bit
from minlat.engine.records import by_address
from minlat.engine.rng import below, bits, leeway

REACH = 24  # partners that a customer tries an exchange with
# For each ruin, so many customers try exchanges: with no screen, beside it, and where all jobs are paired, which few
# exchanges leave together. And so many are screened.
UNSCREENED, BESIDE_SCREEN, OF_PAIRS, SCREENED = 8, 2, 3, 20
AREA, STEPS_IN_AREA = 400, 40  # the search stays among so many customers for a while, so that they stay in the cache
FAITHFUL = 0.95  # the share of the steps at which the plan is to miss no more, and be no later, than the best
PRICE_RANGE = 1e-9, 1e36
NOW, BEST, GOAL = range(3)
# With a finite `most`, the best plan is the one that drives least, of those that cost no more once the `weight` of
# their driving is taken off.
BUDGET = np.dtype([("most", "f8"), ("weight", "f8"), ("driven", "f8"), ("best_driven", "f8")])


@by_address
class DayAnnealing(NamedTuple):
    draft: Draft
    pool: Pool
    totals: np.ndarray  # by level, of the current plan, of the best, and of one known from elsewhere
    best: np.ndarray  # by node, the next in the best plan. A tail has the number of its route's depot instead
    is_stale: np.ndarray  # by route, whether it has changed since then
    is_absent: np.ndarray  # by customer, whether it is in a route that another core has
    budget: np.ndarray  # one element
    work: np.ndarray  # one element
    rng: np.ndarray


def step_mix(routes: int, paired: float) -> tuple[int, int]:
    """The tables' `exchanges` and `screened`. The screen does less where there are few `routes` for it to cross."""
    apart = (1 - 1 / max(1, routes)) ** 2
    return round(UNSCREENED + (BESIDE_SCREEN - UNSCREENED) * apart + (OF_PAIRS - UNSCREENED) * paired), round(
        SCREENED * apart
    )


def make_day_annealing(tables: DayTables) -> DayAnnealing:
    draft, best, work = make_draft(tables), np.zeros(len(tables.stops), np.uint32), np.zeros(1, np.int64)
    is_stale, rng = np.zeros(len(tables.vehicles) + 1, np.bool_), np.zeros(1, np.uint64)
    totals, is_absent = np.zeros((3, COST + 1)), np.zeros(len(tables.near), np.bool_)
    return DayAnnealing(draft, make_pool(tables), totals, best, is_stale, is_absent, np.zeros(1, BUDGET), work, rng)


@kernel
def start_from(tables: DayTables, state: DayAnnealing, order: np.ndarray) -> None:
    """Begin anew at a fleet's tour. What breaks a rule is taken out of it, and what it lacks counts as left out.

    A tour has a reload as its place.
    """
    draft, pool, visits, out = state.draft, state.pool, state.draft.trial.visits, left_out(tables)
    routes = draft.trial.routes
    for route in range(out + 1):
        link(tables, visits, head_of(tables, route), head_of(tables, route) + 1)
        visits[head_of(tables, route)].route = visits[head_of(tables, route) + 1].route = route
        routes[route].size = 0
    for node in range(1, len(tables.near)):
        visits[node].route = out
    if has_rounds(tables):
        for node in range(tables.rounds.first_reload, len(visits)):
            visits[node].route = out + 1
    route, spare = -1, spare_vehicles(tables, routes)
    for node in order[:-1]:
        if node <= 0:
            route += 1
            set_depot(tables, draft.trial, route, -node)
        if has_rounds(tables) and node >= len(tables.near):
            node = free_reload(tables, visits, node)
        tail = head_of(tables, route) + 1
        is_first = not is_used(tables, routes, route)
        if node > 0 and tables.suits[tables.stops[node].needs, route] and is_first <= spare:
            spare, visits[node].route, routes[route].size = spare - is_first, route, 1
            link(tables, visits, signed(visits[tail].previous), node)
            link(tables, visits, node, tail)
    for route in range(out):
        mend(tables, draft, pool, route)
    for node in range(1, len(tables.near)):
        if state.is_absent[node]:
            visits[node].route = draft.current.visits[node].route = draft.rested[node].route = out + 1
        elif visits[node].route >= out:
            set_aside(tables, draft, node)
    pool.nodes[0], pool.usual[:], state.work[0], state.totals[BEST, 0] = 0, 0.0, 2 * len(order), np.inf
    state.budget[0].most = np.inf
    refresh(tables, draft, out)
    _settle(tables, state, True)


@kernel
def put_in(tables: DayTables, state: DayAnnealing, nodes: np.ndarray) -> None:
    """Give those of `nodes` that are left out their best places in any route."""
    draft = state.draft
    for node in nodes:
        if draft.trial.visits[node].route == left_out(tables):
            pool_up(tables, draft, state.pool, node)
    mend(tables, draft, state.pool, left_out(tables))
    state.work[0] += recreate(tables, draft, state.pool, np.inf, state.rng)[1]
    _settle(tables, state, True)


@kernel
def run_steps(
    tables: DayTables, state: DayAnnealing, work: int, temperature: float, rate: float, focus: np.ndarray
) -> None:
    """Step round the customers in `focus` until so much more work is done. `rate` is how fast the prices move."""
    draft, rng, enough = state.draft, state.rng, state.work[0] + work
    reach, area, steps = min(REACH, tables.near.shape[1] + 1), focus, 0
    exchanges = tables.exchanges
    rise, fall = math.exp(rate * FAITHFUL), math.exp(rate * (FAITHFUL - 1))
    while state.work[0] < enough:
        if steps % STEPS_IN_AREA == 0 and len(focus) > AREA:
            low = below(rng, len(focus) + AREA - 1) - AREA + 1
            area = focus[max(0, low) : low + AREA]
        steps += 1
        for _ in range(exchanges):
            # One shape for all of a customer's partners, so that the processor can foresee the branches.
            node, shape, allowed = area[below(rng, len(area))], bits(rng), leeway(rng, temperature)
            for rank in range(reach):
                other = partner(tables, draft, node, 1 if is_by_trips(tables, shape) else rank, area, rng)
                if _exchange(tables, state, node, other, shape, allowed):
                    allowed = leeway(rng, temperature)
        if not has_rounds(tables):
            for _ in range(tables.screened):
                _cross(tables, state, area[below(rng, len(area))], temperature)
        ruin(tables, draft, state.pool, area[below(rng, len(area))], rng)
        is_accepted, spent = recreate(tables, draft, state.pool, leeway(rng, temperature), rng)
        _settle(tables, state, is_accepted)
        _adapt(state, rise, fall)
        state.work[0] += (5 * exchanges * reach + spent) // 2 + 40  # in moves of a plain tour, by their time


@inlined
def _cross(tables: DayTables, state: DayAnnealing, node: int, temperature: float) -> None:
    """Try what passes the screen with all of a customer's neighbours. Its route is cut before it, or after."""
    visits, ranks, dice = state.draft.current.visits, tables.near.shape[1], bits(state.rng)
    for low in range(0, ranks * (visits[node].route < left_out(tables)), WIDTH):
        low, allowed = min(low, ranks - WIDTH), leeway(state.rng, temperature)
        first = signed(visits[node].next) if dice & 1 else node
        found = crossings(tables, state.draft, first, lanes(tables.near, node * ranks + low), allowed)
        state.work[0] += 6
        while found:
            later = found & -1 << (dice >> 1 & 63)  # so that no kind is always first
            bit = lowest_bit(later if later else found)
            one, other = first, signed(tables.near[node, low + bit % WIDTH])
            given, taken, found = GIVEN[bit // WIDTH], TAKEN[bit // WIDTH], found ^ 1 << bit
            if not taken and given:
                one, other, given, taken = other, one, taken, given
            state.work[0] += 3
            if _exchange(tables, state, one, other, shape_of(given, taken), allowed):
                break


@inlined
def _exchange(tables: DayTables, state: DayAnnealing, node: int, other: int, shape: int, allowed: float) -> bool:
    is_accepted = stage_exchange(tables, state.draft, node, other, shape, allowed)
    if state.draft.changed[0]:
        _settle(tables, state, is_accepted)
    return is_accepted


@kernel
def _settle(tables: DayTables, state: DayAnnealing, is_accepted: bool) -> None:
    """Commit the trial or restore it. Totals that may be the best are summed afresh, so no error builds up."""
    draft, totals, budget = state.draft, state.totals, state.budget[0]
    source, target = (draft.trial, draft.current) if is_accepted else (draft.current, draft.trial)
    for route in draft.changed[1 : 1 + draft.changed[0] * is_accepted]:
        old, new = draft.current.routes[route], draft.trial.routes[route]
        totals[NOW, LATE] += new.late - old.late
        totals[NOW, COST] += new.cost - old.cost
        budget.driven += new.driven - old.driven
        state.is_stale[route] = True
    state.work[0] += 10 * draft.changed[0]
    count = draft.changed[0]
    copy_changed(tables, draft, source, target)
    if not is_accepted:
        return
    if not has_rounds(tables):
        for route in draft.changed[1 : 1 + count * (len(tables.pauses) > 0)]:
            note_rests(tables, draft, signed(route))
    for level in (URGENT, MISSED, BACKLOG):
        totals[NOW, level] = draft.current.missed[level]
    if not _is_best(state):
        return
    late, cost, driven = 0.0, 0.0, 0.0
    for record in draft.current.routes:
        late, cost, driven = late + record.late, cost + record.cost, driven + record.driven
    totals[NOW, LATE], totals[NOW, COST], budget.driven = late, cost, driven
    if _is_best(state):
        budget.best_driven = driven
        for level in range(COST + 1):
            totals[BEST, level] = totals[NOW, level]
        for route in range(left_out(tables)):
            node = head_of(tables, route)
            while state.is_stale[route] and node != head_of(tables, route) + 1:
                state.best[node] = draft.current.visits[node].next
                node = signed(state.best[node])
            if state.is_stale[route]:
                state.best[node] = draft.current.routes[route].placing - tables.vehicles[route].placing
            state.is_stale[route] = False


@inlined
def _is_best(state: DayAnnealing) -> bool:
    for level in range(COST):
        if state.totals[NOW, level] != state.totals[BEST, level]:
            return state.totals[NOW, level] < state.totals[BEST, level]
    budget = state.budget[0]
    if budget.most < np.inf:
        return (
            budget.driven < budget.best_driven
            and state.totals[NOW, COST] - budget.weight * budget.driven <= budget.most
        )
    return state.totals[NOW, COST] < state.totals[BEST, COST]


@inlined
def _adapt(state: DayAnnealing, rise: float, fall: float) -> None:
    """Prices fall, up to the first level at which the plan is worse than the best or the goal. That one rises."""
    totals, prices = state.totals, state.draft.prices
    for level in range(COST):
        is_worse = totals[NOW, level] > min(totals[BEST, level], totals[GOAL, level])
        prices[level] = min(max(prices[level] * (rise if is_worse else fall), PRICE_RANGE[0]), PRICE_RANGE[1])
        if is_worse:
            break


@kernel
def write_best(tables: DayTables, best: np.ndarray, order: np.ndarray) -> int:
    """As a fleet's tour, without the stops that are left out. Returns its length."""
    count = 0
    for route in range(left_out(tables)):
        head = head_of(tables, route)
        order[count], count, node = -signed(best[head + 1]), count + 1, best[head]
        while is_call(tables, signed(node)):
            order[count] = node
            if has_rounds(tables) and is_reload(tables, signed(node)):
                order[count] = tables.rounds.places[(node - tables.rounds.first_reload) // tables.rounds.stock]
            count, node = count + 1, best[node]
    order[count] = len(tables.near)
    return count + 1
