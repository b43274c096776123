"""Seeded small working days, and a plain simulation of them that shares no code with minlat. Times are whole."""

import dataclasses
import itertools
import math
import random
from types import SimpleNamespace

import minlat

BASES = 2  # the first rows


def random_day(seed, customers=5):
    """Each rule is there or not by the toss of a coin, so that the seeds cover their combinations."""
    rng = random.Random(seed)
    size, has = BASES + customers, lambda chance=0.5: rng.random() < chance
    rules = {
        rule: has() for rule in ["windows", "skills", "assigned", "penalties", "shifts", "breaks", "loads", "homes"]
    }

    def each(rule, make, chance, blank=None):
        return [make() if row >= BASES and rules[rule] and has(chance) else blank for row in range(size)]

    def windows():
        edges = sorted(rng.sample(range(-5, 70), rng.choice([2, 2, 4])))
        return list(zip(edges[::2], edges[1::2], strict=True))

    def vehicle(name):
        opens, lunch = rng.randint(0, 10) * rules["shifts"], rng.randint(15, 30)
        has_break = rules["breaks"] and has(0.8)
        return minlat.Vehicle(
            name,
            start=rng.randrange(BASES) if rules["homes"] else 0,
            end=rng.choice([None, 0, 1]) if rules["homes"] else None,
            from_=opens,
            until=rng.randint(45, 90) if rules["shifts"] else None,
            capacity={"kg": rng.randint(3, 9), "m3": rng.choice([None, 4])} if rules["loads"] else None,
            skills=rng.sample("ab", rng.randint(0, 2)),
            max_stops=rng.choice([None, None, None, 2, 3]),
            break_=rng.randint(3, 12) if has_break else None,
            break_from=lunch if has_break else None,
            break_to=lunch + rng.randint(0, 8) if has_break else None,
        )

    points = [(rng.randint(0, 9), rng.randint(0, 9)) for _ in range(size)]
    noise, closed = rng.choice([0, 0, 10]), rng.choice([0, 0, 0.25])
    times = [
        [
            0 if i == j else math.inf if has(closed) else round(math.dist(a, b)) + rng.randint(0, noise)
            for j, b in enumerate(points)
        ]
        for i, a in enumerate(points)
    ]
    fleet = [vehicle(f"v{number}") for number in range(rng.randint(1, 3))]
    fleet.append(minlat.Vehicle("idle", start=1, end=0, max_stops=0))  # so that both bases are bases
    weighted, served = has(), has(0.8)
    return SimpleNamespace(
        matrix=times,
        weights=[rng.randint(0, 4) if weighted else 1 for _ in range(size)],
        service=[rng.randint(0, 3 if row < BASES else 12) * served for row in range(size)],
        windows=each("windows", windows, 0.7),
        skills=each("skills", lambda: rng.sample("ab", rng.randint(1, 2)), 0.3, ()),
        assigned=each("assigned", lambda: rng.choice(fleet[:-1]).id, 0.3),
        penalties=each("penalties", lambda: rng.randint(0, 80), 0.5),
        demands={kind: each("loads", lambda: rng.randint(0, 3), 1, 0) for kind in ("kg", "m3")},
        fleet=fleet,
        vehicles=rng.choice([None, None, 1, 2]),
        objective=rng.choice(["path", "path", "circuit"]),
        driving_weight=rng.choice([0, 0, 2]),
        allow_late=has(0.3),
    )


def with_hours(day, seed):
    """Most of its vehicles get a limit on their hours."""
    rng = random.Random(seed)
    day.fleet = [dataclasses.replace(each, max_hours=rng.choice([None, *range(12, 50, 5)])) for each in day.fleet]
    return day


def problem_of(day):
    return minlat.Problem.from_matrix(**vars(day))


def drive(day, vehicle, stops):
    """(lateness, cost, wait, driving) with the break at its best minute, or None if the route breaks a rule."""
    if not stops:
        return 0, 0, 0, 0
    if vehicle.max_stops is not None and len(stops) > vehicle.max_stops:
        return None
    for stop in stops:
        if not set(day.skills[stop]) <= set(vehicle.skills) or day.assigned[stop] not in (None, vehicle.id):
            return None
    for kind, most in (vehicle.capacity or {}).items():
        if most is not None and sum(day.demands[kind][stop] for stop in stops) > most:
            return None
    if vehicle.max_hours is not None and not drive(day, dataclasses.replace(vehicle, max_hours=None), stops):
        return None
    ready = (vehicle.from_ or 0) + day.service[vehicle.start]
    for leaves in range(ready, ready + (1 if vehicle.max_hours is None else 90)):  # the first minute that will do
        minutes = range(max(vehicle.break_from, leaves), vehicle.break_to + 1) if vehicle.break_ else []
        may_go_without = not vehicle.break_ or (vehicle.max_hours is not None and leaves >= vehicle.break_to)
        for pauses in (minutes, [math.inf] * may_go_without):
            if found := [totals for each in pauses if (totals := simulate(day, vehicle, stops, each, leaves)[0])]:
                return min(found)
    return None


def simulate(day, vehicle, stops, pause, leaves=None):
    """The totals or None, and the starts, if the break begins at `pause`. A vehicle that is done by then takes none."""
    end = vehicle.start if vehicle.end is None and day.objective == "circuit" else vehicle.end
    leaves = (vehicle.from_ or 0) + day.service[vehicle.start] if leaves is None else leaves
    clock, here, starts = leaves, vehicle.start, []
    lateness = cost = wait = driving = 0
    for stop in [*stops, *([] if end is None else [end])]:
        leg, here = (day.profiles[vehicle.profile] if vehicle.profile else day.matrix)[here][stop], stop
        if leg == math.inf:
            return None, starts
        clock, driving = clock + leg, driving + leg
        if pause < clock:
            clock, pause = clock + vehicle.break_, math.inf
        if len(starts) == len(stops):
            break
        windows = day.windows[stop] or [(0, math.inf)]
        due, clock = windows[-1][1], _first_open(windows, clock)
        if pause < clock + day.service[stop]:
            clock, pause = _first_open(windows, max(clock, pause + vehicle.break_)), math.inf
        if clock > due and not day.allow_late:
            return None, starts
        waited = clock - max(0, windows[0][0])
        lateness += day.weights[stop] * max(0, clock - due)
        cost, wait = cost + day.weights[stop] * waited, wait + waited
        starts.append(clock)
        clock += day.service[stop]
    if vehicle.until is not None and clock > vehicle.until:
        return None, starts
    if vehicle.max_hours is not None and clock - leaves > vehicle.max_hours:
        return None, starts
    cost += day.driving_weight * driving + clock * (day.objective == "circuit")
    return (lateness, cost, wait, driving), starts


def rank(day, routes, totals=None):
    """The less the better: missed weight, missed stops, lateness, cost, wait, driving. None if a rule is broken."""
    totals = totals or [drive(day, vehicle, stops) for vehicle, stops in zip(day.fleet, routes, strict=False)]
    if None in totals or sum(map(bool, routes)) > (day.vehicles or len(day.fleet)):
        return None
    lateness, cost, wait, driving = map(sum, zip(*totals, strict=True))
    left = set(range(BASES, len(day.matrix))).difference(*routes)
    missed = [stop for stop in left if day.penalties[stop] is None]
    cost += sum(day.penalties[stop] or 0 for stop in left)
    return sum(day.weights[stop] for stop in missed), len(missed), lateness, cost, wait, driving


def best_rank(day):
    """Of every way to share the stops out, and every order."""
    customers, fleet, best = range(BASES, len(day.matrix)), day.fleet[:-1], {}
    for number, vehicle in enumerate(fleet):
        for size in range(len(customers) + 1):
            for stops in itertools.combinations(customers, size):
                orders = (drive(day, vehicle, order) for order in itertools.permutations(stops))
                best[number, stops] = min(filter(None, orders), default=None)
    ranks = []
    for owners in itertools.product(range(len(fleet) + 1), repeat=len(customers)):
        routes = [tuple(stop for stop in customers if owners[stop - BASES] == number) for number in range(len(fleet))]
        ranks.append(rank(day, routes, [best[pair] for pair in enumerate(routes)]))
    return min(filter(None, ranks))


def routes_of(day, result):
    served = {route.vehicle: route.stops for route in result.routes}
    return [served.get(vehicle.id, []) for vehicle in day.fleet]


def _first_open(windows, clock):
    while clock <= windows[-1][1] and not any(opens <= clock <= closes for opens, closes in windows):
        clock += 1
    return clock
