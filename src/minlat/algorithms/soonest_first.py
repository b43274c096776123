"""Nearest-first for a working day: the vehicle that is free first takes the job that it can start soonest."""

import heapq
import math
from dataclasses import dataclass, replace

import numpy as np

from minlat.model.loads import most_load
from minlat.model.plan.plan import Orders
from minlat.model.plan.schedule import schedule
from minlat.model.problem import Problem
from minlat.model.travel import times_or_infinity


def soonest_first(problem: Problem) -> Orders:
    """It leaves out what fits nowhere. A route that breaks a rule which is unknown here loses its last jobs."""
    orders = _Dispatcher(remaining := problem.remaining).plan()
    while at_fault := {each.shift for each in schedule(remaining, orders).violations if each.shift is not None}:
        for index in at_fault:
            orders[index] = orders[index][:-1]
    return orders if problem.past is None else problem.past.whole(orders)


@dataclass
class _Driver:
    """A vehicle of a working day, as it stands after its last service."""

    shift: int
    rows: list[int]  # from its start on
    clock: float
    room: np.ndarray
    pauses_taken: int = 0


class _Dispatcher:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.jobs, self.fleet, self.waiting = problem, problem.jobs, problem.fleet, problem.rows.free()
        windows = [each or ((-math.inf, math.inf),) for each in problem.open_times.of(range(len(problem.ids)))]
        self.opens, self.closes = np.array([window for each in windows for window in each], np.float64).T
        self.setups = np.array(self.jobs.setup.of(range(len(problem.ids))))
        self.borders = np.cumsum([0, *map(len, windows)])  # of each row's windows

    def plan(self) -> Orders:
        problem, fleet, drivers = self.problem, self.fleet, []
        for index, shift in enumerate(fleet.shifts):
            room = np.array([most_load(most, self.jobs.loads) for most in shift.capacity], np.float64)
            drivers.append(_Driver(index, [shift.start], shift.opens + problem.service[shift.start].item(), room))
        opened = fleet.opened_by({})
        free, used = (
            sorted((driver.clock, driver.shift) for driver in drivers),
            fleet.vehicles_in(fleet.commitments.underway),
        )
        while free and len(self.waiting):
            driver = drivers[heapq.heappop(free)[1]]
            is_new = len(driver.rows) == 1 and driver.shift not in fleet.commitments.underway
            may_go = (name := str(fleet.vehicles[driver.shift])) in used or len(used) < problem.vehicles
            if (may_go and self._sets_out(driver, opened)) if is_new else self._takes(driver, self.waiting):
                self.waiting = self.waiting[self.waiting != driver.rows[-1]]
                used.add(name)
                heapq.heappush(free, (driver.clock, driver.shift))
        self._takes(drivers[0], np.array(problem.rows.last, np.int64))  # only a lone vehicle can have a last stop
        return [np.array(driver.rows[driver.shift not in fleet.placings :], np.int64) for driver in drivers]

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
        rows = rows[suits[classes[rows], driver.shift] & (self.jobs.loads[rows] <= driver.room).all(axis=1)]
        if not len(rows) or len(driver.rows) > shift.max_stops:
            return False
        there = shift.driving(times_or_infinity(self.problem.travel, np.array(driver.rows[-1:]), rows))
        onward = 0 if shift.end is None else times_or_infinity(self.problem.travel, rows, np.array([shift.end]))
        starts = self._starts(rows, driver.clock + there)
        finish = (done := starts + service[rows]) + shift.driving(onward)
        pauses = np.zeros(len(rows), np.bool_)
        for pause in shift.pauses[driver.pauses_taken :][:1]:
            # The break may be put off while it can still start after the service, or is not needed.
            paused = np.where(done <= pause.closes, np.maximum(finish, pause.opens) + pause.length, np.inf)
            finish = np.where(finish <= pause.closes, finish, paused)
            later = self._starts(rows, np.maximum(driver.clock + there, pause.opens) + pause.length)
            pauses = (finish > shift.until) | np.isinf(finish) | (later == starts)
            starts, finish = (
                np.where(pauses, later, starts),
                np.where(pauses, later + service[rows] + shift.driving(onward), finish),
            )
        starts = np.where(np.isfinite(finish) & (finish <= shift.until), starts, np.inf)
        if (soonest := starts.min()) == np.inf:
            return False
        chosen = int(np.where(starts == soonest, there, np.inf).argmin())
        driver.rows.append(row := int(rows[chosen]))
        driver.clock, driver.room = soonest + service[row], driver.room - self.jobs.loads[row]
        driver.pauses_taken += bool(pauses[chosen])
        return True

    def _starts(self, rows: np.ndarray, ready: np.ndarray) -> np.ndarray:
        """Infinity where it would be too late."""
        window, last = self.borders[rows], self.borders[rows + 1] - 1
        while (moves_on := (ready > self.closes[window]) & (window < last)).any():
            window += moves_on
        starts = np.maximum(ready, self.opens[window])
        return np.where(ready > self.closes[window], np.inf, starts)
