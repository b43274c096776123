"""Annealing over kicks."""

import math

import numpy as np

from minlat.algorithms.cooling import cooling
from minlat.algorithms.effort import Meter
from minlat.algorithms.search import Search
from minlat.engine.instance import Instance
from minlat.engine.totals import mean_arc_cost
from minlat.engine.tour.candidates import Candidates
from minlat.engine.tour.descent import WORK
from minlat.engine.tour.kicks import Annealing, run_kicks

MOST_KICKS_PER_CALL = 250  # some milliseconds: longer calls need the GIL less often, but overshoot the time
LEAST_STEPS = 15  # of temperature
SIGHTING_EVERY = 2_000  # kicks, unless there is a target to watch for
ANYWHERE = np.zeros(0, np.int64)


def anneal(
    search: Search, instance: Instance, near: Candidates, state: Annealing, meter: Meter, hot: float, cold: float
) -> None:
    """Cool from the temperature `hot` to `cold`, in units of an arc's cost. Any thread may do this."""
    kicks = int(min(MOST_KICKS_PER_CALL, 1 + meter.effort.expected_kicks() / LEAST_STEPS))
    unit, sighted, unsighted_kicks, meter.work = math.inf, math.inf, 0, int(state.work.tally[WORK])
    for heat in cooling(search.run, meter, hot, cold):
        unit = min(unit, mean_arc_cost(state.current))  # the start may hold a prohibitive arc
        cost = run_kicks(instance, near, state, kicks, unit * heat, ANYWHERE)
        meter.work, unsighted_kicks = int(state.work.tally[WORK]), unsighted_kicks + kicks
        if cost < sighted and (search.run.target is not None or unsighted_kicks >= SIGHTING_EVERY):
            sighted, unsighted_kicks = cost, 0
            if search.sight(state.best):
                return
