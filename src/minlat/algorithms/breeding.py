"""The memetic search of any fleet: a child has routes of two parents, and is annealed round them."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from minlat.algorithms.cooling import Heat
from minlat.algorithms.effort import Effort, Meter
from minlat.algorithms.evolution import Annealed, Evolution, Member, Schedule
from minlat.algorithms.search import Context
from minlat.engine.rng import make_rng


class RouteBreeding(Evolution[Annealed]):
    founder_kicks: float  # for each customer
    child_kicks: float  # for each customer in focus
    most_members: int

    def __init__(self, context: Context, schedule: Schedule, first: Member, customers: int) -> None:
        super().__init__(context, schedule, first)
        self.customers = customers

    @abstractmethod
    def annealing(
        self,
        start: np.ndarray | None,
        focus: np.ndarray | None,
        heat: Heat,
        turn: Callable[[], Effort],
        rng: np.ndarray,
    ) -> Callable[[], Annealed]:
        """Like `founder`, but round the customers in `focus`, or else all."""

    @abstractmethod
    def cross(self, mother: Member, father: Member) -> tuple[np.ndarray, np.ndarray]:
        """The child's tour, which may leave customers out, and the customers whose routes are not the mother's."""

    def population_size(self, kicks: float) -> int:
        founders = kicks * self.schedule.founded / (self.founder_kicks * self.customers)
        return min(self.most_members, round(min(founders, 4 * math.sqrt(founders))))

    def founder(
        self, start: np.ndarray | None, heat: Heat, turn: Callable[[], Effort], rng: np.ndarray
    ) -> Callable[[], Annealed]:
        return self.annealing(start, None, heat, turn, rng)

    def breed(self, founders: list[Member], meter: Meter) -> None:
        """A child replaces its mother if it is better. Fewer and fewer members breed as the effort runs out."""
        context, population, mothers = self.context, list(founders), []
        heat = self.schedule.child or self.schedule.warm, self.schedule.founding[1]

        def children() -> Iterator[Callable[[], Annealed]]:
            while meter.spent < 1 and not context.run.should_stop():
                fittest = sorted(range(len(population)), key=lambda member: population[member].totals)
                fittest = fittest[: 2 + int(len(population) * (1 - meter.spent))]
                mother, father = (fittest[rank] for rank in context.generator.permutation(len(fittest))[[0, -1]])
                start, focus = self.cross(population[mother], population[father])
                mothers.append(mother)
                turn = partial(_at_most, Effort(self.child_kicks * len(focus)), meter)
                yield self.annealing(start, focus, heat, turn, make_rng(context.generator))

        for child in context.workers.outcomes(children()):
            meter.work += child.work
            if self.take(child).totals <= population[mother := mothers.pop(0)].totals:
                population[mother] = child.best


def _at_most(effort: Effort, whole: Meter) -> Effort:
    return Effort(effort.kicks, whole.until(1.0, since=0.0).seconds)
