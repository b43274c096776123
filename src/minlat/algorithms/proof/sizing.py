"""How fine a relaxation the size and the time allow, and the caps on memory. docs/proofs.md states them."""

import math

import numpy as np

from minlat.engine.proof.clusters import Clusters

MOST_STOPS = 2000
MOST_LABELS = 30_000_000  # in one direction, at 24 bytes each
MOST_ARCS = 4_000_000  # of a network that is listed
MOST_EDGES = 8_000_000  # of a core, at about 60 bytes each while it is built
MOST_SETS = 12_000_000  # states of the search over sets, at about 80 bytes each
MOST_OPEN_BYTES = 1 << 30  # of all branches that wait
MOST_THREADS = 2  # each has labels and sets of its own

USUAL_SECONDS = 60.0  # that a run with no time limit is sized for
FEWEST_PRICINGS = 5  # that beat the cheap bound
NODES = 2_400_000  # that weights may give a network. More make a finer grid, and slower pricing
FINEST_GRID = 20  # layers for each stop
LABELS_PER_SECOND = 80_000  # of a time limit: a pricing with so many takes about a hundredth of it
FEWEST_NEAREST, MOST_NEAREST, LABEL_GROWTH = 2, 7, 1.55  # each further neighbour multiplies the labels by that

LARGEST_TOWNS, TOWNS_SHARE = (28, 20, 14, 10, 0), 0.3  # the first is taken whose stays need at most this share of them
STAY_POWER = 1.4  # a town's labels are dearer, since each is made from more arcs


def is_within_reach(stops: int, seconds: float | None) -> bool:
    pricing = stops**2 * (2e-7 + 3e-10 * stops)
    return stops <= MOST_STOPS and FEWEST_PRICINGS * pricing <= (seconds or math.inf)


def may_be_listed(nodes: int, stops: int) -> bool:
    """Whether pruning has a fair chance of leaving few enough arcs."""
    return nodes * stops < 8 * MOST_ARCS


def most_units(stops: int, seconds: float | None) -> int:
    nodes = NODES * np.clip((seconds or USUAL_SECONDS) / USUAL_SECONDS, 0.02, 1.5)
    return int(np.clip(nodes / stops, stops, FINEST_GRID * stops))


def first_memory(clusters: Clusters, nodes: int, seconds: float | None) -> tuple[int, np.ndarray]:
    """Among how many neighbours each stop is remembered from the start, and the towns. Each multiplies the labels."""
    labels = min(LABELS_PER_SECOND * (seconds or USUAL_SECONDS), MOST_LABELS / 4)
    for largest in LARGEST_TOWNS:
        towns = clusters.towns(largest)
        stays = float(np.where(towns < clusters.count, clusters.sizes[towns], 1).mean())
        if nodes * stays <= TOWNS_SHARE * labels:
            break
    nearest = math.log(labels / nodes / stays**STAY_POWER, LABEL_GROWTH) + 0.5
    return int(np.clip(nearest, FEWEST_NEAREST, MOST_NEAREST)), towns
