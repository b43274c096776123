"""`memetic` for a working day."""

import functools

import numpy as np

from minlat.algorithms.day.strategy import DaySearch
from minlat.algorithms.effort import Meter, effort_for
from minlat.algorithms.method import Method, Options
from minlat.algorithms.run import Run, scoring
from minlat.algorithms.search import Context
from minlat.algorithms.trials import search_in_trials
from minlat.engine.day.scaling import ScaledDay
from minlat.model.problem import Problem

EXTRA_KICKS = 20_000  # without a limit, on top of what the size gives: half a second, since small days are hard too
REHEARSED_KICKS = 400


class DayMemetic(Method[ScaledDay]):
    honours = frozenset({"fleet", "day"})
    breaks_ties = False
    wind_up_per_stop = 4e-5

    def scale(self, problem: Problem) -> ScaledDay:
        return ScaledDay(problem)

    def prepare(self, problem: Problem, options: Options) -> None:
        _rehearse(self)

    def search(self, scaled: ScaledDay, run: Run, options: Options) -> bool:
        initial, kicks = run.best, options.iterations
        if initial is None and scaled.past is not None:  # the search takes out of it whatever breaks a rule by now
            run.offer(initial := scaled.order_of(scaled.past.planned))
        if kicks is None and options.time_limit is None:
            extra = EXTRA_KICKS if scaled.past is None else EXTRA_KICKS // 4  # a replanning starts from a good plan
            kicks = extra + int(effort_for(scaled.end, None, None).kicks)
        if scaled.end == 1:
            run.offer(scaled.order_of([]))
            return False
        tables = scaled.tables(run.show_progress)  # never given up, since a plan that serves nobody is no answer

        def strategy(context: Context, meter: Meter) -> np.ndarray:
            return DaySearch(context, scaled, tables).search(meter, initial)

        search_in_trials(strategy, scaled.end, kicks, run, options)
        return False


@functools.cache
def _rehearse(method: DayMemetic) -> None:
    """Every day calls the same kernels."""
    problem = Problem.from_coordinates([(k * k % 7, k) for k in range(7)], windows={1: (20, 30)})
    scaled = method.scale(problem)
    method.search(scaled, Run(score=scoring(problem, scaled)), Options(iterations=REHEARSED_KICKS))
