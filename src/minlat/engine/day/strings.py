"""Remove strings of visits from a few routes that are near in space and time, and put the stops back greedily."""

from typing import NamedTuple

import numpy as np

from minlat.engine.day.places import best_place
from minlat.engine.day.rounds import PICKUP
from minlat.engine.day.routes import (
    Draft,
    is_used,
    link,
    note_change,
    price_of_missing,
    refresh,
    retime,
    saving,
    set_aside,
    set_depot,
    spare_vehicles,
)
from minlat.engine.day.slots import link_in, link_out
from minlat.engine.day.tables import (
    LATE,
    MISSED,
    DayTables,
    has_rounds,
    head_of,
    is_call,
    is_reload,
    left_out,
    level_of,
)
from minlat.engine.jit import inlined, kernel, signed
from minlat.engine.records import by_address
from minlat.engine.rng import below, uniform

REMOVED, LONGEST = 10, 10  # stops that a ruin takes on average, and in one string at most
SPLIT = 0.3  # the share of strings whose middle is spared
KEPT_RELOADS = 0.5  # the share of those in a string that stay
TAILS = 0.05  # the share of ruins after which two routes trade their tails, or all their stops
DEPOT_CHANGES = 0.15  # the share of ruins after which a route starts from another place, if it has the choice
# A repair is given up once its other stops, at a little over their usual prices, would make it too dear. Those follow
# a lower price quickly and a higher one slowly. One repair in THOROUGH goes on regardless, and keeps them honest.
HASTE, FALL, RISE, THOROUGH = 1.05, 0.3, 0.02, 16
STOPS_PER_STRING = 20  # a route loses another string only if it has this many stops for each
MOST_RETRIED = 5  # of the stops that were left out, near the ruin and again from anywhere


@by_address
class Pool(NamedTuple):
    """The customers that are in no route, not even that of the stops left out."""

    nodes: np.ndarray  # how many, and then which
    keys: np.ndarray
    strings: np.ndarray  # by route, how many this ruin has taken
    cuts: np.ndarray  # by route, the visit before the last of them
    usual: np.ndarray  # by customer, a price that its best place is seldom below


def make_pool(tables: DayTables) -> Pool:
    nodes, (strings, cuts) = len(tables.near), np.zeros((2, len(tables.vehicles) + 2), np.uint32)
    return Pool(np.zeros(nodes, np.uint32), np.zeros(nodes), strings, cuts, np.zeros(nodes))


@inlined
def pool_up(tables: DayTables, draft: Draft, pool: Pool, node: int) -> None:
    """Take a customer out of its route, which is then to be mended. A reload is only dropped."""
    visit = draft.trial.visits[node]
    note_change(draft, signed(visit.route))
    link(tables, draft.trial.visits, signed(visit.previous), signed(visit.next))
    _add(tables, draft, pool, node)


@inlined
def _add(tables: DayTables, draft: Draft, pool: Pool, node: int) -> None:
    """A delivery stands for its pair."""
    draft.trial.visits[node].route = left_out(tables) + 1
    if has_rounds(tables) and (is_reload(tables, node) or tables.rounds.goods[node].side == PICKUP):
        return
    pool.nodes[0] += 1
    pool.nodes[pool.nodes[0]] = node


@kernel
def ruin(tables: DayTables, draft: Draft, pool: Pool, centre: int, rng: np.ndarray) -> None:
    visits, routes, out = draft.trial.visits, draft.trial.routes, left_out(tables)
    longest = max(3, min(LONGEST, (len(tables.near) - 1) // tables.most_used))
    strings, retried, one, other = 1 + below(rng, max(1, int(4 * REMOVED / (1 + longest) - 1))), 0, out, out
    for node in tables.near[centre]:
        route = signed(visits[node].route)
        if route == out and retried < MOST_RETRIED:
            retried += 1
            pool_up(tables, draft, pool, signed(node))
        if route >= out or STOPS_PER_STRING * pool.strings[route] > routes[route].size:
            continue
        pool.cuts[route] = _cut_string(tables, draft, pool, signed(node), min(longest, routes[route].size), rng)
        pool.strings[route] += 1
        if has_rounds(tables):  # the string may have been one reload, which stays
            note_change(draft, route)
        one, other = (route, out) if one == out else (one, route if other == out and route != one else other)
        if (strings := strings - 1) == 0:
            break
    _retry_some(tables, draft, pool, rng)
    if other != out and uniform(rng) < TAILS:
        is_whole = below(rng, 3) == 0
        here = head_of(tables, one) if is_whole else signed(pool.cuts[one])
        there = head_of(tables, other) if is_whole else signed(pool.cuts[other])
        _swap_tails(tables, draft, pool, here, there)
    elif (len(tables.depots) > 1 or tables.most_used < out) and uniform(rng) < DEPOT_CHANGES:
        _start_elsewhere(tables, draft, pool, below(rng, out) if one == out else one, centre, rng)
    for route in draft.changed[1 : 1 + draft.changed[0]]:
        pool.strings[route] = 0
        mend(tables, draft, pool, signed(route))


@kernel
def mend(tables: DayTables, draft: Draft, pool: Pool, route: int) -> None:
    """Refresh a route, and take stops out of it until it keeps every rule."""
    visits, tail = draft.trial.visits, head_of(tables, route) + 1
    while True:
        if has_rounds(tables):
            _part_with_singles(tables, draft, pool, route)
        refresh(tables, draft, route)
        if draft.trial.routes[route].cost != np.inf:
            return
        node = visits[tail - 1].next
        while visits[node].next != tail and visits[node].begin < np.inf:
            node = visits[node].next
        if has_rounds(tables) and draft.trial.routes[route].fault:
            node = draft.trial.routes[route].fault
        pool_up(tables, draft, pool, signed(node))


@inlined
def _part_with_singles(tables: DayTables, draft: Draft, pool: Pool, route: int) -> None:
    """Take out each visit whose mate has left the route."""
    visits = draft.trial.visits
    node = signed(visits[head_of(tables, route)].next)
    while is_call(tables, node):
        mate = tables.rounds.goods[node].mate
        if mate and visits[mate].route != route:
            pool_up(tables, draft, pool, node)
        node = signed(visits[node].next)


@kernel
def recreate(tables: DayTables, draft: Draft, pool: Pool, leeway: float, rng: np.ndarray) -> tuple[bool, int]:
    """Empty the pool, unless the trial would then be dearer by more than `leeway`. Also returns the work done."""
    visits, count, work = draft.trial.visits, signed(pool.nodes[0]), 0
    _sort(tables, pool, rng)
    allowance, to_come, spare = leeway + saving(draft), 0.0, spare_vehicles(tables, draft.trial.routes)
    for node in pool.nodes[1 : 1 + count]:
        to_come += pool.usual[node]
    is_hasty, pool.nodes[0] = below(rng, THOROUGH) > 0, 0
    for k in range(1, 1 + count):
        node = signed(pool.nodes[k])
        price, after, tried = best_place(
            tables, draft, node, price_of_missing(tables, draft, node), spare > 0, leeway == np.inf, rng
        )
        allowance, to_come, work = allowance - price, to_come - pool.usual[node], work + tried + 10
        pool.usual[node] += (
            (price - pool.usual[node]) * FALL
            if price < pool.usual[node]
            else min(price - pool.usual[node], pool.usual[node] + 1) * RISE
        )
        if is_hasty and allowance < to_come * HASTE:
            return False, work
        if after:
            route, following = signed(visits[after].route), signed(visits[after].next)
            spare -= not is_used(tables, draft.trial.routes, route)
            link(tables, visits, after, node)
            link(tables, visits, node, following)
            if has_rounds(tables):
                link_in(tables, visits, draft.slot[0], draft.slot[1])
            note_change(draft, route)
            retime(tables, draft.trial, route, draft.prices[LATE])
            work += draft.trial.routes[route].size
            if (
                has_rounds(tables) and draft.trial.routes[route].cost == np.inf
            ):  # rounding, or a vehicle that is overfull
                link_out(tables, visits, draft.slot[0])
                link_out(tables, visits, node)
                refresh(tables, draft, route)
                after = signed(0)
        if not after:
            set_aside(tables, draft, node)
            if has_rounds(tables) and tables.rounds.goods[node].mate:
                set_aside(tables, draft, signed(tables.rounds.goods[node].mate))
    if draft.is_changed[left_out(tables)]:
        refresh(tables, draft, left_out(tables))
    return saving(draft) >= -leeway and spare >= 0, work


@inlined
def _cut_string(tables: DayTables, draft: Draft, pool: Pool, node: int, longest: int, rng: np.ndarray) -> int:
    """Some visits in its middle may be spared. Returns the visit before it."""
    visits, taken = draft.trial.visits, 1 + below(rng, longest)
    spared = (1 + below(rng, longest)) * (uniform(rng) < SPLIT)
    split, last = 1 + below(rng, taken), node
    for _ in range(below(rng, taken + spared)):
        last = signed(visits[last].next) if is_call(tables, signed(visits[last].next)) else last
    for k in range(taken + spared):
        if not is_call(tables, last):
            break
        before = signed(visits[last].previous)
        if not split <= k < split + spared and not (is_reload(tables, last) and uniform(rng) < KEPT_RELOADS):
            pool_up(tables, draft, pool, last)
        last = before
    return last


@inlined
def _retry_some(tables: DayTables, draft: Draft, pool: Pool, rng: np.ndarray) -> None:
    """A stretch of the list of those left out."""
    visits, head = draft.trial.visits, head_of(tables, left_out(tables))
    node = signed(visits[head].next)
    for _ in range(below(rng, max(1, draft.trial.routes[left_out(tables)].size - MOST_RETRIED + 1))):
        node = signed(visits[node].next) if node != head + 1 else node
    for _ in range(MOST_RETRIED):
        if node != head + 1:
            following = signed(visits[node].next)
            pool_up(tables, draft, pool, node)
            node = following


@inlined
def _swap_tails(tables: DayTables, draft: Draft, pool: Pool, here: int, there: int) -> None:
    """After these two visits. A stop that its new vehicle does not suit joins the pool."""
    visits = draft.trial.visits
    for origin, node in ((here, signed(visits[there].next)), (there, signed(visits[here].next))):
        route = signed(visits[origin].route)
        while is_call(tables, node):
            following = signed(visits[node].next)
            if tables.suits[tables.stops[node].needs, route]:
                link(tables, visits, origin, node)
                origin, visits[node].route = node, route
            else:
                _add(tables, draft, pool, node)
            node = following
        link(tables, visits, origin, head_of(tables, route) + 1)


@inlined
def _start_elsewhere(tables: DayTables, draft: Draft, pool: Pool, route: int, centre: int, rng: np.ndarray) -> None:
    """Hand the route to an idle vehicle, or move it or another to a depot: any, or the nearest to a stop."""
    visits, other, dice = draft.trial.visits, below(rng, left_out(tables)), below(rng, 8)
    if not is_used(tables, draft.trial.routes, other):
        note_change(draft, other)
        if dice & 1:
            note_change(draft, route)
            _swap_tails(tables, draft, pool, head_of(tables, route), head_of(tables, other))
        route = other
    if tables.vehicles[route].is_free:
        first, placing = signed(visits[head_of(tables, route)].next), tables.vehicles[route].placing
        times = tables.inward[first if first < len(tables.near) and dice & 2 else centre]
        chosen = tables.depots[below(rng, len(tables.depots))]
        for depot in tables.depots[: len(tables.depots) * (dice > 1)]:
            if times[tables.placings[placing + depot].start] < times[tables.placings[placing + chosen].start]:
                chosen = depot
        note_change(draft, route)
        set_depot(tables, draft.trial, route, chosen)


@inlined
def _sort(tables: DayTables, pool: Pool, rng: np.ndarray) -> None:
    """At random, or first the bulkiest, the most pressed, the earliest, the heaviest or the quickest by weight."""
    rule = below(rng, 12)
    for k in range(1, 1 + pool.nodes[0]):
        node, key = pool.nodes[k], uniform(rng)
        stop = tables.stops[node]
        if rule >= 10:
            key = (stop.service + key) / (stop.weight + 1e-3)
        elif rule >= 8:
            key += min(stop.deadline, stop.due, 1e12) - stop.opens
        elif rule == 7:
            key += stop.opens
        elif rule == 6:
            key -= stop.urgency + 2.0**32 * (MISSED - level_of(tables, node))
        elif rule == 5:
            key -= stop.demand if stop.demand else stop.service
        elif rule == 4:
            key -= pool.usual[node]
        while k > 1 and pool.keys[k - 1] > key:
            pool.keys[k], pool.nodes[k] = pool.keys[k - 1], pool.nodes[k - 1]
            k -= 1
        pool.keys[k], pool.nodes[k] = key, node
