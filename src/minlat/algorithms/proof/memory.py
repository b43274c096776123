"""What a walk remembers of the stops that it has just visited: the ng-routes of Baldacci, Mingozzi and Roberti.

A walk may not return to a stop if every arc on the way remembers that stop. A real route never returns, so any memory
gives a valid bound. More gives a better one, and more labels.
"""

import math
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from minlat.engine.proof.relaxed import Relaxed
from minlat.engine.proof.walks import Memory

MASK_BITS = 62
LOAD_BITS = 14  # of those. A capacity that needs more is rounded, in the vehicle's favour
SHIFT = MASK_BITS - LOAD_BITS
LOAD = (1 << MASK_BITS) - (1 << SHIFT)
CYCLES_PER_STOP = 0.3  # forbidden in a round. More raise the bound sooner, but need more labels for it
LENGTH_AVERSION = 1.5  # a cycle counts by its frequency, over this power of its length
MOST_AT_NODE = 4000  # labels. It keeps a kernel's call short, and weakens the bound where it is reached


@dataclass(frozen=True, eq=False)
class Recall:
    """Stops that are never remembered at one place may share a bit."""

    holder: np.ndarray  # [stop, bit's number]: the stop that this bit stands for there, or 0
    memory: Memory

    def copy(self) -> "Recall":
        memory = self.memory
        return Recall(self.holder.copy(), memory._replace(bit=memory.bit.copy(), keep=memory.keep.copy()))

    def mirrored(self) -> "Recall":
        return replace(self, memory=self.memory.mirrored())

    def with_loads(self, relaxed: Relaxed) -> "Recall":
        """It keeps the capacity in mind too."""
        scale = 2.0 ** np.floor(np.log2((2**LOAD_BITS - 1) / relaxed.capacity))
        demand, full = (
            (relaxed.demands * scale).astype(np.int64) << SHIFT,
            (int(relaxed.capacity * scale) + 1 << SHIFT) - 1,
        )
        return replace(
            self, memory=self.memory._replace(keep=self.memory.keep | LOAD, demand=demand, load=LOAD, full=full)
        )

    def forbid_cycles(self, walks: list[np.ndarray], *, boldly: bool) -> None:
        """Those of these walks that are frequent and short. Boldly is many of them, and in both directions."""
        cycles = Counter(cycle for stops in walks for cycle in _cycles(stops.tolist()))
        ranked = sorted(cycles, key=lambda cycle: len(cycle) ** LENGTH_AVERSION / cycles[cycle])
        for cycle in ranked[: math.ceil((1 if boldly else CYCLES_PER_STOP) * len(self.holder))]:
            places = np.array(cycle)
            bit = self.bit_for(cycle[0], places)
            self.memory.keep[places[:-1], places[1:]] |= bit
            self.memory.keep[places[1:], places[:-1]] |= bit * boldly

    def bit_for(self, stop: int, places: np.ndarray) -> int:
        """Make a bit stand for `stop` at these places, of which it is one. Gives 0 if no bit is left."""
        bit, keep = self.memory.bit, self.memory.keep
        number = int(bit[stop]).bit_length() - 1
        held = self.holder[places, number]
        if number < 0 or ((held != 0) & (held != stop)).any():
            old = np.flatnonzero(self.holder[:, number] == stop)
            if not len(free := np.flatnonzero(~self.holder[np.append(old, places)].any(axis=0))):
                return 0
            self.holder[old, number], self.holder[old, free[0]] = 0, stop
            number, among = int(free[0]), np.ix_(old, old)
            keep[among] ^= np.where(keep[among] & bit[stop], bit[stop] | 1 << number, 0)
            bit[stop] = 1 << number
        self.holder[places, number] = stop
        return 1 << number


def first_recall(relaxed: Relaxed, nearest: int, towns: np.ndarray) -> Recall:
    """Each stop is remembered on all arcs among itself and its nearest. Loads of goods are not.

    `towns` has each stop's cluster, which is the last if it is in no town. A stop there is one share of a full load,
    and an arc that leaves the town drops the load. So no walk stays for more stops than the town has.
    """
    in_town = towns < relaxed.clusters.count
    stops, bits = relaxed.stops, MASK_BITS - LOAD_BITS * (relaxed.capacity < np.inf or in_town.any())
    bit, demand, keep = np.zeros(stops, np.int64), np.zeros(stops, np.int64), np.zeros((stops, stops), np.int64)
    demand[in_town] = (2**LOAD_BITS - 1) // np.bincount(towns)[towns[in_town]] << SHIFT
    keep[(towns[:, None] == towns) & in_town] = LOAD
    memory = Memory(bit, keep, demand, LOAD * bool(in_town.any()), (1 << MASK_BITS) - 1, MOST_AT_NODE)
    recall = Recall(np.zeros((stops, bits), np.int16), memory)
    for stop in range(1, stops):
        round_trips = relaxed.legs[stop, 1:] + relaxed.legs[1:, stop]
        places = np.append(stop, 1 + np.argsort(round_trips, kind="stable")[:nearest])
        own = recall.bit_for(stop, places)
        keep[places[:, None], places] |= own
    return recall


def _cycles(stops: list[int]) -> list[tuple[int, ...]]:
    """Each from one visit of a stop to the next, within one walk."""
    cycles, last = [], dict[int, int]()
    for position, stop in enumerate(stops):
        if not stop:
            last.clear()
            continue
        if stop in last:
            cycles.append(tuple(stops[last[stop] : position + 1]))
        last[stop] = position
    return cycles
