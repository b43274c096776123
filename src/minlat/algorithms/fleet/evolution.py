"""The memetic search of a fleet: a child takes routes from a second parent, and is annealed round them."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from minlat.algorithms.breeding import RouteBreeding
from minlat.algorithms.cooling import Heat
from minlat.algorithms.effort import Effort
from minlat.algorithms.evolution import Member, Schedule, in_order
from minlat.algorithms.fleet.annealing import COLD, FROZEN, HOT, WARM, Annealer, FleetOutcome
from minlat.algorithms.search import Search

FOUNDED, BRED = 0.4, 0.98  # when each phase ends, as a share of the effort
GIVEN_SHARE = 0.2  # the most of its routes that a child takes from its father


class FleetEvolution(RouteBreeding[FleetOutcome]):
    founder_kicks, child_kicks, most_members = 22.0, 5.0, 40

    def __init__(self, search: Search) -> None:
        scaled, vehicles = search.scaled, search.scaled.fleet.vehicles
        founding = (HOT * math.sqrt((scaled.end - 1) / vehicles), COLD)
        schedule = Schedule(
            founded=FOUNDED, bred=BRED, founding=founding, warm=WARM, polishing=(COLD, FROZEN), polishes_alone=True
        )
        super().__init__(search, schedule, in_order(scaled), scaled.end - 1)
        self.annealer = Annealer(search, scaled.dense(), scaled.fleet)
        self.no_routes, self.penalty = np.append(np.zeros(vehicles, np.int64), scaled.end), self.annealer.first_penalty

    def annealing(
        self,
        start: np.ndarray | None,
        focus: np.ndarray | None,
        heat: Heat,
        turn: Callable[[], Effort],
        rng: np.ndarray,
    ) -> Callable[[], FleetOutcome]:
        start, focus = self.no_routes if start is None else start, self.annealer.everyone if focus is None else focus
        return partial(self.annealer.anneal, start, self.penalty, focus, heat, turn, rng)

    def take(self, outcome: FleetOutcome) -> Member:
        self.penalty = math.sqrt(self.penalty * outcome.penalty)
        return super().take(outcome)

    def cross(self, mother: Member, father: Member) -> tuple[np.ndarray, np.ndarray]:
        """The father's routes near one place stand in for those of the mother's that they overlap most."""
        tables, vehicles, generator = self.annealer.tables, self.annealer.vehicles, self.context.generator
        hers, his = mother.order[:-1], father.order[:-1]
        her_route, his_route = np.cumsum(hers == 0) - 1, np.cumsum(his == 0) - 1
        times = tables.onward[generator.integers(1, len(tables.weight) - 1), his] * (his > 0)
        sizes = np.bincount(his_route) - 1
        distance = np.where(sizes > 0, np.bincount(his_route, times) / np.maximum(sizes, 1), np.inf)
        count = int(generator.integers(1, int(vehicles * GIVEN_SHARE) + 2))
        given = his[_least(distance, count)[his_route]]
        is_given = np.zeros(len(tables.weight), np.bool_)
        is_given[given[given > 0]] = True
        lost = is_given[hers]
        dropped = _least(np.bincount(her_route, ~lost), count)
        disturbed = dropped | (np.bincount(her_route, lost) > 0)
        disturbed |= np.bincount(her_route, tables.demand[hers]) > tables.capacity
        start = np.concatenate([given, hers[~lost & ~dropped[her_route]], mother.order[-1:]])
        focus = hers[disturbed[her_route] & (hers > 0)]
        return start, focus if len(focus) else self.annealer.everyone  # the parents may leave everyone out


def _least(values: np.ndarray, count: int) -> np.ndarray:
    """A mask of the `count` least."""
    mask = np.zeros(len(values), np.bool_)
    mask[np.argsort(values, kind="stable")[:count]] = True
    return mask
