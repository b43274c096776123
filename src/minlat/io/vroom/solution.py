"""An answer in VROOM's solution format."""

import json
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from minlat.io.vroom import numbering
from minlat.io.vroom.entries import Place
from minlat.io.vroom.given import Columns, Given
from minlat.io.vroom.timeline import Moment, moments
from minlat.io.vroom.vehicles import Break
from minlat.model.day.schedule import excess, schedule_of
from minlat.model.day.shifts import Pause
from minlat.model.problem import Problem, day_of, details_of, rows_of
from minlat.model.result import DIGITS, Result, Route
from minlat.model.stops import StopId
from minlat.views.visits import shift_of

Json = dict[str, Any]
_TOTALS = ("setup", "service", "duration", "waiting_time", "priority")


def as_vroom(result: Result) -> bytes:
    return (json.dumps(_Solution(result.problem).of(result), indent=1) + "\n").encode()


def _derived(problem: Problem, jobs: dict[StopId, int], vehicles: dict[StopId, int]) -> Given:
    """For a problem from another format. A name that is no number becomes a description, and demands are deliveries."""
    details, day, count = details_of(problem), day_of(problem), len(problem.ids)
    if details.geographic and details.positions is not None:
        places: list[Place | None] = [Place(None, tuple(point)) for point in details.positions.tolist()]
    else:
        places = [Place(row, None) for row in range(count)]
    names = ["" if str(jobs.get(stop)) == str(stop) else str(stop) for stop in problem.ids]
    has_demands = problem.capacity is not None or bool(problem.demands.any())
    loads = problem.demands[:, None][:, : int(has_demands)] if day is None else day.loads
    called = {name: ("" if str(number) == str(name) else str(name), None) for name, number in vehicles.items()}
    return Given(places, names, [0] * count, [0] * count, loads, np.zeros_like(loads), None, dict(called))


class _Solution:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.day, details = problem, day_of(problem), details_of(problem)
        self.jobs, self.vehicles = numbering.of_jobs(problem), numbering.of_vehicles(problem)
        columns = details.columns
        self.given = columns.given if isinstance(columns, Columns) else _derived(problem, self.jobs, self.vehicles)
        self.origin, self.in_seconds = details.day_start or 0, details.in_seconds

    def of(self, result: Result) -> Json:
        routes = [self._route(route) for route in result.routes if route.stops]
        by_id = rows_of(self.problem).by_id
        unassigned = [
            {"id": self.jobs[each.stop], "type": "job", **self._about(by_id[str(each.stop)]), "reason": each.reason}
            for each in result.unserved
        ]
        totals = (*_TOTALS, *["distance"] * (self.given.distances is not None))
        summary = {
            "cost": self._rounded(result.cost),
            "routes": len(routes),
            "unassigned": len(unassigned),
            **self._amounts([by_id[str(stop)] for route in result.routes for stop in route.stops]),
            **{key: _plain(sum(route[key] for route in routes)) for key in totals},
            "violations": _delays(routes),
            "computing_times": {"loading": 0, "solving": round(1000 * result.seconds), "routing": 0},
        }
        return {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}

    def _route(self, route: Route) -> Json:
        assert route.vehicle is not None
        description, pause = self.given.vehicles[route.vehicle]
        timeline = moments(self.problem, route, self._owed(pause))
        rows = [moment.row for moment in timeline if moment.kind == "job"]
        steps = list(self._steps(timeline, rows, pause))
        return {
            "vehicle": self.vehicles[route.vehicle],
            "cost": self._rounded(self._cost(route, rows)),
            **({"description": description} if description else {}),
            **self._amounts(rows),
            **{key: _plain(sum(step[key] for step in steps)) for key in ("setup", "service", "waiting_time")},
            **{key: steps[-1][key] for key in ("duration", "distance") if key in steps[-1]},
            "priority": _plain(sum(self.given.priorities[row] for row in rows)),
            "steps": steps,
            "violations": _delays(steps),
        }

    def _owed(self, pause: Break | None) -> Pause | None:
        """VROOM's vehicles take their break even if they are done before it is due."""
        if pause is None:
            return None
        opens, closes = pause.window or (self.origin, math.inf)
        return Pause(pause.length, opens - self.origin, closes - self.origin)

    def _cost(self, route: Route, rows: list[int]) -> float:
        if self.day is None:
            return (self.problem.weights[rows] @ np.array(route.arrivals)).item() + (route.return_time or 0)
        return schedule_of(self.problem, shift_of(self.problem, route), np.array(rows)).cost

    def _steps(self, timeline: list[Moment], rows: list[int], pause: Break | None) -> Iterator[Json]:
        """Each length of time is the gap between two rounded moments, so that they add up."""
        given, load = self.given, self.given.deliveries[rows].sum(axis=0)
        left = self._rounded(timeline[0].arrival + self.origin)
        here, driving, distance = timeline[0].row, 0.0, 0.0
        for moment in timeline:
            kind, row = moment.kind, moment.row
            times = (moment.arrival, moment.start, moment.start + moment.length)
            arrival, start, done = (self._rounded(time + self.origin) for time in times)
            driving, left = driving + arrival - left, done
            step: Json = {"type": kind}
            setup = late = 0.0
            if kind == "break":
                step |= {"id": pause.id if pause else 1}
                step |= {"description": pause.description} if pause and pause.description else {}
            elif kind == "job":
                step |= dict.fromkeys(("id", "job"), self.jobs[self.problem.ids[row]]) | self._about(row)
                load, setup = load + given.pickups[row] - given.deliveries[row], self._rounded(given.setups[row])
                late = excess(moment.start, self.day.due(row)) if self.day else 0
            elif given.places[row] is None or (kind == "end" and row == here):
                step |= self._location(rows[0] if kind == "start" else rows[-1])  # it has no start, or no end
            else:
                step |= self._about(row)
            spans = {"setup": setup, "service": done - start - setup, "waiting_time": start - arrival}
            step |= {key: _plain(span) for key, span in (spans | {"arrival": arrival, "duration": driving}).items()}
            if len(load):
                step["load"] = list(map(_plain, load.tolist()))
            if given.distances is not None:
                way = 0 if row == here else given.distances[here, row].item()
                step["distance"] = round(distance + way * moment.share)
                distance += 0 if kind == "break" else way
            here = here if kind == "break" else row
            yield step | {"violations": [{"cause": "delay", "duration": self._rounded(late)}] if late else []}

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


def _delays(parts: list[Json]) -> list[Json]:
    delays = [violation["duration"] for part in parts for violation in part["violations"]]
    return [{"cause": "delay", "duration": _plain(sum(delays))}] if delays else []


def _plain(number: float) -> float:
    """Without the noise of floating point, which a difference of two times brings far forward."""
    if not isinstance(number, int):
        number = round(float(f"{number:.{DIGITS}g}"), 9) if number % 1 else number
    return int(number) if number == int(number) else number
