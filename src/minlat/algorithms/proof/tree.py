"""Branch and bound: the branch with the lowest bound gets the next round, until none can hold a cheaper plan."""

import functools
import heapq
import itertools
import math
import queue
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from minlat.algorithms.insertion import completed
from minlat.algorithms.method import Options
from minlat.algorithms.proof import sizing
from minlat.algorithms.proof.branch import WIDEST_GAP, Branch
from minlat.algorithms.proof.precision import precision_of
from minlat.algorithms.proof.pricing import OutOfRoom, Pricer
from minlat.algorithms.proof.root import root_of
from minlat.algorithms.proof.subsets import no_plan
from minlat.algorithms.run import Run, Stopped
from minlat.algorithms.workers import Workers
from minlat.engine.proof.relaxed import relax
from minlat.engine.scaled import ScaledProblem
from minlat.model.plan.plan import Orders
from minlat.model.plan.score import fault_of
from minlat.model.problem import Problem

PATIENCE = 4e8  # work, about ten seconds, before a run with no time limit first asks whether its bound has stalled
STALLED = 0.8  # it has, if a doubling of the work leaves more than this share of the gap
POOR_GAP = 0.02  # of the cost. With a wider gap, the cheapest walks may make a better plan than the search's
OUTDATED = 0.5  # prizes take their scale from the best plan, so the proof starts anew if that falls to this share


class Round(NamedTuple):
    branch: Branch
    successors: list[Branch]
    work: int


def prove(problem: Problem, scaled: ScaledProblem, run: Run, options: Options) -> bool:
    """Offer `run` any cheaper plan, and raise its lower bound. Says whether that has met the best plan."""
    while not run.should_stop():
        tree = Tree(problem, scaled, run, options.time_limit)
        with suppress(Stopped, OutOfRoom), Workers(run, min(options.workers, sizing.MOST_THREADS)) as workers:
            tree.start()
            for outcome in filter(None, workers.outcomes(tree.rounds())):
                tree.take(outcome)
        if tree.bound >= tree.goal and run.best is None:
            raise no_plan(tree.relaxed.vehicles)
        if tree.bound >= tree.goal or not tree.is_outdated:
            return tree.bound >= tree.goal
    return False


class Tree:
    """Only the run's own thread changes it. A round works on one branch, and with the goal that it was given."""

    def __init__(self, problem: Problem, scaled: ScaledProblem, run: Run, seconds: float | None) -> None:
        self.problem, self.scaled, self.run, self.seconds = problem, scaled, run, seconds
        customers = problem.rows.free()
        if run.best is not None:
            customers = np.concatenate(scaled.rows_in(run.best))[: len(customers)]
        self.relaxed = relax(problem, customers, sizing.most_units(len(customers) + 1, seconds))
        self.precision, self.dearest, self.first_cost = precision_of(problem), self.relaxed.above_any_cost(), run.cost
        self.waiting: list[tuple[float, int, Branch]] = []
        self.under_way: dict[Branch | None, float] = {None: -math.inf}  # with the bound that each had at the start
        self.settled = math.inf  # the least bound of the branches that can rise no further
        self.bytes, self.work = 0, 0
        self._review, self._numbers = (PATIENCE / 2, math.inf), itertools.count()
        self._pricers = queue.LifoQueue[Pricer]()

    @property
    def goal(self) -> float:
        return self.dearest if self.run.best is None else self.precision.goal(self.run.cost)

    @property
    def bound(self) -> float:
        return min([self.settled, *self.under_way.values(), *(entry[0] for entry in self.waiting[:1])])

    @property
    def is_outdated(self) -> bool:
        return self.run.cost < OUTDATED * self.first_cost

    def start(self) -> None:
        def report(root: Branch) -> None:
            self.under_way[None] = root.bound
            self.publish(root)

        self._pricers.put(pricer := Pricer(self.relaxed, self.run.checkpoint))
        self._add(root_of(pricer, self.run.cost, self.goal, self.seconds, report))
        del self.under_way[None]

    def rounds(self) -> Iterator[Callable[[], Round | None]]:
        while self.bound < min(self.goal, self.settled) and not self._gives_up():
            if not self.waiting or self.waiting[0][0] >= self.goal:
                yield lambda: None  # so that the workers hand in a round that is under way
                continue
            bound, _, branch = heapq.heappop(self.waiting)
            self.under_way[branch], self.bytes = bound, self.bytes - branch.size
            yield functools.partial(self._round, branch, self.goal)

    def take(self, outcome: Round) -> None:
        for successor in outcome.successors:
            self._add(successor)
        del self.under_way[outcome.branch]
        self.work += outcome.work
        if (priced := outcome.branch.centre) and len(priced.walks) and self.bound < (1 - POOR_GAP) * self.run.cost:
            self._offer(self._mended(priced.walks))
        self.publish(outcome.branch)

    def publish(self, branch: Branch) -> None:
        """Hand in the branch's plans, and then the bound, which holds only once they are in."""
        run = self.run
        for stops in {each.tobytes(): each for each in branch.found}.values():
            if len(stops):
                self._offer(self.relaxed.rows_in(stops))
        branch.found.clear()
        run.lower_bound = max(run.lower_bound or 0, self.precision.stated(min(self.bound, self.goal)))
        if self.seconds is None and 0 < run.cost < math.inf:
            run.done = max(run.done, 1 - (1 - run.lower_bound / run.cost) / WIDEST_GAP)

    def _offer(self, plan: Orders) -> None:
        if fault_of(self.problem, plan) is None:
            self.run.offer(self.scaled.order_of(plan))

    def _mended(self, walks: np.ndarray) -> Orders:
        """Without their repeated visits, and with the stops that they miss."""
        visited, first = np.unique(walks, return_index=True)
        plan = self.relaxed.rows_in(walks[np.union1d(first, np.flatnonzero(walks == 0))])
        return completed(self.problem, [route for route in plan if len(route)], np.delete(self.relaxed.rows, visited))

    def _round(self, branch: Branch, goal: float) -> Round:
        try:
            pricer = self._pricers.get_nowait()
        except queue.Empty:
            pricer = Pricer(self.relaxed, self.run.checkpoint)
        pricer.work, successors = 0, [branch]
        try:
            successors = branch.advance(pricer, goal)
        except (Stopped, OutOfRoom):
            branch.is_done = True
        outcome = Round(branch, successors, pricer.work)
        self._pricers.put(pricer)
        return outcome

    def _add(self, branch: Branch) -> None:
        if branch.is_done:
            self.settled = min(self.settled, branch.bound)
        else:
            heapq.heappush(self.waiting, (branch.bound, next(self._numbers), branch))
            self.bytes += branch.size

    def _gives_up(self) -> bool:
        if self.is_outdated or self.bytes >= sizing.MOST_OPEN_BYTES:
            return True
        (work, gap), now = self._review, self.goal - self.bound
        if self.seconds is not None or self.work < work:
            return False
        self._review = (2 * self.work, now)
        return now > STALLED * gap
