"""The outline of the memetic search: annealed founders, their offspring, and a last annealing of the best."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from minlat.algorithms.cooling import Heat
from minlat.algorithms.effort import Effort, Meter
from minlat.algorithms.search import Context
from minlat.engine.rng import make_rng
from minlat.engine.scaled import ScaledProblem

LEAST_MEMBERS = 3  # with effort for fewer, there is one annealing


class Member(NamedTuple):
    totals: tuple[Any, ...]  # what ranks before the cost, such as an overload, and then the cost
    order: np.ndarray


@dataclass(frozen=True)
class Outcome:
    """Of one annealing."""

    best: Member
    work: int


@dataclass(frozen=True, kw_only=True)
class Schedule:
    founded: float  # when the founders are done, as a share of the effort
    bred: float  # and when their offspring are
    founding: Heat
    warm: float  # where a founder starts to cool if it is given a plan, which more heat would melt
    child: float | None = None  # where a child does, if that is elsewhere
    polishing: Heat
    polishes_alone: bool  # whether a lone founder is polished too, or cools all the way by itself


Annealed = TypeVar("Annealed", bound=Outcome)


def in_order(scaled: ScaledProblem) -> Member:
    """A search that is stopped before its first founder must still return every node."""
    return Member((math.inf, 0), np.append(np.zeros(scaled.fleet.vehicles - 1, np.int64), np.arange(scaled.end + 1)))


class Evolution(ABC, Generic[Annealed]):
    """A kind of route supplies the annealing of a founder, and the crossover."""

    def __init__(self, context: Context, schedule: Schedule, first: Member) -> None:
        self.context, self.schedule, self.best = context, schedule, first

    @abstractmethod
    def population_size(self, kicks: float) -> int: ...

    @abstractmethod
    def founder(
        self, start: np.ndarray | None, heat: Heat, turn: Callable[[], Effort], rng: np.ndarray
    ) -> Callable[[], Annealed]:
        """A task for any thread: anneal from `start`, or else from a greedy plan, for as long as `turn` then says."""

    @abstractmethod
    def breed(self, founders: list[Member], meter: Meter) -> None:
        """Make offspring until the effort is spent, and `keep` the good ones."""

    def evolve(self, meter: Meter, initial: np.ndarray | None) -> np.ndarray:
        """The best order found. One founder starts from `initial`."""
        schedule, workers = self.schedule, self.context.workers
        size = self.population_size(meter.effort.expected_kicks(workers.count))
        (hot, cool), (cold, frozen) = schedule.founding, schedule.polishing
        first = (initial, hot if initial is None else schedule.warm)
        if size >= LEAST_MEMBERS:
            founders = self._anneal([first] + [(None, hot)] * (size - 1), cool, meter.until(schedule.founded, 0.0))
            self.breed(founders, Meter(meter.until(schedule.bred, since=schedule.founded)))
        elif schedule.polishes_alone:
            self.anneal_alone(initial, (first[1], cold), meter.until(schedule.bred, since=0.0))
        else:
            self.anneal_alone(initial, (first[1], frozen), meter.until(1.0, since=0.0))
            return self.best.order.astype(np.int64)
        self.anneal_alone(self.best.order, (cold, frozen), meter.until(1.0, since=schedule.bred))
        return self.best.order.astype(np.int64)

    def anneal_alone(self, start: np.ndarray | None, heat: Heat, effort: Effort) -> None:
        """One plan, with as many tries as there are cores to spare."""
        self._anneal([(start, heat[0])] * self.context.workers.at_no_cost, heat[1], effort)

    def take(self, outcome: Annealed) -> Member:
        self.context.count_work(outcome.work)
        self.keep(outcome.best)
        return outcome.best

    def keep(self, member: Member) -> None:
        """If it is the best so far."""
        if member.totals < self.best.totals:
            self.best = member
            self.context.offer(member.order)

    def _anneal(self, starts: list[tuple[np.ndarray | None, float]], cold: float, effort: Effort) -> list[Member]:
        """From each (order, temperature) down to `cold`, with equal shares of the effort."""
        context, meter = self.context, Meter(effort)

        def tasks() -> Iterator[Callable[[], Annealed]]:
            for index, (start, hot) in enumerate(starts):
                turn = partial(meter.turn, 1 / len(starts), 1 - index / len(starts), context.workers.count)
                yield self.founder(start, (hot, cold), turn, make_rng(context.generator))

        return [self.take(outcome) for outcome in context.workers.outcomes(tasks())]
