"""The day's kernels, set to work on the seeded days of `naive_day`, whose simulation gives the true prices."""

import dataclasses
import functools
import math
import warnings

import numpy as np
import pytest
from naive_day import drive, problem_of, random_day, simulate

from minlat import MinlatWarning
from minlat.engine.day.scaling import ScaledDay
from minlat.engine.day.steps import make_day_annealing, put_in, run_steps, start_from
from minlat.engine.scaled import tour_of

SEEDS = (*range(150), 856)  # on the last, an exchange can bring a stop into its earlier window, which is rare
CUSTOMERS = 9
MISSED_PRICE, LATE_PRICE = 0.5, 3.0
SLACK = 0.01  # above the terms that only break ties, and below a quarter, which is the least step in any price


def close(value):
    return pytest.approx(value, abs=SLACK)


@functools.cache
def _tabled(seed):
    day = random_day(seed, CUSTOMERS)
    if seed % 3 == 0:  # enough routes that a stop is tried only beside its neighbours
        day.fleet += [dataclasses.replace(vehicle, id=f"{vehicle.id} too") for vehicle in day.fleet]
    with warnings.catch_warnings(action="ignore", category=MinlatWarning):
        scaled = ScaledDay(problem_of(day))
    assert scaled.time_scale == 1
    return day, scaled.rows.tolist(), scaled.tables(lambda: None)


class DayState:
    """A valid plan, which is far from the best and lacks some stops. A route is a list of nodes."""

    def __init__(self, seed):
        self.seed, (self.day, self.rows, self.tables) = seed, _tabled(seed)
        self.customers, self.vehicles = range(1, CUSTOMERS + 1), range(len(self.day.fleet))
        weights = [self.day.weights[self.rows[node]] for node in self.customers]
        self.scale = 2.0 ** -math.floor(math.log2(min(filter(None, weights), default=1)))
        self.state = make_day_annealing(self.tables)
        self.draft, nodes = self.state.draft, np.random.default_rng(seed).permutation(self.customers)
        self.state.rng[0], self.draft.prices[:] = seed, (1e6, 1e6, LATE_PRICE, 1e6)
        start_from(self.tables, self.state, tour_of(np.array_split(nodes[:4], len(self.vehicles)), CUSTOMERS + 1))
        put_in(self.tables, self.state, nodes[:7])
        self.draft.prices[:] = MISSED_PRICE, MISSED_PRICE, LATE_PRICE, MISSED_PRICE

    def run(self, work, temperature):
        run_steps(self.tables, self.state, work, temperature, 0.1, np.array(self.customers))

    def head(self, vehicle):
        return CUSTOMERS + 1 + 2 * vehicle

    def routes(self, links=None):
        """With the stops that are left out as the last."""
        links, routes = (self.draft.current.visits["next"] if links is None else links).tolist(), []
        for vehicle in range(len(self.vehicles) + 1):
            routes.append(route := [])
            node = self.head(vehicle)
            while (node := links[node]) != self.head(vehicle) + 1:
                route.append(node)
                assert len(route) <= CUSTOMERS
        return routes

    def insertions(self):
        """Each place for each stop that is left out: it, the node before it, the vehicle, and both of its routes."""
        *routes, left = self.routes()
        for node in left:
            for vehicle, route in enumerate(routes):
                for at, after in enumerate([self.head(vehicle), *route]):
                    yield node, after, vehicle, route, [*route[:at], node, *route[at:]]

    def driven(self, vehicle, route):
        """As `naive_day.drive`."""
        return drive(self.day, self.day.fleet[vehicle], [self.rows[node] for node in route])

    def timed(self, vehicle, route, pause=math.inf):
        """Likewise, but held only to the clock, and with the break at this minute or never."""
        stops = [self.rows[node] for node in route]
        return simulate(self.day, self.day.fleet[vehicle], stops, pause)[0] if route else (0, 0, 0, 0)

    def price(self, totals):
        return math.inf if totals is None else self.scale * (LATE_PRICE * totals[0] + totals[1])

    def totals(self, routes):
        """The missed urgency, the lateness and the cost of a whole plan. The last two are infinite if it is invalid."""
        *routes, left = routes
        driven = [self.driven(*each) or (math.inf, math.inf) for each in enumerate(routes)]
        penalties = sum(self.day.penalties[self.rows[node]] or 0 for node in left)
        late, cost = (sum(each[part] for each in driven) for part in range(2))
        return self.tables.stops["urgency"][left].sum(), self.scale * late, self.scale * (cost + penalties)


def day_states():
    return map(DayState, SEEDS)
