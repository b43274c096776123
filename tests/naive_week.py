"""Seeded small weeks as a firm's two tables, and a plain simulation of them that shares no code with minlat.

Times are in ticks of a quarter of an hour, from the midnight before the first day.
"""

import datetime
import functools
import itertools
import math
import random
from types import SimpleNamespace

import minlat

TICK, HOUR, DAY = 900, 4, 96
FIRST, START = datetime.datetime(2027, 1, 11), 8 * HOUR  # a Monday
WEIGHTS = {"P1": 8, "P2": 4, "P3": 2, "P4": 1}
RULES = ["reported", "sla", "booked", "finish", "must", "lists", "skills", "setup", "loads", "penalties"]
RULES += ["breaks", "absences", "factors", "hours", "split", "long"]


def random_week(seed, size=4):
    """Each rule is there or not by the toss of a coin, so that the seeds cover their combinations."""
    rng = random.Random(seed)
    rules, days = {rule: rng.random() < 0.5 for rule in RULES}, rng.randint(1, 3)
    names = ["Ann", "Ben"][: rng.randint(1, 2)]

    def has(rule, chance=0.5):
        return rules[rule] and rng.random() < chance

    def some_time(before=0, after=1):
        return rng.randrange(-before, days + after) * DAY + rng.randint(7 * HOUR, 16 * HOUR)

    def job(number):
        reported, date = some_time(5, 0) if has("reported", 0.8) else None, rng.randrange(days + 1)
        opens = rng.randint(7 * HOUR, 14 * HOUR)
        window = rng.choice([(0, DAY), (0, 12 * HOUR), (12 * HOUR, DAY), (opens, opens + rng.randint(0, 8))])
        sla, is_booked = some_time(1) if has("sla") else None, has("booked", 0.4)
        return SimpleNamespace(
            id=f"J{number}",
            place=rng.randint(number == 0, 3),
            priority=rng.choice(list(WEIGHTS)),
            service=2 * (rng.randint(6, 10) if has("long", 0.4) else rng.randint(1, 5)),
            setup=rng.randint(1, 3) if has("setup") else 0,
            reported=reported,
            sla=None if sla is None or (reported is not None and sla < reported) else sla,
            date=date if is_booked else None,
            window=tuple(date * DAY + time for time in window) if is_booked else None,
            finish_by=some_time(0, 0) if has("finish", 0.3) and not is_booked else None,
            must=has("must", 0.3),
            penalty=rng.randint(1, 400) if has("penalties", 0.3) else None,
            allowed=rng.sample(names, rng.randint(1, len(names))) if has("lists", 0.3) else [],
            barred=[rng.choice(names)] if has("lists", 0.2) else [],
            skills=rng.choice(["gas", "oil", "gas or oil"]) if has("skills") else "",
            demand=rng.randint(0, 3) * rules["loads"],
        )

    def shifts(name):
        own = {"name": name, "skills": rng.sample(["gas", "oil"], rng.randint(0, 2)), "returns": rng.random() < 0.5}
        own |= {key: rng.choice([0.5, 1, 2]) if rules["factors"] else 1 for key in ("speed_factor", "pace")}
        for day in (day for day in range(days) if day in (0, days - 1) or rng.random() < 0.7):
            whole = (rng.randint(8, 9) * HOUR, rng.randint(13, 17) * HOUR)
            for part in [(8 * HOUR, 12 * HOUR), (14 * HOUR, 18 * HOUR)] if has("split", 0.3) else [whole]:
                opens, until = (day * DAY + time for time in part)
                firsts = sorted(rng.sample(range(opens + 2, until - 7, 4), 2))[: rng.randint(0, 2) * rules["breaks"]]
                away = rng.randint(opens + 1, until - 5)
                breaks = [(rng.randint(1, 2), first, first + rng.randint(0, 5)) for first in firsts]
                yield SimpleNamespace(
                    **own,
                    day=day,
                    opens=opens,
                    until=until,
                    breaks=breaks,
                    away=(away, away + 2) if has("absences") and _leaves_room(breaks, away, away + 2) else None,
                    max_hours=rng.randint(12, 28) if has("hours") else None,
                    capacity=rng.randint(2, 5),
                )

    points = [(rng.randint(0, 2), rng.randint(0, 2)) for _ in range(4)]
    return SimpleNamespace(
        days=days,
        times=[
            [2 * (1 + round(math.dist(a, b))) * (i != j) for j, b in enumerate(points)] for i, a in enumerate(points)
        ],
        jobs=list(map(job, range(size))),
        shifts=[shift for name in names for shift in shifts(name)],
        vehicles=rng.choice([None, None, 1]),
        allow_late=rng.random() < 0.2,
    )


def _leaves_room(breaks, first, last):
    windows = (range(opens, closes + 1) for _, opens, closes in breaks)
    spans = (
        [(at, at + each[0]) for at, each in zip(starts, breaks, strict=True)] for starts in itertools.product(*windows)
    )
    return any(_are_apart([*each, (first, last)]) for each in spans)


def _are_apart(spans):
    return all(one[1] <= other[0] for one, other in itertools.pairwise(sorted(spans)))


def _written(time, form="%Y-%m-%d %H:%M"):
    return "" if time is None else (FIRST + datetime.timedelta(seconds=time * TICK)).strftime(form)


def problem_of(week):
    def hours(first, last):
        return f"{_written(first, '%H:%M')}-{_written(last, '%H:%M')}"

    def job(each):
        window = each.window and tuple(time - each.date * DAY for time in each.window)
        slots = {None: "", (0, DAY): "", (0, 12 * HOUR): "AM", (12 * HOUR, DAY): "PM"}
        return {
            "id": each.id,
            "place": f"at {each.place}",
            "priority": each.priority,
            "service (min)": 15 * each.service,
            "setup (min)": 15 * each.setup,
            **{key: _written(getattr(each, key)) for key in ("reported", "sla", "finish_by")},
            "date": _written(each.window and each.window[0], "%d/%m/%Y"),
            "window": slots[window] if window in slots else hours(*window),
            "must": "yes" * each.must,
            "penalty (min)": "" if each.penalty is None else 15 * each.penalty,
            **{key: "; ".join(getattr(each, key)) for key in ("allowed", "barred")},
            "skills": each.skills,
            "demand": each.demand,
        }

    def shift(each):
        cells = {
            "id": each.name,
            "date": _written(each.opens, "%Y-%m-%d"),
            "shift": hours(each.opens, each.until),
            "start": "Yard",
            "end": "Yard" * each.returns,
            "skills": "; ".join(each.skills),
            "unavailable": hours(*each.away) if each.away else "",
            "max_hours": "" if each.max_hours is None else f"{15 * each.max_hours} min",
            **{key: getattr(each, key) for key in ("capacity", "speed_factor", "pace")},
        }
        for name, (length, first, last) in zip(("Lunch", "Break"), each.breaks, strict=False):
            cells |= {f"{name} (min)": 15 * length, f"{name} from": _written(first, "%H:%M")}
            cells |= {f"{name} to": _written(last, "%H:%M")}
        return cells

    import pandas as pd

    labels = [f"at {place}" for place in range(4)]
    return minlat.read(
        [{"id": "Yard", "place": "at 0"}, *map(job, week.jobs)],
        fleet=list(map(shift, week.shifts)),
        matrix=15 * pd.DataFrame(week.times, labels, labels),
        units={"matrix": "min"},
        start="2027-01-11 08:00",
        vehicles=week.vehicles,
        allow_late=week.allow_late,
    )


def drive(week, shift, jobs):
    """(lateness, cost) with the breaks at their best ticks, or None if the route breaks a rule."""
    if not jobs:
        return 0, 0
    for job in jobs:
        is_skilled = not job.skills or set(job.skills.split(" or ")) & set(shift.skills)
        if not is_skilled or shift.name in job.barred or shift.name not in (job.allowed or [shift.name]):
            return None
    if sum(job.demand for job in jobs) > shift.capacity:
        return None
    ready = max([shift.opens, *(job.reported for job in jobs if job.demand and job.reported is not None)])
    pauses = [(*each, False) for each in shift.breaks]
    pauses += [(shift.away[1] - shift.away[0], shift.away[0], shift.away[0], True)] if shift.away else []
    for leaves in range(ready, shift.until):  # the first tick that will do
        if shift.away and shift.away[0] < leaves < shift.away[1]:
            continue
        owed = [each for each in pauses if each[2] >= leaves]
        found = _best(week, shift, jobs, leaves, owed, math.inf)
        if shift.max_hours is None or (found is None and leaves == _first_tick(shift, ready)):
            return found
        # Its hours may keep it at home for the whole of a break's window.
        for kept in (owed, [each for each in owed if each[3] or each[2] > leaves]):
            if found := _best(week, shift, jobs, leaves, kept, shift.max_hours):
                return found
    return None


def _first_tick(shift, ready):
    return shift.away[1] if shift.away and shift.away[0] < ready < shift.away[1] else ready


def _best(week, shift, jobs, leaves, pauses, most):
    found = []
    for starts in itertools.product(*(range(max(first, leaves), last + 1) for _, first, last, _ in pauses)):
        taken = sorted((at, at + each[0], each[3]) for at, each in zip(starts, pauses, strict=True))
        if _are_apart(taken) and (run := simulate(week, shift, jobs, leaves, taken)) and run[2] <= leaves + most:
            found.append(run[:2])
    return min(found, default=None)


def simulate(week, shift, jobs, clock, taken):
    """(lateness, cost, finish), tick by tick. `taken` has each break's start and end, and whether it is an absence."""
    here, lateness, cost = 0, 0, 0

    def driven(clock, place):
        for _ in range(int(week.times[here][place] / shift.speed_factor)):
            while any(first <= clock < last for first, last, _ in taken):
                clock += 1
            clock += 1
        return clock

    for job in jobs:
        work = int(job.service * shift.pace) + job.setup * (job.place != here)
        clock, here = driven(clock, job.place), job.place
        clock = max(clock, job.reported or 0, job.window[0] if job.window else 0)
        while (leave := _leave(clock, work, taken)) is None:
            clock += 1
        over = max(clock - job.window[1] if job.window else 0, leave - job.finish_by if job.finish_by else 0)
        if over > 0 and not week.allow_late:
            return None
        since = max([START if job.reported is None else job.reported, *(job.window or ())[:1]])
        lateness += WEIGHTS[job.priority] * max(over, 0 if job.sla is None else clock - job.sla, 0)
        cost, clock = cost + WEIGHTS[job.priority] * (clock - since), leave
    clock = driven(clock, 0) if shift.returns else clock
    return (lateness, cost, clock) if clock <= shift.until else None


def _leave(start, work, taken):
    """None if the work cannot start then. One of over three hours may hold one break."""
    met = [each for each in taken if each[0] < start + work and start < each[1]]
    if not met:
        return start + work
    first, last, is_absence = met[0]
    leave = start + work + last - first
    others = [each for each in taken if each[0] < leave and start < each[1]]
    return leave if work > 3 * HOUR and start < first and not is_absence and len(others) == 1 else None


def rank(week, routes, totals=None):
    """The less the better, as in the manual. `routes` has the jobs' numbers for each shift."""
    pairs = list(zip(week.shifts, routes, strict=True))
    totals = totals or [drive(week, shift, [week.jobs[each] for each in route]) for shift, route in pairs]
    if None in totals or len({shift.name for shift, route in pairs if route}) > (week.vehicles or 2):
        return None
    lateness, cost = map(sum, zip(*totals, strict=True))
    tiers = [[0, 0] for _ in range(3)]
    for job in (week.jobs[each] for each in set(range(len(week.jobs))).difference(*routes)):
        if job.penalty is not None and not job.must:
            cost += job.penalty
            continue
        limits = [each for each in (job.sla, job.finish_by, job.window and job.window[1]) if each is not None]
        tier = 0 if job.must or job.priority == "P1" else 1 if min(limits, default=math.inf) <= week.days * DAY else 2
        age = 0 if job.reported is None else max(START - job.reported, 0) // DAY
        tiers[tier] = [tiers[tier][0] + WEIGHTS[job.priority] * (1 + age) ** 2, tiers[tier][1] + 1]
    return (*tiers[0], *tiers[1], lateness * TICK, *tiers[2], cost * TICK)


def best_rank(week):
    """Of every way to share the jobs out, and every order."""

    @functools.cache
    def best(shift, route):
        orders = (
            drive(week, week.shifts[shift], [week.jobs[k] for k in each]) for each in itertools.permutations(route)
        )
        return min(filter(None, orders), default=None)

    ranks, jobs = [], range(len(week.jobs))
    for owners in itertools.product(range(len(week.shifts) + 1), repeat=len(jobs)):
        routes = [tuple(job for job in jobs if owners[job] == shift) for shift in range(len(week.shifts))]
        ranks.append(rank(week, routes, [best(*pair) for pair in enumerate(routes)]))
    return min(filter(None, ranks))


def shift_of(week, route):
    own = [
        k
        for k, each in enumerate(week.shifts)
        if (each.name, each.day) == (route.vehicle, (route.date - FIRST.date()).days)
    ]
    return own[(route.shift or 1) - 1]


def routes_of(week, result):
    served = {shift_of(week, route): [int(stop[1:]) for stop in route.stops] for route in result.routes if route.stops}
    return [served.get(index, []) for index in range(len(week.shifts))]


def as_route(week, index, jobs):
    shift = week.shifts[index]
    parts = [each for each in week.shifts if (each.name, each.day) == (shift.name, shift.day)]
    date = FIRST.date() + datetime.timedelta(shift.day)
    return minlat.Route([f"J{each}" for each in jobs], [], vehicle=shift.name, date=date, shift=parts.index(shift) + 1)
