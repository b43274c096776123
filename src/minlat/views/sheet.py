"""A plan's two tables, of its steps and of its vehicles. A .csv, a workbook, a DataFrame and GeoJSON share them."""

import math
from collections.abc import Callable, Iterator
from itertools import repeat

from minlat.model.answer import Answer
from minlat.model.numbers import plain_number
from minlat.model.shifts import Shift
from minlat.views import goods, wording
from minlat.views.columns import Cell, own_columns
from minlat.views.duties import Duty, duties_of, unused_of, window_of
from minlat.views.left_out import left_out

KIND_HEADING, CHANGE_HEADING = "kind", "replan_change"
DEPOT_HEADING, FINISH_HEADING = "vehicle_depot", "vehicle_finish"
BREAK, RELOAD, UNSERVED = "break", "reload", "unserved"
DATE_HEADING, SHIFT_HEADING = "date", "shift"
_OF_JOBS = ("start_due", "promised_from", "promised_until")
MOMENTS = frozenset({"arrival", "start", "leave", FINISH_HEADING, "from", "until", "break_start", "finish", *_OF_JOBS})
SPANS = frozenset({"wait", "early", "late"})

Cells = dict[str, Cell]  # by heading. One that is left out is empty
Form = Callable[[float], Cell]


class Sheet:
    """Its times count from the start. Each format shows those under MOMENTS and SPANS in its own way."""

    def __init__(self, answer: Answer) -> None:
        self.answer, self.problem, self.duties = answer, answer.problem, duties_of(answer)
        self._has_parts = any(self.problem.shift_numbers)
        kinds = self.problem.jobs.measures if goods.are_told(self.problem) else ()
        self._loads = [f"aboard_{kind}" if kind else "aboard" for kind in kinds]
        self.moment = wording.moment_format(self.problem, plain_number)

    def headings(self) -> list[str]:
        """A rule that the problem lacks has no column."""
        problem, rules, totals = self.problem, self.problem.rules, self._totals(self.duties[0]) if self.duties else {}
        has = {
            DATE_HEADING: problem.clock.date is not None,
            SHIFT_HEADING: self._has_parts,
            KIND_HEADING: problem.is_day,
            "trip": problem.has_reloads,
            "action": goods.are_told(problem),
            **dict.fromkeys(self._loads, True),
            "start_window": "windows" in rules or "finish_by" in rules,
            "start_due": "sla" in rules,
            **dict.fromkeys(_OF_JOBS[1:], bool(self.answer.promises)),
            **dict.fromkeys(("start", "leave", "wait"), problem.is_day),
            "early": "windows" in rules,
            "late": problem.allow_late
            or "sla" in rules
            or "promised" in rules
            or any(each.code == "late" for each in self.answer.violations),
            "reason": bool(self.answer.unserved),
            CHANGE_HEADING: "past" in rules,
            **dict.fromkeys(totals, True),
            FINISH_HEADING: problem.is_day,
        }
        return ["order", "stop", "arrival", "vehicle", *(heading for heading in has if has[heading])]

    def lines(self) -> Iterator[tuple[int | None, Duty | None, Cells]]:
        """Each vehicle's jobs, reloads and breaks, and then the jobs that are left out.

        Only a job has a row of the problem. A reload's order lies between those of the jobs beside it.
        """
        ids, changes = self.problem.ids, {change.stop: change.kind for change in self.answer.changes[::-1]}
        jobs, are_told = self.problem.jobs, goods.are_told(self.problem)
        windows = {row: window_of(self.problem, row, self.moment) for row in (*jobs.windows, *jobs.finish_by)}
        promises = {
            each.stop: {"promised_from": each.earliest, "promised_until": each.latest} for each in self.answer.promises
        }
        for duty in self.duties:
            of_vehicle, fixed = {**self._named(duty.index), **self._totals(duty)}, len(duty.past.visits)
            loads, trip, last = duty.loads_after().tolist() if self._loads else repeat(()), 1, 0
            for (order, step, early), load in zip(duty.listed(), loads, strict=False):
                cells = {KIND_HEADING: step.kind, "start": step.start, "leave": step.leave, **of_vehicle}
                trip, last = trip + (step.kind == RELOAD), order or last
                cells |= {"trip": trip, **dict(zip(self._loads, load, strict=True))} if are_told else {}
                if step.kind == RELOAD:
                    yield None, duty, cells | {"order": last + 0.5, "stop": ids[step.row], "arrival": step.arrival}
                elif order is not None:
                    cells |= {"action": goods.action_at(self.problem, step.row).lower() or None} if are_told else {}
                    cells |= {"order": order, "stop": ids[step.row], "arrival": step.arrival, "wait": step.wait}
                    cells |= {"early": early, "late": step.late, "start_window": windows.get(step.row)}
                    cells |= {"start_due": jobs.sla.get(step.row), **promises.get(ids[step.row], {})}
                    cells[CHANGE_HEADING] = "past" if order <= fixed else changes.get(ids[step.row])
                    yield step.row, duty, cells
                elif step.kind == BREAK:
                    yield None, duty, cells
        for stop, reason, row, *_ in left_out(self.answer):
            cells = {"stop": stop, KIND_HEADING: UNSERVED, "reason": reason, CHANGE_HEADING: changes.get(stop)}
            yield row, None, cells | {"start_window": windows.get(row), "start_due": jobs.sla.get(row)}

    def rows(self, moment: Form | None = None, span: Form | None = None) -> Iterator[list[Cell]]:
        """The headings, and then the lines, with the user's own columns after ours."""
        columns = own_columns(self.problem, headings := self.headings())
        forms = [(at, form) for at, heading in enumerate(headings) if (form := form_of(heading, moment, span))]
        yield [*headings, *columns]
        for row, _, cells in self.lines():
            ours = list(map(cells.get, headings))
            for at, form in forms:
                ours[at] = form(time) if isinstance(time := ours[at], int | float) else None
            yield [*ours, *(None if row is None else each[row] for each in columns.values())]

    def vehicles(self) -> list[Cells]:
        """Those in use, and then those of a working day that are not."""
        fleet, rows = self.problem.fleet, list[Cells]()
        for duty in self.duties:
            route, cells = duty.route, {**self._named(duty.index), "stops": duty.stops, **self._shift(duty.shift)}
            cells |= {"trips": duty.trips} if self.problem.has_reloads else {}
            cells |= {"break_start": route.break_start, "finish": duty.finish, "load": route.load}
            cells |= {f"load_{kind}": load for kind, load in (route.loads or {}).items()}
            rows.append(cells | self._capacities(duty.shift))
        for index in unused_of(self.answer) if self.problem.is_day else ():
            shift = fleet.shifts[index]
            cells = {**self._named(index), "stops": 0, **self._shift(shift), **self._capacities(shift)}
            if placed := fleet.placings.get(index):  # it has chosen no depot
                cells |= {"depot": None} | ({"end": None} if len({each.end for each in placed.values()}) > 1 else {})
            rows.append(cells)
        return rows

    def loading(self) -> list[Cells]:
        """A line for each job whose goods are loaded for a trip."""
        jobs, ids, lines = self.problem.jobs, self.problem.ids, list[Cells]()
        for duty in self.duties if goods.are_told(self.problem) else ():
            for number, at, rows in goods.trips_of(duty):
                trip = {**self._named(duty.index), "trip": number, "depot": ids[duty.steps.rows[at]]}
                trip["start"] = duty.steps.starts[at].item()
                for row in rows:
                    amounts = zip(jobs.measures, jobs.loads[row].tolist(), strict=True)
                    lines.append({**trip, "stop": ids[row], **{kind or "load": load for kind, load in amounts}})
        return lines

    def _named(self, index: int) -> Cells:
        """What tells a shift from the others."""
        problem, number = self.problem, self.problem.shift_numbers[index]
        date = problem.clock.date_of(problem.fleet.shifts[index].opens)
        cells: Cells = {"vehicle": problem.fleet.vehicles[index], **({DATE_HEADING: str(date)} if date else {})}
        return cells | ({SHIFT_HEADING: number or 1} if self._has_parts else {})

    def _totals(self, duty: Duty) -> Cells:
        """No heading is a usual one for demands, so that a sheet can be read again as stops."""
        cells: Cells = {FINISH_HEADING: duty.finish}
        cells |= {DEPOT_HEADING: duty.route.depot} if self.problem.fleet.chooses_depots else {}
        if duty.route.load is not None:
            cells["vehicle_load"] = duty.route.load
            cells |= {f"vehicle_load_{kind}": load for kind, load in (duty.route.loads or {}).items()}
            capacities = self._capacities(duty.shift) if self.problem.is_day else {}
            cells |= {f"vehicle_{heading}": most for heading, most in capacities.items()}
        return cells

    def _shift(self, shift: Shift) -> Cells:
        ids, until = self.problem.ids, None if shift.until == math.inf else shift.until
        places = {"depot": ids[shift.start], "end": None if shift.end is None else ids[shift.end]}
        return {**places, "from": shift.opens, "until": until}

    def _capacities(self, shift: Shift) -> Cells:
        return {
            f"capacity_{kind}" if kind else "capacity": None if most == math.inf else most
            for kind, most in zip(self.problem.jobs.measures, shift.capacity, strict=True)
        }


def form_of(heading: str, moment: Form | None, span: Form | None) -> Form | None:
    return moment if heading in MOMENTS else span if heading in SPANS else None
