"""Stops that lie close together, and apart from the rest. A walk would circle in one of those, and shun another.

Any sets of stops would give a true bound. These give a good one. Clusters are nested, and numbered so that each comes
before those that hold it. The last has every stop.
"""

import math
from dataclasses import dataclass

import numpy as np

SEPARATION = 1.2  # the gap round a cluster is so many times its widest inner link
# They pay only if so many of the stops lie in remote ones: at least so many typical links from the rest.
REMOTE_SHARE, REMOTE = 0.3, 6.0
FEWEST = 3  # stops
WIDEST = 10.0  # separation. Stops in one place have no greater


@dataclass(frozen=True, eq=False)
class Clusters:
    holds: np.ndarray  # [cluster, stop]
    sizes: np.ndarray
    separations: list[float]
    inside: np.ndarray  # [cluster, cluster]: 1 if the first is the second, or holds it
    own: np.ndarray  # [stop]: its smallest
    common: np.ndarray  # [stop, stop]: the smallest that has both

    @property
    def count(self) -> int:
        """Without the last."""
        return len(self.holds) - 1

    def summed_down(self, amounts: np.ndarray) -> np.ndarray:
        """For each cluster, its amount and those of all that hold it. BLAS would start threads of its own."""
        return np.einsum("c,cd->d", amounts, self.inside)

    def summed_up(self, clusters: np.ndarray, amounts: np.ndarray | None = None) -> np.ndarray:
        """For each cluster, how many of these lie within it, or the sum of their amounts."""
        return np.einsum("cd,d->c", self.inside, np.bincount(clusters, amounts, len(self.holds)))

    def towns(self, largest: int) -> np.ndarray:
        """By stop, its town or else the last cluster. Towns stand out most, of those with at most so many stops."""
        towns, merits = np.full(len(self.own), self.count), np.zeros(len(self.own))
        for cluster in np.flatnonzero(self.sizes[:-1] <= largest).tolist():
            members, merit = self.holds[cluster], math.log(self.separations[cluster])
            if merit > merits[members].mean():
                towns[members], merits[members] = cluster, merit
        return towns

    def too_large(self, units: np.ndarray, layers: int) -> np.ndarray:
        """[layer, stop]: its smallest cluster that has more units than are then left."""
        found, sizes = np.full((layers, len(units)), self.count, np.int16), (self.holds * units).sum(axis=1)
        for cluster in range(self.count)[::-1]:
            found[: sizes[cluster], self.holds[cluster]] = cluster
        return found


def clusters_of(sets: list[tuple[np.ndarray, float]], stops: int) -> Clusters:
    """From sets of customers, with their separations. Two are apart, or else the earlier lies within the later."""
    holds, common = np.zeros((len(sets) + 1, stops), np.bool_), np.full((stops, stops), len(sets), np.int16)
    holds[-1] = True
    for cluster, (members, _) in reversed(list(enumerate(sets))):
        holds[cluster, members], common[np.ix_(members, members)] = True, cluster
    inside = np.tril(holds[:, holds.argmax(axis=1)]).astype(np.float64)
    return Clusters(
        holds, holds.sum(axis=1), [each for _, each in sets], inside, common.diagonal().astype(np.int64), common
    )


def separate_sets(legs: np.ndarray) -> list[tuple[np.ndarray, float]]:
    """By single linkage, among the customers. There are none if the stops are spread evenly."""
    from scipy.cluster.hierarchy import linkage

    if (count := len(legs) - 1) <= FEWEST:
        return []
    apart = np.minimum(legs, legs.T)[1:, 1:][np.triu_indices(count, 1)]
    members, widths, sets = [np.array([stop]) for stop in range(1, count + 1)], [0.0] * count, []
    merges, is_remote = linkage(np.minimum(apart, 1e150), "single"), np.zeros(len(legs), np.bool_)
    remote = REMOTE * np.median(merges[:, 2])
    for one, other, gap, _ in merges.tolist():
        parts = [int(one), int(other)]
        for part in parts:
            if len(members[part]) >= FEWEST and gap > SEPARATION * widths[part]:
                sets.append((members[part], gap / max(widths[part], gap / WIDEST)))
                is_remote[members[part]] |= gap > remote and 3 * len(members[part]) < 2 * count
        members.append(np.concatenate([members[part] for part in parts]))
        widths.append(gap)
    return sets if is_remote.mean() >= REMOTE_SHARE else []
