"""A brood: children made one after another, each descended and offered to the population."""

import numpy as np

from minlat.engine.instance import Instance
from minlat.engine.jit import inlined, ix, kernel, signed, spliced
from minlat.engine.rng import below, uniform
from minlat.engine.totals import end_of
from minlat.engine.tour.candidates import Candidates
from minlat.engine.tour.crossover import Loom, Parent, cycle_child, list_seams, slice_child
from minlat.engine.tour.descent import NO_COST, WORK, descend, touch
from minlat.engine.tour.kicks import Annealing, adopt_trial, run_kicks
from minlat.engine.tour.population import VACANT, Population, admit, worst_cost

CYCLE_SHARE = 0.5  # cycles carry over details, cheaply; slices carry over the broad order
SHORT_SHARE = 0.5  # of slices, that are at most half of the tour, and mostly far less
GRAFT_SHARE = 0.4  # of slices, that follow their own predecessor instead of keeping their place
# A slice is kicked once at each seam, in rounds, while it is within a margin of the worst member that halves each time.
ROUNDS, FIRST_MARGIN, MOST_KICKS = 4, 0.01, 200
SEAM_HEAT = 0.15  # the temperature of those kicks, in units of what an arc costs
LATITUDE = 0.003  # a vacancy takes a child this much worse than the worst member


@kernel
def breed(
    instance: Instance,
    near: Candidates,
    people: Population,
    state: Annealing,
    loom: Loom,
    work_due: int,
    unit: float,
    apart: int,
) -> None:
    """Go on until the work tallied reaches `work_due`. Members are kept `apart` by more than that many arcs.

    `unit` is what an arc costs. Shares of the cost count only the driving: service times would inflate them.
    """
    work, child = state.work, state.trial
    while work.tally[WORK] < work_due:
        work.tally[WORK] += 50 + end_of(child) // 2
        she = _random_member(people, signed(-1), work.rng)
        he = _random_member(people, she, work.rng)
        mother, father = Parent(people.order[she], people.position[she]), Parent(people.order[he], people.position[he])
        worst, known = worst_cost(people), (people.cost[she], people.cost[he])
        if uniform(work.rng) < CYCLE_SHARE and cycle_child(instance, near, mother, father, child, work, loom):
            cost, order = descend(instance, near, child, work, known[0]), child.order[:-1]
        else:
            cost, order = _mended_slice(instance, near, mother, father, state, loom, worst, known, unit)
        if cost - worst <= LATITUDE * unit * end_of(child) and cost != known[0] and cost != known[1]:
            admit(instance, people, order, cost, apart)


@spliced
def _mended_slice(
    instance: Instance,
    near: Candidates,
    mother: Parent,
    father: Parent,
    state: Annealing,
    loom: Loom,
    worst: int,
    known: tuple[int, int],
    unit: float,
) -> tuple[int, np.ndarray]:
    """The cost and order of a slice child. Parents of one cost may be one tour, so their child is always kicked."""
    work, child, end = state.work, state.trial, end_of(state.trial)
    low, stop = _random_slice(end, work.rng)
    place = signed(mother.position[father.order[low - 1]]) + 1 if uniform(work.rng) < GRAFT_SHARE else low
    slice_child(instance, mother, father, child, low, stop, place)
    order, alone = child.order[:-1], known[0] == known[1]
    for k in range(list_seams(instance, mother, father, order, loom.walk)):
        touch(work, loom.walk[ix(k)])
    cost = descend(instance, near, child, work, signed(NO_COST))
    margin = FIRST_MARGIN * unit * end
    for stage in range(ROUNDS):
        if not alone and (cost - worst > margin / (1 << stage) or cost == known[0] or cost == known[1]):
            break
        if stage == 0:
            adopt_trial(instance, state)
        seams = loom.walk[: list_seams(instance, mother, father, order, loom.walk)]
        kicks = MOST_KICKS // ROUNDS if alone else min(MOST_KICKS, len(seams) // 2)
        cost, order = run_kicks(instance, near, state, kicks, SEAM_HEAT * unit, seams), state.best
    return cost, order


@inlined
def _random_slice(end: int, rng: np.ndarray) -> tuple[int, int]:
    """A short stretch, or else a start, an end or a middle."""
    one, other, shape = 1 + below(rng, end - 1), 1 + below(rng, end - 1), below(rng, 3)
    if uniform(rng) < SHORT_SHARE:
        return one, min(end, one + int(4 * (end / 8) ** uniform(rng)))
    return 1 if shape == 0 else min(one, other), end if shape == 1 else max(one, other)


@inlined
def _random_member(people: Population, but: int, rng: np.ndarray) -> int:
    """Another than `but`, if there is one."""
    chosen, seen = but, 0
    for member in range(len(people.cost)):
        if member != but and people.cost[member] != VACANT:
            seen += 1
            chosen = member if below(rng, seen) == 0 else chosen
    return chosen
