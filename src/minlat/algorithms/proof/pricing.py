"""The bound that a set of prizes gives, and the arcs that it leaves."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from minlat.algorithms.proof import networks, sizing
from minlat.algorithms.proof.terms import Terms, cluster_excess, terms_at
from minlat.engine.proof.complete import BLOCK_STOPS, Screen, useful_arcs
from minlat.engine.proof.relaxed import Relaxed
from minlat.engine.proof.walks import Labels, Memory, Queue, extend, join, trace
from minlat.engine.scaled import Checkpoint

Network = np.ndarray | None  # None has every arc


class OutOfRoom(Exception):
    """The proof has reached its cap on memory."""


class Priced(NamedTuple):
    """No plan in the network costs less than `value`, nor less than `base` + the walk along any one of its routes."""

    terms: Terms
    value: float
    base: float
    lead: np.ndarray  # what a walk pays for each first stop, where it is compared with `base`
    walks: np.ndarray  # the stops of those that make up `value`, each walk closed by a 0
    excess: np.ndarray  # how often they visit each stop, less one. Then comes the like for each cluster

    @property
    def point(self) -> np.ndarray:
        return self.terms.point

    @property
    def prizes(self) -> np.ndarray:
        return self.terms.prizes

    @property
    def is_plan(self) -> bool:
        return not self.excess[: len(self.prizes)].any()


def priced_from(relaxed: Relaxed, terms: Terms, whole: np.ndarray, first: np.ndarray, link: np.ndarray) -> Priced:
    """`whole` and `first` are the cost and the first label of the cheapest walk for each first stop."""
    total, vehicles = terms.total, relaxed.vehicles
    if vehicles == 1:
        firsts = whole.argmin(axis=0, keepdims=True)
        value, base, lead = total + float(whole[firsts[0]]), total, np.zeros(len(whole))
        firsts = firsts[: int(value < np.inf)]
    else:  # routes have different first stops, and a vehicle may stay at home
        firsts = np.argpartition(whole, vehicles - 1)[:vehicles]
        lead = -np.minimum(whole, min(0.0, whole[firsts].max()))
        value = base = total - float(lead[firsts].sum())
        firsts = firsts[whole[firsts] < 0]
    walks, excess = np.empty(vehicles * (len(relaxed.left) + 1), np.int64), np.empty(len(terms.point))
    walks = walks[: trace(link, first[firsts], walks, excess)]
    if relaxed.bounties:
        excess[relaxed.stops :] = cluster_excess(relaxed, terms.point, walks, excess[: relaxed.stops])
    return Priced(terms, value, base, lead, walks, excess)


class Side:
    """The labels of one direction."""

    def __init__(self, relaxed: Relaxed, spend: Callable[[int], None], *, mirrored: bool) -> None:
        stops, layers, way = relaxed.stops, len(relaxed.left), relaxed.way(mirrored=mirrored)
        is_real = relaxed.left < np.inf
        ends, starts = np.arange(layers) == 0, is_real & ((np.arange(layers) == layers - 1) | (relaxed.vehicles > 1))
        opens, closes = (starts[::-1].copy(), ends[::-1].copy()) if mirrored else (ends, starts)
        nearest = np.minimum.reduceat(way.legs, np.arange(0, stops, BLOCK_STOPS), axis=1)
        rest, block_rest, hint = np.empty(stops), np.empty(nearest.shape[1]), np.zeros(stops, np.int64)
        self.way, self.screen, self.spend = way, Screen(nearest, opens, closes, rest, block_rest, hint), spend
        self.layers = np.flatnonzero(is_real[::-1] if mirrored else is_real).tolist()
        span, whole, first = np.zeros((layers * stops, 2), np.int32), np.empty(stops), np.zeros(stops, np.int64)
        one = np.zeros(1, np.int64)
        self.labels = Labels(span, np.zeros(1), one, one.copy(), whole, first, np.zeros(2, np.int64))
        self._queue = Queue(np.empty(stops), np.empty(stops), *np.empty((4, stops), np.int64))
        self._layer = np.empty(stops**2, np.int64)

    def clear(self) -> None:
        labels = self.labels
        labels.span.fill(0)
        labels.span[:: len(labels.whole), 1], labels.tally[0] = 1, 1
        labels.whole.fill(np.inf)

    def pieces(
        self, network: Network, memory: Memory, caps: Callable[[int], np.ndarray], order: int = 1
    ) -> Iterator[np.ndarray]:
        """The arcs from the lowest layer up, or with an `order` of -1 down. `caps` gives those of `useful_arcs`."""
        if network is not None:
            yield network
            return
        for layer in self.layers[::order]:
            count = useful_arcs(self.way, memory, self.screen, layer, self.labels, caps(layer), self._layer)
            self.spend(self.screen.nearest.size // 8 + 300)
            yield self._layer[:count]

    def extend(self, memory: Memory, prizes: np.ndarray, arcs: np.ndarray, mirror: "Side", limit: float) -> int:
        """Label the nodes that the first of these arcs leave. Gives the number of arcs done."""
        if (labels := self.labels).tally[0] + memory.most > len(labels.cost):
            if len(labels.cost) >= sizing.MOST_LABELS:
                raise OutOfRoom
            size = min(sizing.MOST_LABELS, 2 * len(labels.cost) + memory.most)
            cost, mask, link = (_grown(array, size) for array in (labels.cost, labels.mask, labels.link))
            self.labels = labels._replace(cost=cost, mask=mask, link=link)
        done = extend(self.way, memory, prizes, arcs, self.labels, self._queue, mirror.labels, limit)
        self.spend(int(self.labels.tally[1]))
        return done

    def cheapest_before(self, layer: int) -> np.ndarray:
        """For each stop in a layer of the other direction, the cheapest way to it."""
        units = self.way.units
        own = len(self.way.left) - 1 - layer - units
        low, high = self.labels.span[np.maximum(own, 0) * len(units) + np.arange(len(units))].T
        return np.where((low < high) & (own >= 0), self.labels.cost[low], np.inf)


def _grown(array: np.ndarray, size: int) -> np.ndarray:
    grown = np.empty(size, array.dtype)
    grown[: len(array)] = array
    return grown


class Pricer:
    """One thread's labels. It counts its work, in units of about 30 ns, and calls `checkpoint` as it goes."""

    def __init__(self, relaxed: Relaxed, checkpoint: Checkpoint) -> None:
        self.relaxed, self.checkpoint, self.work = relaxed, checkpoint, 0
        self.back, self.forth = Side(relaxed, self.spend, mirrored=False), Side(relaxed, self.spend, mirrored=True)

    @property
    def nodes(self) -> int:
        return len(self.back.labels.span)

    def spend(self, work: int) -> None:
        self.work += work
        self.checkpoint()

    def price(self, network: Network, memory: Memory, point: np.ndarray) -> Priced:
        back, terms, no_caps = self.back, terms_at(self.relaxed, point), np.full(self.relaxed.stops, np.inf)
        back.way.tolls[:] = self.forth.way.tolls[:] = terms.tolls
        back.clear()
        for arcs in back.pieces(network, memory, lambda _: no_caps):
            while len(arcs):
                arcs = arcs[back.extend(memory, terms.prizes, arcs, self.forth, np.inf) :]
        return priced_from(self.relaxed, terms, back.labels.whole, back.labels.first, back.labels.link)

    def prune(self, network: Network, memory: Memory, priced: Priced, cutoff: float, most: int) -> Network:
        """Straight after `price`: the arcs that a plan under the cutoff may use, or None if they are too many."""
        back, forth, limit = self.back, self.forth, cutoff - priced.base
        forth.way = forth.way._replace(lead=priced.lead)
        forth.clear()
        memory = memory.mirrored()
        found, mirror = [networks.NO_ARCS], None if network is None else networks.mirrored(self.relaxed, network)
        for arcs in forth.pieces(mirror, memory, lambda layer: limit - back.cheapest_before(layer)):
            while len(arcs):
                done, arcs = np.split(arcs, [forth.extend(memory, priced.prizes, arcs, back, limit)])
                join(forth.way, memory, done, forth.labels, back.labels, limit, kept := np.empty(len(done), np.bool_))
                found.append(done[kept])
                if (most := most - len(found[-1])) < 0:
                    return None
        return networks.mirrored(self.relaxed, np.concatenate(found))
