"""A route timed as a whole, with its start and its breaks where the scheduler would put them.

It also honours what else a visit's own times leave aside: setups, goods that are not ready, rides, and a time to
finish by.
"""

from typing import Any

import numpy as np

from minlat.engine.day.rides import LOOSE, hold_for_goods, hold_for_rides, is_overlong
from minlat.engine.day.tables import (
    DayTables,
    Routes,
    has_extras,
    has_rounds,
    head_of,
    is_reload,
    lateness,
    leg_from,
    leg_to,
    linked_leg,
    start_at,
    work_at,
)
from minlat.engine.day.traffic import arrival_after, arrival_with_break, has_traffic
from minlat.engine.jit import inlined, kernel, signed

STRICT = 1 + 2.0**-39  # more than a limit has been loosened by
NEVER = 1e300
MOST_DELAYS = 24  # for the sake of rides, or of hours in traffic. The scheduler tries more
LEAST_DELAY = 1 / 16  # of a ride's limit, as the scheduler has it

Walker = tuple[int, int, float, float, float, float, int]  # the fields of a FORK


@kernel
def price_whole(tables: DayTables, trial: Routes, route: int, added: int, after: int) -> tuple[float, float]:
    """The cost of a route's waits, and its lateness. Unless it is 0, the node `added` follows the node `after`."""
    vehicle, head, is_first = tables.vehicles[route], head_of(tables, route), True
    leaves, owed = trial.visits[head].leave, (1 << vehicle.pause_count) - 1
    if has_extras(tables):
        leaves, owed = _once_loaded(tables, trial, route, added, after, owed)
    delays = 0
    while True:
        if has_rounds(tables):
            if tables.rounds.has_rides:
                leaves, owed = _with_short_rides(tables, trial, route, leaves, owed)
            delays += has_traffic(tables)
            if leaves == np.inf or delays > MOST_DELAYS:
                return np.inf, 0.0
        cost, late, finish = _price_from(tables, trial, route, added, after, leaves, owed)
        if cost < np.inf or (finish == np.inf and is_first):
            return cost, late
        later, is_first = finish - vehicle.most_time, False
        if later < np.inf:
            busy = work_of(tables, trial.visits, route, added, after)
            for index in range(vehicle.pause_count):
                pause = tables.pauses[vehicle.pause + index]
                busy += pause.length if owed >> index & 1 and finish > pause.closes else 0.0
            later = np.inf if busy > vehicle.most_time * LOOSE else later
        if owed and later > _first(tables, vehicle, owed).closes:  # it is then at home until that break has lapsed
            later, owed = max(leaves, _first(tables, vehicle, owed).lapses), owed & (owed - 1)
        elif not leaves < later < np.inf:
            return np.inf, 0.0
        leaves = later


@inlined
def work_of(tables: DayTables, visits: np.ndarray, route: int, added: int, after: int) -> float:
    """A route's driving and service."""
    work, vehicle, node = 0.0, tables.vehicles[route], head_of(tables, route)
    while node != head_of(tables, route) + 1:
        before = node
        node, leg = _onward(tables, vehicle, visits, node, added, after)
        work += leg + work_at(tables, vehicle, visits, before, node)
    return work


@inlined
def _once_loaded(tables: DayTables, trial: Routes, route: int, added: int, after: int, owed: int) -> tuple[float, int]:
    """When it can set out with all its goods, and the breaks that it then owes."""
    vehicle, node, ready = tables.vehicles[route], head_of(tables, route), 0.0
    leaves = trial.visits[node].leave
    if has_rounds(tables):
        ready = hold_for_goods(tables, trial, route)
    else:
        while node != head_of(tables, route) + 1:
            node = _onward(tables, vehicle, trial.visits, node, added, after)[0]
            ready = max(ready, tables.extras[node].goods)
    return _after_lapses(
        tables, vehicle, max(leaves, ready + tables.placings[trial.routes[route].placing].loading), owed
    )


@inlined
def _with_short_rides(tables: DayTables, trial: Routes, route: int, leaves: float, owed: int) -> tuple[float, int]:
    """Likewise. It never sets out if a ride stays too long."""
    for count in range(MOST_DELAYS):
        least = LEAST_DELAY if count and has_traffic(tables) else 0.0
        later, has_held = hold_for_rides(tables, trial, route, leaves, least)
        if not has_held:
            return later, owed
        leaves, owed = _after_lapses(tables, tables.vehicles[route], later, owed)
    return np.inf, owed


@inlined
def _after_lapses(tables: DayTables, vehicle: Any, leaves: float, owed: int) -> tuple[float, int]:
    while owed and _first(tables, vehicle, owed).closes < leaves:
        leaves, owed = max(leaves, _first(tables, vehicle, owed).lapses), owed & (owed - 1)
    return leaves, owed


@inlined
def _price_from(
    tables: DayTables, trial: Routes, route: int, added: int, after: int, leaves: float, owed: int
) -> tuple[float, float, float]:
    """Also the soonest finish that keeps every rule but the limit on hours. `owed` has a bit for each break.

    It goes on with no break for as long as it may, and notes each way to take one. Those are followed in their turn,
    the latest first.
    """
    vehicle, visits, tail = tables.vehicles[route], trial.visits, head_of(tables, route) + 1
    until, done_by = (
        min(tables.placings[trial.routes[route].placing].until, NEVER),
        (leaves + vehicle.most_time) * LOOSE,
    )
    node, leg = _onward(tables, vehicle, visits, tail - 1, added, after)
    before, free, arrival, cost, late = tail - 1, leaves, arrival_after(tables, leaves, leg), 0.0, 0.0
    least, least_late, finish, forks = np.inf, np.inf, np.inf, signed(0)
    while True:
        opens, closes = _span(tables, vehicle, owed)
        older = forks
        while free <= closes:
            ready, is_choosy = max(free, arrival), False
            if has_rounds(tables) and tables.has_extras:
                ready, is_choosy = max(ready, trial.passages[node].hold), tables.rounds.has_rides
            begin, stop = start_at(tables, node, ready), tables.stops[node]
            done = begin + work_at(tables, vehicle, visits, before, node)
            if has_rounds(tables) and is_choosy:
                if is_overlong(tables, trial, node, begin):
                    break
                trial.passages[node].done = done
            more_cost, more_late = (
                cost + stop.weight * (begin - stop.opens),
                late + _lateness(tables, node, begin, done),
            )
            if not done <= until or more_late > least_late or (more_late == least_late and more_cost >= least):
                break
            if more_late == np.inf:
                break
            if done >= opens or (is_choosy and opens < np.inf):
                walker = (before, node, free, arrival, cost, late, owed)
                forks = _note_forks(tables, trial, route, added, after, walker, (begin, done, closes), forks)
            if node == tail:
                if done <= closes:
                    finish, forks = min(finish, done), older  # one more break would be no better
                    least, least_late = (more_cost, more_late) if done <= done_by else (least, least_late)
                break
            before, free, cost, late = node, done, more_cost, more_late
            node, leg = _onward(tables, vehicle, visits, node, added, after)
            arrival = arrival_after(tables, free, leg)
        if not forks:
            return least, least_late if least < np.inf else 0.0, finish
        forks -= 1
        fork = trial.forks[forks]
        before, node, owed = signed(fork.before), signed(fork.node), signed(fork.owed)
        free, arrival, cost, late = fork.free, fork.arrival, fork.cost, fork.late


@inlined
def _note_forks(
    tables: DayTables,
    trial: Routes,
    route: int,
    added: int,
    after: int,
    walker: Walker,
    times: tuple[float, float, float],
    forks: int,
) -> int:
    """A break before the visit, unless one after it would be as good; and one within it. Returns how many there are."""
    (before, node, free, arrival, cost, late, owed), (begin, done, closes) = walker, times
    vehicle, is_job, has_rides = tables.vehicles[route], node < len(tables.near), False
    if has_rounds(tables):  # a later break may lie in a ride, or outside the rush
        has_rides = tables.rounds.has_rides
        is_job = is_job and not (has_rides or has_traffic(tables))
    for index in range(vehicle.pause_count):
        pause, others = tables.pauses[vehicle.pause + index], owed & ~(1 << index)
        if others == owed or (done < pause.opens and not has_rides):
            continue
        start = max(free, pause.opens)
        rested, there = (
            start + pause.length,
            arrival_with_break(tables, start, pause.length, arrival) if start < arrival else arrival,
        )
        leaves = max(rested, there) + (done - begin)
        may_wait = is_job and done <= closes and done + pause.length <= leaves * LOOSE
        if not (may_wait and _span(tables, vehicle, others)[0] >= leaves):
            _note(trial.forks[forks], (before, node, rested, there, cost, late, others))
            forks += 1
        if (
            done - begin > pause.held_by
            and not is_reload(tables, node)
            and begin * STRICT < pause.closes
            and pause.opens < done
        ):
            stop, leaves = tables.stops[node], done + pause.length
            following, leg = _onward(tables, vehicle, trial.visits, node, added, after)
            more_cost, more_late = (
                cost + stop.weight * (begin - stop.opens),
                late + _lateness(tables, node, begin, leaves),
            )
            _note(
                trial.forks[forks],
                (node, following, leaves, arrival_after(tables, leaves, leg), more_cost, more_late, others),
            )
            forks += 1
    return forks


@inlined
def _note(fork: Any, walker: Walker) -> None:
    fork.before, fork.node, fork.free, fork.arrival, fork.cost, fork.late, fork.owed = walker


@inlined
def _first(tables: DayTables, vehicle: Any, owed: int) -> Any:
    index = 0
    while not owed >> index & 1:
        index += 1
    return tables.pauses[vehicle.pause + index]


@inlined
def _span(tables: DayTables, vehicle: Any, owed: int) -> tuple[float, float]:
    """When the first of these breaks may start, and by when one must."""
    opens, closes = np.inf, NEVER
    for index in range(vehicle.pause_count):
        if owed >> index & 1:
            pause = tables.pauses[vehicle.pause + index]
            opens, closes = min(opens, pause.opens), min(closes, pause.closes)
    return opens, closes


@inlined
def _lateness(tables: DayTables, node: int, begin: float, done: float) -> float:
    """It is infinite where it breaks a rule."""
    late, extra = lateness(tables, node, begin), tables.extras[node]
    if has_extras(tables) and done > extra.finish_by:
        return max(late, tables.stops[node].late_weight * (done - extra.finish_by)) if tables.allow_late else np.inf
    return late


@inlined
def _onward(
    tables: DayTables, vehicle: Any, visits: np.ndarray, node: int, added: int, after: int
) -> tuple[int, float]:
    if has_rounds(tables):  # whatever is added has been linked in
        return signed(visits[node].next), linked_leg(tables, vehicle, visits, signed(visits[node].next))
    if node == after:
        return added, leg_to(tables, vehicle, added, visits[node].place)
    following = visits[after if node == added else node].next
    leg = leg_from(tables, vehicle, added, visits[following].place) if node == added else visits[following].leg
    return signed(following), leg
