"""`solve`: check the options, turn the problem into arrays, run an algorithm, and build the result."""

import functools
import math
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from minlat.algorithms.nearest_first import nearest_first
from minlat.algorithms.paper.settings import PaperSettings
from minlat.algorithms.run import Run, Score
from minlat.errors import InfeasibleError, InputError
from minlat.model import checks
from minlat.model.problem import Problem, check_problem
from minlat.model.result import Improvement, Interrupted, Progress, Result
from minlat.model.scorer import Plan, cost_of, fault_of, plan_of, result_of
from minlat.model.stops import StopId

PAPER_ALGORITHMS = ("gils", "dm", "mdm")
ALGORITHMS = ("auto", "memetic", *PAPER_ALGORITHMS, "exact")
ENDLESS = 10**12  # seconds or iterations: no run gets there, and more would overflow its planning
MOST_WORKERS = 1024
WIND_UP_PER_STOP, WIND_UP_PER_ROUTE = 8e-7, 1e-5  # seconds of a time limit that are kept for building the answer


@dataclass(frozen=True)
class _Search:
    algorithm: str
    iterations: int | None = None
    seed: int = 1
    workers: int = 1
    settings: PaperSettings | None = None


def solve(
    problem: Problem,
    *,
    algorithm: str = "auto",
    time_limit: float | None = None,
    iterations: int | None = None,
    target: float | None = None,
    initial: Iterable[Iterable[StopId]] | None = None,
    seed: int = 1,
    workers: int | None = None,
    settings: PaperSettings | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Find routes of least cost.

    algorithm: `auto` is `exact` where that is instant, else `memetic`. `gils`, `dm` and `mdm` are the paper's.
    time_limit: seconds. Without one the effort follows from the size, and a seed always gives the same route.
    iterations: the restarts of `gils`, `dm` and `mdm`, or the kicks of `memetic`.
    target: stop on reaching this cost.
    initial: routes, as for `evaluate`, that the answer is never worse than.
    workers: the most threads to use; by default, one for each core. Only `memetic` uses more than one.
    settings: the other parameters of `gils`, `dm` and `mdm`.
    progress: called about 20 times a second with (seconds, done, cost). Returning True ends the search.

    Raises InputError for a wrong option, InfeasibleError if no route was found, and Interrupted on Ctrl-C.
    """
    check_problem(problem)
    search = _Search(
        _choose(problem, algorithm, iterations, settings),
        None if iterations is None else min(ENDLESS, checks.whole_number("iterations", iterations, 1)),
        checks.whole_number("the seed", seed, 0),
        _cores() if workers is None else min(MOST_WORKERS, checks.whole_number("workers", workers, 1)),
        settings,
    )
    if time_limit is not None:
        time_limit = min(ENDLESS, checks.finite_number("the time limit", time_limit, positive=True))
    target = None if target is None else checks.finite_number("the target", target)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {progress!r}.")
    start = None if initial is None else _starting_plan(problem, initial)
    _prepare(problem, search, time_limit, target)
    return _run(problem, search, start, time_limit, target, progress)


def _choose(problem: Problem, algorithm: str, iterations: int | None, settings: PaperSettings | None) -> str:
    from minlat.algorithms.paper import gils as paper
    from minlat.algorithms.proof import exact

    checks.one_of("algorithm", algorithm, ALGORITHMS)
    customers = len(problem.ids) - 1 - (problem.end is not None)
    if settings is not None and not isinstance(settings, PaperSettings):
        raise InputError(f"settings must be a minlat.PaperSettings, not {settings!r}.")
    if settings is not None and algorithm not in PAPER_ALGORITHMS:
        raise InputError(f"settings apply only to gils, dm and mdm, not to {algorithm}.")
    if algorithm in PAPER_ALGORITHMS and problem.vehicles > 1:
        raise InputError(
            f"{algorithm} plans a single route, and this problem has {problem.vehicles} vehicles. Use auto."
        )
    if algorithm == "auto":
        return "exact" if customers <= exact.instant_customers(problem.vehicles) else "memetic"
    if algorithm == "exact" and iterations is not None:
        raise InputError("iterations do not apply to exact, which runs until it has a proof.")
    most = {"exact": exact.most_customers(problem.vehicles), "memetic": customers}.get(algorithm, paper.MOST_STOPS)
    if customers > most:
        limit = f"{most} customers for a fleet" if problem.vehicles > 1 else f"{most} customers"
        raise InputError(f"{algorithm} takes at most {limit}, and this problem has {customers}. Use auto.")
    return algorithm


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _starting_plan(problem: Problem, initial: Iterable[Iterable[StopId]]) -> Plan:
    try:
        plan = plan_of(problem, initial)
        result_of(problem, plan)
    except InfeasibleError as error:
        raise InputError(f"the initial route is not valid: {error}") from None
    return plan


def _prepare(problem: Problem, search: _Search, time_limit: float | None, target: float | None) -> None:
    """Load or compile the kernels that this search needs, and no others, so that it never counts as solving time."""
    from minlat.algorithms import memetic
    from minlat.algorithms.fleet import strategy as sharing
    from minlat.algorithms.tour import strategy as single
    from minlat.engine.jit import announcing_compilation

    customers = len(problem.ids) - 1
    vehicles = max(1, min(problem.vehicles, customers))
    effort = memetic.effort_for(customers + 1, search.iterations, time_limit)
    if target is not None:
        effort *= min(memetic.trial_shares(customers + 1, effort, search.workers), default=1.0)
    effort = replace(effort, seconds=effort.seconds / 2)  # allows for what is spent before the search
    with announcing_compilation():
        _rehearse(search.algorithm, min(vehicles, 2))
        if search.algorithm != "memetic":
            return
        if vehicles == 1:
            coarsens = customers + 1 > single.largest_whole(effort, workers=1)
        elif sharing.has_long_routes(customers, vehicles):
            _rehearse("memetic", 1)
            coarsens = True
        else:
            coarsens = not sharing.is_whole(customers, vehicles, effort.expected_kicks())
        if coarsens:
            _rehearse_coarsening()


def _tiny(vehicles: int) -> Problem:
    return Problem.from_coordinates([(k * k % 7, k) for k in range(7)], vehicles=vehicles)


@functools.cache
def _rehearse(algorithm: str, vehicles: int) -> None:
    try:
        _run(_tiny(vehicles), _Search(algorithm, iterations={"exact": None, "memetic": 400}.get(algorithm, 2)))
    except Interrupted:
        raise KeyboardInterrupt from None


@functools.cache
def _rehearse_coarsening() -> None:
    """It needs SciPy, which is slow to load."""
    from minlat.engine.coarsening import coarsen
    from minlat.engine.network import reduce

    coarsen(reduce(_tiny(1)).network, np.random.default_rng(0))


def _run(
    problem: Problem,
    search: _Search,
    start: Plan | None = None,
    time_limit: float | None = None,
    target: float | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    from minlat.algorithms import memetic
    from minlat.algorithms.paper import gils as paper
    from minlat.algorithms.proof import exact
    from minlat.engine.network import reduce

    def score(order: np.ndarray) -> Score:
        cost = cost_of(problem, reduction.plan_of(order))
        return cost, network.fleet_cost(order) if cost == math.inf or not problem.weights.all() else 0

    def result(optimal: bool) -> Result:
        plan = nearest_first(problem) if run.best is None else reduction.plan_of(run.best)
        if run.best is None and (fault := fault_of(problem, plan)) is not None:
            fault = fault if run.attempt is None else fault_of(problem, reduction.plan_of(run.attempt))
            answer = "feasible plan was found" if problem.vehicles > 1 else "route was found that visits every stop"
            raise InfeasibleError(f"no {answer}. In the best attempt, {fault}.")
        scored, seconds = result_of(problem, plan), run.seconds
        trace = run.trace or [Improvement(seconds, scored.cost)]
        how = {"algorithm": search.algorithm, "seed": search.seed, "trace": trace, "restarts": run.restarts}
        return replace(scored, optimal=optimal, seconds=seconds, **how)  # type: ignore[arg-type]

    if time_limit is not None:
        wind_up = WIND_UP_PER_STOP * len(problem.ids) + WIND_UP_PER_ROUTE * min(problem.vehicles, len(problem.ids))
        time_limit -= min(wind_up, time_limit / 2)
    run = Run(score=score, time_limit=time_limit, target=target, progress=progress)
    reduction = reduce(problem, break_ties=search.algorithm != "exact")
    network = reduction.network
    if start is not None:
        run.offer(reduction.order_of(start))
    try:
        if search.algorithm == "exact":
            return result(optimal=exact.exact(reduction, run))
        if search.algorithm == "memetic":
            memetic.memetic(reduction, run, search.iterations, search.seed, search.workers)
        else:
            settings = search.settings or PaperSettings()
            paper.paper(search.algorithm, network, run, settings, search.iterations, search.seed)
    except KeyboardInterrupt:
        run.take_sighting()
        if not run.trace:
            raise
        raise Interrupted(result(optimal=False)) from None
    return result(optimal=False)
