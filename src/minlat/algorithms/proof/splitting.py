"""Part a network in two, so that each plan lies in one part and the best mixture of walks in neither."""

import numpy as np

from minlat.algorithms.proof.networks import here_of, layer_of, there_of
from minlat.engine.proof.relaxed import Relaxed

NEARLY_WHOLE = 0.02  # a mixture that has less than this on one side of a split is taken to lie on the other


def split(relaxed: Relaxed, network: np.ndarray, walks: list[np.ndarray], prizes: np.ndarray) -> list[np.ndarray]:
    """A plan has one arc into each stop. So any parting of those arcs will do. There is none if one plan is left."""
    heres, theres = here_of(network), there_of(network)
    ways_in = np.zeros((relaxed.stops, relaxed.stops), np.bool_)
    ways_in[heres, theres] = True
    ways_in[:, 0] = False
    if not (has_choice := ways_in.sum(axis=0) > 1).any():
        return []
    visits = np.concatenate(walks)
    if relaxed.vehicles == 1 and (found := _by_layer(relaxed, visits, prizes)) is not None:
        stop, side = found[0], layer_of(network) > found[1]
        if 0 < np.count_nonzero(side[theres == stop]) < np.count_nonzero(theres == stop):
            return [network[(theres != stop) | side], network[(theres != stop) | ~side]]
    flow = np.zeros(ways_in.shape)
    np.add.at(flow, (np.roll(visits, 1), visits), 1 / len(walks))
    doubt = np.where(ways_in & has_choice, np.maximum(np.minimum(flow, 1 - flow), 0) + 1e-3 * flow, -1)
    doubt *= np.abs(prizes) / (np.abs(prizes).max() or 1) + 1e-3
    before, stop = divmod(int(doubt.argmax()), relaxed.stops)
    return [network[(theres != stop) | (heres == before)], network[(theres != stop) | (heres != before)]]


def _by_layer(relaxed: Relaxed, visits: np.ndarray, prizes: np.ndarray) -> tuple[int, float] | None:
    """The stop whose visits are most spread over the layers, and their mean."""
    layers = np.cumsum(relaxed.units[visits][::-1])[::-1]
    layers -= np.maximum.accumulate(np.where(visits == 0, layers, 0)[::-1])[::-1]
    counts = np.maximum(1, np.bincount(visits, minlength=relaxed.stops))
    means = np.bincount(visits, layers, relaxed.stops) / counts
    spreads = np.bincount(visits, np.abs(layers - means[visits]), relaxed.stops) / counts
    stop = int((spreads * np.abs(prizes)).argmax())
    return (stop, means[stop]) if spreads[stop] > NEARLY_WHOLE else None


def only_walks(network: np.ndarray) -> np.ndarray:
    """Of a network that cannot be split: the stops that follow one another from stop 0, each walk closed by a 0."""
    pairs = set(zip(here_of(network).tolist(), there_of(network).tolist(), strict=True))
    after, stops = {here: there for here, there in sorted(pairs) if here}, []
    for stop in sorted(there for here, there in pairs if not here):
        while stop:
            stops.append(stop)
            stop = after.get(stop, 0)
        stops.append(0)
    return np.array(stops, np.int64)
