"""Nearest-first for a working day: the vehicle that is free first takes the job that it can start soonest."""

import heapq
import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from minlat.model.loads import most_load
from minlat.model.plan.plan import Orders
from minlat.model.plan.schedule import schedule
from minlat.model.problem import Problem


def soonest_first(problem: Problem) -> Orders:
    """It leaves out what fits nowhere. A route that breaks a rule which is unknown here loses its last jobs.

    A pickup is delivered at once, and a vehicle reloads when it has room for nothing more.
    """
    orders = _Dispatcher(remaining := problem.remaining).plan()
    while faults := {
        each.shift: each for each in schedule(remaining, orders).violations[::-1] if each.shift is not None
    }:
        for index, fault in faults.items():
            is_its_own = fault.code in ("max_ride", "unavailable")
            row = remaining.rows.by_id[str(fault.stop)] if is_its_own else int(orders[index][-1])
            orders[index] = _without(remaining, index, orders[index], row)
    return orders if problem.past is None else problem.past.whole(orders)


def _without(problem: Problem, index: int, order: np.ndarray, row: int) -> np.ndarray:
    """Nor its mate, nor a reload that no job follows."""
    order = order[(order != row) & (order != problem.jobs.mates.get(row, row))]
    is_job = ~np.isin(order, problem.rows.bases)
    is_kept = is_job | np.append(is_job[1:], False)[: len(order)]
    is_kept[:1] |= index in problem.fleet.placings
    return order[is_kept]


@dataclass
class _Driver:
    """A vehicle of a working day, as it stands after its last service."""

    shift: int
    rows: list[int]  # from its start on
    clock: float
    room: np.ndarray
    pauses_taken: int = 0
    is_shut: bool = False  # it has left its depot, and has not reloaded since
    reloads: int = 0


class _Dispatcher:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.jobs, self.fleet, self.waiting = problem, problem.jobs, problem.fleet, problem.rows.free()
        self.waiting, self.rows = np.setdiff1d(self.waiting, list(self.jobs.pickup)), np.arange(len(problem.ids))
        self.lasts = np.array([self.jobs.deliveries.get(row, row) for row in self.rows.tolist()])  # of each request
        self.bulk = self.jobs.bulk[self.lasts] * ~np.isin(self.rows, list(self.fleet.commitments.aboard))[:, None]
        self.is_loaded = (
            np.array(
                [
                    self.jobs.is_from_depot(row) and row not in self.fleet.commitments.aboard
                    for row in self.rows.tolist()
                ]
            )
            if self.fleet.commitments.gathered
            else None
        )
        windows = [each or ((-math.inf, math.inf),) for each in problem.open_times.of(range(len(problem.ids)))]
        self.opens, self.closes = np.array([window for each in windows for window in each], np.float64).T
        self.setups = np.array(self.jobs.setup.of(range(len(problem.ids))))
        self.borders = np.cumsum([0, *map(len, windows)])  # of each row's windows

    def plan(self) -> Orders:
        problem, fleet, drivers = self.problem, self.fleet, []
        for index, shift in enumerate(fleet.shifts):
            leaves, gathered = shift.opens + problem.service[shift.start].item(), fleet.commitments.gathered
            drivers.append(
                _Driver(
                    index, [shift.start], leaves, self._room(index) - gathered.get(index, 0), is_shut=index in gathered
                )
            )
        opened = fleet.opened_by({})
        free, used = (
            sorted((driver.clock, driver.shift) for driver in drivers),
            fleet.vehicles_in(fleet.commitments.underway),
        )
        while free and len(self.waiting):
            driver = drivers[heapq.heappop(free)[1]]
            is_new = len(driver.rows) == 1 and driver.shift not in fleet.commitments.underway
            may_go = (name := str(fleet.vehicles[driver.shift])) in used or len(used) < problem.vehicles
            if (may_go and self._sets_out(driver, opened)) if is_new else self._goes_on(driver):
                self.waiting = self.waiting[self.lasts[self.waiting] != driver.rows[-1]]
                used.add(name)
                heapq.heappush(free, (driver.clock, driver.shift))
        self._takes(drivers[0], np.array(problem.rows.last, np.int64))  # only a lone vehicle can have a last stop
        return [np.array(driver.rows[driver.shift not in fleet.placings :], np.int64) for driver in drivers]

    def _room(self, index: int) -> np.ndarray:
        aboard = self.fleet.commitments.aboard_of(index)
        room = [most_load(most, self.jobs.bulk) for most in self.fleet.shifts[index].capacity]
        return np.maximum(np.array(room, np.float64) - self.jobs.loads[aboard].sum(axis=0), 0)

    def _goes_on(self, driver: _Driver) -> bool:
        """To another job, if need be by way of the nearest place to reload."""
        shift, problem = self.fleet.shift_from(driver.shift, driver.rows[0]), self.problem
        if self._takes(driver, self.waiting):
            return True
        if not shift.reloads or driver.reloads + 1 >= shift.max_trips:
            return False
        places, times = map(np.array, zip(*shift.reloads, strict=True))
        legs = problem.legs(shift, np.array(driver.rows[-1:]), places)
        done = self._starts(places, problem.traffic.arrivals(driver.clock, legs)) + times
        rows, room = [*driver.rows, int(places[done.argmin()])], self._room(driver.shift)
        loaded = _Driver(driver.shift, rows, done.min(), room, driver.pauses_taken, reloads=driver.reloads + 1)
        if goes_on := done.min() < np.inf and self._takes(loaded, self.waiting):
            vars(driver).update(vars(loaded))
        return bool(goes_on)

    def _sets_out(self, driver: _Driver, opened: set[int]) -> bool:
        """From the depot where it can start a service soonest, of those that are open or may still be."""
        fleet, tries = self.fleet, []
        for depot in fleet.placings.get(driver.shift, driver.rows):
            if depot in opened or len(opened) < (fleet.open_depots or math.inf):
                leaves = fleet.shift_from(driver.shift, depot).opens + self.problem.service[depot].item()
                if self._takes(other := replace(driver, rows=[depot], clock=leaves), self.waiting):
                    tries.append(other)
        if tries:
            vars(driver).update(vars(min(tries, key=lambda each: each.clock - self.problem.service[each.rows[1]])))
            opened.add(driver.rows[0])
        return bool(tries)

    def _takes(self, driver: _Driver, rows: np.ndarray) -> bool:
        """Give it the one that it can start soonest, and of those the nearest, if it can still end its day then."""
        shift = self.fleet.shift_from(driver.shift, driver.rows[0])
        service = self.problem.service * shift.pace + self.setups
        classes, suits = self.problem.suitability
        is_able = suits[classes[rows], driver.shift] & suits[classes[self.lasts[rows]], driver.shift]
        is_able &= len(driver.rows) - driver.reloads + (self.lasts[rows] != rows) <= shift.max_stops
        is_able &= ~self.is_loaded[rows] if self.is_loaded is not None and driver.is_shut else True
        if not len(rows := rows[is_able & (self.bulk[rows] <= driver.room).all(axis=1)]):
            return False
        legs, arrivals, lasts = partial(self.problem.legs, shift), self.problem.traffic.arrivals, self.lasts[rows]
        there = legs(np.array(driver.rows[-1:]), rows)
        onward = np.zeros(1) if shift.end is None else legs(lasts, np.array([shift.end]))

        def over(starts: np.ndarray) -> np.ndarray:
            """When each job is done, and any delivery after it."""
            if not self.jobs.pickup:
                return starts + service[rows]
            ready = arrivals(starts + service[rows], legs(rows, lasts))
            return np.where(lasts == rows, starts, self._starts(lasts, ready)) + service[lasts]

        starts = self._starts(rows, arrival := arrivals(driver.clock, there))
        finish = arrivals(done := over(starts), onward)
        pauses = np.zeros(len(rows), np.bool_)
        for pause in shift.pauses[driver.pauses_taken :][:1]:
            # The break may be put off while it can still start after the service, or is not needed.
            paused = np.where(done <= pause.closes, np.maximum(finish, pause.opens) + pause.length, np.inf)
            finish = np.where(finish <= pause.closes, finish, paused)
            later = self._starts(rows, np.maximum(arrival, pause.opens) + pause.length)
            pauses = (finish > shift.until) | np.isinf(finish) | (later == starts)
            starts, finish = (
                np.where(pauses, later, starts),
                np.where(pauses, arrivals(over(later), onward), finish),
            )
        starts = np.where(np.isfinite(finish) & (finish <= shift.until), starts, np.inf)
        if (soonest := starts.min()) == np.inf:
            return False
        chosen = int(np.where(starts == soonest, there, np.inf).argmin())
        driver.rows += dict.fromkeys([row := int(rows[chosen]), int(lasts[chosen])])
        driver.clock, driver.room = over(starts)[chosen], driver.room - self.bulk[row] * (row not in self.jobs.mates)
        driver.pauses_taken += bool(pauses[chosen])
        return True

    def _starts(self, rows: np.ndarray, ready: np.ndarray) -> np.ndarray:
        """Infinity where it would be too late."""
        window, last = self.borders[rows], self.borders[rows + 1] - 1
        while (moves_on := (ready > self.closes[window]) & (window < last)).any():
            window += moves_on
        starts = np.maximum(ready, self.opens[window])
        return np.where(ready > self.closes[window], np.inf, starts)
