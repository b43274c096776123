"""A generation: children made one after another, each improved by a descent and offered to the population."""

import numpy as np

from minlat.engine.dense import DenseProblem
from minlat.engine.jit import call_at, inlined, ix, kernel, signed
from minlat.engine.rng import below, uniform
from minlat.engine.totals import end_of
from minlat.engine.tour.candidates import Candidates
from minlat.engine.tour.crossover import Assembly, Parent, edge_assembly_crossover, list_seams, order_crossover
from minlat.engine.tour.descent import WORK, touch
from minlat.engine.tour.kicks import FROM_TRIAL, Annealing
from minlat.engine.tour.population import VACANT, Population, admit, worst_cost

ASSEMBLY_SHARE = 0.5  # of children: edge assembly carries over details, cheaply, and order crossover the broad order
SHORT_SHARE = 0.5  # of order crossover's stretches, that are at most half of the tour, and mostly far less
GRAFT_SHARE = 0.3  # of those stretches, that follow their own predecessor instead of keeping their place
# A seam is an arc that neither parent has. A child is kicked once at each, in rounds, while it is
# within a margin of the worst member that halves each time.
ROUNDS, FIRST_MARGIN, MOST_KICKS = 4, 0.007, 200
SEAM_HEAT = 0.1  # the temperature of those kicks, in units of what an arc costs
LATITUDE = 0.003  # a vacancy takes a child this much worse than the worst member


@kernel
def run_generation(
    dense: DenseProblem,
    near: Candidates,
    population: Population,
    state: Annealing,
    assembly: Assembly,
    work_due: int,
    unit: float,
    apart: int,
    kicks_at: int,
) -> None:
    """Go on until the work tallied reaches `work_due`. Members are kept `apart` by more than that many arcs.

    `unit` is what an arc costs. Shares of the cost count only the driving: service times would inflate them.
    `kicks_at` is the `kicks_address`. Calling the kicks through it lets another process compile them meanwhile.
    """
    work, child = state.work, state.trial
    while work.tally[WORK] < work_due:
        work.tally[WORK] += 50 + end_of(child) // 2
        she = _random_member(population, signed(-1), work.rng)
        he = _random_member(population, she, work.rng)
        mother, father = (
            Parent(population.order[she], population.position[she]),
            Parent(population.order[he], population.position[he]),
        )
        worst, known = worst_cost(population), (population.cost[she], population.cost[he])
        is_assembled = uniform(work.rng) < ASSEMBLY_SHARE and edge_assembly_crossover(
            dense, near, mother, father, child, work, assembly
        )
        if not is_assembled:
            _order_child(dense, mother, father, state, assembly)
        cost = _improved(dense, near, mother, father, state, assembly, worst, known, unit, kicks_at)
        if cost - worst <= LATITUDE * unit * end_of(child) and cost != known[0] and cost != known[1]:
            admit(dense, population, state.best, cost, apart)


@inlined
def _order_child(dense: DenseProblem, mother: Parent, father: Parent, state: Annealing, assembly: Assembly) -> None:
    """Make it the trial, and touch its seams."""
    work, child, end = state.work, state.trial, end_of(state.trial)
    low, stop = _random_stretch(end, work.rng)
    place = signed(mother.position[father.order[low - 1]]) + 1 if uniform(work.rng) < GRAFT_SHARE else low
    order_crossover(dense, mother, father, child, low, stop, place)
    for k in range(list_seams(dense, mother, father, child.order[: end + 1], assembly.walk)):
        touch(work, assembly.walk[ix(k)])


@inlined
def _improved(
    dense: DenseProblem,
    near: Candidates,
    mother: Parent,
    father: Parent,
    state: Annealing,
    assembly: Assembly,
    worst: int,
    known: tuple[int, int],
    unit: float,
    kicks_at: int,
) -> int:
    """The cost of the child, `state.best`. Parents of one cost may be one tour, so their child is always kicked."""
    alone, margin, state.best_cost[0] = known[0] == known[1], FIRST_MARGIN * unit * end_of(state.trial), known[0]
    cost = call_at(kicks_at, (dense, near, state, FROM_TRIAL, unit, assembly.walk))
    for stage in range(ROUNDS):
        if not alone and (cost - worst > margin / (1 << stage) or cost == known[0] or cost == known[1]):
            break
        seams = assembly.walk[: list_seams(dense, mother, father, state.best, assembly.walk)]
        kicks = MOST_KICKS // ROUNDS if alone else min(MOST_KICKS, len(seams) // 2)
        cost = call_at(kicks_at, (dense, near, state, kicks, SEAM_HEAT * unit, seams))
    return cost


@inlined
def _random_stretch(end: int, rng: np.ndarray) -> tuple[int, int]:
    """A short stretch, or else a start, an end or a middle."""
    one, other, shape = 1 + below(rng, end - 1), 1 + below(rng, end - 1), below(rng, 3)
    if uniform(rng) < SHORT_SHARE:
        return one, min(end, one + int(4 * (end / 8) ** uniform(rng)))
    return 1 if shape == 0 else min(one, other), end if shape == 1 else max(one, other)


@inlined
def _random_member(population: Population, but: int, rng: np.ndarray) -> int:
    """Another than `but`, if there is one."""
    chosen, seen = but, 0
    for member in range(len(population.cost)):
        if member != but and population.cost[member] != VACANT:
            seen += 1
            chosen = member if below(rng, seen) == 0 else chosen
    return chosen
