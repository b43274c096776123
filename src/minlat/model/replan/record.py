"""All that replanning must know of a plan, once its rows and vehicles may be gone.

Answers store these records under these names. A field may be added, with a default, but never renamed.
"""

import math
from typing import NamedTuple

import numpy as np

from minlat.model.day.past import Booking, Visit
from minlat.model.day.plain import as_day
from minlat.model.day.resumed import day_plan
from minlat.model.day.scoring import DayPlan
from minlat.model.day.values import Windows
from minlat.model.problem import Problem, details_of, known_day, rows_of, travel_of
from minlat.model.stops import StopId
from minlat.model.travel import MetricTravel

FORMAT = 1
Break = tuple[float, float]  # its start, and its length


class Facts(NamedTuple):
    """Of one row. None in a window is an open end."""

    id: StopId
    is_base: bool = False
    place: tuple[float, float] | None = None  # on the map
    point: tuple[float, ...] | None = None  # from which its times are computed, unless `point_of` gives that
    weight: float = 1
    windows: tuple[tuple[float | None, float | None], ...] = ()
    loads: tuple[float, ...] = ()
    since: float | None = None  # when it came in, if that was during the day
    aboard: StopId | None = None  # the vehicle that carries its goods
    is_closed: bool = False  # it is done, though no vehicle had it
    onward: tuple[float | None, ...] = ()  # the times to all rows, if a vehicle stands here and the input lacks them


class Log(NamedTuple):
    """Of one vehicle. Its first visits, as many as are `fixed`, were past when the plan was made."""

    name: StopId
    start: StopId
    opens: float
    end: StopId | None = None
    until: float | None = None
    visits: tuple[Visit, ...] = ()
    rest: Break | None = None
    last_leg: float = 0
    finish: float = 0
    fixed: int = 0
    broken_at: float | None = None
    has_left: bool = False  # though no visit is fixed


class Record(NamedTuple):
    """`name` is the problem's. The last three are of a plan that was itself made by replanning."""

    format: int
    in_seconds: bool
    stops: tuple[Facts, ...]
    vehicles: tuple[Log, ...]
    day_start: float | None = None
    measures: tuple[str, ...] = ()
    name: str = ""
    now: float | None = None
    before: tuple[Booking, ...] = ()
    collected: bool = False

    def bookings(self) -> tuple[Booking, ...]:
        served = {
            visit.stop: Booking(visit.stop, log.name, visit.start) for log in self.vehicles for visit in log.visits
        }
        waiting = (each.id for each in self.stops if not (each.is_base or each.is_closed or each.id in served))
        return (*served.values(), *map(Booking, waiting))


def record_of(problem: Problem, plan: list[np.ndarray]) -> Record:
    """The plan may break rules, if it visits each stop once at most. Its times keep all their digits."""
    problem = as_day(problem)
    day, details, scored = known_day(problem), details_of(problem), day_plan(problem, plan)
    order = range(len(day.shifts)) if day.past is None else day.past.order
    logs = (_log(scored, index) for index in order)
    record = Record(
        FORMAT, details.in_seconds, _facts(problem), tuple(logs), details.day_start, day.measures, problem.name
    )
    if (past := day.past) is None:
        return record
    return record._replace(now=past.now, before=past.before, collected=past.collected)


def windows_of(facts: Facts) -> Windows:
    return tuple(
        (-math.inf if opens is None else opens, math.inf if closes is None else closes)
        for opens, closes in facts.windows
    )


def point_of(facts: Facts, geographic: bool) -> tuple[float, ...] | None:
    return facts.point or (facts.place and facts.place[:: -1 if geographic else 1])


def _facts(problem: Problem) -> tuple[Facts, ...]:
    day, details, travel, bases = known_day(problem), details_of(problem), travel_of(problem), rows_of(problem).bases
    is_base, found = np.isin(np.arange(len(problem.ids)), bases).tolist(), []
    for row, (stop, weight, loads) in enumerate(zip(problem.ids, problem.weights.tolist(), day.loads, strict=True)):
        facts = Facts(
            stop,
            is_base[row],
            None if details.positions is None else tuple(details.positions[row].tolist()),
            weight=weight,
            windows=tuple((_finite(opens), _finite(closes)) for opens, closes in day.windows[row]),
            loads=tuple(loads.tolist()) if loads.any() else (),
            since=day.released.get(row),
        )
        if isinstance(travel, MetricTravel):
            point = tuple(travel.points[row].tolist())
            facts = facts if point == point_of(facts, details.geographic) else facts._replace(point=point)
        if day.past is not None:
            facts = facts._replace(aboard=day.past.aboard.get(row), is_closed=row in day.past.closed)
        found.append(facts)
    if day.past is not None and not isinstance(travel, MetricTravel):
        standing = (int(course.rows[-1]) for course in day.past.courses if course.visits and course.broken_at is None)
        for row in (row for row in standing if row >= len(day.past.given.ids)):
            onward = (
                travel.times[row]
                if travel.blocked is None
                else np.where(travel.blocked[row], np.inf, travel.times[row])
            )
            found[row] = found[row]._replace(onward=tuple(map(_finite, onward.tolist())))
    return tuple(found)


def _log(scored: DayPlan, index: int) -> Log:
    problem, rows, schedule = scored.problem, scored.used.get(index), scored.schedules.get(index)
    day, ids = known_day(problem), problem.ids
    shift, course = scored.shift(index), day.past and day.past.courses[index]
    end = None if shift.end is None else ids[shift.end]
    log = Log(shift.name, ids[shift.start], shift.opens, end, _finite(shift.until))
    if course:
        has_left = course.has_left and not course.visits
        log = log._replace(fixed=len(course.visits), broken_at=course.broken_at, has_left=has_left)
    if rows is None or schedule is None:
        return log
    walk = np.array([shift.start, *rows, rows[-1] if shift.end is None else shift.end])
    *legs, last_leg = np.where(walk[:-1] == walk[1:], 0, travel_of(problem).between(walk[:-1], walk[1:])).tolist()
    visits = [
        Visit(ids[row], leg, arrival, start, start + problem.service[row].item())
        for row, leg, arrival, start in zip(rows.tolist(), legs, schedule.arrivals, schedule.starts, strict=True)
    ]
    visits[: log.fixed] = course.visits if course else ()
    rest = None if schedule.break_start is None or shift.pause is None else (schedule.break_start, shift.pause.length)
    return log._replace(visits=tuple(visits), rest=rest, last_leg=last_leg, finish=schedule.finish)


def _finite(time: float) -> float | None:
    return time if math.isfinite(time) else None
