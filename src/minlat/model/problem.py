"""The problem: places, jobs, shifts, and what counts as cost. Immutable, and validated once."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, Any, Literal, get_args

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.model import checks, labels, soundness
from minlat.model.arguments import RuleArguments, StopData, plain_fleet, stop_data, working_day
from minlat.model.cargo import Cargo, cargo_of
from minlat.model.clock import DAY, Clock
from minlat.model.depots import named_depots
from minlat.model.details import Details
from minlat.model.fleet import Fleet
from minlat.model.jobs import Jobs, Sparse
from minlat.model.numbers import excess
from minlat.model.past import Course, Past
from minlat.model.pauses import LONG_SERVICE
from minlat.model.places import ASSUMED_KMH, USUAL_PROFILE, Places, places_at
from minlat.model.remainder import remainder
from minlat.model.roster import checked_profile
from minlat.model.rules import MOVING_LOADS, rules_in
from minlat.model.shifts import Capacity, Shift, Vehicle
from minlat.model.stops import Rows, StopId, amounts, checked_points
from minlat.model.traffic import Traffic
from minlat.model.travel import (
    METRICS,
    ROUNDINGS,
    Metric,
    MetricTravel,
    ReadOnlyArrays,
    Rounding,
    Travel,
    matrix_travel,
    spots_of,
    times_or_infinity,
)
from minlat.model.values import Windows

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Objective = Literal["path", "circuit"]
ByStop = Iterable[Any] | Mapping[Any, Any] | None
OBJECTIVES = get_args(Objective)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Problem(ReadOnlyArrays):
    """A Minimum Latency Problem. Make one with `from_matrix`, `from_coordinates` or `minlat.read`.

    `ids`, `weights`, `service` and `demands` have one entry for each stop, the depot included, in the input's order.
    """

    name: str
    objective: str
    rows: Rows
    places: Places
    jobs: Jobs
    fleet: Fleet
    clock: Clock = field(default_factory=Clock)
    is_day: bool = False  # a working day, whose plan may leave jobs out
    driving_weight: float = 0
    allow_late: bool = False
    traffic: Traffic = field(default_factory=Traffic)
    follows_vroom: bool = False  # in what counts when jobs are left out, and in that no service holds a break
    promise: float | None = None  # the length of the arrival window that each customer is to get
    past: Past | None = None  # of a day that is replanned
    details: Details = field(default_factory=Details)

    @classmethod
    def from_matrix(
        cls,
        matrix: ArrayLike,
        *,
        ids: Iterable[StopId] | None = None,
        weights: ArrayLike | None = None,
        service: ArrayLike | None = None,
        depot: StopId | Iterable[StopId] | None = None,
        end: StopId | None = None,
        vehicles: int | None = None,
        capacity: Capacity = None,
        demands: ArrayLike | Mapping[str, ArrayLike] | None = None,
        objective: Objective = "path",
        rounding: Rounding = "none",
        name: str = "",
        windows: ByStop = None,
        skills: ByStop = None,
        assigned: ByStop = None,
        penalties: ByStop = None,
        fleet: Iterable[Vehicle] | None = None,
        driving_weight: float = 0,
        allow_late: bool = False,
        open_depots: int | None = None,
        reported: ByStop = None,
        sla: ByStop = None,
        finish_by: ByStop = None,
        must: ByStop = None,
        allowed: ByStop = None,
        barred: ByStop = None,
        setup: ByStop = None,
        pickup: ByStop = None,
        max_ride: ByStop = None,
        collected: ByStop = None,
        returns: ArrayLike | Mapping[str, ArrayLike] | None = None,
        traffic: Iterable[tuple[float, float, float]] | None = None,
        profiles: Mapping[str, ArrayLike] | None = None,
    ) -> Problem:
        """`matrix[i][j]` is the time from stop i to stop j: None or infinity if there is no way.

        A DataFrame and any Series are matched to each other, and to `ids`, by their labels.

        Those from `windows` on make a working day. These have an entry for each stop, or map ids to entries, and in
        each None sets no rule:

        windows: (earliest, latest) for its start, or a list of those.
        skills: the words that its vehicle must have. "gas or oil" means either.
        assigned, allowed, barred: the id of its vehicle; and lists of those that may, and may not, serve it.
        penalties: the cost of leaving it out. must: it is among the last to be left out.
        reported: when its wait began, which is negative if that was before the start.
        sla, finish_by: the time by which it should start, or else be late; and that by which it must be over.
        setup: time that comes before its service, unless the stop before is at the same place.
        pickup: the id of the stop where its demand is collected first. That one weighs 0, unless `weights` is a list.
        max_ride: the most time from the end of its pickup, or else of its loading at the depot, to its start.
        collected: its demand is collected for the depot, and not delivered.

        `returns` are amounts like the demands, which the stops hand back for the depot. `traffic` is a list of
        (from, to, factor): driving between those times takes so many times as long.

        `profiles` has a further matrix for each `profile` that a vehicle names, as in {"bike": times}.

        `vehicles` is 1 by default, or with a `fleet` all of it.

        `depot` may be a list. A vehicle with no start of its own then leaves from whichever serves best, and
        all vehicles together from at most `open_depots` places.
        """
        checks.one_of("rounding", rounding, ROUNDINGS)
        limits.check_matrix(checks.length(matrix), "from_matrix")
        matrix = labels.matrix_in_order(matrix, ids)
        times = _times_in(matrix, "the matrix")
        rules = RuleArguments.among(locals())
        stops = stop_data(matrix, len(times), False, rules, ids=ids, weights=weights, service=service)
        if not isinstance(profiles, Mapping | None) or not all(isinstance(key, str) and key for key in profiles or ()):
            raise InputError("profiles must map names to matrices, as in {'bike': times}.")
        limits.check_profiles(len(profiles or ()))
        others = {}
        for key, given in (profiles or {}).items():
            own = _times_in(labels.matrix_in_order(given, stops.ids), f"the matrix for {key!r:.40}", len(times))
            others[key] = matrix_travel(own, stops.ids, rounding)
        places = Places(matrix_travel(times, stops.ids, rounding), profiles=others)
        return _assembled(places, stops, depot, end, objective, name)

    @classmethod
    def from_coordinates(
        cls,
        coordinates: ArrayLike,
        *,
        metric: Metric = "euclidean",
        speed: float | None = None,
        ids: Iterable[StopId] | None = None,
        weights: ArrayLike | None = None,
        service: ArrayLike | None = None,
        depot: StopId | Iterable[StopId] | None = None,
        end: StopId | None = None,
        vehicles: int | None = None,
        capacity: Capacity = None,
        demands: ArrayLike | Mapping[str, ArrayLike] | None = None,
        objective: Objective = "path",
        rounding: Rounding | None = None,
        name: str = "",
        windows: ByStop = None,
        skills: ByStop = None,
        assigned: ByStop = None,
        penalties: ByStop = None,
        fleet: Iterable[Vehicle] | None = None,
        driving_weight: float = 0,
        allow_late: bool = False,
        open_depots: int | None = None,
        reported: ByStop = None,
        sla: ByStop = None,
        finish_by: ByStop = None,
        must: ByStop = None,
        allowed: ByStop = None,
        barred: ByStop = None,
        setup: ByStop = None,
        pickup: ByStop = None,
        max_ride: ByStop = None,
        collected: ByStop = None,
        returns: ArrayLike | Mapping[str, ArrayLike] | None = None,
        traffic: Iterable[tuple[float, float, float]] | None = None,
    ) -> Problem:
        """One row for each stop: (x, y) or (x, y, z).

        With `metric="great_circle"` a row is (latitude, longitude), and times are seconds at `speed` km/h.
        A vehicle whose `profile` is bike or foot has a usual speed of its own.
        The other metrics are euclidean, manhattan, maximum, and TSPLIB's att and geo. Those two round up
        unless `rounding` says otherwise; the rest do not round. The other arguments are those of `from_matrix`.
        """
        checks.one_of("metric", metric, METRICS)
        if rounding is None:
            rounding = "ceil" if metric in ("att", "geo") else "none"
        checks.one_of("rounding", rounding, ROUNDINGS)
        geographic = metric in ("geo", "great_circle")
        limits.check_stops(checks.length(coordinates), "from_coordinates")
        coordinates = labels.coordinates_in_order(coordinates, ids, geographic=geographic)
        points = checks.number_array("the coordinates", coordinates)
        if points.ndim != 2 or not len(points) or points.shape[1] not in ((2,) if geographic else (2, 3)):
            wanted = "(latitude, longitude)" if geographic else "(x, y) or (x, y, z)"
            raise InputError(f"the coordinates have shape {points.shape}. Give one row {wanted} for each stop.")
        rules = RuleArguments.among(locals())
        stops = stop_data(coordinates, len(points), not geographic, rules, ids=ids, weights=weights, service=service)
        notes: tuple[str, ...] = ()
        if metric == "great_circle":
            assumed = "an assumed " if speed is None else ""
            speed = checks.finite_number("speed", ASSUMED_KMH[USUAL_PROFILE] if speed is None else speed, positive=True)
            notes = (f"Travel times are straight lines at {assumed}{speed:g} km/h.",)
        elif speed is not None:
            raise InputError("a speed applies only to latitudes and longitudes (the great_circle metric).")
        travel = MetricTravel(checked_points(points, stops.ids, metric), metric, rounding, speed)
        slower = {key: kmh for key, kmh in ASSUMED_KMH.items() if speed is not None and key != USUAL_PROFILE}
        places = places_at(travel, {key: replace(travel, speed=kmh) for key, kmh in slower.items()})
        problem = _assembled(places, stops, depot, end, objective, name)
        notes += tuple(f"The profile {key} goes at an assumed {slower[key]:g} km/h." for key in problem.places.profiles)
        return replace(with_details(problem, notes=notes), clock=Clock(in_seconds=speed is not None))

    @property
    def ids(self) -> tuple[StopId, ...]:
        return self.rows.ids

    @property
    def weights(self) -> np.ndarray:
        return self.jobs.weights

    @property
    def service(self) -> np.ndarray:
        return self.jobs.service

    @property
    def demands(self) -> np.ndarray:
        """Of the first kind."""
        return self.jobs.loads[:, 0] if self.jobs.measures else np.broadcast_to(0, len(self.ids))

    @property
    def vehicles(self) -> int:
        """The most that may be used."""
        return self.fleet.most_used

    @cached_property
    def capacity(self) -> float | None:
        """For the first kind of demand, if all vehicles share it."""
        capacities = {shift.capacity[0] if shift.capacity else math.inf for shift in self.fleet.distinct}
        return min(capacities) if len(capacities) == 1 and min(capacities) < math.inf else None

    @property
    def depot(self) -> StopId:
        """The id of the stop where every route starts, unless a fleet says otherwise. Of several, the first."""
        return self.ids[self.rows.depot]

    @property
    def depots(self) -> list[StopId]:
        """The ids of all the stops where a route may start."""
        return [self.ids[row] for row in self.fleet.sites]

    @property
    def end(self) -> StopId | None:
        """The id of the stop that must come last, if any."""
        return None if self.rows.end is None else self.ids[self.rows.end]

    @property
    def notes(self) -> list[str]:
        """How the input was read, a sentence each."""
        return [*self.details.account_in_sentences(), *self.details.notes]

    @property
    def warnings(self) -> list[str]:
        """What else there is to know about the input."""
        return list(self.details.warnings)

    def matrix(self, profile: str | None = None) -> np.ndarray:
        """A new array of the travel times, without service: `[i, j]` is from `ids[i]` to `ids[j]`.

        It holds integers if the times are whole, and infinity where there is no way. With a `profile`, they are
        those of the vehicles that have it.
        """
        limits.check_matrix(len(self.ids), "Problem.matrix")
        rows = np.arange(len(self.ids))
        travel = self.travels[checked_profile(profile, self.places.profiles)]
        np.fill_diagonal(times := times_or_infinity(travel, rows[:, None], rows), 0)
        return times

    @cached_property
    def travel(self) -> Travel:
        """Between the rows, for a shift with no profile."""
        return self.travels[""]

    @cached_property
    def travels(self) -> dict[str, Travel]:
        """Between the rows, by a shift's profile."""
        at, every = self.jobs.places, {"": self.places.travel, **self.places.profiles}
        return {name: travel if at is None else travel.among(at) for name, travel in every.items()}

    def legs(self, shift: Shift, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        """What they take that shift, without traffic. They are infinite where it has no way."""
        return shift.driving(times_or_infinity(self.travels[shift.profile], origins, destinations))

    @cached_property
    def positions(self) -> np.ndarray | None:
        """Of the rows, on a map."""
        positions = self.places.positions
        return positions if positions is None or self.jobs.places is None else positions[self.jobs.places]

    @cached_property
    def cargo(self) -> Cargo:
        return cargo_of(self.jobs, self.fleet.commitments.aboard)

    @cached_property
    def has_reloads(self) -> bool:
        """Whether a route may have one. On a day that is replanned, any vehicle that is back at its start may."""
        has_had = self.past is not None and any(course.reloads for course in self.past.courses)
        return has_had or bool(self.fleet.reload_places or self.remaining.fleet.reload_places)

    @property
    def has_moving_loads(self) -> bool:
        """Whether a route may do more than empty its vehicle once, or fill it."""
        return self.has_reloads or not self.rules.isdisjoint(MOVING_LOADS)

    @property
    def job_count(self) -> int:
        return len(self.ids) - len(self.rows.bases)

    @property
    def usable_vehicles(self) -> int:
        """No more than there are jobs, but at least one."""
        return max(1, min(self.vehicles, self.job_count))

    @property
    def is_circuit(self) -> bool:
        return self.objective == "circuit"

    @cached_property
    def rules(self) -> frozenset[str]:
        """The names of those that it uses. A search must list each one to be given the problem."""
        own: dict[str, object] = {"leaving_out": self.is_day, "driving_weight": self.driving_weight, "past": self.past}
        own["allow_late"] = self.allow_late and bool(self.jobs.windows or self.jobs.finish_by)
        used = rules_in(self.rows, self.jobs, self.fleet, circuit=self.is_circuit)
        own["goods"], own["traffic"] = self.goods_ready, self.traffic
        if "pauses" in used:
            slowest, setup = max(each.pace for each in self.fleet.distinct), max(self.jobs.setup.values(), default=0)
            own["long_service"] = self.service.max() * slowest + setup > self.long_service
        return (used if self.is_day else used - {"urgent"}).union(name for name, value in own.items() if value)

    @cached_property
    def suitability(self) -> tuple[np.ndarray, np.ndarray]:
        """Each row's class of needs, and for [class, shift] whether that shift suits it."""
        jobs, fleet, first = self.jobs, self.fleet, dict[object, int]()
        leaders = [first.setdefault((jobs.skills[row], jobs.assigned[row]), row) for row in range(len(self.ids))]
        table = [[fleet.suits(jobs, row, index) for index in range(len(fleet.shifts))] for row in first.values()]
        return np.searchsorted(list(first.values()), leaders), np.array(table, np.bool_)

    @cached_property
    def horizon(self) -> float:
        """The end of the last day that is planned, or of its last shift. With no dates there is none."""
        if not self.clock.dates or self.follows_vroom:
            return math.inf
        ends = (shift.until for shift in self.fleet.distinct if shift.until < math.inf)
        return max([self.clock.time_at(self.clock.days * DAY), *ends])

    @property
    def long_service(self) -> float:
        """A longer one may hold a break."""
        return LONG_SERVICE if self.clock.in_seconds and not self.follows_vroom else math.inf

    @cached_property
    def spots(self) -> np.ndarray:
        """By row, a number that those at one place share."""
        return spots_of(self.travel)

    @cached_property
    def goods_ready(self) -> dict[int, float]:
        """By row, the time before which its vehicle may not load, where that could keep one waiting."""
        first = min(shift.opens - shift.lead for shift in self.fleet.distinct) if self.jobs.reported else 0
        jobs, aboard = self.jobs, self.fleet.commitments.aboard
        later = ((row, time) for row, time in jobs.reported.items() if time > first and row not in aboard)
        return {row: time for row, time in later if jobs.is_from_depot(row)}

    @cached_property
    def open_times(self) -> Sparse[Windows]:
        """By row, when the job may start at all, by every rule of its own and with the quickest vehicle."""
        jobs, pace = self.jobs, min(shift.pace for shift in self.fleet.distinct)
        aboard = self.fleet.commitments.aboard.items()
        rides = {row: each.since + jobs.max_ride[row] for row, each in aboard if row in jobs.max_ride}

        def of(row: int) -> Windows:
            *windows, last = jobs.windows[row] or [(-math.inf, math.inf)]
            windows.append((last[0], math.inf) if self.allow_late and row not in self.fleet.reload_places else last)
            first = jobs.not_before(row) if jobs.not_before(row) > 0 else -math.inf
            latest = math.inf if self.allow_late else jobs.finish_by[row] - self.service[row].item() * pace
            latest = min(latest, rides.get(row, math.inf))
            cut = [(max(opens, first), min(closes, latest)) for opens, closes in windows]
            return tuple(each for each in cut if not excess(*each)) or ((-1, -1),)

        rows = {
            *jobs.windows,
            *jobs.finish_by,
            *jobs.promised,
            *rides,
            *(row for row in jobs.reported if jobs.reported[row] > 0),
        }
        return Sparse((), ((row, of(row)) for row in rows))

    @cached_property
    def vehicle_numbers(self) -> dict[str, int]:
        """By name, from 1. Replanning changes none."""
        names = map(str, (*(self.past.names if self.past else ()), *self.fleet.vehicles))
        return {name: number for number, name in enumerate(dict.fromkeys(names), 1)}

    def shift_name(self, index: int) -> str:
        """For a message, as in vehicle 'Ann' on Tue 12 Jan."""
        name, opens = self.fleet.vehicles[index], self.fleet.shifts[index].opens
        if not self.fleet.has_rota:
            return f"vehicle {name!r}"
        if self.shift_numbers[index] is not None:
            return f"vehicle {name!r} in its shift from {self.clock.moment(opens)}"
        return f"vehicle {name!r} on {self.clock.day_name(self.clock.day_of(opens))}"

    @cached_property
    def shift_numbers(self) -> list[int | None]:
        """By shift, its place among those of its vehicle and its date, from 1. None if it is the only one."""
        fleet, numbers = self.fleet, list[int | None]([None] * len(self.fleet.shifts))
        for shifts in fleet.shifts_of.values() if fleet.has_rota else ():
            for _, group in groupby(shifts, lambda index: self.clock.date_of(fleet.shifts[index].opens)):
                for number, index in enumerate(parts if len(parts := list(group)) > 1 else (), 1):
                    numbers[index] = number
        return numbers

    @property
    def remaining(self) -> Problem:
        """What is still to plan: all of it, or of a replanned day what follows the past, as a day of its own."""
        return self if self.past is None else self._after_past

    @cached_property
    def _after_past(self) -> Problem:
        assert self.past is not None
        endings = {k: self._cost_of_ending(course) for k, course in enumerate(self.past.courses) if course.steps}
        rows, jobs, fleet = remainder(self.past, self.rows, self.jobs, self.fleet, self.clock, endings, self.rules)
        return replace(self, rows=rows, jobs=jobs, fleet=fleet, past=None)

    def _cost_of_ending(self, course: Course) -> float:
        if course.ending is None:
            return math.inf
        last = (*course.steps, *course.ending)[-1]
        driving = sum(step.leg for step in course.ending if step.kind != "break")
        return self.driving_weight * driving + last.arrival * (self.is_circuit and last.kind != "stop")

    def __repr__(self) -> str:
        fleet = f", {self.vehicles} vehicles" if self.vehicles > 1 else ""
        return f"<Problem {self.name!r}: {self.job_count} customers{fleet}, {self.objective}>"


def with_fleet_origin(problem: Problem, message: str) -> str:
    """A message about something that more vehicles might cure, and then where their number came from."""
    return f"{message} {problem.details.fleet_origin}".rstrip()


def with_details(problem: Problem, **changes: Any) -> Problem:
    return replace(problem, details=replace(problem.details, **changes))


def with_notes(problem: Problem, *notes: str) -> Problem:
    return with_details(problem, notes=(*problem.details.notes, *notes))


def with_positions(problem: Problem, positions: np.ndarray | None, *, geographic: bool = False) -> Problem:
    return replace(problem, places=replace(problem.places, positions=positions, geographic=geographic))


def with_fleet(problem: Problem, vehicles: int, capacity: Any, demands: ArrayLike | None) -> Problem:
    """For a problem that is no working day. One of those gets its fleet when it is made."""
    assert not problem.is_day
    jobs, fleet = plain_fleet(problem.rows, problem.jobs, vehicles, capacity, demands, circuit=problem.is_circuit)
    return replace(problem, jobs=jobs, fleet=fleet)


def with_collected(problem: Problem, collected: bool) -> Problem:
    """Of every job that is in no pair. One with a longest ride is a delivery."""
    jobs = problem.jobs
    rows = (row for row in problem.rows.customers().tolist() if row not in jobs.mates and row not in jobs.max_ride)
    return replace(problem, jobs=replace(jobs, collected=Sparse(False, ((row, collected) for row in rows))))


def check_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not {type(problem).__name__}. Make one with minlat.read.")


def _times_in(matrix: Any, called: str, count: int | None = None) -> np.ndarray:
    times = checks.number_array(called, matrix)
    if times.ndim != 2 or times.shape != (count or len(times),) * 2 or not times.size:
        raise InputError(f"{called} has shape {times.shape}. It needs one row and one column for each stop.")
    if np.isnan(times).any():
        times[np.asarray(matrix) == None] = np.inf  # noqa: E711 (element by element)
    return times


def _assembled(places: Places, stops: StopData, depot: Any, end: StopId | None, objective: str, name: str) -> Problem:
    checks.one_of("objective", objective, OBJECTIVES)
    ids, given, circuit = stops.ids, stops.rules, objective == "circuit"
    weights, service = amounts("weight", stops.weights, ids, 1), amounts("service time", stops.service, ids, 0)
    (rows, depots), jobs = named_depots(ids, depot, end), Jobs(weights, service, np.zeros((len(ids), 0), np.int64))
    travel, note = soundness.without_uncountable(places.travel, rows, weights, service)
    soundness.check_size_of_costs(travel, rows, weights, service)
    places = replace(places, travel=travel)
    rows, jobs, fleet = working_day(given, rows, depots, jobs, places, circuit=circuit, has_depot=depot is not None)
    used = {shift.profile for shift in fleet.distinct} if fleet else ()
    profiles = {key: each for key, each in places.profiles.items() if key in used}
    for each in profiles.values():
        soundness.check_size_of_costs(each, rows, weights, service)
    is_day = fleet is not None
    if jobs.pickup and (stops.weights is None or not np.ndim(stops.weights)):
        jobs = replace(jobs, weights=checks.settled(weights * ~np.isin(np.arange(len(ids)), list(jobs.deliveries))))
    if fleet is None:
        soundness.check_reachable(travel, rows, circuit=circuit)
        vehicles = 1 if given.vehicles is None else given.vehicles
        jobs, fleet = plain_fleet(rows, jobs, vehicles, given.capacity, given.demands, circuit=circuit)
    return Problem(
        name=str(name),
        objective=objective,
        rows=rows,
        places=replace(places, profiles=profiles),
        jobs=jobs,
        fleet=fleet,
        is_day=is_day,
        driving_weight=given.driving_weight,
        allow_late=given.allow_late and is_day,
        traffic=given.traffic,
        details=Details(warnings=stops.warnings, notes=(note,) if note else ()),
    )
