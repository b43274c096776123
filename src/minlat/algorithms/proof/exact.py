"""`exact` for any size: a plan from the default search, and then a lower bound that is raised to meet it."""

from dataclasses import replace
from importlib import import_module

from minlat.algorithms.effort import Effort, effort_for
from minlat.algorithms.memetic import Memetic
from minlat.algorithms.method import Options
from minlat.algorithms.proof import root, tree
from minlat.algorithms.proof.cheap import cheap_bound, needs_tree
from minlat.algorithms.proof.sizing import is_within_reach
from minlat.algorithms.run import Run, Stopped
from minlat.engine.scaled import ScaledProblem
from minlat.errors import InputError
from minlat.model.problem import Problem

SEARCH_SHARE = 0.12  # of a time limit, at most. A better plan narrows the gap as surely as a better bound
LONGEST_SEARCH = 4  # times the default effort
CHEAP_SHARE = 0.3  # of a time limit: the cheap bound is given up after that
TREE_SECONDS = 3e-6  # for each stop: what it takes to build a k-d tree, which cannot be given up


class Exact(Memetic):
    def check(self, problem: Problem, options: Options) -> None:
        if options.iterations is not None:
            raise InputError("iterations do not apply to exact, which runs until it has a proof. Give a time limit.")
        super().check(problem, options)

    def prepare(self, problem: Problem, options: Options) -> None:
        Memetic("memetic").prepare(problem, _for_search(len(problem.ids), options))
        if needs_tree(problem):
            import_module("scipy.spatial")
        if is_within_reach(len(problem.ids), options.time_limit):
            root.rehearse()

    def first_bound(self, problem: Problem, run: Run) -> float:
        allowed = CHEAP_SHARE * run.time_limit if run.time_limit else float("inf")

        def checkpoint() -> None:
            if run.should_stop() or run.seconds > allowed:
                raise Stopped

        try:
            return 0 if TREE_SECONDS * len(problem.ids) > allowed else cheap_bound(problem, checkpoint)
        except Stopped:
            return 0

    def search(self, scaled: ScaledProblem, run: Run, options: Options) -> bool:
        if is_within_reach(scaled.end, options.time_limit):
            run.done_share = SEARCH_SHARE
        return super().search(scaled, run, _for_search(scaled.end, options))

    def prove(self, problem: Problem, scaled: ScaledProblem, run: Run, options: Options) -> bool:
        run.done, run.done_share = run.done * run.done_share, 1.0
        if run.cost == run.lower_bound:
            return True
        return is_within_reach(len(problem.ids), options.time_limit) and tree.prove(problem, scaled, run, options)


def _for_search(stops: int, options: Options) -> Options:
    if options.time_limit is None or not is_within_reach(stops, options.time_limit):
        return options
    allowed = Effort(seconds=SEARCH_SHARE * options.time_limit).expected_kicks(options.workers)
    return replace(options, iterations=int(min(allowed, LONGEST_SEARCH * effort_for(stops, None, None).kicks)) + 1)
