"""What every algorithm shares: the clock, the best tour so far, and the reasons to stop."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from time import perf_counter
from typing import Protocol

import numpy as np

from minlat.model.answer import Improvement, Progress, Restart
from minlat.model.plan.plan import Orders
from minlat.model.plan.score import FAULTY, Score, score_of
from minlat.model.problem import Problem

PROGRESS_EVERY = 0.05  # seconds between calls of the progress callback
_NO_SCORE = FAULTY._replace(ties=(math.inf,))


class Numbered(Protocol):
    """A problem as a search sees it, in which a plan is an order of nodes."""

    def rows_in(self, order: np.ndarray) -> Orders: ...

    def order_of(self, plan: Orders) -> np.ndarray: ...

    def fleet_cost(self, order: np.ndarray) -> int: ...


def scoring(problem: Problem, scaled: Numbered) -> Callable[[np.ndarray], Score]:
    """Judges a search's tour by the scheduler. The search's own cost only ranks those that have a fault."""
    has_ties = not np.delete(problem.weights, problem.rows.depot).all()

    def score(order: np.ndarray) -> Score:
        found = score_of(problem, scaled.rows_in(order), has_ties=has_ties)
        return found._replace(ties=(scaled.fleet_cost(order),)) if found is FAULTY else found

    return score


class Stopped(Exception):
    """The run ended during a long step of set-up, which is given up."""


@dataclass(kw_only=True)
class Run:
    """The thread that made the run offers it tours, in an order that does not depend on timing.

    Any other may ask whether to stop, and give a preview of a tour that it has not yet handed in.
    """

    score: Callable[[np.ndarray], Score]
    time_limit: float | None = None
    target: float | None = None
    progress: Callable[[Progress], object] | None = None
    began: float = field(default_factory=perf_counter)

    best: np.ndarray | None = None  # never one that the scheduler finds a fault in
    attempt: np.ndarray | None = None  # the least bad of those, to say why there is no answer
    trace: list[Improvement] = field(default_factory=list)
    restarts: list[Restart] = field(default_factory=list)
    done: float = 0.0  # the share of its own planned work that the algorithm has behind it
    done_share: float = 1.0  # what that work is of the whole, where more is to follow
    lower_bound: float | None = None
    halted: bool = False
    met_target: bool = False

    _least: Score = _NO_SCORE
    _preview: tuple[Score, np.ndarray | None] = (_NO_SCORE, None)
    _told: float = -math.inf
    _owner: int = field(default_factory=threading.get_ident)

    @property
    def seconds(self) -> float:
        return perf_counter() - self.began

    @property
    def cost(self) -> float:
        """Of the best tour, or infinity."""
        return self._least.cost

    def offer(self, order: np.ndarray) -> None:
        """Keep a copy of the tour if it is the best so far."""
        order = order.astype(np.int64)
        if self.best is not None and np.array_equal(order, self.best):
            return
        score = self.score(order)
        if score[:2] < self._least[:2]:
            self.trace.append(Improvement(self.seconds, score.cost))
        if score < self._least:
            self._least = score
            self.best, self.attempt = (order, None) if score.cost < math.inf else (None, order)
        if self._meets_target(score):
            self.halted = self.met_target = True

    def preview(self, order: np.ndarray) -> bool:
        """Note an unfinished task's tour, for progress and for Ctrl-C. Says whether it meets the target."""
        score = self.score(order)
        if score[:2] < self._preview[0][:2]:
            self._preview = (score, order)
        return self._meets_target(score)

    def take_preview(self) -> None:
        if (order := self._preview[1]) is not None:
            self.offer(order)

    def should_stop(self) -> bool:
        self.show_progress()
        return self.halted or (self.time_limit is not None and self.seconds >= self.time_limit)

    def show_progress(self) -> None:
        seconds = self.seconds
        if self.progress and seconds - self._told >= PROGRESS_EVERY and threading.get_ident() == self._owner:
            self._told = seconds
            done = max(self.done * self.done_share, seconds / self.time_limit if self.time_limit else 0.0)
            cost = min(self._least, self._preview[0]).cost
            bound = None if self.lower_bound is None else min(self.lower_bound, cost)
            if self.progress(Progress(seconds, min(done, 1.0), cost if cost < math.inf else None, bound)) is True:
                self.halted = True

    def checkpoint(self) -> None:
        if self.should_stop():
            raise Stopped

    def _meets_target(self, score: Score) -> bool:
        """To leave stops out lowers the cost, so that meets no target."""
        return self.target is not None and not score.shortfall and score.cost <= self.target
