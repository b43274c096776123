"""Annealing over a fleet's steps."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from minlat.algorithms.cooling import Heat, cooling
from minlat.algorithms.effort import Effort, Meter
from minlat.algorithms.evolution import Member, Outcome
from minlat.algorithms.search import Search
from minlat.engine.dense import DenseProblem
from minlat.engine.fleet.routes import make_tables, mean_arc_cost
from minlat.engine.fleet.steps import FleetAnnealing, make_fleet_annealing, run_steps, start_from
from minlat.engine.scaled import Fleet

# Temperatures, in units of what an arc costs. HOT grows with the root of a route's length.
HOT, WARM, COLD, FROZEN = 0.07, 0.08, 0.015, 0.001
STEPS_PER_KICK, MOST_STEPS_PER_CALL, LEAST_CALLS = 7, 2_000, 10
PREVIEW_EVERY = 10  # calls, unless there is a target to watch for


@dataclass(frozen=True)
class FleetOutcome(Outcome):
    penalty: float  # for each unit of overload, as the search left it


class Annealer:
    """Anneals the routes of one problem. Any number of threads may do so at once."""

    def __init__(self, search: Search, dense: DenseProblem, fleet: Fleet) -> None:
        self.search, self.tables, self.vehicles = search, make_tables(dense, fleet), fleet.vehicles
        self.everyone = np.arange(1, len(dense.weight) - 1)
        self.first_penalty = (float(np.median(dense.travel[0])) * dense.weight.sum() + 1) / (fleet.demand.sum() + 1)
        self._own = threading.local()

    def anneal(
        self,
        start: np.ndarray,
        penalty: float,
        focus: np.ndarray,
        heat: Heat,
        turn: Callable[[], Effort],
        rng: np.ndarray,
    ) -> FleetOutcome:
        """Complete the fleet's tour `start`, and cool it round `focus`."""
        search, tables, state, meter = self.search, self.tables, self._state(), Meter(turn())
        state.rng[:], state.penalty[:] = rng, penalty
        start_from(tables, state, start)
        steps = int(min(MOST_STEPS_PER_CALL, 10 + meter.effort.expected_kicks() * STEPS_PER_KICK / LEAST_CALLS))
        unit, previewed = math.inf, math.inf
        for call, temperature in enumerate(cooling(search.run, meter, *heat), 1):
            # The start may hold a prohibitive arc.
            unit = min(unit, mean_arc_cost(tables, state.draft.current, search.scaled.usual_arc))
            run_steps(tables, state, steps, unit * temperature, focus)
            meter.work, (overload, cost) = int(state.work[0]), state.best_totals
            if not overload and cost < previewed and (search.run.target is not None or call % PREVIEW_EVERY == 0):
                previewed = cost
                if search.preview(self._best(state)):
                    break
        penalty = math.exp(np.log(state.penalty[:-1]).mean())
        best = Member(tuple(state.best_totals.tolist()), self._best(state).copy())
        return FleetOutcome(best, int(state.work[0]), penalty)

    def _best(self, state: FleetAnnealing) -> np.ndarray:
        return state.best[: 1 + (state.best == len(self.everyone) + 1).argmax()]

    def _state(self) -> FleetAnnealing:
        """Each thread keeps one: a new one for every child would take longer to touch than to use."""
        if not hasattr(self._own, "state"):
            self._own.state = make_fleet_annealing(self.tables, self.vehicles)
        return self._own.state
