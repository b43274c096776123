"""The boundary: from a Problem to whole numbers, scaled so that the worst cost fits in int64."""

import math
from dataclasses import replace

import numpy as np

from minlat.engine.scaled import NOWHERE, REQUIRED, Fleet, ScaledProblem
from minlat.engine.units import Budget, Units, power_of_two, whole
from minlat.model.loads import LOAD_TOLERANCE
from minlat.model.problem import Problem
from minlat.model.soundness import LARGEST_COST
from minlat.model.spread import Spread, spread_of, spread_of_legs
from minlat.model.travel import MatrixTravel

FULL_LOAD = 2**40  # what the capacity becomes, if demands are fractions
PRIZE_STEPS = 2.0**20  # in a unit of cost, since a penalty may be a fraction where times and weights are whole
SPARE_ROOM = 2.0**12  # how much of int64 fractional numbers leave to prohibitive arcs, and again to breaking ties


def nodes_of(problem: Problem) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each node's row, weight and service time, in the user's own numbers.

    The last node is the fixed end, the depot's copy in a circuit, or else free to reach and weightless.
    """
    depot, end = problem.rows.depot, problem.rows.end
    rows = np.concatenate([[depot], problem.rows.free(), [depot if end is None else end]])
    weight, service = problem.weights[rows], problem.service[rows]
    weight[0] = 0
    if end is None:
        # With the depot's dwell, the end is reached at its true time, so no constant depends on the vehicles in use.
        weight[-1], service[-1] = 0, service[0]
        rows[-1] = NOWHERE if problem.objective == "path" else depot
    weight[-1] += problem.is_circuit
    return rows, weight, service


def scale_problem(
    problem: Problem, *, penalties: np.ndarray | None = None, known_cost: float | None = None
) -> ScaledProblem:
    """Its numbers may be rounded, so they guide a search and prove nothing.

    Stops of zero weight cost nothing in any order. So the last node then gets a slight weight, that they may still be
    visited briskly and by legs that exist.

    `penalties` has one for each row, which is infinite for a required stop. They need every weight to be above zero.
    With the `known_cost` of a plan, all that a cheaper one may have stays in proportion, however it blurs the rest.
    """
    travel, (rows, weight, service) = problem.travel, nodes_of(problem)
    free_end, real_rows = rows[-1] == NOWHERE, np.where(rows == NOWHERE, rows[0], rows)
    fleet = _fleet(problem, real_rows)
    has_ties = not weight[-1] and not weight[1 : -1 if free_end else None].all()
    owed = 0.0 if penalties is None else float(penalties[penalties < math.inf].sum())
    budget = Budget(problem, weight, SPARE_ROOM ** (has_ties + (travel.blocked is not None)), owed)
    legs, weights = spread_of_legs(travel), spread_of(weight)
    legs = replace(legs, largest=max(legs.largest, float(problem.service.max())))
    time, _, duration, room = units = budget.units(legs, weights) if known_cost is None else budget.up_to(known_cost)
    usual_arc = _usual_arc(units, legs, weights, weight) if known_cost is None else math.inf
    longest_true = -1 if units.weight.shrink > 1 or service.max() > time.kept else time.kept * time.scale
    weight, dwell, factor = units.weight.whole(weight), time.whole(service) // 2, 1
    if has_ties and room >= 2:
        # Past the longest duration, the tie-break can never outweigh a real difference.
        factor = int(min(duration * time.scale + 1, room / 2 if travel.blocked is None else room ** (1 / 3)))
        weight *= factor
        weight[-1] = 1
    if penalties is not None:
        factor = int(power_of_two(max(1.0, min(room, PRIZE_STEPS))))
        weight, unit = weight * factor, time.scale * units.weight.scale * factor
        fleet = fleet._replace(prize=_prizes(penalties[real_rows] * unit, weight * (dwell - dwell[0])))
    longest = int(float(time.squeezed(travel.longest).max()) * time.scale) + 1
    # As much as a whole tour can cost, where int64 has room for a tour made of nothing else.
    total = int(weight.sum()) or 1
    enough = int(duration * time.scale + 1) * total // int(weight[weight > 0].min(initial=total))
    prohibitive = max(longest + 1, min(enough, LARGEST_COST // (total * len(rows))))

    def between(origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        times = time.whole(travel.between(origins, destinations))
        if travel.blocked is not None:
            times[travel.blocked[origins, destinations]] = prohibitive
        if free_end:
            times[(origins == NOWHERE) | (destinations == NOWHERE)] = 0
        return times

    space = None if isinstance(travel, MatrixTravel) else travel.space[real_rows]
    outliers = {"usual_arc": usual_arc * factor, "longest_true": longest_true}
    return ScaledProblem(between, rows, dwell, weight, fleet, travel.symmetric, space, prohibitive, **outliers)


def _usual_arc(units: Units, legs: Spread, weights: Spread, weight: np.ndarray) -> float:
    leg, heaviest = legs.usual, weights.usual
    if (leg, heaviest) == (legs.largest, weights.largest):
        return math.inf
    waiting = units.weight.squeezed(np.minimum(weight, heaviest)).sum() * units.weight.scale
    return float(units.time.squeezed(np.array(leg)) * units.time.scale * waiting)


def _fleet(problem: Problem, rows: np.ndarray) -> Fleet:
    vehicles, demand = problem.usable_vehicles, problem.demands[rows]
    demand[[0, -1]] = 0
    if problem.capacity is None or problem.capacity >= demand.sum():
        return Fleet(vehicles, 0, np.zeros(len(rows), np.int64))
    if demand.dtype.kind == "i":
        return Fleet(vehicles, int(problem.capacity), demand)
    # Half of the scheduler's tolerance covers the rounding, and leaves the other half to spare.
    return Fleet(vehicles, int(FULL_LOAD * (1 + LOAD_TOLERANCE / 2)), whole(demand / problem.capacity, FULL_LOAD))


def _prizes(penalties: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """`shifts` is what the dwells add to each stop's cost if it is served."""
    is_optional = penalties < math.inf
    return np.where(is_optional, whole(np.where(is_optional, penalties, 0), 1) + shifts, REQUIRED)
