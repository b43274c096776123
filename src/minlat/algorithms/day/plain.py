"""The search of a day that is a plain problem but for its depots."""

from dataclasses import replace
from functools import partial

import numpy as np

from minlat.algorithms.effort import Meter
from minlat.algorithms.evolution import Member
from minlat.algorithms.memetic import search_plain
from minlat.algorithms.search import Context, Search
from minlat.engine.day.plain import PlainDay
from minlat.engine.day.siting import Sites

TRIAL = 0.1  # of the effort, to find out whether the loads fit at all


def search_plain_day(
    plain: PlainDay, context: Context, sites: Sites, meter: Meter, initial: np.ndarray | None
) -> Member:
    """A short search may end overloaded. That counts as the same share of the cost as it is of all the demand."""
    scaled, lift = plain.problem(sites), partial(plain.day_order, sites)
    start = None if initial is None else plain.plain_order(initial, scaled.fleet.vehicles)
    is_whole = start is not None and len(start) == scaled.end + scaled.fleet.vehicles
    order = search_plain(Search(**vars(context), scaled=scaled).below(scaled, lift), meter, start if is_whole else None)
    excess = scaled.overload(order) / max(1, int(scaled.fleet.demand.sum()))
    return Member((scaled.fleet_cost(order) * (1 + excess),), lift(order))


def tried_packing(plain: PlainDay, context: Context, meter: Meter) -> np.ndarray | None:
    """A tour of the day that overloads no vehicle, if a short search finds one."""
    sites = tuple(plain.sites[: plain.day.day.open_depots].tolist())
    found = search_plain_day(plain, replace(context, lift=None), sites, Meter(meter.until(TRIAL, 0.0)), None).order
    return None if plain.whole.overload(plain.plain_order(found, plain.whole.fleet.vehicles)) else found
