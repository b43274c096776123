"""Two ways to make a child of two tours, for a problem with no chains: order crossover and edge assembly (EAX)."""

from typing import NamedTuple

import numpy as np

from minlat.engine.dense import DenseProblem
from minlat.engine.jit import inlined, ix, kernel, signed
from minlat.engine.records import by_address
from minlat.engine.rng import below
from minlat.engine.totals import NO_MOVE, Tour, end_of, index_tour, move_delta
from minlat.engine.tour.candidates import Candidates
from minlat.engine.tour.descent import Workspace, make_move, touch
from minlat.engine.tour.population import has_arc


class Parent(NamedTuple):
    order: np.ndarray
    position: np.ndarray


@by_address
class Assembly(NamedTuple):
    """Room for edge assembly. Cutting the mother's arc k leaves two loose ends: 2k - 1 before it and 2k after."""

    walk: np.ndarray  # nodes, joined by the mother's and the father's arcs in turn
    step_at: np.ndarray  # [parent to leave by, node]: where in the walk, or -1
    partner: np.ndarray  # the loose end that a father's arc joins each loose end to, or -1
    bounds: np.ndarray  # where each subtour starts


def make_assembly(dense: DenseProblem) -> Assembly:
    size = len(dense.weight)
    return Assembly(
        np.zeros(2 * size + 1, np.int64), np.full((2, size), -1), np.full(2 * size, -1), np.zeros(size + 1, np.int64)
    )


@kernel
def order_crossover(
    dense: DenseProblem, mother: Parent, father: Parent, child: Tour, low: int, stop: int, place: int
) -> None:
    """The mother's order, with the father's positions low..stop-1 taken out of it and laid into her arc `place`."""
    size = 0
    for k in range(end_of(child) + 1):
        for j in range(low, stop if k == place else low):
            child.order[ix(size)], size = father.order[ix(j)], size + 1
        node = mother.order[ix(k)]
        if not low <= father.position[node] < stop:
            child.order[ix(size)], size = node, size + 1
    index_tour(dense, child)


@kernel
def list_seams(dense: DenseProblem, mother: Parent, father: Parent, order: np.ndarray, seams: np.ndarray) -> int:
    """List both ends of each arc that neither parent has, and return how many ends there are."""
    count = 0
    for k in range(1, len(order)):
        origin, node = signed(order[ix(k - 1)]), signed(order[ix(k)])
        if not (has_arc(dense, mother.position, origin, node) | has_arc(dense, father.position, origin, node)):
            seams[ix(count)], seams[ix(count + 1)], count = origin, node, count + 2
    return count


@kernel
def edge_assembly_crossover(
    dense: DenseProblem,
    near: Candidates,
    mother: Parent,
    father: Parent,
    child: Tour,
    work: Workspace,
    assembly: Assembly,
) -> bool:
    """The mother, with her arcs on one AB-cycle, where the parents' arcs alternate, traded for his.

    It touches the ends of the new arcs. Returns False if the parents are one tour.
    """
    first, length = _ab_cycle(dense, mother, father, assembly, work.rng)
    if length == 0:
        return False
    cycle = assembly.walk[first : first + length]
    for k in range(1, length, 2):
        one = _loose_end(mother, cycle[k], cycle[k - 1])
        other = _loose_end(mother, cycle[(k + 1) % length], cycle[(k + 2) % length])
        assembly.partner[one], assembly.partner[other] = other, one
    for node in cycle:
        touch(work, signed(node))
    count = _lay_subtours(mother, child, assembly)
    index_tour(dense, child)
    for k in range(1, count):
        _merge_subtour(dense, near, child, work, assembly.bounds[k], assembly.bounds[k + 1])
    return True


@inlined
def _loose_end(mother: Parent, node: int, across: int) -> int:
    here = signed(mother.position[ix(node)])
    return 2 * here + (mother.position[ix(across)] > here)


@inlined
def _ab_cycle(
    dense: DenseProblem, mother: Parent, father: Parent, assembly: Assembly, rng: np.ndarray
) -> tuple[int, int]:
    """Walk by arcs that only one parent has, in turns, until the walk closes on itself.

    Returns where the cycle starts in the walk, with an arc of the mother's, and its length. With asymmetric
    times her arcs are walked forwards and his backwards, so that the child reverses nothing.
    """
    end, walk, step_at = len(mother.order) - 1, assembly.walk, assembly.step_at
    offset, walk[0] = below(rng, end), -1
    for attempt in range(2 * end):
        k = below(rng, end) if attempt < end else (offset + attempt) % end
        if not has_arc(dense, father.position, signed(mother.order[k]), signed(mother.order[k + 1])):
            walk[0] = mother.order[k]
            break
    if walk[0] < 0:
        return 0, 0
    steps = 0
    while step_at[steps % 2, walk[steps]] < 0:
        side, node = steps % 2, walk[steps]
        own, other = (father, mother) if side else (mother, father)
        step_at[side, node] = steps
        came = step_at[1 - side, node]  # an earlier visit arrived by this parent's arc, which is thus used
        direction = 1 - 2 * (below(rng, 2) if dense.symmetric else side)
        there = signed(own.position[node]) + direction
        if dense.symmetric and (
            not 0 <= there <= end
            or has_arc(dense, other.position, node, signed(own.order[there]))
            or (came > 0 and walk[came - 1] == own.order[there])
        ):
            there -= 2 * direction
        steps += 1
        walk[steps] = own.order[there]
    first = step_at[steps % 2, walk[steps]]
    for k in range(steps):
        step_at[k % 2, walk[k]] = -1
    return first + first % 2, steps - first


@inlined
def _lay_subtours(mother: Parent, child: Tour, assembly: Assembly) -> int:
    """Lay the way from start to end, and park the closed subtours before the end node. Returns how many in all."""
    end, partner = end_of(child), assembly.partner
    size, count, start = 0, 0, 0
    while size < end:
        assembly.bounds[count], count = size, count + 1
        while count > 1 and partner[start] < 0:
            start += 2
        entry = start
        while entry >= 0:
            step, k = 1 - 2 * (entry % 2), entry // 2
            while k < end:
                child.order[ix(size)], size = mother.order[ix(k)], size + 1
                if partner[ix(2 * k + (step > 0))] >= 0:
                    break
                k += step
            leave = 2 * k + (step > 0)
            partner[entry], entry, partner[leave] = -1, partner[leave], -1
            if entry == start:
                break
    child.order[end], assembly.bounds[count] = end, size
    return count


@inlined
def _merge_subtour(dense: DenseProblem, near: Candidates, tour: Tour, work: Workspace, low: int, stop: int) -> None:
    """Open the subtour parked at positions low..stop-1, and put it where it costs least."""
    best, best_start, best_pieces = NO_MOVE
    for here in range(low, stop):
        node = tour.order[ix(here)]
        for rank in range(1, near.listed[0, node] + 1):
            there = signed(tour.position[near.node[0, node, rank]])
            for start in range(max(there, 1), min(there + 2, low)):
                for cut in (here, here + 1):
                    cut = cut if low < cut < stop else low
                    head, tail = ((cut, stop - 1), (low, cut - 1)) if cut > low else ((low, low), (low + 1, stop - 1))
                    if dense.symmetric and (cut == here) != (start > there):
                        head, tail = (tail[1], tail[0]), (head[1], head[0])
                    delta = move_delta(dense, tour, start, (head, tail, (start, low - 1)))
                    if delta < best:
                        best, best_start, best_pieces = delta, start, (head, tail, (start, low - 1))
    if best < 0:
        make_move(dense, tour, work, signed(best_start), best_pieces)
