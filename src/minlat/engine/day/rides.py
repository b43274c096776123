"""For a route that is timed whole: when its loadings and pickups may be, so that the goods are there and stay fresh."""

import numpy as np

from minlat.engine.day.tables import (
    DayTables,
    Routes,
    head_of,
    is_reload,
    linked_leg,
    start_at,
    work_at,
)
from minlat.engine.day.traffic import arrival_after
from minlat.engine.jit import inlined, signed

LOOSE = 1 + 2.0**-44  # covers the rounding of a sum of times, and is well within the scheduler's tolerance


@inlined
def hold_for_goods(tables: DayTables, trial: Routes, route: int) -> float:
    """Each reload waits for its trip's goods. Returns when those of the first trip are there."""
    passages, head = trial.passages, head_of(tables, route)
    node = loading = head
    while True:
        loading, goods = node if is_reload(tables, node) else loading, tables.rounds.goods[node]
        passages[node].hold, passages[node].origin = 0.0, signed(goods.mate) if goods.side else loading
        passages[loading].hold = max(passages[loading].hold, tables.extras[node].goods)
        if node == head + 1:
            return passages[head].hold
        node = signed(trial.visits[node].next)


@inlined
def hold_for_rides(tables: DayTables, trial: Routes, route: int, leaves: float, least: float) -> tuple[float, bool]:
    """Put off each pickup or loading whose ride is too long, as the scheduler does, and leave the breaks aside.

    Returns when it sets out, which is infinite if no delay helps; and whether anything was put off.
    """
    visits, passages, vehicle, head = trial.visits, trial.passages, tables.vehicles[route], head_of(tables, route)
    passages[head].begin, passages[head].done, passages[head].busy = leaves, leaves, 0.0
    before, node, has_held = head, signed(visits[head].next), False
    while node != head + 1:
        here = passages[node]
        leg, work = linked_leg(tables, vehicle, visits, node), work_at(tables, vehicle, visits, before, node)
        here.begin = start_at(tables, node, max(arrival_after(tables, passages[before].done, leg), here.hold))
        here.done, here.busy = here.begin + work, passages[before].busy + leg * tables.rounds.lightest + work
        if is_overlong(tables, trial, node, here.begin):
            origin, limit = passages[here.origin], tables.rounds.goods[node].ride
            over = max(here.begin - origin.done - limit, least * limit)
            if not here.begin + (here.busy - work - origin.busy) <= (here.begin + limit) * LOOSE < np.inf:
                return np.inf, False
            origin.hold, has_held = max(origin.hold, origin.begin + over), True
            leaves = max(leaves, origin.begin + over) if here.origin == head else leaves
        before, node = node, signed(visits[node].next)
    return leaves, has_held


@inlined
def is_overlong(tables: DayTables, trial: Routes, node: int, begin: float) -> bool:
    ride = tables.rounds.goods[node].ride
    return ride < np.inf and begin > (trial.passages[trial.passages[node].origin].done + ride) * LOOSE
