"""Less driving for more cost. Driving is given a weight, which is moved until the plans use up what is allowed."""

import math
from collections.abc import Callable
from itertools import accumulate, pairwise

import numpy as np

from minlat.algorithms.day.strategy import DaySearch
from minlat.algorithms.effort import Effort, Meter
from minlat.algorithms.run import Run
from minlat.algorithms.search import Context
from minlat.algorithms.workers import Workers
from minlat.engine.day.scaling import ScaledDay
from minlat.engine.day.siting import Siting
from minlat.engine.day.tables import DayTables
from minlat.model.plan.schedule import schedule
from minlat.model.plan.score import Score, score_of_plan
from minlat.model.trade import Frontier

# Each allowance has a few short searches that find its weight, a long one, and some that spend what is left of it.
PROBES, MAIN, SPENDINGS = (0.04, 0.04, 0.06), 0.56, (0.15, 0.15)
FIRST_WEIGHT = 3.0  # times the root of the allowance, in units of the cheapest plan's cost for each unit of its driving
RESPONSE, WIDEST_STEP = (
    0.8,
    4.0,
)  # the weight moves by this power of what was allowed over what was used, at most so far
ONLY_DRIVING = 1e3  # times all the customers' weight: at that, the wait only breaks ties


def recording(scaled: ScaledDay, frontier: Frontier) -> Callable[[np.ndarray], Score]:
    """A run's `score`, which also hands each sound plan to the frontier."""

    def score(order: np.ndarray) -> Score:
        found = score_of_plan(plan := schedule(scaled.whole, orders := scaled.rows_in(order)))
        if not plan.violations:
            frontier.add(plan, before_cost(found, scaled), orders)
        return found

    return score


def before_cost(score: Score, scaled: ScaledDay) -> tuple[float, ...]:
    """The last of a replanning's shortfall is its cost with the fees."""
    return score.shortfall if scaled.past is None else score.shortfall[:-1]


def search_trade(
    scaled: ScaledDay, frontier: Frontier, allowances: list[float], run: Run, effort: Effort, workers: int, seed: int
) -> None:
    """The allowances share the effort. The run must be `recording`."""
    meter, count = Meter(effort), len(allowances)
    with Workers(run, workers) as pool:
        context = Context(run, pool, effort.kicks, np.random.default_rng(seed), lambda order: order)
        trader = _Trader(context, scaled, frontier)
        for index, allowance in enumerate(allowances):
            trader.search(allowance, Meter(meter.until((index + 1) / count, since=index / count)))


class _Trader:
    def __init__(self, context: Context, scaled: ScaledDay, frontier: Frontier) -> None:
        self.context, self.scaled, self.frontier, self.shortfall = context, scaled, frontier, frontier.shortfall
        self.tables, siting = scaled.tables(context.run.checkpoint), Siting(scaled)
        if siting.is_limited:
            self.tables = siting.restricted(self.tables, siting.around(scaled.order_of(frontier.points[0].orders)))
        self.scale = FIRST_WEIGHT  # as the last allowance left it

    def search(self, allowance: float, meter: Meter) -> None:
        frontier, run, cheapest = self.frontier, self.context.run, self.frontier.points[0]
        if run.should_stop() or not cheapest.driving or (allowance < math.inf and cheapest.cost <= 0):
            return
        if allowance == math.inf:
            weight = ONLY_DRIVING * float(self.scaled.problem.weights.sum() + self.scaled.problem.driving_weight + 1)
            day, start = self._at(weight)
            self.context.offer(day.search(meter, start).order)
            return
        unit, step = math.sqrt(allowance) * cheapest.cost / cheapest.driving, WIDEST_STEP
        for index, (since, until) in enumerate(pairwise([0.0, *accumulate([*PROBES, MAIN, *SPENDINGS])])):
            if run.should_stop():
                return
            weight, effort = self.scale * unit, meter.until(until, since)
            if frontier.shortfall < self.shortfall:  # a plan that serves more has outdated all others, and the budget
                self.shortfall, weight = frontier.shortfall, 0.0
            if weight and index > len(PROBES):
                self._spend(allowance, weight, effort)
                continue
            day, start = self._at(weight)
            run.offer(day.cheapened(start, effort).order)
            if weight:
                self.scale, step = self.scale * _factor(frontier, weight, allowance, step), step**0.7

    def _spend(self, allowance: float, weight: float, effort: Effort) -> None:
        """No one weight finds a plan that lies in a hollow of the frontier, or just at the budget."""
        scaled, start = self.scaled, self.frontier.within(allowance)
        spare = ((1 + allowance) * self.frontier.points[0].cost - start.cost) * scaled.time_scale * scaled.weight_scale
        day, order = self._at(weight)[0], scaled.order_of(start.orders)
        self.context.offer(day.within_budget(order, spare, weight * scaled.weight_scale, effort).order)

    def _at(self, weight: float) -> tuple[DaySearch, np.ndarray]:
        """The search at this weight of driving, and the best plan for it so far."""
        start = self.frontier.cheapest_at(weight)
        tables = _weighted(
            self.scaled, self.tables, weight, self.frontier.optional, start.cost + weight * start.driving
        )
        return DaySearch(self.context, self.scaled, tables), self.scaled.order_of(start.orders)


def _factor(frontier: Frontier, weight: float, allowance: float, step: float) -> float:
    least = frontier.points[0].cost
    used = frontier.cheapest_at(weight).cost - least
    return min(max((allowance * least / used) ** RESPONSE, 1 / step), step) if used > 0 else step


def _weighted(scaled: ScaledDay, tables: DayTables, weight: float, kept: set[int], whole_cost: float) -> DayTables:
    """No stop that is to be `kept` can save the whole cost. A vehicle that is under way still has to drive home."""
    stops, vehicles, extra = tables.stops.copy(), tables.vehicles.copy(), weight * scaled.weight_scale
    nodes = scaled.place_of[list(kept)]
    stops["penalty"][nodes[(nodes > 0) & (nodes < scaled.end)]] += whole_cost * scaled.time_scale * scaled.weight_scale
    ways = tables.placings[vehicles["placing"]]
    home = np.nan_to_num(tables.onward[vehicles["layer"] + ways["start"], ways["end"]], posinf=0)
    vehicles["idle"] += extra * home * vehicles["slowness"] * vehicles["has_left"]
    return tables._replace(stops=stops, vehicles=vehicles, driving=tables.driving + extra)
