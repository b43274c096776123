"""What a walk collects and pays: a prize for each stop, and a bounty for entering each cluster in time.

A bounty is added to every prize in its cluster, and a toll takes it back on each arc into one of those stops that does
not earn it. So no arc is cheaper for a bounty.
"""

from typing import NamedTuple

import numpy as np

from minlat.engine.proof.relaxed import Relaxed

BOUNTY_SCALE = 0.6  # times the root of a cluster's size: what one unit of the point is worth there


class Terms(NamedTuple):
    """The ascent's `point` has a number for each stop, and then one for each cluster, which counts as 0 below that.

    A cluster's number raises its bounty, and lowers its stops' prizes by as much in all. That changes nothing for a
    walk that serves it as a route would, and the ascent takes a fraction of the steps.
    """

    point: np.ndarray
    prizes: np.ndarray
    tolls: np.ndarray
    total: float  # the least that a plan nets
    size: float  # of all that goes into a sum


def terms_at(relaxed: Relaxed, point: np.ndarray) -> Terms:
    clusters = relaxed.clusters
    if not clusters.count:
        return Terms(point, point, np.zeros(1), float(point.sum()), float(abs(point).sum()))
    bounties = np.append(np.maximum(point[relaxed.stops :], 0), 0) * BOUNTY_SCALE * np.sqrt(clusters.sizes)
    own = point[: relaxed.stops] - clusters.summed_down(bounties / clusters.sizes)[clusters.own]
    added = (tolls := clusters.summed_down(bounties))[clusters.own]
    return Terms(point, own + added, tolls, float(own.sum() + bounties.sum()), float(abs(own).sum() + 2 * added.sum()))


def cluster_excess(relaxed: Relaxed, point: np.ndarray, walk: np.ndarray, excess: np.ndarray) -> np.ndarray:
    """How fast the bound falls with each cluster's number, for one vehicle's walk and its `excess` of visits."""
    clusters, layers = relaxed.clusters, np.cumsum(relaxed.units[walk][::-1])[::-1]
    tolled = np.minimum(clusters.common[np.append(0, walk)[:-1], walk], relaxed.too_large[layers, walk])
    entries = clusters.summed_up(clusters.own[walk]) - clusters.summed_up(tolled)
    slopes = (entries - 1 - clusters.summed_up(clusters.own, excess) / clusters.sizes) * np.sqrt(clusters.sizes)
    return np.where(point[relaxed.stops :] < 0, -1, BOUNTY_SCALE * slopes[:-1])
