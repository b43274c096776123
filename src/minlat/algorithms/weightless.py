"""A second search, for the stops of zero weight that follow the last weighted stop of each route.

They cost nothing in any order, so the first search leaves them anyhow. Here each route's weighted part is frozen into
one node, its head, and the rest are planned for their plain wait.
"""

from dataclasses import replace

import numpy as np

from minlat.algorithms.effort import effort_for
from minlat.algorithms.method import Method, Options
from minlat.algorithms.run import Run
from minlat.engine.scaled import NOWHERE, Fleet, ScaledProblem, routes_of, tour_of
from minlat.engine.scaling import scale_problem
from minlat.model.plan.score import FAULTY, Score
from minlat.model.problem import Problem

MOST_TIME = 0.25  # of a time limit, when every stop is weightless
AMPLE_KICKS = 5  # for each stop. With fewer, the last moments of a search still lower the cost by several percent
HEAD_WEIGHT = 4  # for each waiting stop. Going before a head saves a stop at most twice what it costs the head


def weightless_share(problem: Problem) -> float:
    """Of the customers. It is 0 if the route has an end, which every stop delays."""
    if problem.is_circuit or problem.end is not None or problem.weights.all():
        return 0.0
    weights = problem.weights[problem.rows.free()]
    return np.count_nonzero(weights == 0) / max(1, len(weights))


def first_time_limit(problem: Problem, time_limit: float | None) -> float | None:
    """The cost comes first, so a search that is short of time keeps it all."""
    stops = len(problem.ids)
    if time_limit is None or effort_for(stops, None, time_limit).expected_kicks() < AMPLE_KICKS * stops:
        return time_limit
    return time_limit * (1 - weightless_share(problem) * MOST_TIME)


def shorten_waits(method: Method, problem: Problem, scaled: ScaledProblem, run: Run, options: Options) -> None:
    """Offer `run` a plan that costs what its best does, with less wait."""
    if run.best is None or run.should_stop():
        return
    routes = [route for route in routes_of(run.best) if len(route)]
    cuts = [np.flatnonzero(problem.weights[scaled.rows[route]]).max(initial=-1) + 1 for route in routes]
    frozen = {int(route[cut - 1]): route[:cut] for route, cut in zip(routes, cuts, strict=True) if cut}
    kept = [route[max(0, cut - 1) :] for route, cut in zip(routes, cuts, strict=True)]
    nodes = tour_of([np.concatenate(kept)], scaled.end)
    if len(nodes) - 2 <= max(1, len(frozen)):
        return
    rest = _with_heads(problem, nodes, frozen)
    second = _second_run(rest, run)
    iterations = options.iterations and max(1, options.iterations * rest.end // scaled.end)
    method.search(rest, second, replace(options, iterations=iterations, target=None))
    if second.best is not None:
        thawed = [[frozen.get(node, [node]) for node in nodes[route].tolist()] for route in routes_of(second.best)]
        unused = [nodes[:0]] * (scaled.fleet.vehicles - len(thawed))
        run.offer(tour_of([np.concatenate([nodes[:0], *parts]) for parts in thawed] + unused, scaled.end))


def _with_heads(problem: Problem, nodes: np.ndarray, frozen: dict[int, np.ndarray]) -> ScaledProblem:
    """A head is no time from the depot, and its frozen part's time from all else. So it leads a route of its own."""
    weight = np.where(np.isin(nodes, list(frozen)), HEAD_WEIGHT * len(nodes), 1)
    weight[[0, -1]] = 0
    # Only the sum of these weights matters, to leave room in int64. The heads can triple a tour's length.
    even = np.full(len(problem.ids), 3 * weight.sum() // len(problem.ids) + 1)
    whole = scale_problem(replace(problem, jobs=replace(problem.jobs, weights=even)))
    depot, demand = whole.rows[0], whole.fleet.demand.copy()
    lead, is_head = np.zeros(len(problem.ids) + 1, np.int64), np.zeros(len(problem.ids) + 1, np.bool_)  # and NOWHERE
    for head, part in frozen.items():
        row, demand[head] = whole.rows[head], demand[part].sum()
        lead[row] = whole.times(np.append(0, part[:-1]), part).sum() + 2 * whole.dwell[part[:-1]].sum()
        is_head[row] = True

    def between(origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        is_free = (is_head[origins] & (destinations == depot)) | ((origins == depot) & is_head[destinations])
        is_free |= (origins == NOWHERE) | (destinations == NOWHERE) | (origins == destinations)
        return np.where(is_free, 0, whole.between(origins, destinations) + lead[origins] + lead[destinations])

    fleet = Fleet(min(whole.fleet.vehicles, len(nodes) - 2), whole.fleet.capacity, demand[nodes])
    space = None if whole.space is None else whole.space[nodes]
    rows, dwell = whole.rows[nodes], whole.dwell[nodes]
    return replace(whole, between=between, rows=rows, dwell=dwell, weight=weight, fleet=fleet, space=space)


def _second_run(rest: ScaledProblem, run: Run) -> Run:
    """It shares the clock of the first, and tells its progress through that one."""

    def score(order: np.ndarray) -> Score:
        return (
            FAULTY._replace(ties=(excess,)) if (excess := rest.overload(order)) else Score((), rest.fleet_cost(order))
        )

    return Run(score=score, time_limit=run.time_limit, began=run.began, progress=lambda _: run.should_stop())
