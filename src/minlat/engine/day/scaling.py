"""The boundary: from a working day to the kernels' tables, and from their orders back to a plan."""

import math
from collections import Counter
from functools import cached_property

import numpy as np

from minlat.engine.day.round_tables import holds_of, round_tables
from minlat.engine.day.rounds import CAPACITY
from minlat.engine.day.steps import step_mix
from minlat.engine.day.stops import DRIVING_TIE, loosened, needs_extras, neighbours, stop_tables
from minlat.engine.day.tables import PAUSE, PLACING, TAKEN_OVER, VEHICLE, DayTables
from minlat.engine.lanes import WIDTH
from minlat.engine.scaled import Checkpoint, depots_of, routes_of, tour_of
from minlat.engine.space import by_landmarks, cells
from minlat.engine.units import power_of_two
from minlat.model.numbers import TIME_TOLERANCE
from minlat.model.plan.omissions import Tier, tiers_of
from minlat.model.plan.plan import Orders
from minlat.model.plan.schedule import schedule
from minlat.model.problem import Problem
from minlat.model.rules import OF_ROUNDS, PLAIN
from minlat.model.spread import Spread, spread_of_legs
from minlat.model.travel import BLOCK, Travel

CELL = 16  # customers, whose times to any one place fill a line of the processor's cache
LONGEST_LEG = 2.0**48  # once scaled. A longer one could cost more than the dearest price of missing its stop
STRANDED = 2.0**40  # the cost of a vehicle that cannot reach its end without one more stop
# The kernels are compiled once with these rules and once without, so that they cost nothing to a day that has none.
RARE = frozenset(
    ("allow_late", "sla", "promised", "finish_by", "setup", "goods", "rota", "speed_factor", "pace", "profile")
)


class ScaledDay:
    """Its tours are a fleet's, with a route for every shift. They lack the stops that are left out.

    Times are scaled so that decimals are whole, and weights so that the lightest is near 1. Of a day that has a past,
    they hold only what remains.
    """

    honours = PLAIN.union(  # the rules that its tables hold
        ("leaving_out", "windows", "skills", "assigned", "penalties", "measures", "depots", "end"),
        ("opens", "until", "max_stops", "max_hours", "pauses", "driving_weight", "allow_late", "past"),
        ("reported", "sla", "finish_by", "urgent", "setup", "promised", "goods"),
        ("rota", "speed_factor", "pace", "long_service", "max_trips", "profile"),
        OF_ROUNDS,
    )

    def __init__(self, problem: Problem) -> None:
        self.whole, self.past, problem = problem, problem.past, problem.remaining
        self.problem, self.jobs, self.fleet = problem, problem.jobs, problem.fleet
        self.customers, self.space = _in_cells(problem)
        self.end, self.vehicles = len(self.customers) + 1, len(self.fleet.shifts)
        self.rows = np.concatenate([[0], self.customers, _bases_in_use(problem)])  # by place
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
        places = (self.place_of[rows] for _, rows in routes)
        return tour_of([each[each > 0] for each in places], self.end, depots)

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
        """Of the slowest profile."""
        return max(map(spread_of_legs, self._travels.values()), key=lambda spread: spread.largest)

    @cached_property
    def _travels(self) -> dict[str, Travel]:
        """Those in use, with the commonest first, since that is the quickest to look up."""
        used = Counter(shift.profile for shift in self.fleet.shifts).most_common()
        return {profile: self.problem.travels[profile] for profile, _ in used}

    @cached_property
    def kinds(self) -> np.ndarray:
        """By vehicle, a number that those share which could trade routes at no cost."""
        first, suits, owed = dict[object, int](), self._suitability[1], self.fleet.commitments
        keys = (
            (
                self.fleet.alike[index],
                suits[:, index].tobytes(),
                owed.underway.get(index),
                owed.gathered.get(index),
                self._holds[:, index].tobytes(),
            )
            for index in range(self.vehicles)
        )
        return np.array([first.setdefault(key, len(first)) for key in keys])

    @cached_property
    def _holds(self) -> np.ndarray:
        return holds_of(self.problem)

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
        weight_scale, time_scale = self.weight_scale, self.time_scale
        size, travels = len(self.rows), self._travels
        layers = np.empty((len(travels), size, size), np.float32)
        for layer, travel in zip(layers, travels.values(), strict=True):
            self._fill(layer, travel, time_scale, checkpoint)
        is_symmetric = all(travel.symmetric for travel in travels.values()) and problem.rows.end is None
        onward = layers.reshape(-1, size)
        inward = onward if is_symmetric else np.ascontiguousarray(layers.transpose(0, 2, 1)).reshape(-1, size)
        (needs, suits), rounds = self._suitability, None
        if self.has_rounds:
            placed = [shift for vehicle in self.one_of_each_kind for shift in fleet.placed(vehicle)]
            rounds = round_tables(problem, self.place_of, self.customers, placed, time_scale)
            suits = np.vstack([suits, np.ones(self.vehicles, np.uint8)])  # for the reloads
        stock = 0 if rounds is None else rounds.stock
        stops, windows, levels, extras = stop_tables(problem, self.customers, stock, time_scale, weight_scale)
        stops["needs"][1 : self.end], stops["needs"][self.end + 2 * self.vehicles + 2 :] = needs, len(suits) - 1
        has_extras = needs_extras(problem)
        demands = np.zeros((len(stops), max(1, len(jobs.measures))))
        demands[1 : self.end, : len(jobs.measures)] = jobs.bulk[self.customers]
        demands[self.place_of[list(fleet.commitments.aboard)]] = 0
        capacities = self._holds[..., CAPACITY].T
        stops["demand"], vehicles = demands[:, 0], np.zeros(self.vehicles, VEHICLE)
        for vehicle, shift, capacity in zip(vehicles, fleet.shifts, capacities[:, 0], strict=True):
            vehicle["capacity"], vehicle["most_stops"] = capacity, min(shift.max_stops, self.end)
            vehicle["slowness"], vehicle["pace"] = 1 / shift.speed_factor, shift.pace
            vehicle["layer"] = list(travels).index(shift.profile) * size
            closes = loosened(shift.pauses[0].closes * time_scale) if shift.pauses else np.inf
            vehicle["whole_after"], vehicle["pause_count"] = -np.inf if has_extras else closes, len(shift.pauses)
            vehicle["most_time"] = shift.max_hours * time_scale
            vehicle["is_timed_whole"] = has_extras or bool(shift.pauses) or shift.max_hours < np.inf
        vehicles["pause"] = np.cumsum(vehicles["pause_count"]) - vehicles["pause_count"]
        for shifts in fleet.shifts_of.values():
            vehicles["sibling"][shifts], vehicles["is_leader"][shifts[0]] = np.roll(shifts, 1), 1
        vehicles["fee"] = fleet.commitments.least_gain * time_scale * weight_scale
        for index, cost in fleet.commitments.underway.items():
            vehicles[index]["has_left"], vehicles[index]["idle"] = 1, min(cost * time_scale * weight_scale, STRANDED)
        placings, vehicles["placing"] = self._placings(time_scale)
        vehicles["is_free"], bits = self.is_free, 1 << np.arange(len(suits), dtype=np.uint32) % 32
        stops["need"][1 : self.end], vehicles["met"] = bits[needs], np.bitwise_or.reduce(bits[:, None] * (suits > 0))
        most_used = problem.vehicles if problem.vehicles < len(fleet.shifts_of) else self.vehicles
        return DayTables(
            onward,
            inward,
            stops,
            windows,
            vehicles,
            placings,
            np.arange(len(fleet.depots) * self.is_free.any()),
            suits,
            demands[:, 1:].copy(),
            capacities[:, 1:].copy(),
            neighbours(onward, inward, stops[: self.end], self.day_length, self.paired, checkpoint),
            problem.driving_weight * weight_scale + DRIVING_TIE,
            most_used,
            levels,
            self._pauses(time_scale),
            extras,
            np.append(-1, problem.spots[self.rows[1:]]) if jobs.setup else np.zeros_like(self.rows),
            has_extras,
            problem.allow_late,
            *step_mix(most_used if rounds is None and self.end > WIDTH else 1, self.paired),
            self.has_rare_rules or None,
            rounds,
            self.has_layers or None,
        )

    @cached_property
    def has_rounds(self) -> bool:
        return not self.problem.rules.isdisjoint(OF_ROUNDS)

    @property
    def has_layers(self) -> bool:
        return len(self._travels) > 1

    @cached_property
    def has_rare_rules(self) -> bool:
        """One of RARE or of rounds, or a job that is urgent or can wait."""
        tiers = tiers_of(self.problem, self.customers.tolist())
        return self.has_rounds or bool(self.problem.rules & RARE or (tiers != Tier.CANNOT_WAIT).any())

    @cached_property
    def paired(self) -> float:
        """The share of the customers that are a pickup or its delivery."""
        return len(self.problem.jobs.mates) / max(1, len(self.customers))

    @cached_property
    def day_length(self) -> float:
        """Of the longest shift, once scaled, if shifts follow each other. Otherwise it is infinite."""
        shifts = [each for each in self.fleet.distinct if each.opens < each.until and each.max_stops]
        if not shifts or not (self.fleet.has_rota or self.problem.clock.days > 1):
            return math.inf
        return max(each.until - each.opens for each in shifts) * self.time_scale

    def _pauses(self, scale: float) -> np.ndarray:
        held_by = loosened(self.problem.long_service * scale) * (1 + 1e-9)
        pauses = (pause for shift in self.fleet.shifts for pause in shift.pauses)
        return np.array(
            [
                (
                    *(p.length * scale, p.opens * scale),
                    loosened(p.closes * scale),
                    p.lapses * scale,
                    np.inf if p.is_absence else held_by,
                )
                for p in pauses
            ],
            PAUSE,
        )

    def share_without_cost(self, order: np.ndarray) -> float:
        """Of the customers that are served: those that do not wait, or weigh nothing. Pickups do not count."""
        plan = schedule(self.problem, self._ahead(order))
        is_prompt = plan.timing.times().starts == [self.jobs.opening(row) for row in plan.visited.tolist()]
        counts = ~np.isin(plan.visited, list(self.jobs.deliveries))
        return np.count_nonzero((is_prompt | (self.jobs.weights[plan.visited] == 0))[counts]) / max(1, counts.sum())

    @cached_property
    def weight_scale(self) -> float:
        weights = self.problem.weights[self.customers]
        return 2.0 ** -math.floor(math.log2(weights[weights > 0].min())) if weights.any() else 1.0

    @cached_property
    def time_scale(self) -> float:
        """A huge leg may lose its last digits, so that the others keep theirs."""
        exact = max(travel.decimal_scale for travel in self._travels.values())
        usual, largest = self.legs.usual, self.legs.largest
        if exact * usual <= 2**24 and exact * largest <= LONGEST_LEG:
            return exact
        return power_of_two(min(2**16 / usual, LONGEST_LEG / largest))

    def _fill(self, matrix: np.ndarray, travel: Travel, scale: float, checkpoint: Checkpoint) -> None:
        """Rounded up, so that what is on time here is on time for the scheduler. Whole times up to 2**24 stay exact."""
        rows, step = self.rows, max(1, BLOCK // len(self.rows))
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

    def _placings(self, scale: float) -> tuple[np.ndarray, np.ndarray]:
        """Vehicles of one kind share theirs. Also returns each vehicle's first."""
        placings, firsts = list[tuple[float, ...]](), []
        for vehicle in self.one_of_each_kind:
            firsts.append(len(placings))
            for shift in self.fleet.placed(vehicle):
                end = 0 if shift.end is None else self.place_of[shift.end]
                loading, until = self.problem.service[shift.start] * scale, loosened(shift.until * scale)
                leaves, loading = shift.opens * scale + loading, loading + shift.lead * scale
                placings.append((self.place_of[shift.start], end, leaves, until, loading))
        return np.array(placings, PLACING), np.array(firsts)[self.kinds]


def _bases_in_use(problem: Problem) -> list[int]:
    """Late in a day that is replanned, most bases are jobs that are long past."""
    fleet = problem.fleet
    used = {*fleet.reload_places, *(row for shift in fleet.distinct for row in shift[:2])}
    return [row for row in problem.rows.bases if row in used]


def _in_cells(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """The customers' rows, in an order that keeps those near in space near in memory. And a point for each node."""
    depot, travel = problem.rows.depot, problem.travel
    rows = np.array([depot, *problem.rows.customers(), depot])
    space = by_landmarks(lambda origins, places: travel.between(rows[origins], rows[places]), len(rows) - 1)
    nodes = np.concatenate(cells(space, CELL))
    return rows[nodes], space[np.pad(nodes, 1)]
