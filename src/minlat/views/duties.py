"""Each vehicle's part of a plan, as a driver reads it: the services and the break, in their order."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from minlat.model.day.plain import as_day
from minlat.model.day.schedule import excess
from minlat.model.day.shifts import Shift
from minlat.model.problem import Problem, known_day, rows_of, travel_of
from minlat.model.result import DIGITS, Result, Route
from minlat.model.stops import StopId
from minlat.views.vehicles import Vehicle, amount, vehicles_of
from minlat.views.visits import shift_of, walk_rows
from minlat.views.wording import counted


class Step(NamedTuple):
    """A service, or else the break. That has no `order`, and its `row` is where the vehicle is bound or stands."""

    order: int | None
    row: int
    arrival: float
    start: float
    leave: float
    wait: float = 0  # the customer's
    early: float = 0  # the driver's wait for the window, less any break in it
    late: float = 0


class Duty(NamedTuple):
    vehicle: Vehicle
    route: Route
    shift: Shift
    steps: list[Step]
    loads: dict[str, tuple[float, float]]  # the load and the capacity, by kind of demand
    drives: list[tuple[float, float]]  # from when to when it is on each leg, with any break that splits it
    fixed: int  # of its stops, that were past when the day was replanned
    is_broken: bool

    @property
    def leaves(self) -> float:
        return self.drives[0][0]

    @property
    def is_whole(self) -> bool:
        """Whether `steps` has all its stops."""
        return len(self.steps) >= self.vehicle.stops

    @property
    def title(self) -> str:
        return title_of(self.shift.name)

    @property
    def finish(self) -> float:
        return self.route.finish or 0

    @property
    def early(self) -> float:
        return sum(step.early for step in self.steps)

    @property
    def carried(self) -> str:
        """As in 700 of 900 kg, 3 of 4 pallets."""
        return ", ".join(
            f"{amount(load)}{f' of {amount(most)}' * (most < math.inf)} {kind}".rstrip()
            for kind, (load, most) in self.loads.items()
        )

    def described(self, moment: Callable[[float], str]) -> str:
        facts = [counted(self.vehicle.stops, "stop"), *[f"load {self.carried}"] * bool(self.loads)]
        return ", ".join([*facts, f"done at {moment(self.finish)}", *["broken down"] * self.is_broken])


def duties_of(result: Result, most: int | None = None) -> list[Duty]:
    """Of the vehicles that have a stop. Of `most` stops in all, only the first may get half a list."""
    problem, duties, total = as_day(result.problem), list[Duty](), 0
    day = known_day(problem)
    for vehicle, route in zip(vehicles_of(result), result.routes, strict=True):
        if most is not None and (total := total + len(route.stops)) > most and duties:
            break
        if route.stops:
            route = route if problem is result.problem else _in_full(problem, route, vehicle.number)
            shift, index = shift_of(problem, route), day.by_name[str(route.vehicle)]
            loads = route.loads or ({} if route.load is None else {"": route.load})
            room = dict(zip(day.measures, shift.capacity, strict=True))
            steps = list(islice(_steps(problem, route, shift), None if most is None or total <= most else most))
            course = day.past and day.past.courses[index]
            past = (len(course.visits), course.broken_at is not None) if course else (0, False)
            carried = {kind: (loads[kind], room.get(kind, math.inf)) for kind in loads}
            duties.append(Duty(vehicle, route, shift, steps, carried, _drives(problem, route, steps), *past))
    return duties


def unused_of(result: Result) -> list[Shift]:
    used = {str(route.vehicle) for route in result.routes if route.stops}
    return [shift for shift in known_day(as_day(result.problem)).shifts if str(shift.name) not in used]


def title_of(name: StopId | None) -> str:
    return f"Vehicle {name}" if str(name).isdecimal() else str(name)


def hours(opens: float, closes: float, moment: Callable[[float], str]) -> str:
    """A window or a shift, as in 09:00 to 11:00. With a dash, a spreadsheet would take 3-5 for a date."""
    if closes == math.inf:
        return "" if opens == -math.inf else f"from {moment(opens)}"
    return f"by {moment(closes)}" if opens == -math.inf else f"{moment(opens)} to {moment(closes)}"


def window_of(problem: Problem, row: int, moment: Callable[[float], str]) -> str:
    return "; ".join(hours(*window, moment) for window in known_day(problem).windows[row])


def _in_full(problem: Problem, route: Route, number: int) -> Route:
    """A plain route that was made by hand may have only its stops and arrivals."""
    end = None if route.return_time is None else problem.depot
    finish = route.finish or route.return_time or route.arrivals[-1]
    return replace(route, vehicle=number, depot=problem.depot, end=end, starts=route.arrivals, finish=finish)


def _steps(problem: Problem, route: Route, shift: Shift) -> Iterator[Step]:
    day, rows = known_day(problem), rows_of(problem).by_id
    rest, length = route.break_start, shift.pause.length if shift.pause else 0
    for order, (stop, arrival, start) in enumerate(zip(route.stops, route.arrivals, route.starts, strict=True), 1):
        row, ready = rows[str(stop)], arrival
        if rest is not None and start > rest + length / 2:
            yield Step(None, row, arrival, rest, _sum(rest, length))
            ready, rest = arrival + length * (arrival < rest + length / 2), None
        leave, wait = _sum(start, problem.service[row].item()), _sum(start, -day.opening(row))
        late = _sum(start, -day.due(row)) if excess(start, day.due(row)) else 0
        yield Step(order, row, arrival, start, leave, wait, max(_sum(start, -ready), 0), late)
    if rest is not None:
        yield Step(None, rows[str(route.end)], route.finish or 0, rest, _sum(rest, length))


def _drives(problem: Problem, route: Route, steps: list[Step]) -> list[tuple[float, float]]:
    arrivals, rests = [step.arrival for step in steps if step.order], [step for step in steps if step.order is None]
    walk = walk_rows(problem, route)[: len(arrivals) + 1 + (len(arrivals) == len(route.stops))]
    legs, drives = travel_of(problem).between(walk[:-1], walk[1:]).tolist(), []
    for leg, arrival in zip(legs, [*arrivals, route.finish or 0], strict=False):
        rested = sum(rest.leave - rest.start for rest in rests if _splits(rest, arrival - leg, arrival))
        drives.append((max(_sum(arrival, -leg - rested), 0), arrival))
    return drives


def _splits(rest: Step, first: float, last: float) -> bool:
    return bool(excess(rest.leave, first)) and not excess(rest.leave, last)


def _sum(time: float, other: float) -> float:
    """To no more decimals than the time has, so that the noise of floating point does not show in a difference."""
    total = time + other
    if isinstance(total, int):
        return total
    return round(total, DIGITS - 1 - math.floor(math.log10(max(abs(time), abs(other), 1e-300)))) + 0
