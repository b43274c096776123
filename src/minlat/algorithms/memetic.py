"""`memetic`, the default search."""

import functools
from dataclasses import replace

import numpy as np

from minlat.algorithms.effort import Meter, effort_for
from minlat.algorithms.fleet.strategy import fleet_needs, search_fleet
from minlat.algorithms.method import Options, PlainMethod, rehearse, tiny_problem
from minlat.algorithms.run import Run
from minlat.algorithms.search import Context, Needs, Search
from minlat.algorithms.tour.rehearsal import rehearse_breeding, rehearse_kicks
from minlat.algorithms.tour.strategy import search_tour, tour_needs
from minlat.algorithms.trials import search_in_trials, trial_shares
from minlat.engine.coarsening import coarsen
from minlat.engine.processes import side_by_side
from minlat.engine.scaled import ScaledProblem
from minlat.engine.scaling import scale_problem
from minlat.model.problem import Problem
from minlat.model.rules import PLAIN

REHEARSED_KICKS = 400  # enough for a tiny problem to have a population


class Memetic(PlainMethod):
    honours = PLAIN

    def prepare(self, problem: Problem, options: Options) -> None:
        """The less effort a search has, the sooner it coarsens. So its needs are those of its shortest trial."""
        nodes = len(problem.ids)
        vehicles, effort = problem.usable_vehicles, effort_for(nodes, options.iterations, options.time_limit)
        if options.target is not None:
            effort *= min(trial_shares(nodes, effort, options.workers), default=1.0)
        effort = replace(effort, seconds=effort.seconds / 2)  # allows for what is spent before the search
        needs = fleet_needs(nodes - 1, vehicles, effort) if vehicles > 1 else tour_needs(nodes, effort)
        self.rehearse(needs, options.workers)

    def rehearse(self, needs: Needs, workers: int) -> None:
        jobs = [rehearse_breeding, rehearse_kicks] * needs.tour + [rehearse_fleet] * needs.fleet
        side_by_side(jobs, workers)
        if needs.tour:
            rehearse(self, fleet=False, iterations=REHEARSED_KICKS)
        if needs.coarsening:
            _rehearse_coarsening()

    def search(self, scaled: ScaledProblem, run: Run, options: Options) -> bool:
        initial = run.best

        def search(context: Context, meter: Meter) -> np.ndarray:
            return search_plain(Search(**vars(context), scaled=scaled), meter, initial)

        search_in_trials(search, scaled.end, options.iterations, run, options)
        return False


def search_plain(search: Search, meter: Meter, initial: np.ndarray | None) -> np.ndarray:
    return (search_tour if search.scaled.fleet.vehicles == 1 else search_fleet)(search, meter, initial)


def rehearse_fleet() -> None:
    rehearse(Memetic("memetic"), fleet=True, iterations=REHEARSED_KICKS)


@functools.cache
def _rehearse_coarsening() -> None:
    """It needs SciPy, which is slow to load."""
    coarsen(scale_problem(tiny_problem(fleet=False)), np.random.default_rng(0))
