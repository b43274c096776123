"""The cheapest walks through a layered network, where each stop pays a prize and may be visited more than once.

Stop 0 is both the start and the end. An arc (layer, here, there) goes from `here` to `there` while `layer` units of
weight are left. It is packed in one number, and a network is a sorted array of those. A node is a (layer, here).

A label stands for a walk from its node to the end. The mirror image of a network is one too, so the same kernels give
the walks from the start to each node. docs/proofs.md says why no plan is cheaper than these walks.
"""

from typing import NamedTuple

import numpy as np

from minlat.engine.jit import inlined, ix, kernel, signed
from minlat.engine.lanes import either

STOP_BITS = 16
STOP = (1 << STOP_BITS) - 1
WORK_PER_CALL = 400_000


class Way(NamedTuple):
    """The problem in one of its two directions."""

    legs: np.ndarray  # [here, there]: service and travel, or infinity
    left: np.ndarray  # the least weight that can be waiting in each layer
    units: np.ndarray  # how many layers each stop takes
    lead: np.ndarray  # what is added to the arc from each stop to stop 0
    tolls: np.ndarray  # by cluster: its bounty, and those of all that hold it
    common: np.ndarray  # and these two of `Clusters`
    too_large: np.ndarray
    is_mirror: bool


class Memory(NamedTuple):
    """A label's mask has the bits of the stops that it remembers, and above those its load.

    That is of goods, or else tells how long the walk has stayed in its town.
    """

    bit: np.ndarray  # of each stop
    keep: np.ndarray  # [here, there]: the bits that outlast that arc, those of the load too
    demand: np.ndarray  # of each stop, shifted to the place of the load
    load: int  # the bits of the load
    full: int  # the largest mask that is no overload
    most: int  # labels at one node

    def mirrored(self) -> "Memory":
        return self._replace(keep=np.ascontiguousarray(self.keep.T))


class Labels(NamedTuple):
    """Label 0 is the empty walk at stop 0. The labels of a node are consecutive, and the cheapest comes first."""

    span: np.ndarray  # [node]: its first label, and the one after its last
    cost: np.ndarray  # less the prizes, that of the label's own stop included
    mask: np.ndarray
    link: np.ndarray  # the label that it extends, and its own stop, packed
    whole: np.ndarray  # [stop]: the cheapest walk from stop 0 that has it first
    first: np.ndarray  # [stop]: that walk's first label
    tally: np.ndarray  # two numbers: the labels in use, and the work of the last call


class Queue(NamedTuple):
    """The arcs that leave one node. Each offers the labels of the node that it leads to, in their order."""

    cost: np.ndarray  # of the next offer
    step: np.ndarray  # what the arc adds to a cost
    keep: np.ndarray  # and keeps of a mask
    label: np.ndarray  # the next to offer
    end: np.ndarray
    checked: np.ndarray  # no label before this one dominates the next offer


@inlined
def unpacked(arc: int) -> tuple[int, int, int]:
    return arc >> 2 * STOP_BITS, arc >> STOP_BITS & STOP, arc & STOP


@inlined
def packed(layer: int, here: int, there: int) -> int:
    return layer << 2 * STOP_BITS | here << STOP_BITS | there


@inlined
def labels_after(way: Way, labels: Labels, layer: int, there: int) -> tuple[int, int]:
    """The span of the node that an arc of this layer leads to."""
    node = ix((layer - way.units[ix(there)]) * len(way.units) + there)
    return signed(labels.span[node, 0]), signed(labels.span[node, 1])


@inlined
def labels_before(way: Way, mirror: Labels, layer: int, here: int) -> tuple[int, int]:
    """The span of the node that an arc of this layer comes from, among the labels of the other direction."""
    return labels_after(way, mirror, len(way.left) - 1 - layer, here)


@inlined
def tolled(way: Way, layer: int, here: int, there: int) -> int:
    """The smallest cluster that the arc reaches, but does not enter with time enough to serve it."""
    return signed(min(way.common[ix(here), ix(there)], way.too_large[ix(layer), ix(here if way.is_mirror else there)]))


@inlined
def arc_cost(way: Way, layer: int, here: int, there: int) -> float:
    cost = way.left[ix(layer)] * way.legs[ix(here), ix(there)] + (0.0 if there else way.lead[ix(here)])
    return cost + way.tolls[ix(tolled(way, layer, here, there))] if len(way.tolls) > 1 else cost


@inlined
def _is_dominated(memory: Memory, masks: np.ndarray, low: int, high: int, mask: int) -> bool:
    """By one of these, which cost no more: it remembers no other stop, and carries no more."""
    others, found = ~mask & ~memory.load, False
    while high - low >= 32 and not found:
        for label in range(32):
            found |= (masks[ix(low + label)] & others == 0) & (masks[ix(low + label)] <= mask)
        low += 32
    while low < high and not found:
        found, low = (masks[ix(low)] & others == 0) & (masks[ix(low)] <= mask), low + 1
    return found


@inlined
def _merge(memory: Memory, labels: Labels, queue: Queue, size: int, here: int, cap: float, count: int) -> int:
    """Append the node's labels, cheapest first, from the `size` arcs of the queue. Gives the new count of labels."""
    own, demand, first = memory.bit[ix(here)], memory.demand[ix(here)], count
    while True:
        best, least = signed(0), cap
        for arc in range(size):
            best, least = either(queue.cost[arc] < least, arc, best), min(least, queue.cost[arc])
        if least >= cap:
            return count
        arc = ix(best)
        label, checked, is_next = queue.label[arc], queue.checked[arc], True
        queue.cost[arc] = np.inf
        while label < queue.end[arc] and labels.cost[ix(label)] + queue.step[arc] < cap:
            held = labels.mask[ix(label)] & queue.keep[arc]
            mask = (held | own) + demand
            if not held & own and mask <= memory.full and not _is_dominated(memory, labels.mask, checked, count, mask):
                if not is_next:
                    queue.cost[arc] = labels.cost[ix(label)] + queue.step[arc]
                    queue.label[arc], queue.checked[arc] = label, count
                    break
                # The last label that there is room for forgets everything, so it stands in for all the dearer ones.
                is_last = not held or count - first == memory.most - 1
                labels.cost[ix(count)], labels.link[ix(count)] = least, label << STOP_BITS | here
                labels.mask[ix(count)], count = either(is_last, own + demand, mask), count + 1
                if is_last:
                    return count
            label, checked, is_next = label + 1, first, False


@kernel
def extend(
    way: Way,
    memory: Memory,
    prizes: np.ndarray,
    arcs: np.ndarray,
    labels: Labels,
    queue: Queue,
    mirror: Labels,
    limit: float,
) -> int:
    """Label the nodes that the arcs leave. Gives the number of arcs done, until the room or the call's work is spent.

    With a finite `limit`, `mirror` has the walks of the other direction. A label is then dropped if no whole walk
    through it keeps within the limit.
    """
    cost, at, count, work = labels.cost, signed(0), labels.tally[0], signed(0)
    while at < len(arcs) and count + memory.most <= len(cost) and work < WORK_PER_CALL:
        layer, here, there = unpacked(arcs[ix(at)])
        if not here:
            low, high = labels_after(way, labels, layer, there)
            whole = cost[ix(low)] + arc_cost(way, layer, here, there)
            if low < high and whole < labels.whole[ix(there)]:
                labels.whole[ix(there)], labels.first[ix(there)] = whole, low
            at += 1
            continue
        node, prize, cap, size = arcs[ix(at)] >> STOP_BITS, prizes[ix(here)], np.inf, signed(0)
        if limit < np.inf:
            low, high = labels_before(way, mirror, layer, here)
            cap = limit - mirror.cost[ix(low)] - prize if low < high else -np.inf
        while at < len(arcs) and arcs[ix(at)] >> STOP_BITS == node:
            there, at, arc = arcs[ix(at)] & STOP, at + 1, ix(size)
            low, high = labels_after(way, labels, layer, there)
            queue.step[arc], queue.label[arc], queue.end[arc] = arc_cost(way, layer, here, there) - prize, low, high
            queue.keep[arc], queue.checked[arc] = memory.keep[ix(here), ix(there)], count
            queue.cost[arc] = cost[ix(low)] + queue.step[arc]
            size += (low < high) & (queue.cost[arc] < cap)
        slot = ix(layer * len(prizes) + here)
        labels.span[slot, 0], count = count, _merge(memory, labels, queue, size, here, cap, count)
        labels.span[slot, 1], made = count, count - labels.span[slot, 0]
        work += made * (2 + size // 16) + made * made // 48
    labels.tally[0], labels.tally[1] = count, work + at // 4
    return at


@inlined
def can_finish(memory: Memory, labels: Labels, low: int, high: int, held: int, room: float) -> bool:
    """Whether one of these labels costs less than `room`, and may follow a walk with this mask."""
    for label in range(low, high):
        if labels.cost[ix(label)] >= room:
            break
        theirs = labels.mask[ix(label)]
        if not held & theirs & ~memory.load and (held & memory.load) + (theirs & memory.load) <= memory.full:
            return True
    return False


@kernel
def join(
    way: Way, memory: Memory, arcs: np.ndarray, labels: Labels, mirror: Labels, limit: float, kept: np.ndarray
) -> None:
    """Mark the arcs that lie on a whole walk which costs less than the limit."""
    for at in range(len(arcs)):
        layer, here, there = unpacked(arcs[at])
        (low, high), (begin, end) = labels_after(way, labels, layer, there), labels_before(way, mirror, layer, here)
        step, keep = arc_cost(way, layer, here, there), memory.keep[ix(here), ix(there)]
        kept[at] = False
        for label in range(low, high):
            room = limit - (labels.cost[ix(label)] + step)
            kept[at] = can_finish(memory, mirror, begin, end, labels.mask[ix(label)] & keep, room)
            if kept[at] or mirror.cost[ix(begin)] >= room:
                break


@kernel
def trace(link: np.ndarray, starts: np.ndarray, stops: np.ndarray, excess: np.ndarray) -> int:
    """Write the stops of these labels' walks, each walk closed by a 0, and count them. Also each stop's visits - 1."""
    count = signed(0)
    for stop in range(len(excess)):
        excess[stop] = -1.0 if stop else 0.0
    for label in starts:
        while label:
            stops[count], label = link[label] & STOP, link[label] >> STOP_BITS
            excess[stops[count]] += 1.0
            count += 1
        stops[count], count = 0, count + 1
    return count
