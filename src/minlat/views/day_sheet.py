"""A working day's tables, which the sheets, the GeoJSON and the DataFrame share: its steps, and its vehicles."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from minlat.model.day.shifts import Shift
from minlat.model.problem import details_of, known_day
from minlat.model.result import Result, plain_number
from minlat.views import wording
from minlat.views.duties import Duty, Step, duties_of, unused_of, window_of
from minlat.views.left_out import left_out
from minlat.views.visits import CLOCK_HEADING, COLOUR_HEADING, LAST_HEADING, Cell, TimeCells

NAME_HEADING, KIND_HEADING, FINISH_HEADING = "vehicle_name", "kind", "vehicle_finish"
CHANGE_HEADING, DEPOT_HEADING = "replan_change", "vehicle_depot"
STOP, BREAK, UNSERVED = "stop", "break", "unserved"


class Line(NamedTuple):
    """`row` is the stop's place in the problem, and None for a break. A cell that is left out is empty."""

    row: int | None
    cells: dict[str, Cell]


class DaySheet:
    def __init__(self, result: Result, forms: TimeCells) -> None:
        self.result, self.problem, self.forms = result, result.problem, forms
        self.day, self.details, self.duties = known_day(self.problem), details_of(self.problem), duties_of(result)
        self.has_clock = self.details.day_start is not None
        self.moment = wording.moment_format(self.problem, plain_number)

    def headings(self) -> list[str]:
        """A rule that the day lacks has no column."""
        day, has_windows = self.day, any(self.day.windows)
        clocks = ["arrival_clock", "start_clock", "leave_clock"] * self.has_clock
        return [
            *("order", "stop", "arrival", *[CLOCK_HEADING] * self.details.in_seconds),
            *("vehicle", NAME_HEADING, KIND_HEADING, *clocks, *["start_window"] * has_windows),
            *("start", "leave", "wait", *["early"] * has_windows, *["late"] * day.allow_late),
            *["reason"] * bool(self.result.unserved),
            *[CHANGE_HEADING] * (day.past is not None),
            *(self._totals(self.duties[0]) if self.duties else (COLOUR_HEADING, FINISH_HEADING)),
        ]

    def lines(self) -> Iterator[Line]:
        """Each vehicle's steps, and then the stops that are left out."""
        changes = {change.stop: change.kind for change in self.result.changes}
        for duty in self.duties:
            of_vehicle = {"vehicle": duty.vehicle.number, NAME_HEADING: duty.shift.name, **self._totals(duty)}
            for step in duty.steps:
                times = of_vehicle | self._time("start", step.start) | self._time("leave", step.leave)
                if step.order is None:
                    yield Line(None, {KIND_HEADING: BREAK, **times})
                else:
                    change = "past" if step.order <= duty.fixed else changes.get(self.problem.ids[step.row])
                    yield Line(step.row, times | self._service(step) | {CHANGE_HEADING: change})
        for stop, reason, row, _ in left_out(self.result):
            yield Line(
                row,
                {
                    "stop": stop,
                    KIND_HEADING: UNSERVED,
                    "reason": reason,
                    CHANGE_HEADING: changes.get(stop),
                    **self._window(row),
                },
            )

    def vehicles(self, time: Callable[[float], Cell]) -> list[dict[str, Cell]]:
        """Those in use, and then the others. `time` is for the times that count from the start."""
        rows: list[dict[str, Cell]] = []
        for duty in self.duties:
            vehicle, route = duty.vehicle, duty.route
            row: dict[str, Cell] = {"vehicle": vehicle.number, NAME_HEADING: duty.shift.name}
            row |= {COLOUR_HEADING: vehicle.colour, "stops": vehicle.stops, **self._shift(duty.shift, time)}
            row |= self._time("break_start", route.break_start, time) | self._time("finish", duty.finish, time)
            row |= {"load": vehicle.load} | {f"load_{kind}": load for kind, load in (route.loads or {}).items()}
            row |= self._capacities(duty.shift) | {"last_arrival": time(vehicle.last_arrival)}
            rows.append(row | {"return_time": None if route.return_time is None else time(route.return_time)})
        for shift in unused_of(self.result):
            row = {NAME_HEADING: shift.name, "stops": 0, **self._shift(shift, time), **self._capacities(shift)}
            if placed := self.day.placings.get(self.day.by_name[str(shift.name)]):  # it has chosen no depot
                row |= {"depot": None} | ({"end": None} if len({each.end for each in placed.values()}) > 1 else {})
            rows.append(row)
        return rows

    def _service(self, step: Step) -> dict[str, Cell]:
        cells: dict[str, Cell] = {"order": step.order, "stop": self.problem.ids[step.row], KIND_HEADING: STOP}
        cells |= {CLOCK_HEADING: self.forms.elapsed(step.arrival), **self._time("arrival", step.arrival)}
        return cells | self._window(step.row) | {"wait": step.wait, "early": step.early, "late": step.late}

    def _totals(self, duty: Duty) -> dict[str, Cell]:
        cells: dict[str, Cell] = {COLOUR_HEADING: duty.vehicle.colour, LAST_HEADING: duty.vehicle.last_arrival}
        cells |= self._time(FINISH_HEADING, duty.finish)
        cells |= {DEPOT_HEADING: duty.route.depot} if self.day.chooses_depots else {}
        if duty.route.load is not None:
            cells["vehicle_load"] = duty.route.load
            cells |= {f"vehicle_load_{kind}": load for kind, load in (duty.route.loads or {}).items()}
            cells |= {f"vehicle_{heading}": most for heading, most in self._capacities(duty.shift).items()}
        return cells

    def _shift(self, shift: Shift, time: Callable[[float], Cell]) -> dict[str, Cell]:
        ids, until = self.problem.ids, None if shift.until == math.inf else shift.until
        places = {"depot": ids[shift.start], "end": None if shift.end is None else ids[shift.end]}
        return places | self._time("from", shift.opens, time) | self._time("until", until, time)

    def _capacities(self, shift: Shift) -> dict[str, Cell]:
        return {
            f"capacity_{kind}" if kind else "capacity": None if most == math.inf else most
            for kind, most in zip(self.day.measures, shift.capacity, strict=True)
        }

    def _window(self, row: int) -> dict[str, Cell]:
        return {"start_window": window_of(self.problem, row, self.moment) or None}

    def _time(self, heading: str, time: float | None, form: Callable[[float], Cell] | None = None) -> dict[str, Cell]:
        """As it counts from the start, and again by the clock if there is one."""
        cells = {heading: time if time is None or form is None else form(time)}
        if self.has_clock:
            cells[f"{heading}_clock"] = None if time is None else self.forms.clock(self.problem, time)
        return cells
