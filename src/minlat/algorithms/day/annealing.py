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
    NOW,
    DayAnnealing,
    make_day_annealing,
    put_in,
    run_steps,
    start_from,
    write_best,
)
from minlat.engine.day.tables import BACKLOG, COST, DayTables

MOST_WORK_PER_CALL, LEAST_CALLS = 100_000, 8
PLACED_PER_CALL = 500
# A preview goes through the scheduler, so it comes after so many calls, and one more for every few stops: 2% of a run.
PREVIEW_EVERY, STOPS_PER_CALL = 30, 3
STEERING, REIN = 1.15, 3.0  # the factor by which a budget moves the weight of driving in a call, and at most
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

    def is_met(self, totals: tuple[float, ...]) -> bool:
        return self.ends_at_goal and totals[:COST] <= self.goal


class Group(NamedTuple):
    """Some of a plan's routes. In its tour the others are empty."""

    order: np.ndarray
    has_vehicle: np.ndarray
    is_present: np.ndarray  # by customer: those of its routes, and any that are left out and that it may serve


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
        work = _work_per_call(meter)
        previewed: tuple[float, ...] = (math.inf,)
        every = PREVIEW_EVERY + len(self.everyone) // STOPS_PER_CALL
        every //= 1 if context.run.target is None else WATCHFUL
        for call, temperature in enumerate(cooling(context.run, meter, *heat), 1):
            if aim.is_met(_best_totals(state)):
                break
            run_steps(tables, state, work, self.unit * temperature, aim.rate, focus)
            meter.work, totals = int(state.work[0]), _best_totals(state)
            if totals < previewed and call % every == 0:
                previewed = totals
                if context.preview(self._best(state).order):
                    break
        return self._outcome(state)

    def visit(self, group: Group, aim: Aim, heat: Heat, turn: Callable[[], Effort], rng: np.ndarray) -> DayOutcome:
        """Cool one group's routes. Its outcome is where that ends, unless the plan is then worse before the cost."""
        state, meter, focus = self._state(), Meter(turn()), 1 + np.flatnonzero(group.is_present[1:])
        tables = self.tables._replace(suits=self.tables.suits * group.has_vehicle)
        state.rng[:], state.draft.prices[:], state.is_absent[:] = rng, aim.prices, ~group.is_present
        start_from(tables, state, group.order)
        state.is_absent[:], state.totals[GOAL] = False, state.totals[BEST]
        work = 1 + _work_per_call(meter) // 4  # the other cores wait for its last call
        for temperature in cooling(self.context.run, meter, *heat) if len(focus) else ():
            run_steps(tables, state, work, self.unit * temperature, aim.rate, focus)
            meter.work = int(state.work[0])
        if state.totals[NOW, :COST].tolist() <= state.totals[BEST, :COST].tolist():
            state.totals[BEST, COST] = np.inf
            put_in(tables, state, self.everyone[:0])  # which notes the current plan as the best
        return self._outcome(state)

    def spend(
        self, start: np.ndarray, aim: Aim, spare: float, weight: float, heat: Heat, effort: Effort, rng: np.ndarray
    ) -> DayOutcome:
        """The least driving for at most `spare` more cost. That cost lacks this much of the driving's `weight`.

        The weight rises while the plan is within the budget and falls while it is not, to keep it at the edge.
        """
        tables, state, meter = self.tables, self._state(), Meter(effort)
        state.rng[:], state.draft.prices[:], state.totals[GOAL] = rng, aim.prices, (*aim.goal, 0)
        start_from(tables, state, start)
        budget, work = state.budget[0], 1 + _work_per_call(meter) // 8
        budget["most"], budget["weight"] = state.totals[NOW, COST] - weight * budget["driven"] + spare, weight
        for temperature in cooling(self.context.run, meter, *heat):
            run_steps(tables, state, work, self.unit * temperature, aim.rate, self.everyone)
            meter.work, old = int(state.work[0]), float(budget["weight"])
            is_over = state.totals[NOW, COST] - old * budget["driven"] > budget["most"]
            budget["weight"] = new = min(max(old * STEERING ** (-1 if is_over else 1), weight / REIN), weight * REIN)
            tables = tables._replace(driving=self.tables.driving + (new - weight))
            state.totals[NOW, COST] += (new - old) * budget["driven"]
            for side in (state.draft.current, state.draft.trial):
                side.routes["cost"] += (new - old) * side.routes["driven"]
        return self._outcome(state)

    def timed(self, order: np.ndarray) -> tuple[Member, np.ndarray]:
        """A plan that breaks no rule, as it is; and its visits."""
        start_from(self.tables, state := self._state(), order)
        return Member(_best_totals(state), order), state.draft.current.visits.copy()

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

    def _outcome(self, state: DayAnnealing) -> DayOutcome:
        return DayOutcome(self._best(state), int(state.work[0]), Prices(*state.draft.prices.tolist()))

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
    least_late = 2.0**16 * (1 + tables.driving)
    if not len(stops):
        return Prices(1e27, 1e15 * (1 + tables.driving), least_late, 0.0)
    ends, weight = tables.placings["until"], tables.stops["weight"].sum() + tables.driving
    longest = ends.max() if ends.max() < np.inf else tables.stops["opens"].max() + tables.stops["service"].sum()
    backlog = ((weight * longest - np.minimum(stops["penalty"], 0)) / stops["urgency"]).max().item() + 1
    late = 2.0**16 * backlog * stops["urgency"].max().item() / (longest + 1)
    return Prices(1e36, 1e28, max(late, least_late), backlog)


def mean_prices(*prices: Prices) -> Prices:
    return Prices(*(math.prod(each) ** (1 / len(each)) for each in zip(*prices, strict=True)))


def _work_per_call(meter: Meter) -> int:
    return int(min(MOST_WORK_PER_CALL, 1 + meter.effort.expected_kicks() * WORK_PER_KICK / LEAST_CALLS))


def _best_totals(state: DayAnnealing) -> tuple[float, ...]:
    return tuple(state.totals[BEST].tolist())
