"""`solve` and `trade`: check the options, choose a method, run it, and build the result."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING, Any, Literal, get_args

from minlat import trading
from minlat.algorithms import insertion
from minlat.algorithms.nearest_first import nearest_first
from minlat.algorithms.paper.settings import PaperSettings
from minlat.errors import InfeasibleError, InputError, gathered_warnings, warn
from minlat.model import checks
from minlat.model.answer import Improvement, Progress, missed_stops, with_warnings
from minlat.model.plan.orders import Routes
from minlat.model.plan.plan import Orders
from minlat.model.plan.schedule import schedule
from minlat.model.plan.score import fault_of
from minlat.model.problem import Problem, check_problem, with_fleet_origin
from minlat.model.rules import PLAIN
from minlat.model.stops import listed_stops
from minlat.model.trade import USUAL, allowances_of, label_of
from minlat.progress import shown_progress
from minlat.result import Interrupted, Result, Trade, result_of, warn_of_missed, with_missed

if TYPE_CHECKING:  # these load Numba, which waits until there is something to solve
    from minlat.algorithms.method import Method, Options
    from minlat.algorithms.run import Numbered, Run

Algorithm = Literal["auto", "memetic", "gils", "dm", "mdm", "exact"]
ALGORITHMS = get_args(Algorithm)
ENDLESS = 10**12  # seconds or iterations: no run gets there, and more would overflow its planning
MOST_WORKERS = 1024
WIND_UP_PER_ROUTE = 1e-5  # seconds of a time limit that are kept for building the answer
_NOT_FILLED_IN = (
    "A missing leg is not filled in by way of other stops. "
    "If a vehicle may drive through a stop, give the matrix the time of that longer way."
)


@dataclass(frozen=True)
class _Start:
    """The plan that a search starts from, and what the answer is to say of it."""

    plan: Orders | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def solve(
    problem: Problem,
    *,
    algorithm: Algorithm = "auto",
    time_limit: float | None = None,
    iterations: int | None = None,
    target: float | None = None,
    extra_wait: str | None = None,
    initial: Routes | None = None,
    seed: int = 1,
    workers: int | None = None,
    settings: PaperSettings | None = None,
    progress: Callable[[Progress], object] | bool | None = None,
) -> Result:
    """Find routes of least cost.

    algorithm: `auto` is `exact` where that is instant, else `memetic`. `gils`, `dm` and `mdm` are the paper's.
        `exact` gives a proof, or else a `lower_bound`.
    time_limit: seconds. Without one the effort follows from the size, and a seed always gives the same route.
    iterations: the restarts of `gils`, `dm` and `mdm`, or the kicks of `memetic`.
    target: stop on reaching this cost.
    extra_wait: as in "5%". Find the least driving among plans that cost at most so much more than the best found.
        "any" gives the least driving.
    initial: routes or a Result that the answer is never worse than. Stops that it lacks are inserted first.
    workers: the most threads to use; by default, one for each core. Only `memetic` and `exact` use more than one.
    settings: the other parameters of `gils`, `dm` and `mdm`.
    progress: True shows it. A function is called about 20 times a second with (seconds, done, cost, lower_bound),
        and ends the search by returning True.

    A working day that is too full still gets a plan, with a warning. Its `unserved` says what is left out, and why.

    Raises InputError for a wrong option, InfeasibleError if no route was found, and Interrupted on Ctrl-C.
    """
    check_problem(problem)
    allowances = _allowances(extra_wait)
    options = _options(time_limit, iterations, seed, workers, target, settings)
    try:
        result = _solved(problem, algorithm, allowances, options, initial, progress)[label_of(allowances[-1])]
    except Interrupted as interruption:
        warn_of_missed(interruption.result)
        raise
    warn_of_missed(result)
    return result


def trade(
    problem: Problem,
    extra_waits: Iterable[str] = USUAL,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    initial: Routes | None = None,
    seed: int = 1,
    workers: int | None = None,
    progress: Callable[[Progress], object] | bool | None = None,
) -> Trade:
    """A plan for each of several values of `solve`'s `extra_wait`, from one search. That of "0%" is always among them.

    They share the time limit, and all serve as many stops. The other keywords are those of `solve`.
    """
    check_problem(problem)
    options = _options(time_limit, iterations, seed, workers)
    found = _solved(problem, "auto", allowances_of(extra_waits), options, initial, progress)
    if missed := missed_stops(found["0%"]):  # which they are may differ from plan to plan
        warn(f"each plan leaves out {len(missed):,} of the required stops.")
    return found


def check_options(
    problem: Problem, *, algorithm: str = "auto", extra_wait: str | None = None, initial: Any = None, **others: Any
) -> None:
    """Raise what `solve` would for these options, before it began to search."""
    limits: dict[str, Any] = {"time_limit": None, "iterations": None, "seed": 1, "workers": None}
    _chosen(problem, algorithm, _allowances(extra_wait), _options(**limits | others), initial)


def _allowances(extra_wait: str | None) -> list[float]:
    return [0.0] if extra_wait is None else allowances_of([extra_wait])


def _options(
    time_limit: float | None,
    iterations: int | None,
    seed: int,
    workers: int | None,
    target: float | None = None,
    settings: PaperSettings | None = None,
) -> Options:
    from minlat.algorithms.method import Options

    if time_limit is not None:
        time_limit = min(ENDLESS, checks.finite_number("the time limit", time_limit, positive=True))
    if settings is not None and not isinstance(settings, PaperSettings):
        raise InputError(f"settings must be a minlat.PaperSettings, not {settings!r}.")
    return Options(
        time_limit=time_limit,
        iterations=None if iterations is None else min(ENDLESS, checks.whole_number("iterations", iterations, 1)),
        target=None if target is None else checks.finite_number("the target", target),
        seed=checks.whole_number("the seed", seed, 0),
        workers=cores() if workers is None else min(MOST_WORKERS, checks.whole_number("workers", workers, 1)),
        settings=settings,
    )


def _solved(
    problem: Problem,
    algorithm: str,
    allowances: list[float],
    options: Options,
    initial: Routes | None,
    progress: Callable[[Progress], object] | bool | None,
) -> Trade:
    from minlat.engine.jit import announcing_compilation

    if progress is not None and not isinstance(progress, bool) and not callable(progress):
        raise InputError(f"progress must be True or a function, not {progress!r}.")
    (method, start), is_traded = _chosen(problem, algorithm, allowances, options, initial), len(allowances) > 1
    with announcing_compilation():
        method.prepare(problem, trading.first_options(options, allowances))
        if is_traded:
            trading.prepare(problem)
    with shown_progress() if progress is True else nullcontext(progress or None) as callback:
        if is_traded:
            return trading.traded(problem, allowances, partial(_run, method, problem, start), options, callback)
        return Trade({label_of(0): _run(method, problem, start, options, callback)})


def _chosen(
    problem: Problem, algorithm: str, allowances: list[float], options: Options, initial: Routes | None
) -> tuple[Method, _Start]:
    checks.one_of("algorithm", algorithm, ALGORITHMS)
    if len(allowances) > 1:
        trading.check(problem, algorithm, options)
    method = _method(algorithm, problem, options)
    return method, _suggested_start(problem) if initial is None else _start_from(problem, initial)


def _method(algorithm: str, problem: Problem, options: Options) -> Method:
    if algorithm in ("auto", "memetic") and not problem.rules <= PLAIN:
        from minlat.algorithms.day.memetic import DayMemetic

        DayMemetic(algorithm).check(problem, options)
        return DayMemetic("memetic")
    from minlat.algorithms.memetic import Memetic
    from minlat.algorithms.paper.gils import Paper
    from minlat.algorithms.proof.exact import Exact
    from minlat.algorithms.proof.subsets import SubsetMethod

    method = {"auto": Memetic, "memetic": Memetic, "exact": Exact}.get(algorithm, Paper)(algorithm)
    method.check(problem, options)
    subsets, seconds = SubsetMethod("exact"), options.time_limit if algorithm == "exact" else 0
    if algorithm in ("auto", "exact") and subsets.takes(problem, seconds):
        return subsets
    return Memetic("memetic") if algorithm == "auto" else method


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _suggested_start(problem: Problem) -> _Start:
    """A file's routes were made under other travel times, perhaps. They are no rule, so the search can do without."""
    if not problem.details.suggested or problem.past is not None:
        return _Start()
    try:
        plan, _ = insertion.checked_start(problem, problem.details.suggested)
    except InfeasibleError as error:
        warn(message := f"the search starts afresh, because in the routes that came with the problem, {error}")
        return _Start(warnings=(message,))
    return _Start(plan, ("The search started from the routes that came with the problem.",))


def _start_from(problem: Problem, initial: Routes) -> _Start:
    with gathered_warnings() as warnings:
        try:
            plan, missing = insertion.checked_start(problem, initial)
        except InfeasibleError as error:
            raise InputError(f"the initial route is not valid: {error}") from None
        if not len(missing):
            return _Start(plan, warnings=tuple(warnings))
        lacking, fault = listed_stops(problem.ids, missing), "the search would take too long to begin."
        if len(missing) * len(problem.ids) <= insertion.MOST_PLACES_TRIED:
            fault = fault_of(problem, plan := insertion.completed(problem, plan, missing)) or ""
        if not fault:
            return _Start(plan, (f"Inserted into the initial plan, which lacked them: {lacking}.",), tuple(warnings))
        warn(f"the search starts afresh, because the initial plan lacks {lacking}, and if they are added {fault}")
    return _Start(warnings=tuple(warnings))


def _run(
    method: Method,
    problem: Problem,
    start: _Start,
    options: Options,
    progress: Callable[[Progress], object] | None,
) -> Result:
    from minlat.algorithms import weightless
    from minlat.algorithms.rescaling import search_at_any_scale
    from minlat.algorithms.run import Run, scoring

    def result(optimal: bool) -> Result:
        scored, seconds = result_of(schedule(problem, _best_plan(problem, scaled, run))), run.seconds
        trace = run.trace or [Improvement(seconds, scored.cost)]
        how = {"algorithm": method.name, "seed": options.seed, "trace": trace, "restarts": run.restarts}
        scored = with_missed(with_warnings(replace(scored, notes=[*scored.notes, *start.notes]), start.warnings))
        bound = None if run.lower_bound is None else min(run.lower_bound, scored.cost)
        how |= {"optimal": optimal or bound == scored.cost, "lower_bound": bound}
        return replace(scored, seconds=seconds, **how)  # type: ignore[arg-type]

    if (time_limit := options.time_limit) is not None:
        stops = len(problem.ids)
        wind_up = method.wind_up_per_stop * stops + WIND_UP_PER_ROUTE * min(problem.vehicles, stops)
        time_limit -= min(wind_up, time_limit / 2)
    began, scaled = perf_counter(), method.scale(problem)
    score, has_second = scoring(problem, scaled), method.breaks_ties and weightless.weightless_share(problem) > 0
    first_limit = weightless.first_time_limit(problem, time_limit) if has_second else time_limit
    run = Run(score=score, time_limit=first_limit, target=options.target, progress=progress, began=began)
    if start.plan is not None:
        run.offer(scaled.order_of(start.plan))
    try:
        run.lower_bound = method.first_bound(problem, run)
        optimal = search_at_any_scale(method, problem, scaled, run, options)
        optimal = optimal or method.prove(problem, scaled, run, options)
        if has_second:
            run.time_limit, run.done = time_limit, 1.0
            weightless.shorten_waits(method, problem, scaled, run, options)
        return result(optimal)
    except InfeasibleError as error:
        message = str(error) if problem.travel.blocked is None else f"{error} {_NOT_FILLED_IN}"
        raise InfeasibleError(with_fleet_origin(problem, message)) from None
    except KeyboardInterrupt:
        run.take_preview()
        if run.best is None:
            raise
        raise Interrupted(result(optimal=False)) from None


def _best_plan(problem: Problem, scaled: Numbered, run: Run) -> Orders:
    """Nearest-first stands in for a search that found none."""
    if run.best is not None:
        return scaled.rows_in(run.best)
    if (fault := fault_of(problem, greedy := nearest_first(problem))) is None:
        return greedy
    if run.attempt is not None and not problem.is_day:  # a day's attempt is only the plan that it started from
        fault = fault_of(problem, scaled.rows_in(run.attempt))
    answer = "feasible plan was found" if problem.vehicles > 1 else "route was found that visits every stop"
    raise InfeasibleError(f"no {answer}. In the best attempt, {fault}")
