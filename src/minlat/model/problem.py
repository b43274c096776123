"""The problem: stops, the times between them, and what counts as cost. Immutable, and validated once."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, get_args

import numpy as np

from minlat import limits
from minlat.errors import InputError, gathered_warnings
from minlat.model import checks, labels, soundness
from minlat.model.day.depots import named_depots
from minlat.model.day.rules import Day, DayArguments, checked_day
from minlat.model.day.shifts import Capacity, Vehicle
from minlat.model.details import Details
from minlat.model.stops import Rows, StopId, amounts, checked_points, stop_ids
from minlat.model.travel import (
    METRICS,
    ROUNDINGS,
    Metric,
    MetricTravel,
    ReadOnlyArrays,
    Rounding,
    Travel,
    matrix_travel,
)
from minlat.model.vehicles import check_demands

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Objective = Literal["path", "circuit"]
ByStop = Iterable[Any] | Mapping[Any, Any] | None
OBJECTIVES = get_args(Objective)
DEFAULT_SPEED_KMH = 30.0  # driving in town, measured along the straight line


@dataclass(frozen=True, eq=False)
class _StopData:
    """A constructor's arguments for each stop, all in one order."""

    ids: tuple[StopId, ...]
    weights: ArrayLike | None
    service: ArrayLike | None
    day: DayArguments
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Problem(ReadOnlyArrays):
    """A Minimum Latency Problem. Make one with `from_matrix`, `from_coordinates` or `minlat.read`.

    `ids`, `weights`, `service` and `demands` have one entry for each stop, the depot included, in the input's order.
    """

    name: str
    objective: str
    ids: tuple[StopId, ...]
    weights: np.ndarray
    service: np.ndarray
    demands: np.ndarray
    vehicles: int
    capacity: float | None
    _travel: Travel
    _rows: Rows
    _details: Details
    _day: Day | None = None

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
    ) -> Problem:
        """`matrix[i][j]` is the time from stop i to stop j: None or infinity if there is no way.

        A DataFrame and any Series are matched to each other, and to `ids`, by their labels.

        The last eight make a working day. The first four of them have an entry for each stop, or map ids to entries:
        (earliest, latest) or a list of those; the words that its vehicle must have; that vehicle's id; and the cost
        of leaving it out. None sets no rule. `vehicles` is 1 by default, or with a `fleet` all of it.

        `depot` may be a list. A vehicle with no start of its own then leaves from whichever serves best, and
        all vehicles together from at most `open_depots` places.
        """
        checks.one_of("rounding", rounding, ROUNDINGS)
        limits.check_matrix(checks.length(matrix), "from_matrix")
        matrix = labels.matrix_in_order(matrix, ids)
        times = checks.number_array("the matrix", matrix)
        if times.ndim != 2 or times.shape[0] != times.shape[1] or not times.size:
            raise InputError(f"the matrix has shape {times.shape}. It needs one row and one column for each stop.")
        if np.isnan(times).any():
            times[np.asarray(matrix) == None] = np.inf  # noqa: E711 (element by element)
        rules = (fleet, vehicles, capacity, driving_weight, allow_late, open_depots)
        day = DayArguments(windows, skills, assigned, penalties, demands, *rules)
        stops = _stop_data(matrix, len(times), False, day, ids=ids, weights=weights, service=service)
        travel = matrix_travel(times, stops.ids, rounding)
        return cls._assemble(travel, Details(), stops, depot, end, objective, name)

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
    ) -> Problem:
        """One row for each stop: (x, y) or (x, y, z).

        With `metric="great_circle"` a row is (latitude, longitude), and times are seconds at `speed` km/h.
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
        rules = (fleet, vehicles, capacity, driving_weight, allow_late, open_depots)
        day = DayArguments(windows, skills, assigned, penalties, demands, *rules)
        stops = _stop_data(coordinates, len(points), not geographic, day, ids=ids, weights=weights, service=service)
        notes: tuple[str, ...] = ()
        if metric == "great_circle":
            assumed = "an assumed " if speed is None else ""
            speed = DEFAULT_SPEED_KMH if speed is None else checks.finite_number("speed", speed, positive=True)
            notes = (f"Travel times are straight lines at {assumed}{speed:g} km/h.",)
        elif speed is not None:
            raise InputError("a speed applies only to latitudes and longitudes (the great_circle metric).")
        travel = MetricTravel(checked_points(points, stops.ids, metric), metric, rounding, speed)
        positions = travel.degrees[:, ::-1] if geographic else travel.points[:, :2]
        details = Details(positions, geographic, in_seconds=speed is not None, notes=notes)
        return cls._assemble(travel, details, stops, depot, end, objective, name)

    @property
    def depot(self) -> StopId:
        """The id of the stop where every route starts, unless a fleet says otherwise. Of several, the first."""
        return self.ids[self._rows.depot]

    @property
    def depots(self) -> list[StopId]:
        """The ids of all the stops where a route may start."""
        return [self.depot] if self._day is None else [self.ids[row] for row in self._day.sites]

    @property
    def end(self) -> StopId | None:
        """The id of the stop that must come last, if any."""
        return None if self._rows.end is None else self.ids[self._rows.end]

    @property
    def notes(self) -> list[str]:
        """How the input was read, a sentence each."""
        return list(self._details.notes)

    @property
    def warnings(self) -> list[str]:
        """What was doubtful in the input."""
        return list(self._details.warnings)

    def matrix(self) -> np.ndarray:
        """A new array of the travel times, without service: `[i, j]` is from `ids[i]` to `ids[j]`.

        It holds integers if the times are whole, and infinity where there is no way.
        """
        limits.check_matrix(len(self.ids), "Problem.matrix")
        rows = np.arange(len(self.ids))
        times, blocked = self._travel.between(rows[:, None], rows), self._travel.blocked
        np.fill_diagonal(times, 0)
        return times if blocked is None else np.where(blocked, np.inf, times)

    def __repr__(self) -> str:
        fleet = f", {self.vehicles} vehicles" if self.vehicles > 1 else ""
        return f"<Problem {self.name!r}: {customer_count(self)} customers{fleet}, {self.objective}>"

    @classmethod
    def _assemble(
        cls,
        travel: Travel,
        details: Details,
        stops: _StopData,
        depot: Any,
        end: StopId | None,
        objective: str,
        name: str,
    ) -> Problem:
        checks.one_of("objective", objective, OBJECTIVES)
        ids = stops.ids
        weights, service = amounts("weight", stops.weights, ids, 1), amounts("service time", stops.service, ids, 0)
        rows, depots = named_depots(ids, depot, end)
        travel, note = soundness.without_uncountable(travel, rows, weights, service)
        problem = cls(
            name=str(name),
            objective=objective,
            ids=ids,
            weights=weights,
            service=service,
            demands=amounts("demand", None, ids, default=0),
            vehicles=1,
            capacity=None,
            _travel=travel,
            _rows=rows,
            _details=replace(details, warnings=stops.warnings, notes=(*details.notes, *filter(None, [note]))),
        )
        soundness.check_size_of_costs(travel, rows, weights, service)
        given, circuit = stops.day, objective == "circuit"
        day, rows = checked_day(given, rows, depots, service, circuit=circuit, has_depot=depot is not None)
        if day is not None:
            return problem._with_day(day, rows, given.vehicles)
        soundness.check_reachable(travel, rows, circuit=circuit)
        return with_fleet(problem, 1 if given.vehicles is None else given.vehicles, given.capacity, given.demands)

    def _with_day(self, day: Day, rows: Rows, vehicles: int | None) -> Problem:
        """`demands` and `capacity` speak of the first kind of demand, and the latter only if all vehicles share it."""
        capacities = {shift.capacity[0] if day.measures else math.inf for shift in day.shifts}
        return replace(
            self,
            demands=day.loads[:, 0] if day.measures else self.demands,
            vehicles=min(vehicles or len(day.shifts), len(day.shifts)),
            capacity=min(capacities) if len(capacities) == 1 and min(capacities) < math.inf else None,
            _rows=rows,
            _day=day,
        )


# Every plain attribute of a Problem is promised to users for ever. So the other packages reach the rest by these.


def rows_of(problem: Problem) -> Rows:
    return problem._rows


def travel_of(problem: Problem) -> Travel:
    return problem._travel


def details_of(problem: Problem) -> Details:
    return problem._details


def day_of(problem: Problem) -> Day | None:
    """None if it has no rule of a working day."""
    return problem._day


def known_day(problem: Problem) -> Day:
    assert problem._day is not None
    return problem._day


def customer_count(problem: Problem) -> int:
    return len(problem.ids) - len(problem._rows.bases)


def usable_vehicles(problem: Problem) -> int:
    """No more than there are customers, but at least one."""
    return max(1, min(problem.vehicles, customer_count(problem)))


def rules_of(problem: Problem) -> dict[str, str]:
    """The rules that it has and that a method may lack, each with the words for it in a refusal."""
    day = {} if problem._day is None else {"day": problem._day.in_words()}
    return day | ({"fleet": f"{problem.vehicles} vehicles"} if problem.vehicles > 1 else {})


def with_fleet_origin(problem: Problem, message: str) -> str:
    """A message about something that more vehicles might cure, and then where their number came from."""
    return f"{message} {problem._details.fleet_origin}".rstrip()


def with_details(problem: Problem, **changes: Any) -> Problem:
    return replace(problem, _details=replace(problem._details, **changes))


def with_rules(
    problem: Problem, day: Day | None, rows: Rows | None = None, travel: Travel | None = None, **more: Any
) -> Problem:
    """For rules that are derived from checked ones. `more` has public attributes."""
    return replace(problem, _day=day, _rows=rows or problem._rows, _travel=travel or problem._travel, **more)


def with_notes(problem: Problem, *notes: str) -> Problem:
    return with_details(problem, notes=(*problem._details.notes, *notes))


def with_fleet(problem: Problem, vehicles: int, capacity: Any, demands: ArrayLike | None) -> Problem:
    """For a problem that is no working day. One of those gets its fleet when it is made."""
    assert problem._day is None
    vehicles = checks.whole_number("vehicles", vehicles, 1)
    if vehicles > 1 and problem.end is not None:
        raise InputError(f"an end applies to one route, and only one of {vehicles} vehicles could finish there.")
    if capacity is not None:
        capacity = checks.finite_number("the capacity", capacity, positive=True)
        capacity = int(capacity) if capacity == int(capacity) else capacity
        if demands is None:
            raise InputError("a capacity needs demands. Give each stop one: in a table, a column headed demand.")
    demands = amounts("demand", demands, problem.ids, default=0)
    check_demands(demands, problem._rows, vehicles, capacity)
    return replace(problem, vehicles=vehicles, capacity=capacity, demands=demands)


def check_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not {type(problem).__name__}. Make one with minlat.read.")


def _stop_data(table: Any, count: int, is_flat: bool, day: DayArguments, **given: Any) -> _StopData:
    kinds = dict(day.demands) if isinstance(day.demands, Mapping) else {}
    of_day = {name: getattr(day, name) for name in ("windows", "skills", "assigned", "penalties", "demands")}
    if labels.is_frame(day.windows):
        of_day["windows"] = day.windows.apply(tuple, axis=1)
    with gathered_warnings() as warnings:
        if is_flat:
            labels.check_not_degrees(table)
        found = labels.series_in_order(table, given | of_day | {f"{kind} demands": kinds[kind] for kind in kinds})
    if kinds:
        found["demands"] = {kind: found[f"{kind} demands"] for kind in kinds}
    day = day._replace(**{name: found[name] for name in of_day})
    return _StopData(stop_ids(found["ids"], count), found["weights"], found["service"], day, tuple(warnings))
