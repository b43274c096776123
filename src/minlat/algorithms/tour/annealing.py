"""Annealing over kicks."""

import math

from minlat.algorithms.cooling import cooling
from minlat.algorithms.effort import Meter
from minlat.algorithms.search import Search
from minlat.engine.dense import DenseProblem
from minlat.engine.totals import mean_arc_cost
from minlat.engine.tour.candidates import Candidates
from minlat.engine.tour.descent import WORK
from minlat.engine.tour.kicks import ANYWHERE, Annealing, run_kicks

MOST_KICKS_PER_CALL = 250  # some milliseconds: longer calls need the GIL less often, but overshoot the time
LEAST_STEPS = 15  # of temperature
PREVIEW_EVERY = 2_000  # kicks, unless there is a target to watch for


def anneal(
    search: Search, dense: DenseProblem, near: Candidates, state: Annealing, meter: Meter, hot: float, cold: float
) -> None:
    """Cool from the temperature `hot` to `cold`, in units of an arc's cost. Any thread may do this."""
    kicks = int(min(MOST_KICKS_PER_CALL, 1 + meter.effort.expected_kicks() / LEAST_STEPS))
    unit, previewed, kicks_since, meter.work = math.inf, math.inf, 0, int(state.work.tally[WORK])
    for heat in cooling(search.run, meter, hot, cold):
        # The start may hold a prohibitive arc.
        unit = min(unit, mean_arc_cost(state.current, search.scaled.usual_arc))
        cost = run_kicks(dense, near, state, kicks, unit * heat, ANYWHERE)
        meter.work, kicks_since = int(state.work.tally[WORK]), kicks_since + kicks
        if cost < previewed and (search.run.target is not None or kicks_since >= PREVIEW_EVERY):
            previewed, kicks_since = cost, 0
            if search.preview(state.best):
                return
