"""The search of a day that is a plain problem but for its depots, and for the stops that it may leave out."""

import math
import os
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise

import numpy as np

from minlat.algorithms.day.strategy import DaySearch
from minlat.algorithms.effort import Meter
from minlat.algorithms.evolution import Member
from minlat.algorithms.fleet.strategy import has_long_routes, is_whole
from minlat.algorithms.memetic import search_plain
from minlat.algorithms.search import Context, Search
from minlat.engine.day.plain import PlainDay, served_by
from minlat.engine.day.siting import Sites

TRIAL = 0.1  # of the effort, to find out whether the loads fit at all
TURNS = eval(os.environ.get("TURNS", "(0.05, 0.1, 0.05, 0.15, 0.05, 0.5, 0.04, 0.05, 0.01)"))
FRESH = eval(os.environ.get("FRESH", "()"))


def is_enough(plain: PlainDay) -> bool:
    """Whether the plain search can do all the work. It leaves stops out only where it searches all routes at once."""
    fits = plain.prize is None or is_whole(len(plain.everyone), plain.whole.fleet.vehicles, math.inf)
    return plain.suffices and fits


def takes_turns(plain: PlainDay) -> bool:
    return has_long_routes(len(plain.everyone), plain.whole.fleet.vehicles)


def search_all(plain: PlainDay, context: Context, sites: Sites, meter: Meter, initial: np.ndarray | None) -> Member:
    """A short search may end overloaded. That counts as the same share of the cost as it is of all the demand."""
    is_usable = initial is not None and (plain.prize is not None or len(served_by(initial)) == len(plain.everyone))
    return _search(plain, context, sites, None, meter, initial if is_usable else None)


def tried_packing(plain: PlainDay, context: Context, meter: Meter) -> np.ndarray | None:
    """A tour of the day that overloads no vehicle, if a short search finds one."""
    sites = tuple(plain.sites[: plain.scaled.day.open_depots].tolist())
    found = search_all(plain, replace(context, lift=None), sites, Meter(meter.until(TRIAL, 0.0)), None).order
    return None if plain.whole.overload(plain.plain_order(plain.everyone, found)) else found


def search_by_turns(plain: PlainDay, day: DaySearch, sites: Sites, meter: Meter, initial: np.ndarray | None) -> Member:
    """The day's search chooses whom to serve, and the plain search orders those. They take turns."""
    (_, first), *turns = pairwise([0.0, *accumulate(TURNS)])
    best = day.search(Meter(meter.until(first, 0.0)), initial)
    if best.totals[0] > day.hopeless or not len(served_by(best.order)):
        return day.search(Meter(meter.until(1.0, first)), best.order)
    for number, (ordering, choosing) in enumerate(zip(turns[::2], turns[1::2], strict=True)):
        share = Meter(meter.until(ordering[1], ordering[0]))
        found = _search(plain, day.context, sites, served_by(best.order), share, None if number in FRESH else best.order)
        found = day.search(Meter(meter.until(choosing[1], choosing[0])), found.order)
        if os.environ.get("V"): print(number, best.totals[2], found.totals[2], len(served_by(found.order)))
        best = min(best, found, key=lambda member: member.totals)
    return best


def _search(
    plain: PlainDay, context: Context, sites: Sites, served: np.ndarray | None, meter: Meter, initial: np.ndarray | None
) -> Member:
    customers = plain.everyone if served is None else served
    scaled, lift = plain.problem(sites, served), partial(plain.day_order, sites, customers)
    start = None if initial is None else plain.plain_order(customers, initial)
    order = search_plain(Search(**vars(context), scaled=scaled).below(scaled, lift), meter, start)
    excess = scaled.overload(order) / max(1, int(scaled.fleet.demand.sum()))
    return Member((scaled.fleet_cost(order) * (1 + excess),), lift(order))
