"""The whole units in which a search counts times and weights: as fine as int64 allows for the worst cost."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from minlat.model.problem import Problem
from minlat.model.soundness import LARGEST_COST, MANY_POINTS
from minlat.model.spread import Spread
from minlat.model.travel import MetricTravel, decimal_scale

SHARP = 2.0**12  # units that a typical leg and a typical weight are to have, unless they are exact with fewer
BLURRED = 2.0**8  # with fewer, rounding would choose the route. So nothing is kept spare below this
# How many typical values the largest may come to. The first that leaves them sharp is taken, or else the last.
SPANS = tuple(2.0**power for power in range(44, 19, -2))
KEPT = 0.4, 0.8  # powers of the span: the least and the most, in typical values, that is kept as it is


@dataclass(frozen=True)
class Unit:
    """Values up to `kept` are multiplied by `scale`, and the largest are first divided by `shrink`.

    So outliers stay in proportion to each other and dwarf the rest, but leave that most of the digits. The values
    between the two keep only their order.
    """

    scale: float = 1
    kept: float = math.inf
    shrink: float = 1
    least: int = 0  # units, for a value above zero

    def squeezed(self, values: np.ndarray) -> np.ndarray:
        if self.shrink == 1:
            return values
        between = self.kept * (1 + np.log(np.clip(values / self.kept, 1, self.shrink)) / math.log(self.shrink))
        return np.maximum(np.minimum(values, between), values / self.shrink)

    def whole(self, values: np.ndarray) -> np.ndarray:
        units = whole(self.squeezed(values), self.scale)
        return np.maximum(units, self.least * (values > 0)) if self.least else units


class Units(NamedTuple):
    time: Unit
    weight: Unit
    duration: float  # no plan's routes take longer together, once squeezed
    room: float  # the factor by which the worst cost could still grow


@dataclass(frozen=True, eq=False)
class Budget:
    """What has to fit. `spare` is the factor to keep free, and `owed` the sum of the penalties."""

    problem: Problem
    weight: np.ndarray  # by node
    spare: float
    owed: float

    def units(self, legs: Spread, weights: Spread) -> Units:
        """By the longest leg and the heaviest stop, unless those would blur the typical ones."""
        units, exact = self._by_largest(Unit()), self._exact
        if not legs.is_wide and not weights.is_wide:
            return units
        for span in SPANS:
            is_sharp = all(
                unit.scale >= min(enough, SHARP / spread.typical)
                for unit, enough, spread in zip((units.time, units.weight), exact, (legs, weights), strict=True)
            )
            if is_sharp and units.room >= self.spare:
                break
            units = self._within(span, legs, weights)
        return units

    def up_to(self, cost: float) -> Units:
        """A leg that alone would cost the lightest stop more than this need not count in full."""
        lightest = float(self.weight[self.weight > 0].min(initial=1))
        return self._by_largest(Unit(kept=2 * cost / lightest or 1.0, shrink=math.inf))

    @cached_property
    def _halves(self) -> int:
        """A dwell is half of a service time."""
        return 2 if self.problem.service.any() else 1

    @cached_property
    def _exact(self) -> tuple[float, float]:
        times, weighs = exact_scales(self.problem, self.weight)
        return times * self._halves, weighs

    def _by_largest(self, time: Unit) -> Units:
        problem, (times, weighs) = self.problem, self._exact
        room = self._room(duration := longest_duration(problem, time), self.weight)
        if times * weighs > max(room, self._halves if len(problem.ids) <= MANY_POINTS else 0):
            longest = float(time.squeezed(problem.travel.longest + problem.service).max()) or 1.0
            times, weighs = _shared(room / self.spare, self._exact, longest, float(self.weight.max()) or 1.0)
        return Units(replace(time, scale=times), Unit(weighs), duration, room / (times * weighs))

    def _within(self, span: float, legs: Spread, weights: Spread) -> Units:
        time, weight, exact = _squeezing(legs, span), _squeezing(weights, span), self._exact
        duration = min(longest_duration(self.problem, time), _duration_by_centre(self.problem, time))
        room = self._room(duration, weight.squeezed(self.weight)) / 2  # half is for the weights that are rounded up
        needed = min(exact[0], BLURRED / legs.typical) * min(exact[1], BLURRED / weights.typical)
        share = max(room / self.spare, min(room, needed))
        times, weighs = _shared(share, exact, legs.typical, weights.typical, least_weight=1 / weights.typical)
        return Units(
            replace(time, scale=times), replace(weight, scale=weighs, least=1), duration, room / times / weighs
        )

    def _room(self, duration: float, weight: np.ndarray) -> float:
        return LARGEST_COST / (duration * (float(weight.sum()) or 1.0) + self.owed)


def exact_scales(problem: Problem, weight: np.ndarray) -> tuple[float, float]:
    """The least factors that make all times whole, and all weights. They may be infinite."""
    return max(problem.travel.decimal_scale, decimal_scale(problem.service)), decimal_scale(weight)


def longest_duration(problem: Problem, time: Unit = Unit()) -> float:
    return _for_fleet(problem, time.squeezed(problem.travel.longest) + time.squeezed(problem.service))


def whole(values: np.ndarray, scale: float) -> np.ndarray:
    if values.dtype.kind == "i" and 1 <= scale <= LARGEST_COST:
        return values if scale == 1 else values * int(scale)
    return np.rint(values * scale).astype(np.int64)


def power_of_two(at_most: float) -> float:
    return 2.0 ** math.floor(math.log2(min(at_most, 1e300)))


def _duration_by_centre(problem: Problem, time: Unit) -> float:
    """A far stop is far from all, but ends only two legs. No leg is over twice its further end's way to a centre."""
    if not isinstance(travel := problem.travel, MetricTravel):
        return math.inf
    centre = np.abs(travel.space - np.median(travel.space, axis=0)).sum(axis=1).argmin(keepdims=True)
    ways = travel.between(centre, np.arange(len(problem.ids))) + 2.0 * (
        travel.rounding != "none"
    )  # for what rounding took
    return _for_fleet(problem, 2 * time.squeezed(2 * ways) + time.squeezed(problem.service))


def _for_fleet(problem: Problem, legs: np.ndarray) -> float:
    return float(legs.sum() + (problem.usable_vehicles - 1) * legs[problem.rows.depot]) or 1.0


def _squeezing(spread: Spread, span: float) -> Unit:
    """The range in which values lose their proportions is laid where none lie, as far as may be."""
    if (shrink := spread.largest / spread.typical / span) <= 1:
        return Unit()
    least, most = (spread.typical * span**power for power in KEPT)
    return Unit(kept=min(max(spread.widest_gap / math.sqrt(shrink), least), most), shrink=shrink)


def _shared(
    room: float, exact: tuple[float, float], leg: float, weight: float, least_weight: float = 0
) -> tuple[float, float]:
    """Give this leg and this weight as many digits each, and what one does not need to the other."""
    time_scale, weight_scale = exact
    fair = max(least_weight, math.sqrt(room) * math.sqrt(leg) / math.sqrt(weight))
    if weight_scale > fair:
        weight_scale = min(weight_scale, power_of_two(max(fair, room / time_scale)))
    if time_scale * weight_scale > room:
        time_scale = power_of_two(room / weight_scale)
    return time_scale, weight_scale
