"""`schedule`: the one way from orders of stops to a plan. It uses the user's own numbers, and no search's code."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import islice

import numpy as np

from minlat.errors import InfeasibleError
from minlat.model.past import Past
from minlat.model.plan.plan import NO_ROWS, Orders, Plan, Times, Totals, totals_of
from minlat.model.plan.timing import judged, timed
from minlat.model.plan.violations import broken_ahead, violations_of
from minlat.model.plan.walk import first_step
from minlat.model.problem import Problem, with_fleet_origin
from minlat.model.rules import PLAIN
from minlat.model.steps import CALLS, Kind, Step, Steps, breaks_in, finish_of, with_breaks
from minlat.spelling import option

MOST_VIOLATIONS = 1_000  # that a plan lists


def schedule(problem: Problem, orders: Orders, *, is_part: bool = False) -> Plan:
    """A plan that breaks rules is timed all the same. Raises InfeasibleError for an unknown stop or shift.

    One that `is_part` has only some of the routes, and is held only to their own rules.
    """
    fleet, past = problem.fleet, problem.past
    routes = {index: fleet.split(index, rows) for index, rows in enumerate(orders) if len(rows)}
    in_order = routes if past is None else (*past.order, *routes)
    used = {index: routes[index][1] for index in in_order if index in routes and len(routes[index][1])}
    _check_known(problem, used)
    depots = {index: routes[index][0] for index in used}
    timing = _Summed(problem, used) if problem.rules <= PLAIN else _Walked(problem, _walks(problem, used, depots))
    plan = Plan(problem, used, depots, timing)
    plan.violations.extend(islice((broken_ahead if is_part else violations_of)(plan), MOST_VIOLATIONS))
    return plan


def as_timed(problem: Problem, routes: Mapping[int, Sequence[Step]]) -> Plan:
    """The plan whose steps, by shift, `schedule` once gave. It needs no travel times, and no rule is checked."""
    in_order = (
        index for index in (sorted(routes) if problem.past is None else problem.past.order) if routes.get(index)
    )
    walks = {index: [judged(problem.jobs, step) for step in routes[index]] for index in in_order}
    used = {index: np.array([step.row for step in steps if step.kind in CALLS]) for index, steps in walks.items()}
    depots = {index: steps[0].row if index in problem.fleet.placings else None for index, steps in walks.items()}
    return Plan(problem, used, depots, _Walked(problem, walks))


def _check_known(problem: Problem, used: dict[int, np.ndarray]) -> None:
    visited, fleet = np.concatenate([NO_ROWS, *used.values()]), problem.fleet
    if visited.min(initial=0) < 0 or visited.max(initial=0) >= len(problem.ids):
        raise InfeasibleError("the plan visits a place that is not one of the problem's stops.")
    if (count := max(used, default=0) + 1) > (size := len(fleet.shifts)):
        cure = f" For more, give {option('vehicles', count)}." * (fleet.is_numbered and bool(fleet.placings))
        vehicles = f"{size} {'shifts' if fleet.has_rota else 'vehicles'}" if size > 1 else "one vehicle"
        raise InfeasibleError(
            with_fleet_origin(problem, f"there are {count} routes, but the problem has {vehicles}.{cure}")
        )


def _walks(problem: Problem, used: dict[int, np.ndarray], depots: dict[int, int | None]) -> dict[int, list[Step]]:
    return {
        index: _resumed(problem, problem.past, index, depots[index], rows)
        if problem.past is not None and problem.past.is_kept_by(index, rows)
        else timed(problem, problem.fleet.shift_from(index, depots[index]), rows)
        for index, rows in used.items()
    }


class _Walked:
    """Each route is walked step by step."""

    def __init__(self, problem: Problem, routes: dict[int, list[Step]]) -> None:
        self.problem, self.routes = problem, routes

    def totals(self) -> Totals:
        by_route = [totals_of(self.problem, steps) for steps in self.routes.values()]
        return Totals(*map(sum, zip(Totals(0, 0, 0, 0), *by_route, strict=True)))

    def times(self) -> Times:
        visits = [step for steps in self.routes.values() for step in steps if step.kind == "stop"]
        return Times(
            np.array([step.arrival for step in visits]),
            np.array([step.start for step in visits]),
            np.array(list(map(finish_of, self.routes.values()))),
            {index: step.start for index, steps in self.routes.items() for step in steps[::-1] if step.kind == "break"},
        )

    def steps(self, index: int) -> Steps:
        return Steps.of(self.routes[index])

    def walked(self, index: int) -> list[Step]:
        return self.routes[index]


def _resumed(problem: Problem, past: Past, index: int, depot: int | None, rows: np.ndarray) -> list[Step]:
    """The steps that are past stay as they were, and the others go on from there."""
    course, shift = past.courses[index], problem.fleet.shift_from(index, depot)
    steps = [judged(problem.jobs, step) for step in course.steps] or [first_step(problem.jobs, shift)]
    if len(ahead := rows[len(course.rows) :]):
        taken = course.standing(shift, problem.jobs, past.free_from(index, problem.fleet))[1]
        start, *rest = timed(problem.remaining, problem.remaining.fleet.shift_from(index, depot), ahead)
        ready = max(problem.goods_ready.get(row, 0) for row in ahead.tolist())
        is_put_off = course.may_load(past.now) and (ready > steps[-1].start or problem.jobs.max_ride)
        if course.position is None and (is_put_off or not (course.steps or taken)):  # it loads as it sets out
            begins = start.leave - ((last := steps[-1]).leave - last.start)
            steps[-1] = last._replace(arrival=last.arrival if course.steps else begins, start=begins, leave=start.leave)
            taken = taken if course.steps else ()
        steps, taken = [*steps, *rest], (*taken, *breaks_in(rest))
    else:
        steps, taken = [*steps, *(course.ending or ())], (*course.taken, *breaks_in(course.ending or ()))
    if steps[-1].kind == "return":
        steps[-1] = steps[-1]._replace(kind="end")
    return with_breaks([step for step in steps if step.kind != "break"], taken)


class _Summed:
    """With no rule that makes a vehicle wait, its times are running sums. All routes lie in one array."""

    def __init__(self, problem: Problem, used: dict[int, np.ndarray]) -> None:
        self.problem, self.depot, self.returns = problem, problem.rows.depot, int(problem.is_circuit)
        home = np.array([self.depot] * self.returns, np.int64)
        self.destinations = np.concatenate([NO_ROWS, *(part for rows in used.values() for part in (rows, home))])
        self.borders = np.cumsum([0, *(len(rows) + self.returns for rows in used.values())])
        self.parts = dict(zip(used, map(slice, self.borders.tolist(), self.borders[1:].tolist()), strict=False))

    @cached_property
    def origins(self) -> np.ndarray:
        origins = np.append(self.depot, self.destinations)
        origins[self.borders] = self.depot
        return origins[:-1]

    @cached_property
    def legs(self) -> np.ndarray:
        return self.problem.travel.between(self.origins, self.destinations)

    @cached_property
    def arrivals(self) -> np.ndarray:
        times = self.problem.service[self.origins] + self.legs
        return np.concatenate([times[:0], *(times[part].cumsum() for part in self.parts.values())])

    def totals(self) -> Totals:
        arrivals, is_job = self.arrivals, self.destinations != self.depot
        weights = np.where(is_job, self.problem.weights[self.destinations], 1)
        if weights.dtype.kind == arrivals.dtype.kind == "i" and (weights * 1.0 * arrivals).sum() > 2.0**62:
            cost = (weights.astype(object) * arrivals).sum()  # a poor route through many points outgrows int64
        else:
            cost = (weights * arrivals).sum().item()
        return Totals(0, cost, float(arrivals[is_job].sum(dtype=np.float64)), self.legs.sum().item())

    def times(self) -> Times:
        last = self.borders[1:] - 1
        if self.returns:
            return Times(arrivals := np.delete(self.arrivals, last), arrivals, self.arrivals[last], {})
        return Times(
            self.arrivals, self.arrivals, self.arrivals[last] + self.problem.service[self.destinations[last]], {}
        )

    def steps(self, index: int) -> Steps:
        part = self.parts[index]
        rows, arrivals = np.append(self.depot, self.destinations[part]), np.append(0, self.arrivals[part])
        kinds: list[Kind] = ["stop"] * len(rows)
        leaves, waits = arrivals + self.problem.service[rows], arrivals.copy()
        kinds[0] = "start"
        if self.returns:
            kinds[-1], leaves[-1], waits[-1] = "end", arrivals[-1], 0
        return Steps(kinds, rows, np.append(0, self.legs[part]), arrivals, arrivals, leaves, waits, 0 * rows)

    def walked(self, index: int) -> list[Step]:
        return list(self.steps(index))
