"""The walks that come near the bound, as a graph of states. Prizes are sought on such a core."""

import numpy as np

from minlat.algorithms.proof.memory import Recall
from minlat.algorithms.proof.pricing import Network, Priced, Pricer, Side, priced_from
from minlat.algorithms.proof.terms import terms_at
from minlat.engine.proof.states import Edges, Sets, States, cheapest_ways, unfold
from minlat.engine.proof.walks import STOP_BITS, Memory


class Core:
    """It has only some of the network's walks, so its values are no bounds. It is far quicker to price."""

    def __init__(self, pricer: Pricer, edges: Edges, states: int) -> None:
        self.pricer, self.edges, self._cost, self._link = pricer, edges, np.empty(states), np.zeros(states, np.int64)

    @property
    def size(self) -> int:
        return len(self.edges.cost)

    def price(self, point: np.ndarray) -> Priced:
        self.pricer.spend(self.size // 12 + len(point) ** 2 // 60 + 1500)
        prizes = (terms := terms_at(self.pricer.relaxed, point)).prizes
        cheapest_ways(self.edges, prizes, terms.tolls, self._cost, self._link)
        whole, first = self._cost[: len(prizes)].copy(), self._link[: len(prizes)] >> STOP_BITS
        whole[0] = np.inf
        return priced_from(self.pricer.relaxed, terms, whole, first, self._link)


def core_within(
    pricer: Pricer, network: Network, recall: Recall, priced: Priced, width: float, most: int
) -> Core | None:
    """Straight after `price`: the walks within `width` of the bound, or None if they take more than `most` edges."""
    states, edges = empty_states(pricer, most, priced.lead), empty_edges(most)
    sets = Sets(np.zeros((0, 0), np.int64), np.zeros(0), pricer.relaxed.weights, recall.holder, 0)
    if not unfolded(
        pricer.back, network, recall.memory, priced.prizes, priced.value - priced.base + width, states, edges, sets
    ):
        return None
    return Core(pricer, Edges(*(array[: states.tally[1]] for array in edges)), states.tally[0])


def empty_edges(most: int) -> Edges:
    return Edges(np.empty(most, np.int32), np.empty(most, np.int64), np.empty(most), np.empty(most, np.int16))


def empty_states(pricer: Pricer, most: int, lead: np.ndarray) -> States:
    """`lead` is what a walk pays at its start for each first stop."""
    size, nodes = len(lead) + most, pricer.nodes
    cost, mask, link = np.empty(size), np.zeros(size, np.int64), np.zeros(size, np.int64)
    cost[: len(lead)] = lead
    node, sibling, head = np.zeros(size, np.int32), np.zeros(size, np.int32), np.zeros(nodes, np.int32)
    table = np.zeros(1 << (3 * size // 2).bit_length(), np.int32)
    return States(cost, mask, node, link, sibling, head, np.full(nodes, np.inf), table, np.array([len(lead), 0, 0]))


def unfolded(
    side: Side,
    network: Network,
    memory: Memory,
    prizes: np.ndarray,
    limit: float,
    states: States,
    edges: Edges,
    sets: Sets,
) -> bool:
    """Fill in the states of the walks that cost less than the limit. Says whether there was room for them."""
    least = states.least.reshape(-1, len(prizes))

    def caps(layer: int) -> np.ndarray:
        return np.append(limit - states.cost[1 : least.shape[1]].min(), limit - least[layer, 1:])

    for arcs in side.pieces(network, memory, caps, -1):
        while len(arcs):
            todo = unfold(side.way, memory, prizes, arcs, side.labels, limit, states, edges, sets)
            if todo < 0:
                return False
            side.spend((len(arcs) - todo) // 4 + int(states.tally[2]) // 2)
            arcs, states.tally[2] = arcs[:todo], 0
    return True
