"""Always go to the nearest stop not yet visited: what drivers do without a plan."""

import heapq
import math

import numpy as np

from minlat.algorithms.soonest_first import soonest_first
from minlat.model.loads import most_load
from minlat.model.plan.plan import Orders
from minlat.model.problem import Problem
from minlat.model.rules import PLAIN
from minlat.model.travel import MetricTravel, times_or_infinity

SCAN_UP_TO = 3_000  # stops; above this a k-d tree beats looking at them all
NEIGHBOURS = 12


def nearest_first(problem: Problem) -> Orders:
    """The vehicle that is free first takes the nearest stop that it has room for.

    It takes a leg that does not exist only if no other is left. What fits nowhere overloads the emptiest vehicles.
    """
    if not problem.rules <= PLAIN:
        return soonest_first(problem)
    travel, rows = problem.travel, problem.rows
    customers = rows.free()
    by_tree = isinstance(travel, MetricTravel) and len(customers) > SCAN_UP_TO
    waiting = _Tree(problem, customers) if by_tree else _Scan(problem, customers)
    routes = [[rows.depot] for _ in range(problem.usable_vehicles)]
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


class _Scan:
    """The stops that are still waiting."""

    def __init__(self, problem: Problem, customers: np.ndarray) -> None:
        self.problem, self.count = problem, len(customers)
        self.waits = np.isin(np.arange(len(problem.ids)), customers)

    def rows(self) -> np.ndarray:
        return np.flatnonzero(self.waits)

    def take_nearest(self, here: int, room: float) -> tuple[int, float] | None:
        """Its row, and the time to it. None if no stop fits."""
        travel, options = self.problem.travel, np.flatnonzero(self.waits & (self.problem.demands <= room))
        if not len(options):
            return None
        times = times_or_infinity(travel, np.array([here]), options)
        return self._take(int(options[times.argmin()])), times.min()

    def _take(self, row: int) -> int:
        self.waits[row], self.count = False, self.count - 1
        return row


class _Tree(_Scan):
    """Looks among distinct places, so that many stops in one place do not crowd out each other's neighbours."""

    def __init__(self, problem: Problem, customers: np.ndarray) -> None:
        super().__init__(problem, customers)
        travel = problem.travel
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
