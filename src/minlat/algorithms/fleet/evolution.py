"""The memetic search of a fleet: a child takes routes from a second parent, and is annealed round them."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from minlat.algorithms.cooling import Heat
from minlat.algorithms.effort import Effort, Meter
from minlat.algorithms.evolution import Evolution, Member, Schedule
from minlat.algorithms.fleet.annealing import COLD, FROZEN, HOT, WARM, Annealer, FleetOutcome
from minlat.algorithms.search import Search
from minlat.engine.rng import make_rng

FOUNDED, BRED = 0.4, 0.98  # when each phase ends, as a share of the effort
FOUNDER_KICKS, CHILD_KICKS = 22.0, 5.0  # for each customer in focus
MOST_MEMBERS = 40
GIVEN_SHARE = 0.2  # the most of its routes that a child takes from its father


class FleetEvolution(Evolution[FleetOutcome]):
    def __init__(self, search: Search) -> None:
        scaled, vehicles = search.scaled, search.scaled.fleet.vehicles
        founding = (HOT * math.sqrt((scaled.end - 1) / vehicles), COLD)
        schedule = Schedule(
            founded=FOUNDED, bred=BRED, founding=founding, warm=WARM, polishing=(COLD, FROZEN), polishes_alone=True
        )
        super().__init__(search, schedule)
        self.annealer = Annealer(search, scaled.dense(), scaled.fleet)
        self.no_routes, self.penalty = np.append(np.zeros(vehicles, np.int64), scaled.end), self.annealer.first_penalty

    def population_size(self, kicks: float) -> int:
        founders = kicks * FOUNDED / (FOUNDER_KICKS * len(self.annealer.everyone))
        return min(MOST_MEMBERS, round(min(founders, 4 * math.sqrt(founders))))

    def founder(
        self, start: np.ndarray | None, heat: Heat, turn: Callable[[], Effort], rng: np.ndarray
    ) -> Callable[[], FleetOutcome]:
        start = self.no_routes if start is None else start
        return partial(self.annealer.anneal, start, self.penalty, self.annealer.everyone, heat, turn, rng)

    def take(self, outcome: FleetOutcome) -> Member:
        self.penalty = math.sqrt(self.penalty * outcome.penalty)
        return super().take(outcome)

    def breed(self, founders: list[Member], meter: Meter) -> None:
        """A child replaces its mother if it is better. Fewer and fewer members breed as the effort runs out."""
        search, population, mothers = self.search, list(founders), []

        def children() -> Iterator[Callable[[], FleetOutcome]]:
            while meter.spent < 1 and not search.run.should_stop():
                fittest = sorted(range(len(population)), key=lambda member: population[member].totals)
                fittest = fittest[: 2 + int(len(population) * (1 - meter.spent))]
                mother, father = (fittest[rank] for rank in search.generator.permutation(len(fittest))[[0, -1]])
                start, focus = self._cross(population[mother], population[father])
                mothers.append(mother)
                turn = partial(_at_most, Effort(CHILD_KICKS * len(focus)), meter)
                rng = make_rng(search.generator)
                yield partial(self.annealer.anneal, start, self.penalty, focus, (WARM, COLD), turn, rng)

        for child in search.workers.outcomes(children()):
            meter.work += child.work
            if self.take(child).totals <= population[mother := mothers.pop(0)].totals:
                population[mother] = child.best

    def _cross(self, mother: Member, father: Member) -> tuple[np.ndarray, np.ndarray]:
        """The father's routes near one place stand in for those of the mother's that they overlap most.

        Returns the fleet's tour, which may leave customers out, and the customers whose routes are not hers.
        """
        tables, vehicles, generator = self.annealer.tables, self.annealer.vehicles, self.search.generator
        hers, his = mother.order[:-1], father.order[:-1]
        her_route, his_route = np.cumsum(hers == 0) - 1, np.cumsum(his == 0) - 1
        times = tables.onward[generator.integers(1, len(tables.weight) - 1), his] * (his > 0)
        sizes = np.bincount(his_route) - 1
        distance = np.where(sizes > 0, np.bincount(his_route, times) / np.maximum(sizes, 1), np.inf)
        count = int(generator.integers(1, int(vehicles * GIVEN_SHARE) + 2))
        given = his[_least(distance, count)[his_route]]
        is_given = np.zeros(len(tables.weight), np.bool_)
        is_given[given[given > 0]] = True
        lost = is_given[hers]
        dropped = _least(np.bincount(her_route, ~lost), count)
        disturbed = dropped | (np.bincount(her_route, lost) > 0)
        disturbed |= np.bincount(her_route, tables.demand[hers]) > tables.capacity
        start = np.concatenate([given, hers[~lost & ~dropped[her_route]], mother.order[-1:]])
        return start, hers[disturbed[her_route] & (hers > 0)]


def _least(values: np.ndarray, count: int) -> np.ndarray:
    """A mask of the `count` least."""
    mask = np.zeros(len(values), np.bool_)
    mask[np.argsort(values, kind="stable")[:count]] = True
    return mask


def _at_most(effort: Effort, whole: Meter) -> Effort:
    return Effort(effort.kicks, whole.until(1.0, since=0.0).seconds)
