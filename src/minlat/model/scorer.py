"""The one scorer. It checks and prices every plan from the user's own numbers, and shares nothing with the searches."""

import math
from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from functools import cached_property
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from minlat.errors import BrokenRules, InfeasibleError, InputError, gathered_warnings, warn
from minlat.model.day.placing import with_depots
from minlat.model.day.resumed import ResumedPlan, day_plan
from minlat.model.day.rules import Day
from minlat.model.day.scoring import DayPlan
from minlat.model.problem import (
    Problem,
    check_problem,
    day_of,
    details_of,
    known_day,
    rows_of,
    travel_of,
    with_fleet_origin,
)
from minlat.model.replan.changes import changes_of
from minlat.model.result import Result, Route, tidy
from minlat.model.stops import Rows, StopId, listed_stops
from minlat.model.vehicles import most_load

# For each vehicle in use, the rows of its customers in the order of visit. In a working day, for each of its shifts.
Plan = list[np.ndarray]
Routes = Iterable[Iterable[StopId] | Route] | Mapping[StopId, Iterable[StopId]] | Result  # as a caller gives them
_NO_ROWS = np.zeros(0, np.int64)


def evaluate(problem: Problem, routes: Routes) -> Result:
    """Score routes made elsewhere: a list of ids for each vehicle. A depot at either end of a route is passed over.

    Raises InfeasibleError unless they visit every customer once, by legs that exist, within the fleet and its capacity.

    In a working day the lists follow the fleet's order, or a dict maps vehicles to them. The error names every rule
    that they break. Stops that they leave out are `unserved`, with a warning if any is required.
    A vehicle that may choose its depot starts from the one that leads its list, or else where it serves best.
    """
    with gathered_warnings() as warnings:
        result = result_of(problem, plan_of(problem, routes))
        warn_of_missed(result)
    return with_warnings(result, warnings)


def missed_stops(result: Result) -> list[StopId]:
    """The required stops that are left out."""
    day, rows = day_of(result.problem), rows_of(result.problem)
    return [each.stop for each in result.unserved if day and day.is_required(rows.by_id[str(each.stop)])]


def warn_of_missed(result: Result) -> None:
    if missed := missed_stops(result):
        count = f"{len(missed):,} required stops are" if len(missed) > 1 else "a required stop is"
        warn(f"{count} left out: {listed_stops(missed, range(len(missed)))}.")


def with_warnings(result: Result, warnings: Iterable[str]) -> Result:
    return replace(result, warnings=list(dict.fromkeys([*result.warnings, *warnings])))


def plan_of(problem: Problem, routes: Routes) -> Plan:
    """The rows of `routes`. Whether they make a valid plan is for the scorer to say."""
    check_problem(problem)
    if day_of(problem) is not None:
        return _day_plan_of(problem, routes)
    listed = [_listed(route) for route in _listed(routes)]
    rows = _by_row_numbers(problem, listed) or rows_of(problem)
    return [np.array(found) for route in listed if (found := _customer_rows(rows, route))]


def result_of(problem: Problem, plan: Plan) -> Result:
    """Score a plan, or raise InfeasibleError with its fault. With no customers there is one route, with no stops."""
    notes, warnings = problem.notes, problem.warnings
    if isinstance(scored := check_plan(problem, plan), DayPlan):
        cost, routes, unserved = scored.rank().cost, scored.routes(), scored.unserved()
        result = Result(problem=problem, cost=cost, routes=routes, unserved=unserved, notes=notes, warnings=warnings)
        return replace(result, changes=list(changes_of(problem, routes)))
    return Result(problem=problem, cost=scored.cost(), routes=scored.routes(), notes=notes, warnings=warnings)


def check_plan(problem: Problem, plan: Plan) -> "DayPlan | _Legs":
    """Raise InfeasibleError with the plan's first fault, or in a working day with all of them."""
    if day_of(problem) is not None:
        if faults := list((day := day_plan(problem, plan)).faults()):
            raise BrokenRules(*faults)
        return day
    if (fault := (legs := _Legs(problem, plan)).fault()) is not None:
        raise InfeasibleError(fault)
    return legs


class Score(NamedTuple):
    """Of two plans, the one with the lesser score is better."""

    shortfall: tuple[float, ...]  # what ranks before the cost. It is empty for a fresh day with nothing missed or late
    cost: float
    ties: tuple[float, ...] = ()  # what decides between plans that cost the same


FAULTY = Score((math.inf,), math.inf)


def score_of(problem: Problem, plan: Plan, *, has_ties: bool = True) -> Score:
    """FAULTY if the plan has a fault. Ties go to less plain wait, and in a working day then to less driving."""
    if day_of(problem) is not None:
        if any((day := day_plan(problem, plan)).faults()):
            return FAULTY
        rank = day.rank()
        before_cost = day.preference(rank) if isinstance(day, ResumedPlan) else rank[:3] if any(rank[:3]) else ()
        return Score(before_cost, rank.cost, (rank.wait, rank.driving))
    if (legs := _Legs(problem, plan)).fault() is not None:
        return FAULTY
    return Score((), legs.cost(), (legs.wait(),) if has_ties else ())


def fault_of(problem: Problem, plan: Plan) -> str | None:
    """The first rule that the plan breaks, as the message of an error."""
    if day_of(problem) is not None:
        return next(day_plan(problem, plan).faults(), None)
    return _Legs(problem, plan).fault()


class _Legs:
    """The legs of all routes, one route after another, with a circuit's returns. A route has a (low, high) span."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan, self.rows = problem, plan, rows_of(problem)
        depot, routes = self.rows.depot, plan or [_NO_ROWS]
        home = np.array([depot]) if problem.objective == "circuit" else _NO_ROWS
        self.destinations = np.concatenate([part for route in routes for part in (route, home)])
        self.borders = np.cumsum([0, *(len(route) + len(home) for route in routes)])
        self.spans = list(pairwise(self.borders.tolist()))
        self.origins = np.append(depot, self.destinations)
        self.origins[self.borders] = depot
        self.origins = self.origins[:-1]

    @cached_property
    def arrivals(self) -> np.ndarray:
        # A circuit with no customer never sets out, so the depot's service delays nothing.
        service = self.problem.service[self.origins] * (self.origins != self.destinations)
        times = service + travel_of(self.problem).between(self.origins, self.destinations)
        return np.concatenate([times[low:high].cumsum() for low, high in self.spans])

    def cost(self) -> float:
        weights = np.where(self.destinations == self.rows.depot, 1, self.problem.weights[self.destinations])
        if weights.dtype.kind == self.arrivals.dtype.kind == "i" and (weights * 1.0 * self.arrivals).sum() > 2.0**62:
            return (weights.astype(object) * self.arrivals).sum()  # a poor route through many points outgrows int64
        return tidy((weights * self.arrivals).sum()).item()

    def wait(self) -> float:
        return float(self.arrivals[self.destinations != self.rows.depot].sum(dtype=np.float64))

    def routes(self) -> list[Route]:
        problem, circuit, routes = self.problem, self.problem.objective == "circuit", []
        stops, times = [problem.ids[row] for row in self.destinations.tolist()], tidy(self.arrivals).tolist()
        has_demands = problem.capacity is not None or problem.demands.any()
        loads = self.loads().tolist() if has_demands else [None] * len(self.spans)
        done = self.arrivals if circuit else self.arrivals + problem.service[self.destinations]
        finishes = tidy(done[self.borders[1:] - 1]).tolist() if len(done) else [0]
        ends = {"depot": problem.depot, "end": problem.depot if circuit else None}
        for number, ((low, high), load, finish) in enumerate(zip(self.spans, loads, finishes, strict=True), 1):
            served, arrivals, back = (
                stops[low : high - circuit],
                times[low : high - circuit],
                finish if circuit else None,
            )
            routes.append(Route(served, arrivals, back, load, vehicle=number, starts=arrivals, finish=finish, **ends))  # type: ignore[arg-type]
        return routes

    def loads(self) -> np.ndarray:
        demands = self.problem.demands[self.destinations] * (self.destinations != self.rows.depot)
        return tidy(np.add.reduceat(np.append(demands, 0), self.borders[:-1]))

    def fault(self) -> str | None:
        """The one check that every plan passes, whoever made it. Each part relies on those before it."""
        return self._too_many() or self._wrong_visits() or self._wrong_end() or self._no_way() or self._overload()

    def _too_many(self) -> str | None:
        if len(self.plan) <= (vehicles := self.problem.vehicles):
            return None
        fleet = f"{vehicles} vehicles" if vehicles > 1 else "one vehicle"
        return with_fleet_origin(self.problem, f"there are {len(self.plan)} routes, but the problem has {fleet}.")

    def _wrong_visits(self) -> str | None:
        ids, visited = self.problem.ids, np.concatenate([_NO_ROWS, *self.plan])
        whole = "plan" if self.problem.vehicles > 1 else "route"
        if visited.min(initial=0) < 0 or visited.max(initial=0) >= len(ids):
            return f"the {whole} visits a place that is not one of the problem's stops."
        visits = np.bincount(visited, minlength=len(ids))
        if visits[self.rows.depot]:
            return f"the depot {self.problem.depot!r} is in the middle of a route."
        visits[self.rows.depot] = 1
        for fault, at in (("visits more than once", visits > 1), ("misses", visits == 0)):
            if len(wrong := np.flatnonzero(at)):
                return f"the {whole} {fault}: {listed_stops(ids, wrong)}."
        return None

    def _wrong_end(self) -> str | None:
        if self.rows.end is None or (last := self.plan[0][-1]) == self.rows.end:
            return None
        return f"the route ends at stop {self.problem.ids[last]!r}, but must end at {self.problem.end!r}."

    def _no_way(self) -> str | None:
        if (blocked := travel_of(self.problem).blocked) is not None:
            for leg in np.flatnonzero(blocked[self.origins, self.destinations])[:1]:
                route = self._name(int(np.searchsorted(self.borders, leg, side="right")))
                origin, destination = self.problem.ids[self.origins[leg]], self.problem.ids[self.destinations[leg]]
                return f"{route} goes from stop {origin!r} to stop {destination!r}, but there is no way."
        return None

    def _overload(self) -> str | None:
        if (capacity := self.problem.capacity) is not None:
            for index in np.flatnonzero((loads := self.loads()) > most_load(capacity, self.problem.demands))[:1]:
                return f"{self._name(index + 1)} carries {loads[index]:.13g}, above the capacity {capacity:.13g}."
        return None

    def _name(self, number: int) -> str:
        return f"route {number}" if self.problem.vehicles > 1 else "the route"


def _by_row_numbers(problem: Problem, routes: list[list[StopId]]) -> Rows | None:
    """Rows that answer to their numbers, if the routes list exactly those."""
    if not details_of(problem).numbered:
        return None
    rows, named = rows_of(problem), {str(stop) for route in routes for stop in route}
    numbered = replace(rows, ids=tuple(range(len(rows.ids))))
    if named | {str(rows.depot)} != numbered.by_id.keys() or rows.by_id == numbered.by_id:
        return None
    # Such a table's ids are text, so whole numbers are row numbers even where they could be ids.
    if named | {str(problem.depot)} == rows.by_id.keys() and any(isinstance(stop, str) for stop in chain(*routes)):
        return None
    if named <= rows.by_id.keys():
        warn("the routes list every row's number from 0, so they were read as row numbers and not as ids.")
    return numbered


def _day_plan_of(problem: Problem, routes: Routes) -> Plan:
    """A route that names no vehicle goes to the one at its place in the fleet."""
    day, rows = known_day(problem), rows_of(problem)
    if isinstance(routes, Mapping):
        routes = [Route(_listed(stops), [], vehicle=name) for name, stops in routes.items()]
    given = _listed(routes)
    listed = [_listed(route) for route in given]
    rows, plan = _by_row_numbers(problem, listed) or rows, dict[int, np.ndarray]()
    for place, (route, stops) in enumerate(zip(given, listed, strict=True)):
        if not (found := _customer_rows(rows, stops)):
            continue
        name = route.vehicle if isinstance(route, Route) else None
        by_place = name is None or (name == place + 1 and str(name) not in day.by_name)  # as a plain fleet numbers it
        if (index := place if by_place else day.by_name.get(str(name))) is None:
            raise InfeasibleError(f"there is a route for vehicle {name!r}, which is not in the fleet.")
        if index in plan:
            raise InfeasibleError(f"vehicle {day.shifts[index].name!r} has two routes.")
        named = route.depot if isinstance(route, Route) else None
        plan[index] = np.array([*_stated_depot(day, index, rows, named, stops[0]), *found])
    count = max(len(day.shifts), max(plan, default=0) + 1)
    return with_depots(problem, [plan.get(index, _NO_ROWS) for index in range(count)])


def _stated_depot(day: Day, index: int, rows: Rows, named: StopId | None, first: StopId) -> list[int]:
    """The row that is to lead the route, if any. `first` is the first id in its list."""
    if named is None and rows.by_id[str(first)] in rows.bases:
        named = first
    if named is None or index >= len(day.shifts):
        return []
    shift, row = day.shifts[index], rows.by_id.get(str(named), -1)
    if not day.depots and (row == shift.start or row not in day.closed(rows)):  # the fleet alone says where each starts
        return []
    if row not in (allowed := list(day.placings.get(index, [shift.start]))):
        may = listed_stops(rows.ids, allowed)
        raise InfeasibleError(f"vehicle {shift.name!r} starts from {named!r}, but may start only from {may}.")
    return [row] * (index in day.placings)


def _listed(items: Iterable | Route | Result) -> list:
    if isinstance(items, Route | Result):
        return items.stops if isinstance(items, Route) else items.routes
    if isinstance(items, str | bytes | Set | Mapping) or not np.iterable(items):
        raise InputError(f"routes must be a list of lists of ids, such as [[2, 1, 3]], but {items!r} is not a list.")
    return list(items)


def _customer_rows(rows: Rows, stops: list[StopId]) -> list[int]:
    for stop in stops:
        if str(stop) not in rows.by_id:
            raise InfeasibleError(f"the route visits {stop!r}, which is not one of the problem's stops.")
    route = [rows.by_id[str(stop)] for stop in stops]
    if route and route[0] in rows.bases:
        del route[0]
    if route and route[-1] in rows.bases:
        del route[-1]
    return route
