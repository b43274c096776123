"""Seeded small days with three depots to choose from, and their best plan by brute force. No code is minlat's."""

import itertools
import math
import random
from dataclasses import replace

from naive_day import drive, random_day

import minlat

DEPOTS = range(3)  # the first rows


def depot_day(seed, customers=4):
    """A working day in which most vehicles may start anywhere, and a depot may have opening hours."""
    day, rng = random_day(seed, customers + 1), random.Random(-seed - 1)
    day.skills[2], day.assigned[2], day.penalties[2] = (), None, None
    for demands in day.demands.values():
        demands[2] = 0
    for row in DEPOTS:
        day.service[row] %= 4
        day.windows[row] = [(rng.randint(0, 8), rng.randint(40, 90))] if rng.random() < 0.2 else None
    day.fleet = [replace(each, start=None) if rng.random() < 0.75 else each for each in day.fleet[:-1]]
    day.depot, day.open_depots = list(DEPOTS), rng.choice([None, 1, 1, 2])
    return day


def plain_depot_day(seed, customers=5):
    """Only the depots, and perhaps a capacity, weights, service times and penalties: the published problems."""
    day, rng = depot_day(seed, customers), random.Random(seed)
    size = len(day.matrix)
    points = [(rng.randint(0, 30), rng.randint(0, 30)) for _ in range(size)]
    noise, has_penalties = rng.choice([0, 9]), rng.random() < 0.4
    day.matrix = [[round(math.dist(a, b)) + rng.randint(0, noise) for b in points] for a in points]
    day.weights = [weight + 1 for weight in day.weights]
    day.service[:3] = day.service[:1] * 3
    day.windows, day.skills, day.assigned = [None] * size, [()] * size, [None] * size
    day.penalties = [rng.randint(5, 90) if has_penalties and row not in DEPOTS else None for row in range(size)]
    day.demands = {"kg": [rng.randint(1, 4) * (row not in DEPOTS) for row in range(size)]}
    capacity = rng.choice([None, {"kg": rng.randint(4, 8)}])
    day.fleet = [minlat.Vehicle(f"v{number}", capacity=capacity) for number in range(rng.randint(1, 3))]
    day.vehicles, day.objective, day.driving_weight = None, "path", 0
    return day


def drive_from(day, vehicle, depot, stops):
    """As `drive`. The depot's hours bound the shift, and so do those of the end."""
    if vehicle.start not in (None, depot):
        return None
    opens = (day.windows[depot] or [(0, None)])[0][0]
    closes = (day.windows[depot if vehicle.end is None else vehicle.end] or [(0, math.inf)])[0][1]
    hours = {"from_": max(vehicle.from_ or 0, opens), "until": min(vehicle.until or math.inf, closes)}
    return drive(day, replace(vehicle, start=depot, **hours), stops)


def rank(day, routes, totals=None):
    """Of a (depot, stops) for each vehicle: missed weight, missed stops, lateness and cost. None if it is invalid."""
    totals = totals or [
        drive_from(day, each, *route) if route[1] else (0, 0) for each, route in zip(day.fleet, routes, strict=True)
    ]
    used = [depot for depot, stops in routes if stops]
    if None in totals or len(used) > (day.vehicles or len(day.fleet)) or len(set(used)) > (day.open_depots or 3):
        return None
    left = set(range(len(DEPOTS), len(day.matrix))).difference(*(stops for _, stops in routes))
    missed = [stop for stop in left if day.penalties[stop] is None]
    cost = sum(each[1] for each in totals) + sum(day.penalties[stop] or 0 for stop in left)
    return sum(day.weights[stop] for stop in missed), len(missed), sum(each[0] for each in totals), cost


def best_rank(day):
    """Of every set of depots, every way to share the stops out, and every order."""
    customers, best, ranks = range(len(DEPOTS), len(day.matrix)), {}, []
    for (number, vehicle), depot in itertools.product(enumerate(day.fleet), DEPOTS):
        for stops in (each for size in range(len(customers)) for each in itertools.combinations(customers, size + 1)):
            orders = (drive_from(day, vehicle, depot, order) for order in itertools.permutations(stops))
            best[number, depot, stops] = min(filter(None, orders), default=(math.inf,) * 2)
    for sites in itertools.combinations(DEPOTS, day.open_depots or 3):
        for owners in itertools.product(range(len(day.fleet) + 1), repeat=len(customers)):
            shares = [tuple(itertools.compress(customers, map(each.__eq__, owners))) for each in range(len(day.fleet))]
            chosen = [
                min((best[number, depot, stops], depot) for depot in sites) if stops else ((0, 0), None)
                for number, stops in enumerate(shares)
            ]
            if all(totals[0] < math.inf for totals, _ in chosen):
                routes = [(depot, stops) for (_, depot), stops in zip(chosen, shares, strict=True)]
                ranks.append(rank(day, routes, [totals for totals, _ in chosen]))
    return min(filter(None, ranks))


def routes_of(day, result):
    served = {route.vehicle: (route.depot, route.stops) for route in result.routes}
    return [served.get(vehicle.id, (None, [])) for vehicle in day.fleet]
