"""A problem from minlat's own form. Anyone may have written it, so it is checked as a caller's numbers are."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.io.document import form
from minlat.io.document.past import with_past
from minlat.io.document.shifts import with_shifts
from minlat.model import checks, soundness, values
from minlat.model.arguments import JOB_RULES, checked_loads, checked_rules, plain_fleet, with_reload_hours, with_rules
from minlat.model.clock import Clock, named_zone
from minlat.model.details import Details
from minlat.model.jobs import Jobs, Sparse
from minlat.model.pairs import with_pairs
from minlat.model.places import ASSUMED_KMH, USUAL_PROFILE, Places, places_at
from minlat.model.plan.promises import checked_promise
from minlat.model.problem import Problem
from minlat.model.stops import Rows, amounts, checked_points, named_row, stop_ids
from minlat.model.traffic import checked_traffic
from minlat.model.travel import MetricTravel, Travel, matrix_travel

_FIELDS = {"penalties": "penalty"}  # of a job, by rule, where the names differ


class Parsed(NamedTuple):
    """If the form lacks its travel times, all of the problem's are 0, and it serves only to say what the stops were."""

    problem: Problem
    points: np.ndarray | None  # from which the times were computed, by row
    known_times: dict[tuple[int, str], np.ndarray] | None  # None unless it lacks them. By row and profile


def checked(fields: Any, source: str) -> form.Problem:
    if isinstance(fields, dict):
        form.check_format((fields := {"format": form.FORMAT} | fields)["format"], source, "problem")
        limits.check_stops(checks.length(fields.get("jobs")), source)
    return form.converted(fields, form.Problem, source, "the problem")


def parse(given: form.Problem, source: str) -> Parsed:
    with _located(source):
        stops = _in_rows(given)
        rows = _rows(given, stops)
        places, has_times = _places(given, 1 + max(stop.place for stop in stops))
        jobs = _jobs(given, stops, rows, places)
        problem = _with_fleet(given, stops, rows, jobs, places)
        for travel in problem.travels.values() if has_times else ():
            soundness.check_size_of_costs(travel, rows, jobs.weights, jobs.service)
        if has_times and not problem.is_day:
            soundness.check_reachable(problem.travel, rows, circuit=problem.is_circuit)
        problem = problem if given.past is None else with_past(problem, given.past)
        has_points = isinstance(problem.travel, MetricTravel) and (has_times or given.travel.points is not None)
        points = problem.travel.points if has_points and isinstance(problem.travel, MetricTravel) else None
        return Parsed(problem, points, None if has_times else dict(_known_times(given, rows)))


@contextmanager
def _located(source: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _in_rows(given: form.Problem) -> list[form.Stop]:
    count = len(given.depots) + len(given.jobs)
    limits.check_stops(count, "the problem")
    depots = {place if depot.row is None else depot.row: depot for place, depot in enumerate(given.depots)}
    if len(depots) < len(given.depots) or max(depots) >= count:
        raise InputError(f'each depot needs a "row" of its own, from 0 to {count - 1}. Leave them out.')
    jobs = iter(given.jobs)
    return [depots[row] if row in depots else next(jobs) for row in range(count)]


def _rows(given: form.Problem, stops: list[form.Stop]) -> Rows:
    rows = Rows(stop_ids([stop.id for stop in stops], len(stops)))
    depot, *others = (rows.by_id[str(each.id)] for each in given.depots)
    last = None if given.last_stop is None else named_row(rows, "last stop", given.last_stop)
    if last in (depot, *others):
        raise InputError(f"the last stop {given.last_stop!r} is a depot. To return there, use the circuit objective.")
    return replace(rows, depot=depot, end=last, other_bases=tuple(sorted(others)))


def _places(given: form.Problem, needed: int) -> tuple[Places, bool]:
    """And whether their times are there."""
    limits.check_stops(needed, "the problem", "places")
    positions, how = None if given.places is None else _points("places", given.places, (2,)), given.travel
    if how.metric is not None and how.times is not None:
        raise InputError('"travel" has both a metric and times. Keep one.')
    travel = _travel(given, how, positions) or MetricTravel(np.zeros((needed, 2)), "euclidean", "none")
    count = len(travel.points if isinstance(travel, MetricTravel) else travel.times)
    if needed > count or (
        positions is not None and (needed > len(positions) or (how.times is not None and len(positions) != count))
    ):
        have = f"{count} have travel times" + ("" if positions is None else f' and {len(positions)} are under "places"')
        raise InputError(f"a stop is at place {needed - 1}, counted from 0, but {have}.")
    has_times = how.metric is not None or how.times is not None
    profiles = {name: _profile(given, name, positions, travel, has_times) for name in _used_profiles(given)}
    if isinstance(travel, MetricTravel) and how.metric is not None and how.points is None:
        return places_at(travel, profiles), has_times
    if positions is not None and given.geographic:
        positions = positions[:, ::-1]
    return Places(travel, positions, given.geographic and positions is not None, profiles), has_times


def _used_profiles(given: form.Problem) -> list[str]:
    return list(dict.fromkeys(shift.profile for shift in given.shifts or () if shift.profile))


def _profile(given: form.Problem, name: str, positions: np.ndarray | None, main: Travel, has_times: bool) -> Travel:
    if name not in given.profiles:
        raise InputError(f'a shift has the profile {name!r:.40}, but "profiles" has no travel times for it.')
    if not has_times:
        return main
    travel = _travel(given, given.profiles[name], positions)
    if travel is None or type(travel) is not type(main) or len(travel.longest) != len(main.longest):
        raise InputError(f'the profile {name!r:.40} needs times of the same kind as "travel", for as many places.')
    return travel


def _travel(given: form.Problem, how: form.Travel, positions: np.ndarray | None) -> Travel | None:
    if how.times is not None:
        limits.check_matrix(checks.length(how.times), "the problem")
        times = checks.number_array("the travel times", how.times)
        if times.ndim != 2 or times.shape[0] != times.shape[1] or not times.size:
            raise InputError(f"the travel times have shape {times.shape}. They need a row and a column for each place.")
        times = np.where(np.isnan(times), np.inf, times) if times.dtype.kind == "f" else times
        return matrix_travel(times, tuple(range(len(times))), how.rounding)
    is_round = how.metric in ("geo", "great_circle")
    points = positions if how.points is None else _points("points", how.points, (2,) if is_round else (2, 3))
    if how.metric is not None and points is None:
        raise InputError('a metric needs "places", with the coordinates of each.')
    if how.speed is not None and how.metric != "great_circle":
        raise InputError("a speed applies only to latitudes and longitudes (the great_circle metric).")
    if given.geographic and how.points is None and how.metric is not None and not is_round:
        raise InputError('geographic places need the metric "great_circle".')
    if points is None or (how.metric is None and how.points is None):
        return None
    speed = (
        ASSUMED_KMH[USUAL_PROFILE] if how.speed is None else checks.finite_number("the speed", how.speed, positive=True)
    )
    points = checked_points(points, tuple(range(len(points))), metric := how.metric or "euclidean")
    return MetricTravel(points, metric, how.rounding, speed if metric == "great_circle" else None)


def _points(name: str, given: Any, widths: tuple[int, ...]) -> np.ndarray:
    limits.check_stops(checks.length(given), "the problem", name)
    points = checks.number_array(f'"{name}"', given)
    if points.ndim != 2 or points.shape[1] not in widths or not np.isfinite(points).all():
        raise InputError(f'"{name}" must be a list with a pair of finite coordinates for each place.')
    return points.astype(np.float64)


def _jobs(given: form.Problem, stops: list[form.Stop], rows: Rows, places: Places) -> Jobs:
    ids, size, at = rows.ids, len(given.measures), np.array([stop.place for stop in stops])
    for stop in (stop for stop in stops if len(stop.demand) not in (0, size)):
        raise InputError(f'stop {stop.id!r} has {len(stop.demand)} demands, but there are {size} "measures".')
    if len(set(given.measures)) < size:
        raise InputError('a name is used twice among the "measures".')
    is_used = (
        given.measures != ("",) or any(stop.demand for stop in stops) or any(s.capacity for s in given.shifts or ())
    )
    by_kind = {kind: [stop.demand[k] if stop.demand else 0 for stop in stops] for k, kind in enumerate(given.measures)}
    count = len(places.travel.points if isinstance(places.travel, MetricTravel) else places.travel.times)
    if not (is_own := np.array_equal(at, np.arange(count))) and not isinstance(places.travel, MetricTravel):
        limits.check_matrix(len(at), "the problem")
    if _is_day(given):
        measures, loads, returns = checked_loads(by_kind if is_used else None, _returns(given, stops), rows)
    else:
        measures, loads, returns = ("",), amounts("demand", by_kind[""], ids, 0)[:, None], []
    jobs = Jobs(
        amounts("weight", [stop.weight for stop in stops], ids, 1),
        amounts("service time", [stop.service for stop in stops], ids, 0),
        loads,
        measures,
        None if is_own else at,
        collected=Sparse(False, ((rows.by_id[str(job.id)], True) for job in given.jobs if job.collected)),
        returns=Sparse((), ((row, each) for row, each in enumerate(returns))),
    )
    if not _is_day(given):
        return jobs
    own = {name: {job.id: getattr(job, _FIELDS.get(name, name)) for job in given.jobs} for name in JOB_RULES}
    promised = ((rows.by_id[str(job.id)], job.promised) for job in given.jobs if job.promised)
    return replace(with_rules(jobs, checked_rules(own, rows), rows), promised=jobs.promised.updated(promised))


def _returns(given: form.Problem, stops: list[form.Stop]) -> dict[str, list[float]] | None:
    handed, size = [getattr(stop, "returns", ()) for stop in stops], len(given.measures)
    for stop in (stop for stop, each in zip(stops, handed, strict=True) if len(each) not in (0, size)):
        raise InputError(f'stop {stop.id!r} needs one of its "returns" for each of the {size} "measures".')
    by_kind = ((kind, [each[k] if each else 0 for each in handed]) for k, kind in enumerate(given.measures))
    return dict(by_kind) if any(handed) else None


def _is_day(given: form.Problem) -> bool:
    has_rules = any(
        any((job.windows, job.skills, job.reported, job.setup, job.promised, job.returns))
        or any(
            each is not None for each in (job.vehicles, job.penalty, job.sla, job.finish_by, job.pickup, job.max_ride)
        )
        for job in given.jobs
    )
    others = (
        given.shifts,
        given.past,
        given.depots[1:],
        given.open_depots,
        given.driving_weight,
        given.traffic,
        len({job.collected for job in given.jobs if any(job.demand)}) > 1,
        given.measures != ("",),
    )
    return has_rules or any(others)


def _with_fleet(given: form.Problem, stops: list[form.Stop], rows: Rows, jobs: Jobs, places: Places) -> Problem:
    is_day, circuit = _is_day(given), given.objective == "circuit"
    if is_day:
        limits.check_day(len(stops) - (given.past.gone if given.past else 0))
        jobs, fleet = with_shifts(given, rows, jobs)
        hours = values.by_stop("windows", {each.id: each.windows for each in given.depots}, rows, values.windows)
        pickups = [values.stop(getattr(stop, "pickup", None)) for stop in stops]
        jobs = with_pairs(with_reload_hours(jobs, hours, fleet), pickups, rows, set(fleet.sites))
    else:
        jobs, fleet = plain_fleet(rows, jobs, given.vehicles or 1, given.capacity, jobs.loads[:, 0], circuit=circuit)
    for name in (name for name, column in given.columns.items() if len(column.cells) != len(stops)):
        raise InputError(f"the column {name!r} needs a cell for each of the {len(stops)} stops, the depots included.")
    clock = given.clock or form.Clock()
    in_seconds = clock.in_seconds or clock.start is not None or given.travel.metric == "great_circle"
    return Problem(
        name=given.name,
        objective=given.objective,
        rows=rows,
        places=places,
        jobs=jobs,
        fleet=fleet,
        clock=Clock(
            in_seconds,
            0 if clock.start is None and clock.dates else clock.start,
            clock.dates,
            clock.zone,
            clock.zone_name and named_zone(clock.zone_name).key,
            clock.days,
        ),
        is_day=is_day,
        driving_weight=given.driving_weight,
        allow_late=given.allow_late and is_day,
        traffic=checked_traffic(given.traffic),
        follows_vroom=given.vroom is not None,
        promise=given.promise and checked_promise(given.promise),
        details=Details(
            columns={name: tuple(column.cells) for name, column in given.columns.items()},
            kinds={name: column.kind for name, column in given.columns.items()},
            marks={
                str(stop): cell
                for column in given.columns.values()
                for stop, cell in zip(rows.ids, column.cells, strict=True)
                if column.kind == "done" and cell not in (None, "", "-")
            },
            vroom=given.vroom,
        ),
    )


def _known_times(given: form.Problem, rows: Rows) -> Iterator[tuple[tuple[int, str], np.ndarray]]:
    for profile, travel in {**given.profiles, "": given.travel}.items():
        for stop, times in travel.known:
            if len(times) != len(rows.ids):
                raise InputError(f"the known times from stop {stop!r} are not one for each stop.")
            found = np.array([np.inf if time is None else time for time in times], np.float64)
            yield (named_row(rows, "stop", stop), profile), found
