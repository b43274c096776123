"""The search of a long tour, one region of space at a time.

All of the tour outside a region is contracted, which leaves a small problem with the true costs. A good tour
passes through an area several times, so a window of consecutive positions would miss most of the gains.
Contracting takes a pass over the tour, so a very long one is contracted in two steps: to a district, then to a region.
"""

from collections import deque
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from minlat.algorithms.cooling import Heat
from minlat.algorithms.effort import Effort, Meter
from minlat.algorithms.search import Search
from minlat.algorithms.tour.annealing import anneal
from minlat.engine.rng import make_rng
from minlat.engine.scaled import ScaledProblem
from minlat.engine.space import cells, space_of
from minlat.engine.totals import cost_of, make_tour, order_of
from minlat.engine.tour.candidates import make_candidates
from minlat.engine.tour.contraction import contract
from minlat.engine.tour.descent import WORK
from minlat.engine.tour.grafting import Change, LongTour, graft, links_of, long_tour
from minlat.engine.tour.kicks import descend_from, make_annealing

# A larger region allows broader changes. But its matrix takes longer to make, and with few regions their changes clash.
REGION, LARGEST_REGION = 500, 1_200  # nodes
NODES_PER_KICK, LEAST_REGIONS = 80, 15  # a region grows with the kicks for each node, and with the tour
KICKS_PER_VISIT = 3.0  # for each node: fewer let the borders move more often, but set up more regions
# Temperatures, in units of what an arc of the region costs. A hot start needs more effort to cool down from.
HOTTEST, HEAT_PER_KICK, COLD = 3.0, 0.08, 0.04
DISTRICT = 50_000  # nodes: in a smaller one more changes clash, and in a larger one each takes longer to carry over
TRIES, AGAIN = 3, 0.5  # visits of a region whose changes clash, and what each has of the last one's effort
FOCUS = 0.7  # a region's share of a sweep grows with its cost to this power


def improve_by_regions(search: Search, order: np.ndarray, effort: Effort) -> np.ndarray:
    """Sweep over the regions again and again, with other borders each time, while the temperature falls."""
    scaled, meter = search.scaled, Meter(effort)
    tour = best = long_tour(scaled, order)
    space, kicks_per_node = space_of(scaled), effort.expected_kicks(search.workers.count) / scaled.end
    size = max(REGION, int(min(LARGEST_REGION, NODES_PER_KICK * kicks_per_node, scaled.end / LEAST_REGIONS)))
    sweeps = max(1, round(kicks_per_node / KICKS_PER_VISIT))
    heats = np.geomspace(np.clip(HEAT_PER_KICK * kicks_per_node, COLD, HOTTEST), COLD, sweeps + 1)
    for sweep in range(sweeps):
        search.offer(best.order)
        if search.run.should_stop():
            break
        share = Meter(meter.until((sweep + 1) / sweeps, since=sweep / sweeps))
        tour = _sweep(search, tour, space, size, share, (heats[sweep], heats[sweep + 1]))
        best = tour if tour.cost < best.cost else best
    return best.order


def _sweep(search: Search, tour: LongTour, space: np.ndarray, size: int, meter: Meter, heat: Heat) -> LongTour:
    """Visit each region once. The workers share one district, since changes to two would nearly always clash."""
    scaled, generator = search.scaled, search.generator
    if scaled.end <= 2 * DISTRICT:
        return _visit_all(search, tour, cells(space, size, generator), meter, heat)
    districts, shares = _by_cost(scaled, tour, cells(space, DISTRICT, generator))
    for index, district in enumerate(districts):
        if search.run.should_stop():
            break
        turn = Meter(meter.turn(shares[index], shares[index:].sum(), workers=1))
        part = contract(scaled, tour.order, tour.times, _cuts(tour, district, under_way=[]))
        own = np.concatenate([[0], np.searchsorted(part.positions, tour.position[district]), [0]])
        regions = [own[cell] for cell in cells(space[part.nodes[own]], size, generator)]
        found = _visit_all(search.below(part, None), long_tour(part, np.arange(part.end + 1)), regions, turn, heat)
        tour = long_tour(scaled, part.expand(found.order, tour.order))
    return tour


def _by_cost(scaled: ScaledProblem, tour: LongTour, areas: list[np.ndarray]) -> tuple[list[np.ndarray], np.ndarray]:
    """The costliest first, and the share of the effort that each gets."""
    arc_costs = tour.times * np.cumsum(scaled.weight[tour.order[:0:-1]], dtype=np.float64)[::-1]
    costs = np.array([arc_costs[tour.position[area] - 1].sum() for area in areas])
    by_cost = np.argsort(-costs, kind="stable")
    shares = (costs[by_cost] + costs.mean() / 100 + 1) ** FOCUS
    return [areas[k] for k in by_cost], shares / shares.sum()


def _visit_all(search: Search, tour: LongTour, regions: list[np.ndarray], meter: Meter, heat: Heat) -> LongTour:
    """A region whose change clashed with another's is visited again, more briefly."""
    scaled, workers, quiet = search.scaled, search.workers, search.quiet()
    waiting = deque((*each, TRIES) for each in zip(*_by_cost(scaled, tour, regions), strict=True))
    under_way: deque[tuple[np.ndarray, float, int]] = deque()

    def visits() -> Iterator[Callable[[], tuple[Change, int]]]:
        while waiting:
            to_come, (region, share, _) = sum(share for _, share, _ in waiting), (drawn := waiting.popleft())
            if len(cuts := _cuts(tour, region, [other for other, _, _ in under_way])):
                under_way.append(drawn)
                turn = partial(meter.turn, share, to_come, workers.count)
                yield partial(visit, quiet, tour, cuts, make_rng(search.generator), turn, *heat)

    while waiting and not search.run.should_stop():
        for change, work in workers.outcomes(visits()):
            (region, share, tries), grafted = under_way.popleft(), graft(scaled, tour, change)
            if grafted is None and change.delta < 0 and tries > 1:
                waiting.append((region, share * AGAIN, tries - 1))
            tour = grafted or tour
            search.count_work(work)
    return tour


def _cuts(tour: LongTour, region: np.ndarray, under_way: list[np.ndarray]) -> np.ndarray:
    """The arcs at the region's nodes, but for those that another worker may be changing."""
    busy = np.zeros(len(tour.order), np.bool_)
    for other in under_way:
        busy[other] = True
    cuts = np.union1d(tour.position[region], tour.position[region] + 1)
    return cuts[~(busy[tour.order[cuts - 1]] | busy[tour.order[cuts]])]


def visit(
    search: Search,
    tour: LongTour,
    cuts: np.ndarray,
    rng: np.ndarray,
    turn: Callable[[], Effort],
    hot: float,
    cold: float,
) -> tuple[Change, int]:
    """Anneal with all arcs but `cuts` fixed. Returns the change, which may be for the worse, and the work done."""
    meter = Meter(turn())
    part = contract(search.scaled, tour.order, tour.times, cuts)
    dense, nodes = part.dense(), part.nodes
    near, state, before = make_candidates(dense), make_annealing(dense, rng), np.arange(len(nodes))
    descend_from(dense, near, state, before)
    if len(nodes) > 4:
        anneal(search, dense, near, state, meter, hot, cold)
    old, new = links_of(nodes), links_of(nodes[order_of(state.current)])
    delta = cost_of(state.current) - cost_of(make_tour(dense, before))
    return Change(old - new, new - old, delta), int(state.work.tally[WORK])
