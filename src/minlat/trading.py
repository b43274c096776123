"""From the plan of least cost to those that drive less: `solve`'s `extra_wait`, and `minlat.trade`."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from time import perf_counter
from typing import TYPE_CHECKING

from minlat import limits
from minlat.errors import InputError
from minlat.model.answer import Progress, missed_warning, with_warnings
from minlat.model.plan.orders import orders_of
from minlat.model.plan.schedule import schedule
from minlat.model.plan.score import score_of_plan
from minlat.model.problem import Problem
from minlat.model.trade import Frontier, described, label_of
from minlat.result import Interrupted, Result, Trade, result_of, with_missed

if TYPE_CHECKING:
    from minlat.algorithms.method import Options

# The search for the least cost gets this much of a time limit, where each allowance gets 1. `any` hardly needs it.
FIRST_SHARE, FIRST_SHARE_FOR_ANY = 0.55, 0.06

Show = Callable[[Progress], object] | None
First = Callable[["Options", Show], Result]  # the search for the least cost


def check(problem: Problem, algorithm: str, options: Options) -> None:
    """The working day's search does it, for any problem."""
    if algorithm not in ("auto", "memetic"):
        raise InputError(f"{algorithm} cannot trade the wait for driving. Use auto.")
    if options.target is not None:
        raise InputError("a target ends the search, so it cannot go with an extra wait. Give only one of them.")
    if (stops := len(problem.ids)) > limits.MOST_DAY_STOPS:
        limit = f"the limit of {limits.MOST_DAY_STOPS:,}"
        raise InputError(f"{stops:,} stops are past {limit} for trading the wait for driving. Plan fewer at a time.")


def prepare(problem: Problem) -> None:
    from minlat.algorithms.day.memetic import rehearse_day
    from minlat.engine.day.scaling import ScaledDay

    rehearse_day(ScaledDay(problem))


def first_options(options: Options, allowances: list[float]) -> Options:
    limit = options.time_limit
    return replace(options, time_limit=limit and limit * _first_share(allowances))


def traded(problem: Problem, allowances: list[float], first: First, options: Options, progress: Show) -> Trade:
    """`allowances` rise from 0. Ctrl-C raises Interrupted, whose `trade` has the plans so far."""
    from minlat.algorithms.day.memetic import DayMemetic, usual_kicks
    from minlat.algorithms.day.trade import before_cost, recording, search_trade
    from minlat.algorithms.effort import effort_for
    from minlat.algorithms.run import Run, Stopped
    from minlat.engine.day.scaling import ScaledDay

    began, share, is_stopped, is_interrupted = perf_counter(), _first_share(allowances), False, False

    def shown(low: float, high: float) -> Show:
        def show(now: Progress) -> bool:
            nonlocal is_stopped
            done = now.seconds / options.time_limit if options.time_limit else low + now.done * (high - low)
            is_stopped = progress is not None and progress(now._replace(done=min(done, 1.0))) is True
            return is_stopped

        return progress and show

    try:
        cheapest = first(first_options(options, allowances), shown(0.0, share))
    except Interrupted as interruption:
        cheapest, is_interrupted = interruption.result, True
    scaled, orders = ScaledDay(problem), orders_of(problem, cheapest.routes)
    frontier = Frontier(cheapest.plan, before_cost(score_of_plan(cheapest.plan), scaled), orders)
    if (limit := options.time_limit) is not None:
        limit -= min(limit / 4, DayMemetic.wind_up_per_stop * len(problem.ids) * len(allowances))
    run = Run(score=recording(scaled, frontier), time_limit=limit, progress=shown(share, 1.0), began=began)
    try:
        if not (is_stopped or is_interrupted) and scaled.end > 1:
            kicks = options.iterations or (None if limit else usual_kicks(scaled))
            effort = effort_for(
                scaled.end, kicks and kicks * (len(allowances) - 1), limit and max(0, limit - run.seconds)
            )
            run.offer(scaled.order_of(orders))
            with suppress(Stopped):
                search_trade(scaled, frontier, allowances[1:], run, effort, options.workers, options.seed)
    except KeyboardInterrupt:
        is_interrupted = True
    found = Trade({label_of(each): _answer(cheapest, frontier, each, began) for each in allowances})
    if is_interrupted:
        raise Interrupted(found[label_of(allowances[-1])], found)
    return found


def _first_share(allowances: list[float]) -> float:
    own = FIRST_SHARE_FOR_ANY if allowances == [0, math.inf] else FIRST_SHARE * (len(allowances) - 1) ** 0.5
    return own / (own + len(allowances) - 1) if len(allowances) > 1 else 1.0


def _answer(cheapest: Result, frontier: Frontier, allowance: float, began: float) -> Result:
    """It says of its search what the first answer does. A proof of the least cost is a bound for the others."""
    point = frontier.within(allowance)
    found = result_of(schedule(cheapest.problem, point.orders))
    earlier = [each for each in cheapest.warnings if each != missed_warning(cheapest)]
    notes = [*cheapest.notes, *[described(allowance, point, frontier.points[0])] * (allowance > 0)]
    return replace(
        with_missed(with_warnings(found, earlier)),
        **{name: getattr(cheapest, name) for name in ("seed", "trace", "lower_bound")},
        algorithm="memetic" if allowance else cheapest.algorithm,
        optimal=cheapest.lower_bound == found.cost,
        seconds=perf_counter() - began,
        notes=notes,
    )
