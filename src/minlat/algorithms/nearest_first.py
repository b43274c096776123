"""Always go to the nearest stop not yet visited: what drivers do without a plan."""

import heapq
import math
from dataclasses import dataclass, replace

import numpy as np

from minlat.model.day.resumed import with_past
from minlat.model.problem import Problem, day_of, known_day, rows_of, travel_of, usable_vehicles
from minlat.model.scorer import Plan
from minlat.model.travel import MetricTravel
from minlat.model.vehicles import most_load

SCAN_UP_TO = 3_000  # stops; above this a k-d tree beats looking at them all
NEIGHBOURS = 12


def nearest_first(problem: Problem) -> Plan:
    """The vehicle that is free first takes the nearest stop that it has room for.

    It takes a leg that does not exist only if no other is left. What fits nowhere overloads the emptiest vehicles.
    In a working day it takes the stop that it can start soonest, breaks no rule, and leaves out what fits nowhere.
    """
    if (day := day_of(problem)) is not None:
        return _Dispatcher(problem).plan() if day.past is None else with_past(day.past, nearest_first(day.past.rest))
    travel, rows = travel_of(problem), rows_of(problem)
    customers = rows.free()
    by_tree = isinstance(travel, MetricTravel) and len(customers) > SCAN_UP_TO
    waiting = _Tree(problem, customers) if by_tree else _Scan(problem, customers)
    routes = [[rows.depot] for _ in range(usable_vehicles(problem))]
    room = [most_load(problem.capacity, problem.demands) if len(routes) > 1 else math.inf] * len(routes)
    free, demands = [(0.0, vehicle) for vehicle in range(len(routes))], problem.demands.tolist()
    while free and waiting.count:
        clock, vehicle = heapq.heappop(free)
        here = routes[vehicle][-1]
        if (found := waiting.take_nearest(here, room[vehicle])) is not None:
            routes[vehicle].append(found[0])
            room[vehicle] -= demands[found[0]]
            heapq.heappush(free, (clock + problem.service[here] + found[1], vehicle))
    for row in waiting.rows().tolist() + rows.last:
        vehicle = int(np.argmax(room))
        routes[vehicle].append(row)
        room[vehicle] -= demands[row]
    return [np.array(route[1:]) for route in routes if len(route) > 1]


@dataclass
class _Driver:
    """A vehicle of a working day, as it stands after its last service."""

    shift: int
    rows: list[int]  # from its start on
    clock: float
    room: np.ndarray
    has_rested: bool = False


class _Dispatcher:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.day, self.waiting = problem, known_day(problem), rows_of(problem).free()
        windows = [each or ((-math.inf, math.inf),) for each in self.day.windows]
        self.opens, self.closes = np.array([window for each in windows for window in each], np.float64).T
        self.borders = np.cumsum([0, *map(len, windows)])  # of each row's windows

    def plan(self) -> Plan:
        problem, day, drivers = self.problem, self.day, []
        for index, shift in enumerate(day.shifts):
            room = np.array([most_load(most, day.loads) for most in shift.capacity], np.float64)
            drivers.append(_Driver(index, [shift.start], shift.opens + problem.service[shift.start].item(), room))
        opened = day.opened_by({})
        free, used = sorted((driver.clock, driver.shift) for driver in drivers), len(day.commitments.underway)
        while free and len(self.waiting):
            driver = drivers[heapq.heappop(free)[1]]
            is_new = len(driver.rows) == 1 and driver.shift not in day.commitments.underway
            if (
                (used < problem.vehicles and self._sets_out(driver, opened))
                if is_new
                else self._takes(driver, self.waiting)
            ):
                self.waiting, used = self.waiting[self.waiting != driver.rows[-1]], used + is_new
                heapq.heappush(free, (driver.clock, driver.shift))
        self._takes(drivers[0], np.array(rows_of(problem).last, np.int64))  # only a lone vehicle can have a last stop
        return [np.array(driver.rows[driver.shift not in day.placings :], np.int64) for driver in drivers]

    def _sets_out(self, driver: _Driver, opened: set[int]) -> bool:
        """From the depot where it can start a service soonest, of those that are open or may still be."""
        day, tries = self.day, []
        for depot in day.placings.get(driver.shift, driver.rows):
            if depot in opened or len(opened) < (day.open_depots or math.inf):
                leaves = day.shift_from(driver.shift, depot).opens + self.problem.service[depot].item()
                if self._takes(other := replace(driver, rows=[depot], clock=leaves), self.waiting):
                    tries.append(other)
        if tries:
            vars(driver).update(vars(min(tries, key=lambda each: each.clock - self.problem.service[each.rows[1]])))
            opened.add(driver.rows[0])
        return bool(tries)

    def _takes(self, driver: _Driver, rows: np.ndarray) -> bool:
        """Give it the one that it can start soonest, and of those the nearest, if it can still end its day then."""
        day, shift, service = self.day, self.day.shift_from(driver.shift, driver.rows[0]), self.problem.service
        classes, suits = day.suitability
        rows = rows[suits[classes[rows], driver.shift] & (day.loads[rows] <= driver.room).all(axis=1)]
        if not len(rows) or len(driver.rows) > shift.max_stops:
            return False
        there = self._legs(np.array(driver.rows[-1:]), rows)
        onward = 0 if shift.end is None else self._legs(rows, np.array([shift.end]))
        starts = self._starts(rows, driver.clock + there)
        finish = (done := starts + service[rows]) + onward
        rests = np.zeros(len(rows), np.bool_)
        if (pause := shift.pause) is not None and not driver.has_rested:
            # The break may be put off while it can still start after the service, or is not needed.
            rested = np.where(done <= pause.closes, np.maximum(finish, pause.opens) + pause.length, np.inf)
            finish = np.where(finish <= pause.closes, finish, rested)
            later = self._starts(rows, np.maximum(driver.clock + there, pause.opens) + pause.length)
            rests = (finish > shift.until) | np.isinf(finish) | (later == starts)
            starts, finish = np.where(rests, later, starts), np.where(rests, later + service[rows] + onward, finish)
        starts = np.where(np.isfinite(finish) & (finish <= shift.until), starts, np.inf)
        if (soonest := starts.min()) == np.inf:
            return False
        chosen = int(np.where(starts == soonest, there, np.inf).argmin())
        driver.rows.append(row := int(rows[chosen]))
        driver.clock, driver.room = soonest + service[row], driver.room - day.loads[row]
        driver.has_rested |= bool(rests[chosen])
        return True

    def _legs(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        travel = travel_of(self.problem)
        times = travel.between(origins, destinations)
        return times if travel.blocked is None else np.where(travel.blocked[origins, destinations], np.inf, times)

    def _starts(self, rows: np.ndarray, ready: np.ndarray) -> np.ndarray:
        """Infinity where it would be too late."""
        window, last = self.borders[rows], self.borders[rows + 1] - 1
        while (moves_on := (ready > self.closes[window]) & (window < last)).any():
            window += moves_on
        starts = np.maximum(ready, self.opens[window])
        return starts if self.day.allow_late else np.where(ready > self.closes[window], np.inf, starts)


class _Scan:
    """The stops that are still waiting."""

    def __init__(self, problem: Problem, customers: np.ndarray) -> None:
        self.problem, self.count = problem, len(customers)
        self.waits = np.isin(np.arange(len(problem.ids)), customers)

    def rows(self) -> np.ndarray:
        return np.flatnonzero(self.waits)

    def take_nearest(self, here: int, room: float) -> tuple[int, float] | None:
        """Its row, and the time to it. None if no stop fits."""
        travel, options = travel_of(self.problem), np.flatnonzero(self.waits & (self.problem.demands <= room))
        if not len(options):
            return None
        times = travel.between(np.array([here]), options)
        if travel.blocked is not None:
            times = np.where(travel.blocked[here, options], np.inf, times)
        return self._take(int(options[times.argmin()])), times.min()

    def _take(self, row: int) -> int:
        self.waits[row], self.count = False, self.count - 1
        return row


class _Tree(_Scan):
    """Looks among distinct places, so that many stops in one place do not crowd out each other's neighbours."""

    def __init__(self, problem: Problem, customers: np.ndarray) -> None:
        super().__init__(problem, customers)
        travel = travel_of(problem)
        assert isinstance(travel, MetricTravel)
        self.travel = travel
        _, first, places = np.unique(self.travel.space[customers], axis=0, return_index=True, return_inverse=True)
        self.first_rows, self.is_open = customers[first], np.ones(len(first), np.bool_)
        self.place_of = dict(zip(customers.tolist(), places.ravel().tolist(), strict=True))
        self.rows_at: list[list[int]] = [[] for _ in first]
        for row in reversed(self.place_of):
            self.rows_at[self.place_of[row]].append(row)
        self._plant()
        self.near, self.times = self._nearest_places(np.arange(len(problem.ids)), NEIGHBOURS)

    def take_nearest(self, here: int, room: float) -> tuple[int, float] | None:
        places, times = self.near[here], self.times[here]
        while not self.is_open[places[rank := self.is_open[places].argmax()]]:
            count = 4 * len(places)
            self.searched += count
            if self.searched > len(self.in_tree):  # getting past visited places has cost as much as a new tree
                self._plant()
                count = 4 * NEIGHBOURS
            places, times = (found[0] for found in self._nearest_places(np.array([here]), count))
        row = self.rows_at[places[rank]][-1]
        return (self._take(row), times[rank]) if self.problem.demands[row] <= room else super().take_nearest(here, room)

    def _take(self, row: int) -> int:
        place = self.place_of[row]
        rows = self.rows_at[place]
        del rows[-1 if rows[-1] == row else rows.index(row)]
        self.is_open[place] = bool(rows)
        return super()._take(row)

    def _plant(self) -> None:
        from scipy.spatial import KDTree

        self.in_tree, self.searched = np.flatnonzero(self.is_open), 0
        self.tree = KDTree(self.travel.space[self.first_rows[self.in_tree]])

    def _nearest_places(self, origins: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        """And the times to them. Equal times rank by row, as in the scan."""
        norm = {"manhattan": 1, "maximum": np.inf}.get(self.travel.metric, 2)
        ranks = range(1, min(count, len(self.in_tree)) + 1)
        places = self.in_tree[self.tree.query(self.travel.space[origins], ranks, p=norm)[1]]
        times = self.travel.between(origins[:, None], self.first_rows[places])
        order = np.lexsort((self.first_rows[places], times))
        return np.take_along_axis(places, order, 1), np.take_along_axis(times, order, 1)
