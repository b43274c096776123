"""Calls of every kernel of the search for one vehicle, in two halves that take about as long to compile."""

import functools

import numpy as np

from minlat.algorithms.method import tiny_problem
from minlat.engine.dense import DenseProblem
from minlat.engine.scaling import scale_problem
from minlat.engine.totals import make_tour, mean_arc_cost
from minlat.engine.tour.candidates import make_candidates, no_candidates, with_arcs_of
from minlat.engine.tour.crossover import make_assembly
from minlat.engine.tour.generation import run_generation
from minlat.engine.tour.kicks import Annealing, greedy_order, kicks_address, make_annealing
from minlat.engine.tour.population import admit, make_population


@functools.cache
def rehearse_kicks() -> None:
    dense, state = _blank()
    kicks_address(dense, no_candidates(dense), state)
    greedy_order(dense, order := np.arange(len(dense.weight), dtype=np.uint32), 0.0, state.work.rng)
    mean_arc_cost(make_tour(dense, order), np.inf)


@functools.cache
def rehearse_breeding() -> None:
    """The generation is given no work, so it never calls the kicks."""
    dense, state = _blank()
    population = make_population(dense, 1)
    admit(dense, population, np.arange(len(dense.weight), dtype=np.uint32), 1, 0)
    near = with_arcs_of(dense, make_candidates(dense), population, state.work.rng)
    run_generation(dense, near, population, state, make_assembly(dense), 0, 0.0, 0, 0)


def _blank() -> tuple[DenseProblem, Annealing]:
    dense = scale_problem(tiny_problem(fleet=False)).dense()
    return dense, make_annealing(dense, np.ones(1, np.uint64))
