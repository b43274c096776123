"""Each vehicle's part of a working day, as a driver reads it: the services and the break, in their order."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from minlat.model.day.schedule import excess
from minlat.model.day.shifts import Shift
from minlat.model.problem import Problem, known_day, rows_of
from minlat.model.result import DIGITS, Result, Route
from minlat.model.stops import StopId
from minlat.views.vehicles import Vehicle, amount, vehicles_of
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
        return ", ".join([*facts, f"done at {moment(self.finish)}"])


def duties_of(result: Result) -> list[Duty]:
    """Of the vehicles that have a stop."""
    day, duties = known_day(result.problem), []
    for vehicle, route in zip(vehicles_of(result), result.routes, strict=True):
        if route.stops:
            shift = day.shifts[day.by_name[str(route.vehicle)]]
            loads = route.loads or ({} if route.load is None else {"": route.load})
            most = dict(zip(day.measures, shift.capacity, strict=True))
            steps = list(_steps(result.problem, route, shift))
            duties.append(Duty(vehicle, route, shift, steps, {kind: (loads[kind], most[kind]) for kind in loads}))
    return duties


def unused_of(result: Result) -> list[Shift]:
    used = {str(route.vehicle) for route in result.routes if route.stops}
    return [shift for shift in known_day(result.problem).shifts if str(shift.name) not in used]


def title_of(name: StopId | None) -> str:
    return f"Vehicle {name}" if str(name).isdecimal() else str(name)


def hours(opens: float, closes: float, moment: Callable[[float], str]) -> str:
    """A window or a shift, as in 09:00 to 11:00. With a dash, a spreadsheet would take 3-5 for a date."""
    if closes == math.inf:
        return "" if opens == -math.inf else f"from {moment(opens)}"
    return f"by {moment(closes)}" if opens == -math.inf else f"{moment(opens)} to {moment(closes)}"


def window_of(problem: Problem, row: int, moment: Callable[[float], str]) -> str:
    return "; ".join(hours(*window, moment) for window in known_day(problem).windows[row])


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


def _sum(time: float, other: float) -> float:
    """To no more decimals than the time has, so that the noise of floating point does not show in a difference."""
    total = time + other
    if isinstance(total, int):
        return total
    return round(total, DIGITS - 1 - math.floor(math.log10(max(abs(time), abs(other), 1e-300)))) + 0
