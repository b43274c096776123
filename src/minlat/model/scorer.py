"""The one scorer. It checks and prices every plan from the user's own numbers, and shares nothing with the searches."""

import math
from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from functools import cached_property
from itertools import chain, pairwise

import numpy as np

from minlat.errors import InfeasibleError, InputError, heard, warn
from minlat.model.problem import Problem, check_problem, details_of, rows_of, travel_of, with_fleet_origin
from minlat.model.result import Result, Route
from minlat.model.stops import Rows, StopId, listed_stops
from minlat.model.vehicles import most_load

Plan = list[np.ndarray]  # for each vehicle in use, the rows of its customers in the order of visit
Routes = Iterable[Iterable[StopId] | Route] | Result  # as a caller gives them
DIGITS = 13  # that a fractional figure keeps
_NO_ROWS = np.zeros(0, np.int64)
_POWERS_OF_TEN = np.array([float(10**power) for power in range(23)])  # all that a float holds exactly


def evaluate(problem: Problem, routes: Routes) -> Result:
    """Score routes made elsewhere: a list of ids for each vehicle. A depot at either end of a route is passed over.

    Raises InfeasibleError unless they visit every customer once, by legs that exist, within the fleet and its capacity.
    """
    with heard() as warnings:
        result = result_of(problem, plan_of(problem, routes))
    return with_warnings(result, warnings)


def with_warnings(result: Result, warnings: Iterable[str]) -> Result:
    return replace(result, warnings=list(dict.fromkeys([*result.warnings, *warnings])))


def plan_of(problem: Problem, routes: Routes) -> Plan:
    """The rows of `routes`. Whether they make a valid plan is for the scorer to say."""
    check_problem(problem)
    listed = [_listed(route) for route in _listed(routes)]
    rows = _by_row_numbers(problem, listed) or rows_of(problem)
    return [np.array(found) for route in listed if (found := _customer_rows(rows, route))]


def result_of(problem: Problem, plan: Plan) -> Result:
    """Score a plan, or raise InfeasibleError with its fault. With no customers there is one route, with no stops."""
    legs, circuit = _Legs(problem, plan), problem.objective == "circuit"
    if (fault := legs.fault()) is not None:
        raise InfeasibleError(fault)
    stops, arrivals = [problem.ids[row] for row in legs.destinations.tolist()], _tidy(legs.arrivals).tolist()
    has_demands = problem.capacity is not None or problem.demands.any()
    loads = legs.loads().tolist() if has_demands else [None] * len(legs.spans)
    routes = [
        Route(
            stops[low : high - circuit], arrivals[low : high - circuit], arrivals[high - 1] if circuit else None, load
        )
        for (low, high), load in zip(legs.spans, loads, strict=True)
    ]
    return Result(problem=problem, cost=legs.cost(), routes=routes, notes=problem.notes, warnings=problem.warnings)


def cost_of(problem: Problem, plan: Plan) -> float:
    """Infinity if the plan has a fault."""
    legs = _Legs(problem, plan)
    return legs.cost() if legs.fault() is None else math.inf


def wait_of(problem: Problem, plan: Plan) -> float:
    """The customers' plain wait, which decides between plans that cost the same."""
    legs = _Legs(problem, plan)
    return float(legs.arrivals[legs.destinations != legs.rows.depot].sum(dtype=np.float64))


def fault_of(problem: Problem, plan: Plan) -> str | None:
    """The first rule that the plan breaks, as the message of an error."""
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
        return _tidy((weights * self.arrivals).sum()).item()

    def loads(self) -> np.ndarray:
        demands = self.problem.demands[self.destinations] * (self.destinations != self.rows.depot)
        return _tidy(np.add.reduceat(np.append(demands, 0), self.borders[:-1]))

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


def _tidy(numbers: np.ndarray) -> np.ndarray:
    """Drop the digits that are only floating-point noise, so that 0.1 + 0.2 reads 0.3."""
    if numbers.dtype.kind == "i":
        return numbers
    decimals = DIGITS - 1 - np.floor(np.log10(np.maximum(numbers, 1e-300))).astype(np.int64)
    scale = _POWERS_OF_TEN.take(decimals, mode="clip")
    return np.where(decimals < len(_POWERS_OF_TEN), np.rint(numbers * scale) / scale, numbers)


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
    if route and route[0] == rows.depot:
        del route[0]
    if route and route[-1] == rows.depot:
        del route[-1]
    return route
