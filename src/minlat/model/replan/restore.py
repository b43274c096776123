"""Give a problem back the rows and the vehicles that its past needs, and that its tables no longer have."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from minlat.errors import InputError, warn
from minlat.model.checks import settled
from minlat.model.day.plain import as_day
from minlat.model.day.rules import Day
from minlat.model.day.shifts import Pause, Shift
from minlat.model.problem import Problem, details_of, known_day, rows_of, travel_of, with_details, with_rules
from minlat.model.replan.record import Facts, Log, Record, point_of, windows_of
from minlat.model.stops import StopId
from minlat.model.travel import MetricTravel, Travel, matrix_travel

Reach = Callable[[Facts], np.ndarray]  # the times from a row that is gone to each of today's, and NaN where unknown


def with_logs(problem: Problem, record: Record) -> tuple[Problem, list[Log | None]]:
    """As a working day, with each shift's log. Logs that follow those are of vehicles that it lacks."""
    problem = as_day(problem)
    day, logs = known_day(problem), {str(log.name): log for log in record.vehicles}
    unlisted = list(_unlisted(day, logs))
    shifts = [*day.shifts, *(day.shifts[index]._replace(name=name) for index, name in unlisted)]
    origins = enumerate([*range(len(day.shifts)), *(index for index, _ in unlisted)])
    placings = {index: day.placings[origin] for index, origin in origins if origin in day.placings}
    names = {str(shift.name) for shift in shifts}
    renamed = {name.casefold(): name for name in logs if name not in names}

    def log_of(name: str) -> Log | None:
        """When a count goes from one to more, or back, Van and Van 1 are the same. So are Van and VAN."""
        others = (renamed.get(other.casefold(), name) for other in (name, f"{name} 1", name.removesuffix(" 1")))
        return logs.pop(name, None) or logs.pop(next((other for other in others if other in logs), name), None)

    found = [log_of(str(shift.name)) for shift in shifts]
    vehicles = problem.vehicles + (len(shifts) - len(day.shifts)) * (problem.vehicles == len(day.shifts))
    problem = with_rules(problem, replace(day, shifts=tuple(shifts), placings=placings), vehicles=vehicles)
    return problem, [*found, *logs.values()]


def stationed(
    problem: Problem, record: Record, planned: Sequence[Log | None], past: Sequence[Log | None], now: float
) -> Problem:
    """A vehicle of the plan is at the depot that it chose, once its shift has begun. The others may still choose."""
    day, by_id = known_day(problem), rows_of(problem).by_id
    shifts, placings = list(day.shifts), dict(day.placings)
    for index, (log, behind) in enumerate(zip(planned[: len(shifts)], past, strict=False)):
        if log is None or behind is None:
            continue
        if behind.visits or log.has_left or (log.visits and log.opens < now):
            shifts[index] = day.shift_from(index, row := by_id.get(str(log.start)))
            placings.pop(index, None)
            if shifts[index].start != row and (index in day.placings or behind.visits):
                _check_same_place(problem, record, log, shifts[index].start)
    return with_rules(problem, replace(day, shifts=tuple(shifts), placings=placings))


def _check_same_place(problem: Problem, record: Record, log: Log, row: int) -> None:
    """A start may have a new name. From a new place, the times of the past would be false."""
    positions, was = details_of(problem).positions, {str(each.id): each for each in record.stops}[str(log.start)]
    if positions is None or was.place is None or not np.allclose(was.place, positions[row], rtol=0, atol=1e-4):
        cause = f"the plan starts vehicle {log.name!r} from {log.start!r}, where it may no longer start"
        raise InputError(f"{cause}. Keep that depot until the day is over.")


def restored(problem: Problem, record: Record, logs: Sequence[Log | None], reach: Reach | None) -> Problem:
    """With a row for each of the logs' visits, and a shift that takes no more stops for each vehicle that is gone.

    The vehicles of today go on from their last visits, and `reach` may know the times from there.
    """
    day, rows, facts = known_day(problem), rows_of(problem), {str(each.id): each for each in record.stops}
    for stop in (visit.stop for log in filter(None, logs) for visit in log.visits):
        if rows.by_id.get(str(stop)) in rows.bases:
            raise InputError(f"the plan served stop {stop!r}, which is now a depot. Put the depot's own row back.")
    lost = list(filter(None, logs[len(day.shifts) :]))
    needed = [visit.stop for log in filter(None, logs) for visit in log.visits]
    needed += [base for log in lost for base in (log.start, log.end) if base is not None]
    gone = [facts[key] for key in dict.fromkeys(map(str, needed)) if key not in rows.by_id]
    ids = (*problem.ids, *(each.id for each in gone))
    row_of = {str(stop): row for row, stop in enumerate(ids)}
    shifts = (*day.shifts, *(_broken(log, row_of, len(day.measures)) for log in lost))
    bases = {row_of[key] for key, each in facts.items() if each.is_base and key in row_of}
    rows = replace(rows, ids=ids, other_bases=tuple(sorted(bases.union(rows.bases) - {rows.depot})))
    day = replace(_with_rules_of(day, gone, record.measures), shifts=shifts)
    travel = _travel(problem, gone, _Legs(problem, record, logs, row_of), reach) if gone else None
    arrays = {
        "weights": settled(np.append(problem.weights, [each.weight for each in gone])),
        "service": settled(np.append(problem.service, [0] * len(gone))),
        "demands": day.loads[:, 0] if day.measures else np.zeros(len(ids), np.int64),
    }
    whole = with_rules(problem, day, rows, travel, ids=ids, **arrays)
    return _with_details_of(whole, gone) if gone or lost else whole


def _unlisted(day: Day, logs: Iterable[str]) -> Iterable[tuple[int, StopId]]:
    """Those that the plan used, of a count that is larger than today's rows could: a shift like it, and its name."""
    for index, more in day.unlisted.items():
        if more and (found := re.fullmatch(r"(.*?)(\d+)", str(name := day.shifts[index].name))):
            for other in logs:
                number = other.removeprefix(found[1]) if other.startswith(found[1]) else ""
                is_one = number.isdecimal() and len(number) < 9 and 0 < int(number) - int(found[2]) <= more
                if is_one and other not in day.by_name:
                    yield index, int(other) if isinstance(name, int) else other


def _broken(log: Log, row_of: dict[str, int], measures: int) -> Shift:
    end, until = None if log.end is None else row_of[str(log.end)], math.inf if log.until is None else log.until
    pause = log.rest and Pause(log.rest[1], log.rest[0], log.rest[0])
    return Shift(log.name, row_of[str(log.start)], end, log.opens, until, (math.inf,) * measures, frozenset(), 0, pause)


def _with_rules_of(day: Day, gone: list[Facts], measures: tuple[str, ...]) -> Day:
    loads = [[dict(zip(measures, each.loads, strict=False)).get(kind, 0) for kind in day.measures] for each in gone]
    return replace(
        day,
        windows=(*day.windows, *map(windows_of, gone)),
        skills=day.skills + (frozenset(),) * len(gone),
        assigned=(*day.assigned, *[None] * len(gone)),
        penalties=day.penalties + (math.inf,) * len(gone),
        loads=np.vstack([day.loads, loads]) if loads and day.measures else np.pad(day.loads, ((0, len(gone)), (0, 0))),
    )


def _with_details_of(problem: Problem, gone: list[Facts]) -> Problem:
    """A row that has no place is drawn at the depot."""
    details = details_of(problem)
    if (positions := details.positions) is not None:
        positions = np.vstack([positions, *(each.place or positions[rows_of(problem).depot] for each in gone)])
    columns = {
        heading: (*cells, *(each.id if details.kinds.get(heading) in ("id", "address id") else "" for each in gone))
        for heading, cells in details.columns.items()
    }
    return with_details(problem, positions=positions, columns=columns)


class _Legs:
    """What the record knows of the times to and from the rows that are gone."""

    def __init__(self, problem: Problem, record: Record, logs: Sequence[Log | None], row_of: dict[str, int]) -> None:
        self.row_of, self.today, shifts = row_of, len(problem.ids), known_day(problem).shifts
        self.stops = [str(each.id) for each in record.stops]
        self.planned = {str(log.name): log for log in record.vehicles}
        self.driven: dict[tuple[int, int], float] = {}
        self.standing: dict[int, Log] = {}  # by row, the vehicle that goes on from there
        for index, log in ((index, log) for index, log in enumerate(logs) if log and log.visits):
            walk = [row_of[str(visit.stop)] for visit in log.visits]
            start = shifts[index].start if index < len(shifts) else row_of[str(log.start)]
            self.driven |= zip(zip([start, *walk], walk, strict=False), (each.leg for each in log.visits), strict=True)
            if index < len(shifts):
                self.standing[walk[-1]] = log
            elif log.end is not None:
                self.driven[walk[-1], row_of[str(log.end)]] = log.last_leg

    def stored(self, facts: Facts, problem: Problem) -> np.ndarray:
        """To each of today's rows, and NaN where the record has none."""
        times = {stop: math.inf if time is None else time for stop, time in zip(self.stops, facts.onward, strict=False)}
        return np.array([times.get(str(stop), np.nan) for stop in problem.ids], np.float64)

    def nearest(self, log: Log) -> tuple[int, float] | None:
        """The first of today's rows on the plan's way on from a log's last visit, or else back; and the time to it."""
        planned = self.planned[str(log.name)]
        stops: list[StopId | None] = [planned.start, *(visit.stop for visit in planned.visits), planned.end]
        legs, here = [*(visit.leg for visit in planned.visits), planned.last_leg], stops.index(log.visits[-1].stop)
        onward = zip(stops[here + 1 :], accumulate(legs[here:]), strict=True)
        back = zip(stops[here - 1 :: -1], accumulate(legs[here - 1 :: -1]), strict=True)
        rows = ((self.row_of.get(str(stop), self.today), time) for stop, time in (*onward, *back) if stop is not None)
        return next((found for found in rows if found[0] < self.today), None)


def _travel(problem: Problem, gone: list[Facts], legs: _Legs, reach: Reach | None) -> Travel:
    travel, count = travel_of(problem), len(problem.ids)
    if isinstance(travel, MetricTravel):
        points = [point_of(each, details_of(problem).geographic) or () for each in gone]
        if all(len(point) == travel.points.shape[1] for point in points):
            return replace(travel, points=np.vstack([travel.points, points]))
    times = np.full((count + len(gone),) * 2, np.inf)
    times[:count, :count] = problem.matrix()
    for row, log in ((row, log) for row, log in legs.standing.items() if row >= count):
        stored = legs.stored(gone[row - count], problem)
        found = stored if reach is None else np.where(np.isnan(fresh := reach(gone[row - count])), stored, fresh)
        times[row, :count] = _filled_in(found, times[:count, :count], legs, log, problem)
    for (origin, row), time in legs.driven.items():
        if max(origin, row) >= count:
            times[origin, row] = time
    return matrix_travel(times, (*problem.ids, *(each.id for each in gone)), "none")


def _filled_in(found: np.ndarray, times: np.ndarray, legs: _Legs, log: Log, problem: Problem) -> np.ndarray:
    """A time that is unknown is taken by way of another stop, which errs on the long side."""
    if not (is_unknown := np.isnan(found)).any():
        return found
    known = found.copy()
    if (nearest := legs.nearest(log)) is not None and is_unknown[nearest[0]]:
        known[nearest[0]] = nearest[1]
    subject = f"vehicle {log.name!r} is at stop {log.visits[-1].stop!r}, whose travel times are gone with its row"
    cure = "Keep that row until the vehicle has left it."
    if not len(ways := np.flatnonzero(~np.isnan(known))):
        raise InputError(f"{subject}. {cure}")
    through = f"stop {problem.ids[ways[0]]!r}" if len(ways) == 1 else "the plan's other stops"
    warn(f"{subject}. They are taken by way of {through}, so they may be too long. {cure}")
    return np.where(np.isnan(known), (known[ways, None] + times[ways]).min(axis=0), known)
