"""`memetic` for a working day."""

import functools
from contextlib import suppress

from minlat.algorithms.day.strategy import DaySearch
from minlat.algorithms.effort import effort_for
from minlat.algorithms.method import Method, Options
from minlat.algorithms.run import Run, Stopped, scoring
from minlat.algorithms.trials import search_in_trials
from minlat.engine.day.scaling import ScaledDay
from minlat.model.problem import Problem

EXTRA_KICKS = 20_000  # without a limit, on top of what the size gives: half a second, since small days are hard too
REHEARSED_KICKS = 400


class DayMemetic(Method[ScaledDay]):
    honours = frozenset({"fleet", "day"})
    breaks_ties = False

    def scale(self, problem: Problem) -> ScaledDay:
        return ScaledDay(problem)

    def prepare(self, problem: Problem, options: Options) -> None:
        _rehearse(self)

    def search(self, scaled: ScaledDay, run: Run, options: Options) -> bool:
        initial, kicks = run.best, options.iterations
        if kicks is None and options.time_limit is None:
            kicks = EXTRA_KICKS + int(effort_for(scaled.end, None, None).kicks)
        run.offer(scaled.order_of([]))  # to leave every stop out breaks no rule
        with suppress(Stopped):
            if scaled.end > 1:
                tables = scaled.tables(run.checkpoint)
                search_in_trials(
                    lambda context, meter: DaySearch(context, scaled, tables).search(meter, initial),
                    scaled.end,
                    kicks,
                    run,
                    options,
                )
        return False


@functools.cache
def _rehearse(method: DayMemetic) -> None:
    """Every day calls the same kernels."""
    problem = Problem.from_coordinates([(k * k % 7, k) for k in range(7)], windows={1: (20, 30)})
    scaled = method.scale(problem)
    method.search(scaled, Run(score=scoring(problem, scaled)), Options(iterations=REHEARSED_KICKS))
