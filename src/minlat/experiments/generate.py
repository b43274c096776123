"""Seeded instances: whole-number points, the depot first."""

import numpy as np

from minlat.errors import InputError
from minlat.model import checks

MOST_CUSTOMERS = 1_000_000
CLUSTERED_SIDE = 100_000  # wide enough that few stops share a place
SCATTERED_SHARE = 0.1  # of the customers, who live between the towns


def uniform(customers: int, seed: int) -> np.ndarray:
    """Points spread evenly over a square, as in the TRP instances of Salehipour et al."""
    random = _random(customers, seed)
    return random.integers(0, _uniform_side(customers), (customers + 1, 2), endpoint=True)


def clustered(customers: int, seed: int) -> np.ndarray:
    """Towns of unequal size and spread, and a few scattered stops. The depot is in one of the towns."""
    random = _random(customers, seed)
    towns = max(2, round(customers**0.5 / 2))
    centres = random.uniform(0.1, 0.9, (towns, 2))
    sizes = 1 / np.arange(1, towns + 1)  # Zipf's law, which real towns follow
    spreads = random.uniform(0.03, 0.12, towns) / towns**0.5
    town = random.choice(towns, customers + 1, p=sizes / sizes.sum())
    points = random.normal(centres[town], spreads[town, None])
    scattered = 1 + random.choice(customers, round(customers * SCATTERED_SHARE), replace=False)
    points[scattered] = random.uniform(0, 1, (len(scattered), 2))
    return np.rint(points.clip(0, 1) * CLUSTERED_SIDE).astype(np.int64)


KINDS = {"uniform": uniform, "clustered": clustered}


def _uniform_side(customers: int) -> int:
    """The published sets use 100 up to 200 customers and 500 up to 1,000. Beyond, their last density is kept."""
    return 100 if customers <= 200 else round(500 * max(1, customers / 1000) ** 0.5)


def _random(customers: int, seed: int) -> np.random.Generator:
    if checks.whole_number("the number of customers", customers, 0) > MOST_CUSTOMERS:
        raise InputError(f"{customers} customers are too many. The limit is {MOST_CUSTOMERS}.")
    return np.random.default_rng(checks.whole_number("seed", seed, 0))
