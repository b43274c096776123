"""`memetic` for a working day."""

import functools
from dataclasses import replace

import numpy as np

from minlat.algorithms.day.plain import TRIAL, is_enough, search_all, search_by_turns, takes_turns, tried_packing
from minlat.algorithms.day.siting import SitedSearch, search_sites
from minlat.algorithms.day.strategy import DaySearch
from minlat.algorithms.effort import Meter, effort_for
from minlat.algorithms.evolution import Member
from minlat.algorithms.memetic import Memetic
from minlat.algorithms.method import Method, Options
from minlat.algorithms.run import Run, scoring
from minlat.algorithms.search import Context, Needs
from minlat.algorithms.trials import Strategy, search_in_trials
from minlat.engine.day.matching import cheapest_matching
from minlat.engine.day.plain import plain_day
from minlat.engine.day.scaling import ScaledDay
from minlat.engine.day.siting import Sites, Siting
from minlat.engine.day.tables import DayTables
from minlat.model.problem import Problem
from minlat.model.shifts import Vehicle

EXTRA_KICKS = 20_000  # without a limit, on top of what the size gives, since small days are hard too
# Below so many stops, a few short searches come first, each with this share. If they agree, that is the answer.
SMALL, TRIES, SHORT = 25, 3, 0.06
REHEARSED_KICKS = 400


class DayMemetic(Method[ScaledDay]):
    honours = ScaledDay.honours
    breaks_ties = False
    wind_up_per_stop = 4e-5

    def scale(self, problem: Problem) -> ScaledDay:
        return ScaledDay(problem)

    def prepare(self, problem: Problem, options: Options) -> None:
        plain = plain_day(scaled := ScaledDay(problem))
        is_sure = plain is not None and is_enough(plain) and plain.packed is not None
        if not is_sure:
            rehearse_day(scaled)
        if plain is None:
            return
        memetic, is_alone = Memetic(self.name), is_enough(plain) and plain.prize is None
        if is_alone:  # a short search may coarsen where a long one does not
            is_brief = Siting(scaled).is_limited or not is_sure
            memetic.prepare(problem, replace(options, iterations=1) if is_brief else options)
        turns = takes_turns(plain) and not (is_alone and is_sure)
        has_fleet = (is_enough(plain) and not is_alone) or (turns and problem.vehicles > 1)
        memetic.rehearse(Needs(tour=turns, fleet=has_fleet, coarsening=turns), options.workers)

    def search(self, scaled: ScaledDay, run: Run, options: Options) -> bool:
        initial, kicks = run.best, options.iterations
        if initial is None and scaled.past is not None:  # the search takes out of it whatever breaks a rule by now
            run.offer(initial := scaled.order_of(scaled.past.planned(scaled.whole.rows, scaled.whole.fleet)))
        if scaled.end == 1:
            run.offer(scaled.order_of([]))
            return False
        strategy: Strategy = _Strategy(scaled, run, initial)
        if kicks is None and options.time_limit is None:
            kicks, is_small = usual_kicks(scaled), scaled.end < SMALL and scaled.past is None
            strategy = functools.partial(_unless_easy, strategy) if is_small else strategy
        search_in_trials(strategy, scaled.end, kicks, run, options)
        return False


def usual_kicks(scaled: ScaledDay) -> int:
    """With no limit. A replanning starts from a good plan."""
    return EXTRA_KICKS // (1 if scaled.past is None else 4) + int(effort_for(scaled.end, None, None).kicks)


def _unless_easy(strategy: Strategy, context: Context, meter: Meter) -> np.ndarray:
    """A day that is too full is never easy."""
    scores = set()
    for _ in range(TRIES):
        context.offer(order := strategy(context, Meter(meter.effort * SHORT)))
        scores.add(score := context.run.score(order))
        if score.shortfall or len(scores) > 1:
            return strategy(context, meter)
    return order


class _Strategy:
    """A day that is a plain problem but for its depots gets the plain search, unless that cannot fit the loads in."""

    def __init__(self, scaled: ScaledDay, run: Run, initial: np.ndarray | None) -> None:
        self.scaled, self.run, self.initial = scaled, run, initial
        self.siting, self.plain = Siting(scaled), plain_day(scaled)

    def __call__(self, context: Context, meter: Meter) -> np.ndarray:
        search: SitedSearch = self._search_day
        if (plain := self.plain) is not None and is_enough(plain):
            if (packed := plain.packed) is None:
                packed = tried_packing(plain, context, meter)
                meter = Meter(meter.until(1.0, since=TRIAL))
            if packed is not None:
                context.offer(packed)
                search = functools.partial(search_all, plain)
        return search_sites(search, self.siting, context, meter, self.initial)

    @functools.cached_property
    def tables(self) -> DayTables:
        return self.scaled.tables(self.run.show_progress)  # never given up: a plan that serves nobody is no answer

    def _search_day(self, context: Context, sites: Sites, meter: Meter, initial: np.ndarray | None) -> Member:
        tables = self.siting.restricted(self.tables, sites) if self.siting.is_limited else self.tables
        day = DaySearch(context, self.scaled, tables)
        if self.plain is None:
            return day.search(meter, initial)
        return search_by_turns(day.search, self.plain, context, sites, meter, initial)


def rehearse_day(scaled: ScaledDay) -> None:
    rehearse_form(has_rare_rules=scaled.has_rare_rules, has_rounds=scaled.has_rounds, has_layers=scaled.has_layers)


@functools.cache
def rehearse_form(*, has_rare_rules: bool, has_rounds: bool, has_layers: bool) -> None:
    """Every day calls the same kernels, in one of their forms."""
    times = Problem.from_coordinates([(k * k % 7, k) for k in range(7)]).matrix()
    problem = Problem.from_matrix(
        times,
        windows={1: (20, 30)},
        allow_late=has_rare_rules,
        pickup={2: 3} if has_rounds else None,
        profiles={"foot": times},
        fleet=[Vehicle(), Vehicle(profile="foot")] if has_layers else None,
    )
    scaled = ScaledDay(problem)
    DayMemetic("memetic").search(scaled, Run(score=scoring(problem, scaled)), Options(iterations=REHEARSED_KICKS))
    cheapest_matching(times)
