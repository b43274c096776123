"""Seeded days with pickups, reloads and traffic, replanned after random events, with each parcel followed by name."""

import random

import pytest
from naive_rounds import BASES, drive, exact_days, problem_of, random_rounds

import minlat

pytestmark = pytest.mark.filterwarnings("error", "ignore::minlat.MinlatWarning")
EFFORT = {"iterations": 200, "workers": 1}
LAST_GONE = {"answers": {"gone-rows": "yes"}}  # ids that happen to count from 0 look like row numbers


def orders_of(day):
    """Each job's rows, with its pickup first."""
    return [
        (day.pickup[row], row) if row in day.pickup else (row,) for row in day.jobs if row not in day.pickup.values()
    ]


def calls_of(result):
    """By vehicle, each row that it calls at with the start of the work there."""
    return {route.vehicle: list(zip(route.stops, route.starts, strict=True)) for route in result.routes}


def story(seed, *, cancels=False):
    """Yields the day, the time, the earlier plan, the day as it now stands, and the broken vehicles."""
    day, rng = random_rounds(seed, size=10), random.Random(-seed)
    orders = orders_of(day)
    later, now, broken = rng.sample(orders, 3), 0, set()
    known = [each for each in orders if each not in later]
    day.since, plan = {}, minlat.solve(problem_of(day, sum(known, ())), **EFFORT)
    for _ in range(3):
        now += rng.randint(1, 25)
        known = [each for each in known if not cancels or rng.random() < 0.8] + [later[-1]]
        day.since |= dict.fromkeys(later.pop(), now)
        broken |= {each.name for each in day.vehicles[1:] if rng.random() < 0.15}
        plan = yield day, now, plan, problem_of(day, sum(known, ()), broken), broken
        yield


def replans(seed, **how):
    events = story(seed, **how)
    for day, now, old, problem, broken in events:
        events.send(new := minlat.replan(problem, old, now=now, **EFFORT, **LAST_GONE))
        yield day, now, old, new, broken


def assert_goods(day, vehicle, plan, index):
    """Every parcel is aboard before it is delivered, rides no longer than it may, and there is room for it."""
    steps = [step for step in plan.plan.steps(index) if step.kind != "break"]
    ids, aboard, deliveries = plan.problem.ids, {}, {pickup: row for row, pickup in day.pickup.items()}
    for at, step in enumerate(steps):
        if (row := ids[step.row]) < BASES and step.kind in ("start", "reload"):
            aboard = {key: each for key, each in aboard.items() if key in day.pickup}
            for later in steps[at + 1 :]:
                job = day.jobs.get(own := ids[later.row])
                if later.kind == "reload":
                    break
                if job and own not in {*day.pickup, *deliveries} and not job.is_collected:
                    assert step.start >= max(job.reported, day.since.get(own, 0) if step.kind == "reload" else 0)
                    aboard[own] = job.demand, step.leave
        elif row in deliveries:
            aboard[deliveries[row]] = day.jobs[deliveries[row]].demand, step.leave
        elif row >= BASES:
            job = day.jobs[row]
            assert job.window[0] <= step.start <= job.window[1] and set(job.skills) <= set(vehicle.skills)
            if not job.is_collected:
                assert step.start - aboard.pop(row)[1] <= (job.ride or 1e9) + 1e-9
            aboard[-row] = job.demand if job.is_collected else job.returns, None
        assert all(sum(load[k] for load, _ in aboard.values()) <= most for k, most in enumerate(vehicle.capacity))
        if at:
            leg = day.times[ids[steps[at - 1].row]][row]
            assert step.start >= drive(day, steps[at - 1].leave, leg)[0] - 1e-9
    assert sum(step.kind == "reload" for step in steps) < vehicle.max_trips


@pytest.mark.parametrize("seeds", [range(low, low + 40) for low in (0, 40)])
def test_the_past_stays_and_goods_stay_with_their_vehicle(seeds):
    for seed in seeds:
        for day, now, old, new, broken in replans(seed):
            before, after = calls_of(old), calls_of(new)
            for name, calls in before.items():
                past = [(row, start) for row, start in calls if start < now and row >= BASES]
                assert [call for call in after.get(name, []) if call[0] >= BASES][: len(past)] == past, seed
            for index, name in enumerate(new.problem.fleet.vehicles):
                if name not in broken and after.get(name):
                    assert_goods(day, next(each for each in day.vehicles if each.name == name), new, index)
            owners = {row: name for name, calls in after.items() for row, _ in calls}
            for row, pickup in day.pickup.items():
                assert owners.get(row, owners.get(pickup)) == owners.get(pickup), seed
                if pickup in owners and row not in owners:
                    assert owners[pickup] in broken, seed


def test_a_broken_vehicle_lists_what_it_has_collected_and_not_delivered():
    listed = 0
    for day, _, _, new, _ in (each for seed in range(120) for each in replans(seed)):
        for change in (change for change in new.changes if change.kind == "breakdown"):
            starts = dict(calls_of(new).get(change.old_vehicle or change.vehicle, []))
            held = {row for row, pickup in day.pickup.items() if pickup in starts and row not in starts}
            assert held == day.pickup.keys() & set(change.aboard)
            assert all("broke" in each.reason for each in new.unserved if each.stop in held)
            listed += len(held)
    assert listed >= 3


def test_with_no_news_the_plan_gets_no_worse():
    for seed, day in exact_days(range(60), size=10):
        day.driving_weight *= not day.traffic  # a vehicle that sets out just in time may meet more of it
        old = minlat.solve(problem := problem_of(day), **EFFORT)
        for now in (7, 20, 45):
            new = minlat.replan(problem, old, now=now, **EFFORT)
            assert new.plan.rank[:-2] <= old.plan.rank[:-2], (seed, now)
            old = new


@pytest.mark.parametrize("cancels", [False, True])
def test_a_replanned_day_opens_again_and_goes_on_from_its_file(tmp_path, cancels):
    for seed in range(40):
        for _, now, _, new, _ in replans(seed, cancels=cancels):
            minlat.write(new, tmp_path / "plan.json")
            held = minlat.read_answer(tmp_path / "plan.json")
            assert (held.routes, held.changes, held.unserved) == (new.routes, new.changes, new.unserved), (seed, now)
            ours, its = (
                minlat.replan(new.problem, each, now=now + 5, **EFFORT, **LAST_GONE)
                for each in (new, tmp_path / "plan.json")
            )
            assert ours.routes == its.routes, (seed, now)
