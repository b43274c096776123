"""An answer in VROOM's solution format."""

import json
import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import polyline

from minlat.io.vroom import numbering, violations
from minlat.io.vroom.entries import Place
from minlat.io.vroom.given import Given, given_of
from minlat.io.vroom.vehicles import Break
from minlat.model.cargo import cargo_of
from minlat.model.numbers import DIGITS, excess
from minlat.model.plan.plan import totals_of
from minlat.model.problem import Problem
from minlat.model.roads import Way
from minlat.model.steps import CALLS, Step, is_held
from minlat.model.stops import StopId
from minlat.result import Result
from minlat.views.duties import Duty, duties_of
from minlat.views.tracks import ways_of

Json = dict[str, Any]
_TOTALS = ("setup", "service", "duration", "waiting_time", "priority")


def as_vroom(result: Result) -> bytes:
    return (json.dumps(solution_of(result), indent=1) + "\n").encode()


def solution_of(result: Result) -> Json:
    return _Solution(result.problem).of(result)


def _derived(problem: Problem, stops: dict[int, tuple[str, int]], vehicles: dict[StopId, int]) -> Given:
    """For a problem from another format. A name that is no number becomes a description."""
    count = len(problem.ids)
    if problem.places.geographic and problem.positions is not None:
        places: list[Place | None] = [Place(None, tuple(point)) for point in problem.positions.tolist()]
    else:
        places = [
            Place(row, None) for row in (range(count) if problem.jobs.places is None else problem.jobs.places.tolist())
        ]
    names = [
        "" if stops[row][0] != "reload" and str(stops[row][1]) == str(stop) else str(stop)
        for row, stop in enumerate(problem.ids)
    ]
    cargo = cargo_of(problem.jobs)
    pickups = np.maximum(cargo.gathered, cargo.change)
    called = {
        str(name): ("" if str(number) == str(name) else str(name), list[Break]()) for name, number in vehicles.items()
    }
    return Given(
        places,
        names,
        problem.jobs.setup.of(range(count)),
        [0] * count,
        pickups - cargo.change,
        pickups,
        None,
        dict(called),
        {},
    )


class _Solution:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.jobs, self.vehicles = numbering.of_stops(problem), numbering.of_vehicles(problem)
        self.given = given_of(problem) or _derived(problem, self.jobs, self.vehicles)
        self.origin, self.in_seconds = problem.clock.start or 0, problem.clock.in_seconds

    def of(self, result: Result) -> Json:
        duties, roads = duties_of(result), ways_of(result)
        routes = [self._route(duty, roads[duty.number - 1] if roads else None) for duty in duties]
        by_id = self.problem.rows.by_id
        unassigned = [
            {"id": self.jobs[row][1], "type": self.jobs[row][0], **self._about(row), "reason": each.reason}
            for each in result.unserved
            for row in [by_id[str(each.stop)]]
        ]
        totals = (*_TOTALS, *["distance"] * (self.given.distances is not None or roads is not None))
        summary = {
            "cost": self._rounded(result.cost),
            "routes": len(routes),
            "unassigned": len(unassigned),
            **self._amounts(result.plan.visited.tolist()),
            **{key: _plain(sum(route[key] for route in routes)) for key in totals},
            "violations": violations.summed(routes),
            "computing_times": {"loading": 0, "solving": round(1000 * result.seconds), "routing": 0},
        }
        return {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}

    def _route(self, duty: Duty, ways: list[Way] | None) -> Json:
        description, breaks = self.given.vehicles.get(str(duty.vehicle), ("", []))
        if self.problem.fleet.has_rota:
            opens, until = (time + self.origin for time in duty.shift[2:4])
            breaks = [
                each for each in breaks if not each.window or (each.window[0] < until and opens <= each.window[1])
            ]
        rows, walked = duty.rows.tolist(), duty.plan.walked(duty.index)
        steps = list(self._steps(*self._in_full(walked, breaks), duty, ways))
        return {
            "vehicle": self.vehicles[duty.vehicle],
            "cost": self._rounded(totals_of(self.problem, walked).cost),
            **({"description": description} if description else {}),
            **self._amounts(rows),
            **{key: _plain(sum(step[key] for step in steps)) for key in ("setup", "service", "waiting_time")},
            **{key: steps[-1][key] for key in ("duration", "distance") if key in steps[-1]},
            "priority": _plain(sum(self.given.priorities[row] for row in rows)),
            "steps": steps,
            "violations": violations.summed(steps),
            **(
                {"geometry": polyline.encode(np.vstack([way.points for way in ways]).tolist(), geojson=True)}
                if ways
                else {}
            ),
        }

    def _in_full(self, walked: Sequence[Step], breaks: list[Break]) -> tuple[list[Step], list[Break | None]]:
        """In VROOM a route always has an end, and a vehicle takes its breaks even if it is done before they are due.

        Also returns which of the file's breaks each one is.
        """
        *steps, last = _without_returns(walked)
        if last.kind != "end":
            steps, last = [*steps, last], Step("end", last.row, 0, last.leave, last.leave, last.leave)

        def window(each: Break) -> list[float]:
            return [time - self.origin for time in each.window or (self.origin, math.inf)]

        def misfit(step: Step, each: Break) -> tuple[float, float]:
            opens, closes = window(each)
            return round(
                max(opens - step.start, step.start - closes, 0) + abs(step.leave - step.start - each.length)
            ), closes

        owed, taken = sorted(breaks, key=lambda each: window(each)[1]), list[Break | None]()
        for step in (step for step in steps if step.kind == "break"):
            taken.append(min(owed, key=partial(misfit, step), default=None))
            owed = [each for each in owed if each is not taken[-1]]
        there = last.arrival
        for each in (each for each in owed if not excess(there, window(each)[1])):
            start = max(last.arrival, window(each)[0])
            steps.append(step := Step("break", last.row, last.leg, last.arrival, start, start + each.length))
            taken.append(each)
            last = last._replace(arrival=step.leave, start=step.leave, leave=step.leave)
        return [*steps, last], taken

    def _steps(
        self, timeline: list[Step], breaks: list[Break | None], duty: Duty, ways: list[Way] | None
    ) -> Iterator[Json]:
        """Each length of time is the gap between two rounded moments, so that they add up.

        A break is a step of its own, so the vehicle arrives at the next one no sooner than it is over.
        """
        loads = (
            load for step, load in zip(duty.steps, duty.loads_after(), strict=True) if step.kind in ("start", *CALLS)
        )
        count, given, rows, load = 0, self.given, duty.rows.tolist(), next(loads)
        left = self._rounded(timeline[0].arrival + self.origin)
        here, driving, distance, free, driven = timeline[0].row, 0.0, 0.0, timeline[0].arrival, 0.0
        lengths = [0, *(way.metres for way in ways or ())]  # of the legs that are still to come
        distances = (
            None if given.distances is None else given.profile_distances.get(duty.shift.profile, given.distances)
        )
        breaches = violations.Breaches(duty)
        for moment, following in zip(timeline, [*timeline[1:], timeline[-1]], strict=True):
            kind, row = self.jobs[moment.row][0] if moment.kind in CALLS else moment.kind, moment.row
            there = min(max(moment.arrival, free), free + moment.leg - driven)  # to stand idle is to wait
            times, free = (there, max(moment.start, free), max(moment.leave, free)), moment.leave
            driven = moment.leg if kind == "break" else 0
            share = 1 if kind != "break" else moment.leg / following.leg if following.leg else 0
            arrival, start, done = (self._rounded(time + self.origin) for time in times)
            driving, left = driving + arrival - left, done
            step: Json = {"type": kind}
            setup = 0.0
            if kind == "break":
                pause = breaks[(count := count + 1) - 1]
                step |= {"id": pause.id if pause else count}
                step |= {"description": pause.description} if pause and pause.description else {}
            elif moment.kind in CALLS:
                step |= dict.fromkeys(("id", "job"), self.jobs[row][1]) | self._about(row)
                load, setup = next(loads), self._rounded(given.setups[row])
                setup *= not self.problem.jobs.setup or bool(self.problem.spots[here] != self.problem.spots[row])
            elif given.places[row] is None or (kind == "end" and row == here):
                step |= self._location(rows[0] if kind == "start" else rows[-1])  # it has no start, or no end
            else:
                step |= self._about(row)
            spans = {"setup": setup, "service": done - start - setup, "waiting_time": start - arrival}
            step |= {key: _plain(span) for key, span in (spans | {"arrival": arrival, "duration": driving}).items()}
            if len(load):
                step["load"] = list(map(_plain, load.tolist()))
            if distances is not None or ways is not None:
                way = lengths[0] if distances is None else 0 if row == here else distances[here, row].item()
                lengths = lengths if kind == "break" else [*lengths[1:], 0]
                step["distance"] = round(distance + way * share)
                distance += 0 if kind == "break" else way
            here = here if kind == "break" else row
            late = excess(moment.arrival, duty.shift.until) if kind == "end" else moment.late
            delays = [{"cause": "delay", "duration": self._rounded(late)}] if late else []
            yield step | {"violations": [*delays, *breaches.at(moment, load)]}

    def _about(self, row: int) -> Json:
        description = self.given.descriptions[row]
        return ({"description": description} if description else {}) | self._location(row)

    def _location(self, row: int) -> Json:
        index, point = self.given.places[row] or (None, None)
        return ({} if point is None else {"location": point}) | ({} if index is None else {"location_index": index})

    def _amounts(self, rows: list[int]) -> Json:
        given = self.given
        delivery, pickup = (
            list(map(_plain, each[rows].sum(axis=0).tolist())) for each in (given.deliveries, given.pickups)
        )
        return {"delivery": delivery, "amount": delivery, "pickup": pickup} if delivery else {}

    def _rounded(self, time: float) -> float:
        """VROOM's seconds are whole. A unit of the user's own may be too coarse for that."""
        return math.floor(time + 0.5) if self.in_seconds else _plain(time)


def _without_returns(steps: Sequence[Step]) -> Iterator[Step]:
    """VROOM has no such step, so the way home becomes part of the next leg. A service keeps a break within it."""
    home = 0.0
    for before, step in zip([None, *steps], steps, strict=False):
        if step.kind == "return":
            home += step.leg
        elif not is_held(step, before):
            yield step._replace(leg=step.leg + home)
            home *= step.kind == "break"


def _plain(number: float) -> float:
    """Without the noise of floating point, which a difference of two times brings far forward."""
    if not isinstance(number, int):
        number = round(float(f"{number:.{DIGITS}g}"), 9) if number % 1 else number
    return int(number) if number == int(number) else number
