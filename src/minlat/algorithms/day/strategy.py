"""The default search for a working day. Its aims, in their order: stops served, lateness, backlog, cost, ties."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from minlat.algorithms.cooling import Heat
from minlat.algorithms.day.annealing import Aim, Annealer, Goal, Prices
from minlat.algorithms.day.evolution import FROZEN, HOT, DayEvolution
from minlat.algorithms.effort import Effort, Meter
from minlat.algorithms.evolution import Member
from minlat.algorithms.search import Context
from minlat.engine.day.hopeless import hopeless
from minlat.engine.day.scaling import STRANDED, ScaledDay
from minlat.engine.day.siting import at_open_depots
from minlat.engine.day.stops import DRIVING_TIE, WAIT_TIE
from minlat.engine.day.tables import BACKLOG, COST, LATE, MISSED, URGENT, DayTables
from minlat.engine.rng import make_rng
from minlat.model.spread import spread_of

PACKING, PUNCTUALITY, CLEARING = 0.4, 0.3, 0.5  # the most that each takes of the effort that is left
PACKING_HEAT = 3.0, 0.3
# While packing, the stops that are left out cost so many times the time that they need, and each at least so many
# typical legs. That is low enough to trade one for another.
ROOM_PRICE, LEAST_ROOM_PRICE = 4, 5
PACKING_LATENESS = 0.3  # typical legs, for a stop that is late by a shift. With none, a week's jobs land on any day
GRAVER = 30  # times as dear is a level while it is not the aim, but ranks before that
FIRST_PRICE = 100  # of a missed stop and of lateness, in units of the cost, until they have adapted
FAR_COST = 1_000  # units of the cost for each stop: more than ordinary legs give
FIRST_ROUND = 2.0  # kicks for each customer. Each round is twice as long as the last, since most days fit at once
LEAST_TIES, MOST_TIES = 0.01, 0.4  # of the effort, by how many customers do not wait at all
FINEST_REACH = 10  # stops. However long a route is, a delay reaches no more before a wait or near its end
SPENDING = 0.4  # of a child's heat, from which a plan is brought to the edge of a budget
COOLER_DRIVING = 0.42  # a move changes the driving by less than a leg
COOLER_PAIRS = 0.5  # by which share the search is colder where all jobs are paired
NEAREST = 4  # neighbours, the time to the furthest of which is a typical leg
ROUNDED_UP = 1 + 2.0**-20  # more than float32 adds to a time

Aiming = Callable[[Member], tuple[Annealer, Prices]]


class DaySearch:
    def __init__(self, context: Context, scaled: ScaledDay, tables: DayTables) -> None:
        self.context, self.scaled, self.tables = context, scaled, tables
        customers = self.tables.stops[1 : scaled.end]
        self.leg = _typical_leg(tables, scaled.legs.usual * scaled.time_scale)
        self.length = len(customers) / min(len(customers), self.tables.most_used)
        self.weight = _usual_mean(customers["late_weight"])
        self.for_cost = self._annealer(self.tables, self._unit(self.length))
        self.levels, self.is_hopeless = tables.levels[1 : scaled.end], hopeless(tables, scaled.one_of_each_kind)
        by_level = [customers["urgency"] * (self.levels == level) for level in range(COST)]
        self.urgency = [float(each.sum() / max(1, np.count_nonzero(each))) or 1.0 for each in by_level]  # of one stop
        self.hopeless = [float(each[self.is_hopeless].sum()) for each in by_level]

    def search(self, meter: Meter, initial: np.ndarray | None) -> Member:
        best, spent = self._scored(at_open_depots(self.scaled, self.tables, initial)), 0.0
        if best.totals[:LATE] > (goal := tuple(self.hopeless[:LATE])):
            best, spent = self._down_to((*goal, math.inf, math.inf), self._for_packing, best, meter, 0.0, PACKING)
        if best.totals[LATE] > 0:
            goal, until = (*best.totals[:LATE], 0.0, math.inf), spent + (1 - spent) * PUNCTUALITY
            best, spent = self._down_to(goal, self._for_punctuality, best, meter, spent, until)
        if best.totals[BACKLOG] > self.hopeless[BACKLOG]:
            goal, until = (*best.totals[:BACKLOG], self.hopeless[BACKLOG]), spent + (1 - spent) * CLEARING
            best, spent = self._down_to(goal, self._for_clearing, best, meter, spent, until)
        until = 1 - (1 - spent) * self._share_of_ties(best)
        evolution = self._evolution(best)
        evolution.evolve(Meter(meter.until(until, spent)), None if initial is None else best.order)
        return self._with_ties_broken(evolution.best, meter.until(1.0, until))

    def cheapened(self, start: np.ndarray, effort: Effort) -> Member:
        """Only the search for the cost, from a plan that has been through the rest."""
        evolution = self._evolution(self.for_cost.timed(at_open_depots(self.scaled, self.tables, start))[0])
        evolution.evolve(Meter(effort), evolution.best.order)
        return evolution.best

    def within_budget(self, start: np.ndarray, spare: float, weight: float, effort: Effort) -> Member:
        """From such a plan, as `Annealer.spend`."""
        evolution = self._evolution(self.for_cost.timed(at_open_depots(self.scaled, self.tables, start))[0])
        heat, rng = (
            (SPENDING * evolution.schedule.warm, evolution.schedule.polishing[1]),
            make_rng(self.context.generator),
        )
        outcome = self.for_cost.spend(evolution.best.order, evolution.aim, spare, weight, heat, effort, rng)
        self.context.count_work(outcome.work)
        return outcome.best

    def _evolution(self, best: Member) -> DayEvolution:
        fineness = self._unit(min(self.length, FINEST_REACH)) / self.for_cost.unit
        late = FIRST_PRICE * (1 + self.tables.driving / (self.weight or 1))
        prices = self._prices(self._first_price(best), late, self._first_price(best))
        return DayEvolution(self.scaled, self.for_cost, best, prices, fineness)

    def _down_to(
        self, goal: Goal, aimed: Aiming, best: Member, meter: Meter, since: float, until: float
    ) -> tuple[Member, float]:
        """Anneal in longer and longer rounds until the goal is met. Also returns the share of the effort then spent."""
        kicks = meter.effort.expected_kicks()
        share = (until - since) / 2 ** max(
            0, int(math.log2(1 + (until - since) * kicks / FIRST_ROUND / self.scaled.end))
        )
        first = since
        while since < until and best.totals[:COST] > goal and not self.context.run.should_stop():
            end, (annealer, prices) = min(until, first + share), aimed(best)
            aim = Aim(prices, goal, ends_at_goal=True)
            found = self._annealed(annealer, best.order, aim, PACKING_HEAT, meter.until(end, since))
            best = min(best, self._scored(found.order), key=lambda member: member.totals)
            since, share = end, 2 * share
        return best, since

    def _first_price(self, plan: Member) -> float:
        """Of a missed stop. One that is far from all others would be dropped until the price had caught up with it."""
        legs, unit = self.scaled.legs, self.for_cost.unit
        has_far_stop = legs.usual < legs.largest and plan.totals[COST] > FAR_COST * self.scaled.end * unit
        return FIRST_PRICE * (plan.totals[COST] if has_far_stop else unit)

    def _prices(self, missed: float, late: float, backlog: float) -> Prices:
        """From those of a typical stop."""
        urgency, has_both = self.urgency, bool((self.levels == URGENT).any() and (self.levels == MISSED).any())
        urgent = missed * (GRAVER if has_both else 1) / urgency[URGENT]
        return Prices(urgent, missed / urgency[MISSED], late, backlog / urgency[BACKLOG])

    def _for_packing(self, plan: Member) -> tuple[Annealer, Prices]:
        """Least wait is a poor guide to fitting everything in. Least time spent is a good one."""
        price, stops = self._for_room(plan, URGENT, MISSED)
        late = PACKING_LATENESS * self.leg / (self.weight or 1) / self.scaled.day_length
        prices = self._prices(price * self.urgency[MISSED], late, 0.0)
        return self._for_time(stops, 1.0, self.leg), prices._replace(urgent=max(prices.urgent, price))

    def _for_punctuality(self, _: Member) -> tuple[Annealer, Prices]:
        """Over several days, a move changes the lateness by more than a leg."""
        stops, day = self.tables.stops.copy(), self.scaled.day_length
        weight = self.weight * (math.sqrt(day / self.leg) if day < math.inf else 1)
        unit = self.leg * weight
        stops["weight"], stops["penalty"] = 0, self._are_required(URGENT, MISSED) * 2.0**16 * unit
        return self._for_time(stops, weight / 2, unit), self._prices(unit, 1.0, 0.0)

    def _for_clearing(self, plan: Member) -> tuple[Annealer, Prices]:
        """Packing, of the backlog round all that ranks before it."""
        price, stops = self._for_room(plan, BACKLOG)
        stops["penalty"] += self._are_required(URGENT, MISSED) * 2.0**16 * self.leg
        prices = self._prices(GRAVER * self.leg, GRAVER / (self.weight or 1), 0.0)
        return self._for_time(stops, 1.0, self.leg), prices._replace(backlog=price)

    def _are_required(self, *levels: int) -> np.ndarray:
        return (self.tables.stops["urgency"] > 0) & np.isin(self.tables.levels, levels)

    def _for_room(self, plan: Member, *levels: int) -> tuple[float, np.ndarray]:
        """A price of urgency, and the stops with no cost of waiting.

        Urgencies differ a hundredfold in a backlog, so the price is set by the stops that are now at the margin.
        """
        stops, required = self.tables.stops.copy(), self._are_required(*levels)
        is_out = required.copy()
        is_out[plan.order[(plan.order > 0) & (plan.order < self.scaled.end)]] = False
        is_out[1 : self.scaled.end] &= ~self.is_hopeless
        out = stops[is_out if is_out.any() else required]
        price = ROOM_PRICE * float((out["service"] + self.leg).sum() / (out["urgency"].sum() or 1))
        least = np.maximum(LEAST_ROOM_PRICE * self.leg - price * stops["urgency"], 0)
        stops["weight"], stops["penalty"] = 0, required * least
        return price, stops

    def _for_time(self, stops: np.ndarray, driving: float, unit: float) -> Annealer:
        """What was stated in the day's own cost would be out of all proportion here."""
        vehicles = self.tables.vehicles.copy()
        vehicles["fee"] = unit * (vehicles["fee"] > 0)
        vehicles["idle"] *= vehicles["idle"] >= STRANDED
        return self._annealer(self.tables._replace(stops=stops, vehicles=vehicles, driving=driving), unit)

    def _unit(self, reach: float) -> float:
        """What a typical move costs, if a delay can reach so many stops."""
        weight = _usual_mean(self.tables.stops["weight"][1 : self.scaled.end]) * math.sqrt(reach)
        weight *= 1 - COOLER_PAIRS * self.scaled.paired
        return self.leg * (weight + COOLER_DRIVING * self.tables.driving + self.scaled.problem.is_circuit)

    def _share_of_ties(self, plan: Member) -> float:
        """Where few stops wait, or few weigh anything, many plans cost the same, unless driving has a cost."""
        free = 0 if self.tables.driving > DRIVING_TIE else self.scaled.share_without_cost(plan.order)
        return LEAST_TIES + (MOST_TIES - LEAST_TIES) * free**4

    def _with_ties_broken(self, best: Member, effort: Effort) -> Member:
        """At these temperatures the cost cannot rise, but first the plain wait can and then the driving."""
        weights, meter, aim = (
            self.tables.stops["late_weight"][1 : self.scaled.end],
            Meter(effort),
            Aim(self.for_cost.dearest, (0,) * COST),
        )
        ties = [WAIT_TIE] * (not weights.all()) + [DRIVING_TIE]
        for index, tie in enumerate(ties):
            unit = tie * self.leg / self.for_cost.unit
            share = meter.until((index + 1) / len(ties), index / len(ties))
            best = self._annealed(self.for_cost, best.order, aim, (unit * HOT, unit * FROZEN), share)
        return best

    def _scored(self, order: np.ndarray) -> Member:
        """With all the stops put in that fit."""
        found = self.for_cost.completed(order, make_rng(self.context.generator))
        self.context.offer(found.order)
        return found

    def _annealed(self, annealer: Annealer, start: np.ndarray, aim: Aim, heat: Heat, effort: Effort) -> Member:
        """The best of as many tries as there are cores to spare."""
        context, turn = self.context, partial(Meter(effort).until, 1.0, 0.0)
        rngs = [make_rng(context.generator) for _ in range(context.workers.at_no_cost)]
        tasks = (partial(annealer.anneal, start, aim, annealer.everyone, heat, turn, rng) for rng in rngs)
        outcomes = list(context.workers.outcomes(tasks))
        context.count_work(sum(outcome.work for outcome in outcomes))
        found = [outcome.best for outcome in outcomes]
        return min(found, key=lambda member: member.totals, default=Member((math.inf,) * (COST + 1), start))

    def _annealer(self, tables: DayTables, unit: float) -> Annealer:
        return Annealer(self.context, tables, unit)


def _typical_leg(tables: DayTables, usual: float) -> float:
    """Of those that are no outliers. Where stops share places, a part of the service time stands in."""
    sample = np.arange(1, len(tables.near), 1 + len(tables.near) // 200)
    times = np.sort(tables.onward[sample, 1:], axis=1)[:, 1 : 1 + NEAREST]
    typical = float(np.where(times <= usual * ROUNDED_UP, times, 0).max(axis=1, initial=0).mean())
    return max(typical, _usual_mean(tables.stops["service"][sample]) / 20) or 1.0


def _usual_mean(amounts: np.ndarray) -> float:
    return float(np.minimum(amounts, spread_of(amounts).usual).mean())
