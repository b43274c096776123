"""The boundary: from a working day to the kernels' tables, and from their orders back to a plan."""

import math
from functools import cached_property

import numpy as np

from minlat.engine.day.tables import PLACING, STOP, TAKEN_OVER, VEHICLE, DayTables
from minlat.engine.scaled import Checkpoint, depots_of, routes_of, tour_of
from minlat.engine.space import by_landmarks, cells
from minlat.engine.units import power_of_two
from minlat.model.loads import LOAD_TOLERANCE
from minlat.model.numbers import TIME_TOLERANCE
from minlat.model.plan.plan import Orders
from minlat.model.plan.schedule import schedule
from minlat.model.problem import Problem
from minlat.model.rules import PLAIN
from minlat.model.spread import Spread, spread_of_legs
from minlat.model.travel import BLOCK, decimal_scale

RANKS = 48  # of the customers near each one: enough to meet several routes
# Plain wait, and after it driving, cost this share of the lightest stop's wait. So they only break ties.
WAIT_TIE, DRIVING_TIE = 2.0**-20, 2.0**-32
# Two stops count as further apart by these shares of the time between their openings, and of any wait between them.
APART_IN_TIME, IDLE_BETWEEN = 0.05, 0.2
CELL = 16  # customers, whose times to any one place fill a line of the processor's cache
STOPS_PER_WEIGHT = 64  # missing this many more stops would count as the least step in weight
PROMISE = 1 / 16  # of a stop's urgency: of two that weigh the same, the one that an earlier plan served stays
LONGEST_LEG = 2.0**48  # once scaled. A longer one could cost more than the dearest price of missing its stop
STRANDED = 2.0**40  # the cost of a vehicle that cannot reach its end without one more stop


class ScaledDay:
    """Its tours are a fleet's, with a route for every shift. They lack the stops that are left out.

    Times are scaled so that decimals are whole, and weights so that the lightest is near 1. Of a day that has a past,
    they hold only what remains.
    """

    honours = PLAIN.union(  # the rules that its tables hold
        ("leaving_out", "windows", "skills", "assigned", "penalties", "released", "measures", "depots", "end"),
        ("opens", "until", "max_stops", "max_hours", "pause", "driving_weight", "allow_late", "past"),
    )

    def __init__(self, problem: Problem) -> None:
        self.whole, self.past, problem = problem, problem.past, problem.remaining
        self.problem, self.jobs, self.fleet, self.customers = problem, problem.jobs, problem.fleet, _in_cells(problem)
        self.end, self.vehicles = len(self.customers) + 1, len(self.fleet.shifts)
        self.rows = np.concatenate([[0], self.customers, problem.rows.bases])  # by place
        self.place_of = np.zeros(len(problem.ids), np.int64)
        self.place_of[self.rows[1:]] = np.arange(1, len(self.rows))
        self.is_free = np.isin(np.arange(self.vehicles), list(self.fleet.placings))

    def rows_in(self, order: np.ndarray) -> Orders:
        plan = self._ahead(order)
        if self._is_numbered:
            plan.sort(key=lambda rows: not len(rows))
        return plan if self.past is None else self.past.whole(plan)

    def order_of(self, plan: Orders) -> np.ndarray:
        plan = plan if self.past is None else self.past.ahead(plan)
        unused = [self.rows[:0]] * (self.vehicles - len(plan))
        routes = [self.fleet.split(index, rows) for index, rows in enumerate([*plan, *unused])]
        depots = np.array([0 if depot is None else self.fleet.depots.index(depot) for depot, _ in routes])
        return tour_of([self.place_of[rows] for _, rows in routes], self.end, depots)

    def _ahead(self, order: np.ndarray) -> Orders:
        routes = zip(routes_of(order), depots_of(order).tolist(), self.is_free, strict=True)
        return [
            np.append(self.fleet.depots[depot], self.rows[route]) if is_free and len(route) else self.rows[route]
            for route, depot, is_free in routes
        ]

    def fleet_cost(self, order: np.ndarray) -> int:
        """It would rank plans that have a fault, and a day's search makes none."""
        return 0

    @cached_property
    def legs(self) -> Spread:
        return spread_of_legs(self.problem.travel)

    @cached_property
    def kinds(self) -> np.ndarray:
        """By vehicle, a number that those share which could trade routes at no cost."""
        first, suits, underway = dict[object, int](), self._suitability[1], self.fleet.commitments.underway
        keys = (
            (self.fleet.alike[index], suits[:, index].tobytes(), underway.get(index)) for index in range(self.vehicles)
        )
        return np.array([first.setdefault(key, len(first)) for key in keys])

    @cached_property
    def one_of_each_kind(self) -> list[int]:
        """The first vehicle of each, in the order of the kinds."""
        return np.unique(self.kinds, return_index=True)[1].tolist()

    @cached_property
    def _is_numbered(self) -> bool:
        """Whether the vehicles are alike and have no names, so that those in use may as well be the first."""
        return self.past is None and not self.kinds.any() and self.fleet.is_numbered

    @cached_property
    def _suitability(self) -> tuple[np.ndarray, np.ndarray]:
        """By customer, its needs; and the table of `suits`. Stops that different vehicles keep have different needs."""
        (classes, suits), keepers = self.problem.suitability, self.fleet.commitments.keepers
        pairs = np.array([(classes[row], keepers.get(row, -1)) for row in self.customers.tolist()], np.int64)
        found, needs = np.unique(pairs.reshape(-1, 2), axis=0, return_inverse=True)
        is_taken_over = (found[:, 1:] >= 0) & (found[:, 1:] != np.arange(self.vehicles))
        return needs.ravel(), (suits[found[:, 0]] * np.where(is_taken_over, TAKEN_OVER, 1)).astype(np.uint8)

    def tables(self, checkpoint: Checkpoint) -> DayTables:
        problem, jobs, fleet = self.problem, self.jobs, self.fleet
        weights = problem.weights[self.customers]
        lightest = float(weights[weights > 0].min()) if weights.any() else 1.0
        weight_scale, time_scale = 2.0 ** -math.floor(math.log2(lightest)), self.time_scale
        onward = self._matrix(time_scale, checkpoint)
        is_symmetric = problem.travel.symmetric and problem.rows.end is None
        inward = onward if is_symmetric else np.ascontiguousarray(onward.T)
        stops, windows = self._stops(time_scale, weight_scale)
        # One more measure, so that there is a first. Whole demands need no tolerance.
        demands = np.zeros((len(stops), max(1, len(jobs.measures))))
        demands[1 : self.end, : len(jobs.measures)] = jobs.loads[self.customers]
        capacities = np.array([shift.capacity or (np.inf,) for shift in fleet.shifts], np.float64)
        capacities *= 1 + LOAD_TOLERANCE / 2 * (jobs.loads.dtype.kind == "f")
        stops["demand"], vehicles = demands[:, 0], np.zeros(self.vehicles, VEHICLE)
        for vehicle, shift, capacity in zip(vehicles, fleet.shifts, capacities[:, 0], strict=True):
            length, opens, closes = np.multiply(shift.pause or (0, np.inf, np.inf), time_scale)
            vehicle["capacity"], vehicle["most_stops"] = capacity, min(shift.max_stops, self.end)
            vehicle["pause"], vehicle["pause_opens"], vehicle["pause_closes"] = length, opens, _loosened(closes)
            vehicle["most_time"] = shift.max_hours * time_scale
            vehicle["is_timed_whole"] = shift.pause is not None or shift.max_hours < np.inf
        vehicles["fee"] = fleet.commitments.least_gain * time_scale * weight_scale
        for index, cost in fleet.commitments.underway.items():
            vehicles[index]["has_left"], vehicles[index]["idle"] = 1, min(cost * time_scale * weight_scale, STRANDED)
        placings, vehicles["placing"] = self._placings(time_scale)
        vehicles["is_free"] = self.is_free
        return DayTables(
            onward,
            inward,
            stops,
            windows,
            vehicles,
            placings,
            np.arange(len(fleet.depots) * self.is_free.any()),
            self._suitability[1],
            demands[:, 1:].copy(),
            capacities[:, 1:].copy(),
            _neighbours(onward, inward, stops[: self.end], checkpoint),
            problem.driving_weight * weight_scale + DRIVING_TIE,
            problem.vehicles,
        )

    def hopeless(self, tables: DayTables) -> np.ndarray:
        """By customer, whether no vehicle could serve it even with nothing else to do."""
        stops, is_possible = tables.stops[1 : self.end], np.zeros(self.end - 1, np.bool_)
        kinds = (each for each in self.one_of_each_kind if tables.vehicles["most_stops"][each])
        for vehicle, depot in (
            (each, depot) for each in kinds for depot in (tables.depots if self.is_free[each] else [0])
        ):
            start, end, leaves, until = tables.placings[tables.vehicles["placing"][vehicle] + depot]
            begin = np.maximum(leaves + tables.onward[start, 1 : self.end], stops["opens"])
            done = begin + stops["service"] + tables.inward[end, 1 : self.end]
            fits = (tables.suits[stops["needs"], vehicle] > 0) & (
                stops["demand"] <= tables.vehicles["capacity"][vehicle]
            )
            # A way by other stops may be quicker than the direct one, or the only one.
            is_possible |= fits & (((begin <= stops["deadline"]) & (done <= until)) | (done == np.inf))
        return ~is_possible

    def share_without_cost(self, order: np.ndarray) -> float:
        """Of the customers that are served: those that do not wait, or weigh nothing."""
        plan = schedule(self.problem, self._ahead(order))
        is_prompt = plan.timing.times().starts == [self.jobs.opening(row) for row in plan.visited.tolist()]
        return np.count_nonzero(is_prompt | (self.jobs.weights[plan.visited] == 0)) / max(1, len(plan.visited))

    @cached_property
    def time_scale(self) -> float:
        """A huge leg may lose its last digits, so that the others keep theirs."""
        exact, usual, largest = self.problem.travel.decimal_scale, self.legs.usual, self.legs.largest
        if exact * usual <= 2**24 and exact * largest <= LONGEST_LEG:
            return exact
        return power_of_two(min(2**16 / usual, LONGEST_LEG / largest))

    def _matrix(self, scale: float, checkpoint: Checkpoint) -> np.ndarray:
        """Rounded up, so that what is on time here is on time for the scheduler. Whole times up to 2**24 stay exact."""
        travel, rows = self.problem.travel, self.rows
        matrix, step = np.empty((len(rows), len(rows)), np.float32), max(1, BLOCK // len(rows))
        for low in range(0, len(rows), step):
            checkpoint()
            times = travel.between(rows[low : low + step, None], rows) * float(scale)
            block = matrix[low : low + step]
            block[:] = times
            block.view(np.int32)[...] += block < times * (1 - TIME_TOLERANCE / 4)  # the next float32 up
            if travel.blocked is not None:
                block[travel.blocked[rows[low : low + step, None], rows]] = np.inf
        if (last := self.problem.rows.end) is not None:
            matrix[self.place_of[last], 1 : self.end] = np.inf
        matrix[0] = matrix[:, 0] = 0
        return matrix

    def _stops(self, time_scale: float, weight_scale: float) -> tuple[np.ndarray, np.ndarray]:
        problem, jobs, rows = self.problem, self.jobs, self.customers
        stops, later = np.zeros(self.end + 2 * self.vehicles + 2, STOP), [(np.inf, np.inf)]
        stops["closes"] = stops["deadline"] = stops["due"] = np.inf
        customers, tails = stops[1 : self.end], stops[self.end + 1 : -2 : 2]
        weights, penalties = problem.weights[rows], np.array(jobs.penalties.of(rows.tolist()))
        customers["late_weight"], customers["needs"] = weights * weight_scale, self._suitability[0]
        customers["weight"] = weights * weight_scale + WAIT_TIE * (
            len(np.unique(np.append(weights, 0))) > 2 or not weights.all() or self._has_other_costs()
        )
        customers["service"] = problem.service[rows] * time_scale
        grid = min(decimal_scale(weights), 1e9 / (float(weights.max(initial=0)) or 1.0))
        owed = self.fleet.commitments
        urgency = np.rint(weights * grid) * STOPS_PER_WEIGHT + 1 + PROMISE * np.isin(rows, list(owed.promised))
        customers["urgency"], fees = (
            np.where(penalties == np.inf, urgency, 0),
            owed.least_gain * np.isin(rows, list(owed.keepers)),
        )
        customers["penalty"] = (np.where(penalties == np.inf, 0, penalties) + fees) * time_scale * weight_scale
        for stop, row in zip(customers, rows.tolist(), strict=True):
            if windows := [
                (max(0, opens) * time_scale, _loosened(closes * time_scale)) for opens, closes in jobs.windows[row]
            ]:
                if problem.allow_late:
                    stop["due"], windows[-1] = windows[-1][1], (windows[-1][0], np.inf)
                (stop["opens"], stop["closes"]), stop["deadline"] = windows[0], windows[-1][1]
                if len(windows) > 1:
                    stop["more"] = len(later)
                    later += [*windows[1:], (np.inf, np.inf)]
            if row in jobs.released:
                stop["opens"] = jobs.opening(row) * time_scale
        tails["weight"] = weight_scale * problem.is_circuit
        return stops, np.array(later)

    def _placings(self, scale: float) -> tuple[np.ndarray, np.ndarray]:
        """Vehicles of one kind share theirs. Also returns each vehicle's first."""
        placings, firsts = list[tuple[float, ...]](), []
        for vehicle in self.one_of_each_kind:
            firsts.append(len(placings))
            for shift in self.fleet.placed(vehicle):
                end = 0 if shift.end is None else self.place_of[shift.end]
                leaves = shift.opens * scale + self.problem.service[shift.start] * scale
                placings.append((self.place_of[shift.start], end, leaves, _loosened(shift.until * scale)))
        return np.array(placings, PLACING), np.array(firsts)[self.kinds]

    def _has_other_costs(self) -> bool:
        return self.problem.is_circuit or self.problem.driving_weight > 0 or bool(self.jobs.penalties)


def _in_cells(problem: Problem) -> np.ndarray:
    """The customers' rows, in an order that keeps those near in space near in memory."""
    depot, travel = problem.rows.depot, problem.travel
    rows = np.array([depot, *problem.rows.customers(), depot])
    space = by_landmarks(lambda origins, places: travel.between(rows[origins], rows[places]), len(rows) - 1)
    return rows[np.concatenate(cells(space, CELL))]


def _loosened(limit: float) -> float:
    """Half of the scheduler's tolerance covers the rounding, and leaves the other half to spare."""
    return limit + abs(limit) * TIME_TOLERANCE / 2


def _neighbours(onward: np.ndarray, inward: np.ndarray, stops: np.ndarray, checkpoint: Checkpoint) -> np.ndarray:
    """Near in space, and in time: one could follow the other without a long wait, in one order or the other."""
    count = len(stops)
    opens, service = stops["opens"].astype(np.float32), stops["service"].astype(np.float32)
    closes = np.minimum(np.minimum(stops["deadline"], stops["due"]), 1e30).astype(np.float32)
    near, step = np.ones((count, min(RANKS, count - 1)), np.uint32), max(1, BLOCK // count)
    for low in range(1, count, step):
        checkpoint()
        here = slice(low, min(low + step, count))
        apart = np.minimum(onward[here, :count], inward[here, :count])
        apart += APART_IN_TIME * np.abs(opens[here, None] - opens)
        apart += IDLE_BETWEEN * np.maximum(
            0, np.maximum(opens - (closes + service)[here, None], opens[here, None] - (closes + service))
        )
        apart[:, 0] = np.nan  # sorts last
        np.fill_diagonal(apart[:, low:], -1)
        found = np.argpartition(apart, near.shape[1] - 1, axis=1)[:, : near.shape[1]]
        near[here] = np.take_along_axis(found, np.lexsort((found, np.take_along_axis(apart, found, axis=1))), axis=1)
    return near
