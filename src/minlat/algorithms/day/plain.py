"""The search of a day that is a plain problem but for its depots, and for the stops that it may leave out."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise

import numpy as np

from minlat.algorithms.effort import Meter
from minlat.algorithms.evolution import Member
from minlat.algorithms.fleet.evolution import FleetEvolution
from minlat.algorithms.fleet.strategy import MOST_POSITIONS, NEVER_WHOLE, has_long_routes, order_each
from minlat.algorithms.memetic import search_plain
from minlat.algorithms.search import Context, Search
from minlat.engine.day.plain import PlainDay, served_by
from minlat.engine.day.siting import Sites

TRIAL = 0.1  # of the effort, to find out whether the loads fit at all
MOST_PRIZED = 2_000  # customers. The fleet's search needs a matrix of them all to leave any out
# Choosing whom to serve and ordering them take turns, with these parts of their shares of the effort.
CHOOSING, ORDERING = (0.7, 0.2, 0.1), (0.3, 0.7)
MOST_ORDERING, ORDERING_BY_LENGTH = 0.7, 1 / 1400  # the share for ordering grows with the stops of a route

Choose = Callable[[Meter, np.ndarray | None], Member]
Strategy = Callable[[Search, Meter, np.ndarray | None], np.ndarray]


def is_enough(plain: PlainDay) -> bool:
    """Whether the plain searches can do all the work."""
    customers, vehicles = len(plain.everyone), plain.whole.fleet.vehicles
    return plain.suffices and (plain.prize is None or customers <= min(MOST_PRIZED, MOST_POSITIONS / vehicles))


def takes_turns(plain: PlainDay) -> bool:
    """Whether a search that may leave stops out would order the others badly."""
    return has_long_routes(len(plain.everyone), plain.whole.fleet.vehicles) or len(plain.everyone) > NEVER_WHOLE


def search_all(plain: PlainDay, context: Context, sites: Sites, meter: Meter, initial: np.ndarray | None) -> Member:
    if plain.prize is not None:
        choose = partial(_search, _with_prizes, plain, context, sites, None)
        return search_by_turns(choose, plain, context, sites, meter, initial)
    is_whole = initial is not None and len(served_by(initial)) == len(plain.everyone)
    return _search(search_plain, plain, context, sites, None, meter, initial if is_whole else None)


def tried_packing(plain: PlainDay, context: Context, meter: Meter) -> np.ndarray | None:
    """A tour of the day that overloads no vehicle, if a short search finds one."""
    sites = tuple(plain.sites[: plain.scaled.fleet.open_depots].tolist())
    found = search_all(plain, replace(context, lift=None), sites, Meter(meter.until(TRIAL, 0.0)), None).order
    return None if plain.whole.overload(plain.plain_order(plain.everyone, found)) else found


def search_by_turns(
    choose: Choose, plain: PlainDay, context: Context, sites: Sites, meter: Meter, initial: np.ndarray | None
) -> Member:
    """One search chooses whom to serve, and the plain one orders those: route by route, or a large fleet as a whole."""
    if not takes_turns(plain):
        return choose(meter, initial)
    customers, vehicles = len(plain.everyone), plain.whole.fleet.vehicles
    is_large = customers > NEVER_WHOLE
    share = MOST_ORDERING if is_large else min(MOST_ORDERING, ORDERING_BY_LENGTH * customers / vehicles)
    parts = np.insert(np.multiply(CHOOSING, 1 - share), [1, 2], np.multiply(ORDERING, share)).tolist()
    turns = (Meter(meter.until(until, since)) for since, until in pairwise([0.0, *accumulate(parts)]))
    best = choose(next(turns), initial)
    for _ in ORDERING:
        order, served, turn = best.order, served_by(best.order), next(turns)
        if len(served) and not context.run.should_stop():
            order = _search(search_plain if is_large else _each_route, plain, context, sites, served, turn, order).order
        best = min(best, choose(next(turns), order), key=lambda member: member.totals)
    return best


def _with_prizes(search: Search, meter: Meter, initial: np.ndarray | None) -> np.ndarray:
    return FleetEvolution(search).evolve(meter, initial)


def _each_route(search: Search, meter: Meter, initial: np.ndarray | None) -> np.ndarray:
    assert initial is not None
    return order_each(search, initial, meter.effort)


def _search(
    strategy: Strategy,
    plain: PlainDay,
    context: Context,
    sites: Sites,
    served: np.ndarray | None,
    meter: Meter,
    initial: np.ndarray | None,
) -> Member:
    """A short search may end overloaded. That counts as the same share of the cost as it is of all the demand."""
    customers = plain.everyone if served is None else served
    scaled, lift = plain.problem(sites, served), partial(plain.day_order, sites, customers)
    start = None if initial is None else plain.plain_order(customers, initial)
    order = strategy(Search(**vars(context), scaled=scaled).below(scaled, lift), meter, start)
    excess = scaled.overload(order) / max(1, int(scaled.fleet.demand.sum()))
    return Member((scaled.fleet_cost(order) * (1 + excess),), lift(order))
