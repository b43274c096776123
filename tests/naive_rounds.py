"""Small days with pickups, reloads and traffic, and a plain simulation of them. It uses nothing of minlat's model."""

import itertools
import math
import random
from functools import cache
from types import SimpleNamespace

import minlat

BASES, KINDS = 2, ("kg", "boxes")


def random_rounds(seed, size=5):
    """Rows 0 and 1 are depots. Times are whole, and the factors of traffic keep them exact."""
    rng, count = random.Random(seed), BASES + size
    points = [(rng.randint(0, 9), rng.randint(0, 9)) for _ in range(count)]
    day = SimpleNamespace(times=[[abs(a - c) + abs(b - d) for c, d in points] for a, b in points], pickup={}, jobs={})
    day.profiles = {}
    rows, kinds = rng.sample(range(BASES, count), size), KINDS[: rng.choice([1, 1, 2])]
    for _ in range(rng.choice([0, 1, 1, 2]) * max(1, size // 5)):
        day.pickup[rows.pop()] = rows.pop()
    has_rides, has_windows, has_reports = (rng.random() < share for share in (0.4, 0.5, 0.3))
    for row in range(BASES, count):
        opens, is_pickup, is_paired = rng.randint(0, 10 * size), row in day.pickup.values(), row not in rows
        way = "deliver" if is_paired else rng.choice(["deliver", "deliver", "collect", "both"])
        day.jobs[row] = SimpleNamespace(
            weight=0 if is_pickup else rng.randint(1, 3),
            service=rng.randint(0, 4),
            window=(opens, opens + rng.randint(10, 60)) if has_windows and rng.random() < 0.6 else (0, math.inf),
            reported=rng.randint(0, 40) if has_reports and not is_pickup and rng.random() < 0.5 else 0,
            demand=[0 if is_pickup else rng.randint(1, 4) for _ in kinds],
            is_collected=way == "collect",
            returns=[rng.randint(1, 4) * (way == "both") for _ in kinds],
            ride=rng.randint(8, 25)
            if has_rides and not is_pickup and way != "collect" and rng.random() < 0.7
            else None,
            skills=["cold"] * (rng.random() < 0.1),
        )
    day.vehicles = [_vehicle(rng, name, kinds, size) for name in "ab"[: rng.randint(1, 2)] + "cd" * (size > 8)]
    day.traffic = [(10, 25, rng.choice([2, 4])), (30, 45, rng.choice([0.5, 2]))] if rng.random() < 0.4 else []
    day.kinds, day.loading = kinds, [rng.choice([0, 2]) for _ in range(BASES)]
    day.driving_weight = rng.choice([0, 0, 1]) * (not day.traffic or not any(each.pause for each in day.vehicles))
    return day


def exact_days(seeds, size=5):
    """In traffic, a pickup that must be put off for its ride is put off in steps, and so perhaps for too long."""
    days = ((seed, random_rounds(seed, size)) for seed in seeds)
    return [(seed, day) for seed, day in days if not (day.traffic and any(job.ride for job in day.jobs.values()))]


def _vehicle(rng, name, kinds, size):
    start, opens = rng.randrange(BASES), rng.randint(15, 40)
    return SimpleNamespace(
        name=name,
        profile=None,
        start=start,
        end=rng.choice([None, start]),
        opens=rng.choice([0, 0, 5]),
        until=rng.choice([math.inf, 16 * size]),
        capacity=[rng.randint(3, 7) for _ in kinds],
        reloads=rng.choice([[], [start], [start], [1 - start], [0, 1]]),
        reload_time=rng.choice([None, 0, 3]),
        max_trips=rng.choice([2, 3]),
        pause=(rng.randint(3, 8), opens, opens + rng.choice([0, 10, 20])) if rng.random() < 0.3 else None,
        skills=["cold"] * (rng.random() < 0.6),
    )


def problem_of(day, rows=None, broken=()):
    """With only some of the jobs. A vehicle that has broken down has a count of 0."""
    rows = [*range(BASES), *sorted(day.jobs if rows is None else rows)]
    jobs = {row: day.jobs[row] for row in rows[BASES:]}

    def column(of, blank=0):
        return [blank] * BASES + list(map(of, jobs.values()))

    fleet = [
        minlat.Vehicle(
            each.name,
            count=int(each.name not in broken),
            start=each.start,
            end=each.end,
            from_=each.opens,
            until=each.until,
            capacity=dict(zip(day.kinds, each.capacity, strict=True)),
            skills=each.skills,
            breaks=[each.pause] * bool(each.pause),
            reload=each.reloads or False,
            reload_time=each.reload_time,
            max_trips=each.max_trips,
            profile=each.profile,
        )
        for each in day.vehicles
    ]
    return minlat.Problem.from_matrix(
        [[day.times[origin][row] for row in rows] for origin in rows],
        ids=rows,
        weights=column(lambda job: job.weight),
        service=[*day.loading, *(job.service for job in jobs.values())],
        demands={kind: column(lambda job, at=at: job.demand[at]) for at, kind in enumerate(day.kinds)},
        returns={kind: column(lambda job, at=at: job.returns[at]) for at, kind in enumerate(day.kinds)},
        collected=column(lambda job: job.is_collected),
        windows=column(lambda job: job.window, None),
        reported=column(lambda job: job.reported or None, None),
        max_ride=column(lambda job: job.ride, None),
        skills=column(lambda job: job.skills, None),
        pickup={row: pickup for row, pickup in day.pickup.items() if row in jobs},
        fleet=[*fleet, *(minlat.Vehicle(count=0, start=base) for base in range(BASES))],
        traffic=day.traffic,
        profiles={name: [[own[origin][row] for row in rows] for origin in rows] for name, own in day.profiles.items()},
        driving_weight=day.driving_weight,
    )


def drive(day, clock, leg, until=math.inf):
    """Minute by minute. Returns the time, and what is left of the leg `until` then."""
    while leg > 0 and clock < until:
        factor = next((factor for opens, closes, factor in day.traffic if opens <= clock < closes), 1)
        step = (
            min(math.floor(clock) + 1 - clock, leg * factor, until - clock) if day.traffic else min(leg, until - clock)
        )
        clock, leg = clock + step, leg - step / factor
    return clock, leg


def loads_along(day, route):
    """At the start and after each stop, by listing the parcels that are aboard. None if a pair is out of order."""
    deliveries, aboard, loads = {pickup: row for row, pickup in day.pickup.items()}, {}, []
    for at, row in enumerate([0, *route]):
        if row < BASES:
            trip = itertools.takewhile(lambda each: each >= BASES, route[at:])
            own = (each for each in trip if each not in {*day.pickup, *deliveries} and not day.jobs[each].is_collected)
            aboard = {key: load for key, load in aboard.items() if key in day.pickup}
            aboard |= {each: day.jobs[each].demand for each in own}
        elif row in deliveries:
            aboard[deliveries[row]] = day.jobs[deliveries[row]].demand
        elif day.jobs[row].is_collected:
            aboard[row] = day.jobs[row].demand
        elif aboard.pop(row, None) is None:
            return None
        else:
            aboard[-row] = day.jobs[row].returns
        loads.append([sum(load[at] for load in aboard.values()) for at in range(len(day.kinds))])
    return None if aboard.keys() & day.pickup.keys() else loads


def cost_of(day, vehicle, route):
    """The least, over every place for the break and every delay. None if the route breaks a rule."""
    reloads, jobs = [row for row in route if row < BASES], [day.jobs[row] for row in route if row >= BASES]
    if not set(reloads) <= set(vehicle.reloads) or len(reloads) >= vehicle.max_trips:
        return None
    if (loads := loads_along(day, route)) is None or any(not set(job.skills) <= set(vehicle.skills) for job in jobs):
        return None
    if any(load > most for each in loads for load, most in zip(each, vehicle.capacity, strict=True)):
        return None
    places = [None, *(range(len(route) + (vehicle.end is not None)) if vehicle.pause else ())]
    costs = (_with_delays(day, vehicle, route, place) for place in places)
    return min((cost for cost in costs if cost is not None), default=None)


def _with_delays(day, vehicle, route, place):
    """Each job's goods come from an origin, which is -1 for the start. That is put off while a ride is too long."""
    origins, holds = {}, {-1: vehicle.opens}
    for at, row in enumerate(route):
        if row in day.pickup:
            origins[at] = route.index(day.pickup[row])
        elif row >= BASES and row not in day.pickup.values() and not day.jobs[row].is_collected:
            origins[at] = max((k for k in range(at) if route[k] < BASES), default=-1)
        if at in origins:
            holds[origins[at]] = max(holds.get(origins[at], 0), day.jobs[row].reported)
    for _ in range(60):
        if (walked := _walk(day, vehicle, route, place, holds)) is None:
            return None
        cost, starts, leaves = walked
        rides = (
            (origins[at], starts[at] - leaves[origins[at]] - day.jobs[route[at]].ride)
            for at in origins
            if day.jobs[route[at]].ride
        )
        if not (long := [(origin, over) for origin, over in rides if over > 0]):
            return cost
        holds |= {origin: starts[origin] + over for origin, over in sorted(long)}
    return None


def _walk(day, vehicle, route, place, holds):
    clock, here, cost = holds[-1] + day.loading[vehicle.start], vehicle.start, 0
    starts, leaves, pause = {-1: holds[-1]}, {-1: clock}, vehicle.pause
    pause = pause if pause and clock <= pause[2] else None  # it has lapsed while the vehicle was at home
    for at, row in enumerate([*route, *[vehicle.end] * (vehicle.end is not None)]):
        leg, left = day.profiles.get(vehicle.profile, day.times)[here][row], clock
        if at == place and pause:
            if (begins := max(clock, pause[1])) > pause[2]:
                return None
            clock, leg = drive(day, clock, leg, begins)
            cost, clock, pause = cost + day.driving_weight * (clock - left), begins + pause[0], None
            left = clock
        clock, here = drive(day, clock, leg)[0], row
        cost, starts[at] = cost + day.driving_weight * (clock - left), max(clock, holds.get(at, 0))
        if row >= BASES:
            job = day.jobs[row]
            starts[at] = max(starts[at], opens := max(job.window[0], job.reported))
            cost, clock = cost + job.weight * (starts[at] - opens), starts[at] + job.service
            if starts[at] > job.window[1]:
                return None
        elif at < len(route):
            clock = starts[at] + (day.loading[row] if vehicle.reload_time is None else vehicle.reload_time)
        leaves[at] = clock
    return None if clock > vehicle.until or (pause and clock > pause[2]) else (cost, starts, leaves)


def rank(day, routes):
    """The weight that is left out, the jobs, and the cost. None if a route breaks a rule."""
    costs = [cost_of(day, vehicle, route) if route else 0 for vehicle, route in zip(day.vehicles, routes, strict=True)]
    missed = [job.weight for row, job in day.jobs.items() if not any(row in route for route in routes)]
    return None if None in costs else (sum(missed), len(missed), sum(costs))


def routes_of(day, result):
    by_name = {route.vehicle: route.stops for route in result.routes}
    return [by_name.get(vehicle.name, []) for vehicle in day.vehicles]


def with_reloads(vehicle, jobs):
    """The route with each choice of reloads. To begin with one at its start would say nothing."""
    for count in range(vehicle.max_trips if vehicle.reloads else 1):
        for gaps in itertools.combinations(range(len(jobs)), count):
            for places in itertools.product(vehicle.reloads, repeat=count):
                before = dict(zip(gaps, places, strict=True))
                if before.get(0) != vehicle.start:
                    yield [row for at, job in enumerate(jobs) for row in (before.get(at), job) if row is not None]


def best_rank(day):
    @cache
    def least(index, jobs):
        vehicle = day.vehicles[index]
        orders = (order for order in itertools.permutations(jobs) if loads_along(day, list(order)) is not None)
        costs = (cost_of(day, vehicle, route) for order in orders for route in with_reloads(vehicle, order))
        return min((cost for cost in costs if cost is not None), default=math.inf) if jobs else 0

    best, vehicles = (math.inf,), range(len(day.vehicles))
    plans = []
    for owners in itertools.product([None, *vehicles], repeat=len(day.jobs)):
        missed = [job.weight for job, owner in zip(day.jobs.values(), owners, strict=True) if owner is None]
        shares = [tuple(row for row, owner in zip(day.jobs, owners, strict=True) if owner == k) for k in vehicles]
        plans.append(((sum(missed), len(missed)), shares))
    for missed, shares in sorted(plans):
        if missed <= best[:2] and (cost := sum(map(least, vehicles, shares))) < math.inf:
            best = min(best, (*missed, cost))
    return best
