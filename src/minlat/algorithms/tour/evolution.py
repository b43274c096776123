"""The search of one instance: annealed founders, then recombination that keeps them apart while the effort lasts."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from minlat.algorithms.effort import WORK_PER_KICK, Effort, Meter
from minlat.algorithms.search import Search
from minlat.algorithms.tour.annealing import anneal
from minlat.engine.rng import make_rng
from minlat.engine.totals import make_tour, mean_arc_cost
from minlat.engine.tour.candidates import make_candidates, with_arcs_of
from minlat.engine.tour.crossover import make_loom
from minlat.engine.tour.descent import WORK
from minlat.engine.tour.generation import breed
from minlat.engine.tour.kicks import Annealing, descend_from, greedy_order, make_annealing
from minlat.engine.tour.population import VACANT, Population, admit, make_population

FOUNDED, BRED = 0.28, 0.99  # when each phase ends, as a share of the effort
HOT, WARM, COLD = 4.0, 0.25, 0.03  # temperatures, in units of what an arc costs
NOISE = 0.5  # how far a founder's greedy start strays
# A larger population ends on better tours, but needs more effort to get there.
# It has MEMBERS * sqrt(kicks) / n ** SIZE_POWER members, where an n below SMALL counts as that.
MEMBERS, SIZE_POWER, SMALL, MOST_MEMBERS = 19.0, 0.88, 150, 200
LEAST_MEMBERS = 3  # with effort for fewer, there is one annealing
APART = 0.14  # members differ in this share of their arcs at first; it falls to zero
BROODS, BROOD_KICKS = 150, (30, 500)  # small broods share their news sooner; large ones need the GIL less


class Evolution:
    def __init__(self, search: Search) -> None:
        instance = search.network.instance()
        self.search, self.instance, self.near = search, instance, make_candidates(instance)
        self.size = len(instance.weight) - 1
        self.best, self.best_cost = np.arange(self.size + 1, dtype=np.uint32), math.inf

    def evolve(self, meter: Meter, initial: np.ndarray | None) -> np.ndarray:
        """The best order found. One founder starts from `initial`."""
        workers = self.search.workers
        kicks = meter.effort.expected_kicks(workers.count)
        members = min(MOST_MEMBERS, round(MEMBERS * math.sqrt(kicks) / max(self.size, SMALL) ** SIZE_POWER))
        first = (initial, HOT if initial is None else WARM)
        if members < LEAST_MEMBERS:
            self._found([first] * workers.at_no_cost, meter.until(1.0, since=0.0), COLD)
        else:
            people = self._found([first] + [(None, HOT)] * (members - 1), meter.until(FOUNDED, since=0.0), WARM)
            self._breed(people, Meter(meter.until(BRED, since=FOUNDED)))
            self.near = with_arcs_of(self.instance, self.near, people)
            self._found([(self.best, WARM)] * workers.at_no_cost, meter.until(1.0, since=BRED), COLD)
        return self.best.astype(np.int64)

    def _found(self, starts: list[tuple[np.ndarray | None, float]], effort: Effort, cold: float) -> Population:
        """Anneal from each (order, temperature). For None, the order is a greedy one."""
        search, people, meter = self.search, make_population(self.instance, len(starts)), Meter(effort)

        def founders() -> Iterator[Callable[[], Annealing]]:
            for index, (start, hot) in enumerate(starts):
                turn = partial(meter.turn, 1 / len(starts), 1 - index / len(starts), search.workers.count)
                yield partial(self._founder, make_rng(search.generator), start, turn, hot, cold)

        for state in search.workers.outcomes(founders()):
            self._take(people, state.best, int(state.best_cost[0]), apart=0)
            search.count_work(state.work.tally[WORK])
        return people

    def _founder(
        self, rng: np.ndarray, start: np.ndarray | None, turn: Callable[[], Effort], hot: float, cold: float
    ) -> Annealing:
        meter, state = Meter(turn()), make_annealing(self.instance, rng)
        if start is None:
            start = np.arange(self.size + 1, dtype=np.uint32)
            greedy_order(self.instance, start, NOISE, rng)
        descend_from(self.instance, self.near, state, start)
        anneal(self.search, self.instance, self.near, state, meter, hot, cold)
        return state

    def _breed(self, people: Population, meter: Meter) -> None:
        search, unit = self.search, mean_arc_cost(make_tour(self.instance, self.best))
        work = int(WORK_PER_KICK * np.clip(meter.effort.expected_kicks() / BROODS, *BROOD_KICKS))

        def apart() -> int:
            return int(APART * self.size * (1 - meter.spent))

        def broods() -> Iterator[Callable[[], tuple[Population, int]]]:
            while meter.spent < 1 and not search.run.should_stop():
                copy = Population(*(array.copy() for array in people))
                yield partial(self._brood, copy, make_rng(search.generator), work, unit, apart())

        for newcomers, work_done in search.workers.outcomes(broods()):
            for member in np.flatnonzero(newcomers.cost < VACANT):
                self._take(people, newcomers.order[member], int(newcomers.cost[member]), apart())
            meter.work += work_done
            search.count_work(work_done)

    def _brood(self, people: Population, rng: np.ndarray, work: int, unit: float, apart: int) -> tuple[Population, int]:
        """Breed in a copy of the population, and leave only the newcomers in it. Also returns the work done."""
        instance, before = self.instance, people.cost.copy()
        near, state = with_arcs_of(instance, self.near, people), make_annealing(instance, rng)
        breed(instance, near, people, state, make_loom(instance), work, unit, apart)
        people.cost[people.cost == before] = VACANT
        return people, int(state.work.tally[WORK])

    def _take(self, people: Population, order: np.ndarray, cost: int, apart: int) -> None:
        admit(self.instance, people, order, cost, apart)
        if cost < self.best_cost:
            self.best, self.best_cost = order, cost
            self.search.offer(order)
