"""The boundary: from a Problem to whole numbers, scaled so that the worst cost fits in int64."""

import math

import numpy as np

from minlat.engine.scaled import NOWHERE, REQUIRED, Fleet, ScaledProblem
from minlat.model.problem import Problem, rows_of, travel_of, usable_vehicles
from minlat.model.soundness import LARGEST_COST, MANY_POINTS
from minlat.model.travel import MatrixTravel, decimal_scale
from minlat.model.vehicles import LOAD_TOLERANCE

FULL_LOAD = 2**40  # what the capacity becomes, if demands are fractions
PRIZE_STEPS = 2.0**20  # in a unit of cost, since a penalty may be a fraction where times and weights are whole
SPARE_ROOM = 2.0**12  # how much of int64 fractional numbers leave to prohibitive arcs, and again to breaking ties


def scale_problem(problem: Problem, *, break_ties: bool = True, penalties: np.ndarray | None = None) -> ScaledProblem:
    """The last node is the fixed end, the depot's copy in a circuit, or else free to reach and weightless.

    Stops of zero weight cost nothing in any order. With `break_ties` the last node gets a slight weight,
    so that they are still visited briskly and by legs that exist.

    `penalties` has one for each row, which is infinite for a required stop. They need every weight to be above zero.
    """
    travel, depot, end = travel_of(problem), rows_of(problem).depot, rows_of(problem).end
    rows = np.concatenate([[depot], rows_of(problem).free(), [depot if end is None else end]])
    free_end = end is None and problem.objective == "path"
    weight, service = problem.weights[rows], problem.service[rows]
    weight[0] = 0
    if end is None:
        # With the depot's dwell, the end is reached at its true time, so no constant depends on the vehicles in use.
        weight[-1], service[-1] = 0, service[0]
    weight[-1] += problem.objective == "circuit"
    has_ties = break_ties and not weight[-1] and not weight[1 : -1 if free_end else None].all()

    fleet, legs = _fleet(problem, rows), travel.longest + problem.service
    duration = float(legs.sum() + (fleet.vehicles - 1) * legs[depot]) or 1.0
    owed = 0.0 if penalties is None else float(penalties[penalties < math.inf].sum())
    room = LARGEST_COST / (duration * (float(weight.sum()) or 1.0) + owed)
    spare = SPARE_ROOM ** (has_ties + (break_ties and travel.blocked is not None))
    if not break_ties and not weight[1:-1].all():
        spare = len(rows)  # whoever breaks the ties needs room for the plain wait
    time_scale, weight_scale = _scales(problem, weight, room, spare)
    room /= time_scale * weight_scale
    weight, dwell = _whole(weight, weight_scale), _whole(service, time_scale) // 2
    if has_ties and room >= 2:
        # Past the longest duration, the tie-break can never outweigh a real difference.
        weight *= int(min(duration * time_scale + 1, room / 2 if travel.blocked is None else room ** (1 / 3)))
        weight[-1] = 1
    if penalties is not None:
        finer = int(_power_of_two(max(1.0, min(room, PRIZE_STEPS))))
        weight, unit = weight * finer, time_scale * weight_scale * finer
        fleet = fleet._replace(prize=_prizes(penalties[rows] * unit, weight * (dwell - dwell[0])))
    longest = int(float(travel.longest.max()) * time_scale) + 1
    # As much as a whole tour can cost, where int64 has room for a tour made of nothing else.
    total = int(weight.sum()) or 1
    enough = int(duration * time_scale + 1) * total // int(weight[weight > 0].min(initial=total))
    prohibitive = max(longest + 1, min(enough, LARGEST_COST // (total * len(rows))))

    def between(origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        times = _whole(travel.between(origins, destinations), time_scale)
        if travel.blocked is not None:
            times[travel.blocked[origins, destinations]] = prohibitive
        if free_end:
            times[(origins == NOWHERE) | (destinations == NOWHERE)] = 0
        return times

    space = None if isinstance(travel, MatrixTravel) else travel.space[rows]
    if free_end:
        rows[-1] = NOWHERE
    return ScaledProblem(between, rows, dwell, weight, fleet, travel.symmetric, space, prohibitive)


def _fleet(problem: Problem, rows: np.ndarray) -> Fleet:
    vehicles, demand = usable_vehicles(problem), problem.demands[rows]
    demand[[0, -1]] = 0
    if problem.capacity is None or problem.capacity >= demand.sum():
        return Fleet(vehicles, 0, np.zeros(len(rows), np.int64))
    if demand.dtype.kind == "i":
        return Fleet(vehicles, int(problem.capacity), demand)
    # Half of the scorer's tolerance covers the rounding, and leaves the other half to spare.
    return Fleet(vehicles, int(FULL_LOAD * (1 + LOAD_TOLERANCE / 2)), _whole(demand / problem.capacity, FULL_LOAD))


def _prizes(penalties: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """`shifts` is what the dwells add to each stop's cost if it is served."""
    is_optional = penalties < math.inf
    return np.where(is_optional, _whole(np.where(is_optional, penalties, 0), 1) + shifts, REQUIRED)


def _scales(problem: Problem, weight: np.ndarray, room: float, spare: float) -> tuple[float, float]:
    """Factors for times and weights whose product fits `room`: exact for decimals, else as fine as may be."""
    travel = travel_of(problem)
    halves = 2 if problem.service.any() else 1
    if isinstance(travel, MatrixTravel):
        time_scale = max(travel.decimal_scale, decimal_scale(problem.service)) * halves
    else:
        time_scale = decimal_scale(problem.service) * halves if travel.integral else math.inf
    weight_scale = decimal_scale(weight)
    if time_scale * weight_scale <= max(room, halves if len(problem.ids) <= MANY_POINTS else 0):
        return time_scale, weight_scale
    room /= spare
    # Give the longest leg and the heaviest stop as many digits each, and what one does not need to the other.
    longest, heaviest = float((travel.longest + problem.service).max()) or 1.0, float(weight.max()) or 1.0
    fair = math.sqrt(room) * math.sqrt(longest) / math.sqrt(heaviest)
    if weight_scale > fair:
        weight_scale = _power_of_two(max(fair, room / time_scale))
    if time_scale * weight_scale > room:
        time_scale = _power_of_two(room / weight_scale)
    return time_scale, weight_scale


def _power_of_two(at_most: float) -> float:
    return 2.0 ** math.floor(math.log2(min(at_most, 1e300)))


def _whole(values: np.ndarray, scale: float) -> np.ndarray:
    if values.dtype.kind == "i" and 1 <= scale <= LARGEST_COST:
        return values if scale == 1 else values * int(scale)
    return np.rint(values * scale).astype(np.int64)
