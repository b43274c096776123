"""What a sum in floating point proves about exact costs. docs/proofs.md has the argument."""

import math
from dataclasses import dataclass

from minlat.engine.units import exact_scales
from minlat.model.numbers import tidy_number
from minlat.model.problem import Problem

ROUNDOFF = 2.0**-53  # the most by which one operation is off, as a share of its result
LAST_DIGIT = 1e-12  # of a fractional cost: it is stated to 13 digits, and decimals are read to 14
TOLERANCE = 1e-10  # fractional costs that differ by less than this share count as equal
NEARLY = 1 - 2.0**-10  # of a step


def margin(stops: int, cost: float, others: float) -> float:
    """More than the error of any sum along a plan of this cost. `others` is the size of the terms that are no costs."""
    return (12 * stops + 64) * ROUNDOFF * (abs(cost) + others) + LAST_DIGIT * abs(cost)


@dataclass(frozen=True)
class Precision:
    steps: float  # in a unit of cost: every cost is a whole number of them. Infinite if costs are fractions

    def goal(self, cost: float) -> float:
        """The least bound that shows no plan to be cheaper than this."""
        return cost - (NEARLY / self.steps if self._counts_steps(cost) else TOLERANCE * cost)

    def stated(self, bound: float) -> float:
        """A bound from which its margin was taken, raised to the next cost that there can be."""
        if not self._counts_steps(bound := max(0.0, float(bound))):
            return tidy_number(bound)
        steps = math.ceil(bound * self.steps)
        return steps if self.steps == 1 else tidy_number(steps / self.steps)

    def _counts_steps(self, cost: float) -> bool:
        return self.steps == 1 or (self.steps < math.inf and cost * self.steps * TOLERANCE < NEARLY)


def precision_of(problem: Problem) -> Precision:
    return Precision(math.prod(exact_scales(problem, problem.weights)))
