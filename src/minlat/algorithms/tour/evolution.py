"""The memetic search of one tour. Its population is kept diverse while the effort lasts."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from minlat.algorithms.cooling import Heat
from minlat.algorithms.effort import WORK_PER_KICK, Effort, Meter
from minlat.algorithms.evolution import Evolution, Member, Outcome, Schedule, in_order
from minlat.algorithms.search import Search
from minlat.algorithms.tour.annealing import anneal
from minlat.engine.rng import make_rng
from minlat.engine.totals import make_tour, mean_arc_cost
from minlat.engine.tour.candidates import make_candidates, with_arcs_of
from minlat.engine.tour.crossover import make_assembly
from minlat.engine.tour.descent import WORK
from minlat.engine.tour.generation import run_generation
from minlat.engine.tour.kicks import descend_from, greedy_order, kicks_address, make_annealing
from minlat.engine.tour.population import VACANT, Population, admit, make_population

HOT, WARM, COLD = 3.5, 0.25, 0.03  # temperatures, in units of what an arc costs
SCHEDULE = Schedule(
    founded=0.24, bred=0.93, founding=(HOT, WARM), warm=WARM, polishing=(WARM, COLD), polishes_alone=False
)
# With more kicks for each node, founders start hotter in step, up to a limit. Their broad orders then vary more.
COOL_KICKS, HOTTER = 40, 3.5
NOISE = 0.6  # how far a founder's greedy start strays
# A larger population ends on better tours, but needs more effort to get there.
# It has MEMBERS * sqrt(kicks) / n ** SIZE_POWER members, where an n below SMALL counts as that.
MEMBERS, SIZE_POWER, SMALL, MOST_MEMBERS = 19.0, 0.88, 150, 200
ONE_WAY_KICK = 4  # a kick achieves this many times less where no stretch can be turned round
APART, FALL = 0.14, 0.75  # members differ in this share of their arcs at first, times the effort left to this power
# Short generations share their news sooner; long ones need the GIL less.
GENERATIONS, GENERATION_KICKS = 150, (30, 500)


class TourEvolution(Evolution[Outcome]):
    def __init__(self, search: Search) -> None:
        super().__init__(search, SCHEDULE, in_order(search.scaled))
        self.search = search
        self.dense, self.size = search.scaled.dense(), search.scaled.end
        self.near = make_candidates(self.dense)

    def evolve(self, meter: Meter, initial: np.ndarray | None) -> np.ndarray:
        kicks = meter.effort.expected_kicks(self.search.workers.count)
        hotter = min(max(1.0, kicks / self.size / COOL_KICKS), HOTTER)
        self.schedule = replace(SCHEDULE, founding=(HOT * hotter, WARM * math.sqrt(hotter)))
        return super().evolve(meter, initial)

    def population_size(self, kicks: float) -> int:
        kicks /= ONE_WAY_KICK if self.near.is_one_way else 1
        return min(MOST_MEMBERS, round(MEMBERS * math.sqrt(kicks) / max(self.size, SMALL) ** SIZE_POWER))

    def founder(
        self, start: np.ndarray | None, heat: Heat, turn: Callable[[], Effort], rng: np.ndarray
    ) -> Callable[[], Outcome]:
        return partial(self._annealed, start, heat, turn, rng)

    def breed(self, founders: list[Member], meter: Meter) -> None:
        """Afterwards the population's arcs stay among the candidates."""
        search, dense, population = self.search, self.dense, make_population(self.dense, len(founders))
        for (_, cost), order in founders:
            admit(dense, population, order, cost, 0)
        unit = mean_arc_cost(make_tour(dense, self.best.order), search.scaled.usual_arc)
        kicks_at = kicks_address(dense, self.near, make_annealing(dense, np.zeros(1, np.uint64)))
        work = int(WORK_PER_KICK * np.clip(meter.effort.expected_kicks() / GENERATIONS, *GENERATION_KICKS))

        def apart() -> int:
            return int(APART * self.size * (1 - meter.spent) ** FALL)

        def generations() -> Iterator[Callable[[], tuple[Population, int]]]:
            while meter.spent < 1 and not search.run.should_stop():
                copy = Population(*(array.copy() for array in population))
                yield partial(self._generation, copy, make_rng(search.generator), work, unit, apart(), kicks_at)

        for offspring, work_done in search.workers.outcomes(generations()):
            for child in np.flatnonzero(offspring.cost < VACANT):
                order, cost = offspring.order[child], int(offspring.cost[child])
                admit(dense, population, order, cost, apart())
                self.keep(Member((0, cost), order))
            meter.work += work_done
            search.count_work(work_done)
        self.near = with_arcs_of(dense, self.near, population, make_rng(search.generator))

    def _annealed(self, start: np.ndarray | None, heat: Heat, turn: Callable[[], Effort], rng: np.ndarray) -> Outcome:
        meter, state = Meter(turn()), make_annealing(self.dense, rng)
        if start is None:
            start = np.arange(self.size + 1, dtype=np.uint32)
            greedy_order(self.dense, start, NOISE, rng)
        descend_from(self.dense, self.near, state, start)
        anneal(self.search, self.dense, self.near, state, meter, *heat)
        return Outcome(Member((0, int(state.best_cost[0])), state.best), int(state.work.tally[WORK]))

    def _generation(
        self, population: Population, rng: np.ndarray, work: int, unit: float, apart: int, kicks_at: int
    ) -> tuple[Population, int]:
        """Breed in a copy of the population, and leave only the offspring in it. Also returns the work done."""
        dense, before = self.dense, population.cost.copy()
        near, state = with_arcs_of(dense, self.near, population, rng), make_annealing(dense, rng)
        run_generation(dense, near, population, state, make_assembly(dense), work, unit, apart, kicks_at)
        population.cost[population.cost == before] = VACANT
        return population, int(state.work.tally[WORK])
