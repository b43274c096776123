"""Annealing over a day's steps, for one aim at a time."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from minlat.algorithms.cooling import Heat, cooling
from minlat.algorithms.effort import WORK_PER_KICK, Effort, Meter
from minlat.algorithms.evolution import Member, Outcome
from minlat.algorithms.search import Context
from minlat.engine.day.steps import (
    BEST,
    GOAL,
    DayAnnealing,
    make_day_annealing,
    put_in,
    run_steps,
    start_from,
    write_best,
)
from minlat.engine.day.tables import BACKLOG, COST, DayTables

MOST_WORK_PER_CALL, LEAST_CALLS = 100_000, 20
PLACED_PER_CALL = 500
# A preview goes through the scheduler, so it comes after so many calls, and one more for every few stops: 2% of a run.
PREVIEW_EVERY, STOPS_PER_CALL = 30, 3
WATCHFUL = 10  # times as often if there is a target


class Prices(NamedTuple):
    """What the search charges for a unit at each level: of the urgency that is left out, and of lateness."""

    urgent: float
    missed: float
    late: float
    backlog: float


Goal = tuple[float, ...]  # by level


class Aim(NamedTuple):
    """`goal` is what to get down to. With a `rate`, prices adapt until that holds."""

    prices: Prices
    goal: Goal
    rate: float = 0.0
    ends_at_goal: bool = False


@dataclass(frozen=True)
class DayOutcome(Outcome):
    prices: Prices  # as the search left them


class Annealer:
    """Any number of threads may anneal at once. `unit` is the cost in which temperatures are stated."""

    def __init__(self, context: Context, tables: DayTables, unit: float) -> None:
        self.context, self.tables, self.unit = context, tables, unit
        self.everyone = np.arange(1, len(tables.near))
        self.dearest = dearest_prices(tables)
        self._own = threading.local()

    def anneal(
        self,
        start: np.ndarray,
        aim: Aim,
        focus: np.ndarray,
        heat: Heat,
        turn: Callable[[], Effort],
        rng: np.ndarray,
    ) -> DayOutcome:
        """Complete the fleet's tour `start`, and cool it round `focus`."""
        context, tables, state, meter = self.context, self.tables, self._state(), Meter(turn())
        self._begin(state, start, rng, context.run.should_stop)
        state.draft.prices[:], state.totals[GOAL] = aim.prices, (*aim.goal, 0)
        work = int(min(MOST_WORK_PER_CALL, 1 + meter.effort.expected_kicks() * WORK_PER_KICK / LEAST_CALLS))
        previewed: tuple[float, ...] = (math.inf,)
        every = PREVIEW_EVERY + len(self.everyone) // STOPS_PER_CALL
        every //= 1 if context.run.target is None else WATCHFUL
        for call, temperature in enumerate(cooling(context.run, meter, *heat), 1):
            if aim.ends_at_goal and _best_totals(state)[:COST] <= aim.goal:
                break
            run_steps(tables, state, work, self.unit * temperature, aim.rate, focus)
            meter.work, totals = int(state.work[0]), _best_totals(state)
            if totals < previewed and call % every == 0:
                previewed = totals
                if context.preview(self._best(state).order):
                    break
        return DayOutcome(self._best(state), int(state.work[0]), Prices(*state.draft.prices.tolist()))

    def completed(self, start: np.ndarray, rng: np.ndarray) -> Member:
        """With all the stops put in that fit, even if the time is up."""
        self._begin(state := self._state(), start, rng, self.context.run.show_progress)
        return self._best(state)

    def _begin(self, state: DayAnnealing, start: np.ndarray, rng: np.ndarray, gives_up: Callable[[], object]) -> None:
        """What `start` lacks is put in, the gravest and most pressed first. It goes in parts, so Ctrl-C is heard."""
        state.rng[:], state.draft.prices[:] = rng, self.dearest
        start_from(self.tables, state, start)
        stops, lacking = self.tables.stops, np.setdiff1d(self.everyone, start)
        closes = np.where(stops["deadline"] < np.inf, stops["deadline"], stops["due"])
        lacking = lacking[np.argsort((closes - stops["opens"])[lacking], kind="stable")]
        levels = (lacking[self.tables.levels[lacking] == level] for level in range(COST))
        parts = (
            nodes[low : low + PLACED_PER_CALL] for nodes in levels for low in range(0, len(nodes), PLACED_PER_CALL)
        )
        for count, part in enumerate(parts):
            if count == 0 or not gives_up():
                put_in(self.tables, state, part)

    def _best(self, state: DayAnnealing) -> Member:
        order = np.zeros(len(self.tables.stops), np.int64)
        return Member(_best_totals(state), order[: write_best(self.tables, state.best, order)])

    def _state(self) -> DayAnnealing:
        if not hasattr(self._own, "state"):
            self._own.state = make_day_annealing(self.tables)
        return self._own.state


def dearest_prices(tables: DayTables) -> Prices:
    """At which the search keeps to the ranking: each level outweighs those after it."""
    stops = tables.stops[(tables.levels == BACKLOG) & (tables.stops["urgency"] > 0)]
    if not len(stops):
        return Prices(1e27, 1e15, 2.0**16, 0.0)
    ends, weight = tables.placings["until"], tables.stops["weight"].sum() + tables.driving
    longest = ends.max() if ends.max() < np.inf else tables.stops["opens"].max() + tables.stops["service"].sum()
    backlog = ((weight * longest - np.minimum(stops["penalty"], 0)) / stops["urgency"]).max().item() + 1
    late = 2.0**16 * backlog * stops["urgency"].max().item() / (longest + 1)
    return Prices(1e36, 1e28, max(late, 2.0**16), backlog)


def _best_totals(state: DayAnnealing) -> tuple[float, ...]:
    return tuple(state.totals[BEST].tolist())
