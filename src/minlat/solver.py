"""`solve`: check the options, choose a method, run it, and build the result."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from time import perf_counter
from typing import TYPE_CHECKING

from minlat.algorithms.nearest_first import nearest_first
from minlat.algorithms.paper.settings import PaperSettings
from minlat.errors import InfeasibleError, InputError
from minlat.model import checks
from minlat.model.problem import Problem, check_problem, with_fleet_origin
from minlat.model.result import Improvement, Interrupted, Progress, Result
from minlat.model.scorer import Plan, fault_of, plan_of, result_of
from minlat.model.stops import StopId

if TYPE_CHECKING:  # these load Numba, which waits until there is something to solve
    from minlat.algorithms.method import Method, Options
    from minlat.algorithms.run import Run
    from minlat.engine.scaled import ScaledProblem

ALGORITHMS = ("auto", "memetic", "gils", "dm", "mdm", "exact")
ENDLESS = 10**12  # seconds or iterations: no run gets there, and more would overflow its planning
MOST_WORKERS = 1024
WIND_UP_PER_STOP, WIND_UP_PER_ROUTE = 8e-7, 1e-5  # seconds of a time limit that are kept for building the answer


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
    from minlat.algorithms.method import Options
    from minlat.engine.jit import announcing_compilation

    check_problem(problem)
    checks.one_of("algorithm", algorithm, ALGORITHMS)
    if time_limit is not None:
        time_limit = min(ENDLESS, checks.finite_number("the time limit", time_limit, positive=True))
    if settings is not None and not isinstance(settings, PaperSettings):
        raise InputError(f"settings must be a minlat.PaperSettings, not {settings!r}.")
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {progress!r}.")
    options = Options(
        time_limit=time_limit,
        iterations=None if iterations is None else min(ENDLESS, checks.whole_number("iterations", iterations, 1)),
        target=None if target is None else checks.finite_number("the target", target),
        seed=checks.whole_number("the seed", seed, 0),
        workers=_cores() if workers is None else min(MOST_WORKERS, checks.whole_number("workers", workers, 1)),
        settings=settings,
    )
    method = _choose(algorithm, problem, options)
    start = None if initial is None else _starting_plan(problem, initial)
    with announcing_compilation():
        method.prepare(problem, options)
    return _run(method, problem, options, start, progress)


def _choose(algorithm: str, problem: Problem, options: Options) -> Method:
    from minlat.algorithms.memetic import Memetic
    from minlat.algorithms.paper.gils import Paper
    from minlat.algorithms.proof.exact import Exact

    method = {"auto": Memetic, "memetic": Memetic, "exact": Exact}.get(algorithm, Paper)(algorithm)
    method.check(problem, options)
    if algorithm == "auto":
        return exact if (exact := Exact("exact")).is_instant(problem) else Memetic("memetic")
    return method


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _starting_plan(problem: Problem, initial: Iterable[Iterable[StopId]]) -> Plan:
    try:
        plan = plan_of(problem, initial)
        result_of(problem, plan)
    except InfeasibleError as error:
        raise InputError(f"the initial route is not valid: {error}") from None
    return plan


def _run(
    method: Method,
    problem: Problem,
    options: Options,
    start: Plan | None,
    progress: Callable[[Progress], object] | None,
) -> Result:
    from minlat.algorithms.run import Run, scoring
    from minlat.engine.scaling import scale_problem

    def result(optimal: bool) -> Result:
        scored, seconds = result_of(problem, _best_plan(problem, scaled, run)), run.seconds
        trace = run.trace or [Improvement(seconds, scored.cost)]
        how = {"algorithm": method.name, "seed": options.seed, "trace": trace, "restarts": run.restarts}
        return replace(scored, optimal=optimal, seconds=seconds, **how)  # type: ignore[arg-type]

    if (time_limit := options.time_limit) is not None:
        wind_up = WIND_UP_PER_STOP * len(problem.ids) + WIND_UP_PER_ROUTE * min(problem.vehicles, len(problem.ids))
        time_limit -= min(wind_up, time_limit / 2)
    began, scaled = perf_counter(), scale_problem(problem, break_ties=method.breaks_ties)
    score = scoring(problem, scaled)
    run = Run(score=score, time_limit=time_limit, target=options.target, progress=progress, began=began)
    if start is not None:
        run.offer(scaled.order_of(start))
    try:
        return result(optimal=method.search(scaled, run, options))
    except InfeasibleError as error:
        raise InfeasibleError(with_fleet_origin(problem, str(error))) from None
    except KeyboardInterrupt:
        run.take_preview()
        if run.best is None:
            raise
        raise Interrupted(result(optimal=False)) from None


def _best_plan(problem: Problem, scaled: ScaledProblem, run: Run) -> Plan:
    """Nearest-first stands in for a search that found none."""
    if run.best is not None:
        return scaled.plan_of(run.best)
    if (fault := fault_of(problem, greedy := nearest_first(problem))) is None:
        return greedy
    fault = fault if run.attempt is None else fault_of(problem, scaled.plan_of(run.attempt))
    answer = "feasible plan was found" if problem.vehicles > 1 else "route was found that visits every stop"
    raise InfeasibleError(f"no {answer}. In the best attempt, {fault}")
