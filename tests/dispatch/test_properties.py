"""Seeded small days, replanned at random times and after random events, and held to the rules by plain arithmetic."""

import dataclasses
import itertools
import math
import random
from types import SimpleNamespace

import numpy as np
import pytest
from naive_day import BASES, random_day

import minlat
from minlat.model.plan.orders import orders_of
from minlat.model.plan.score import score_of

pytestmark = pytest.mark.filterwarnings("error", "ignore::minlat.MinlatWarning")
EFFORT = {"iterations": 400, "workers": 1}
BY_ROW = ("weights", "service", "windows", "skills", "assigned", "penalties")


def problem_of(day, rows, broken=()):
    """With only some of the day's rows. A vehicle that has broken down is there, with a count of 0.

    None loads again, which is for the tests of rounds.
    """
    rows = [*range(BASES), *sorted(rows)]
    given = vars(day) | {name: [getattr(day, name)[row] for row in rows] for name in BY_ROW}
    given["demands"] = {kind: [loads[row] for row in rows] for kind, loads in day.demands.items()}
    given["fleet"] = [dataclasses.replace(each, count=int(each.id not in broken), max_trips=1) for each in day.fleet]
    given["matrix"] = np.array(day.matrix)[np.ix_(rows, rows)]
    return minlat.Problem.from_matrix(ids=rows, **given)


def story(seed, customers=7):
    """A day, its first plan, and a function that gives the next event."""
    day, rng = random_day(seed, customers), random.Random(-seed)
    rows = set(range(BASES, BASES + customers))
    state = SimpleNamespace(now=0, later=set(rng.sample(sorted(rows), 3)), broken=set(), since={}, returns={})
    state.called_off = set()
    state.rows, state.collected = rows - state.later, rng.random() < 0.3

    def event():
        state.now += rng.randint(0, 25)
        new = {row for row in state.later if rng.random() < 0.6}
        state.since |= dict.fromkeys(new, state.now)
        state.rows, state.later = {row for row in state.rows if rng.random() < 0.85} | new, state.later - new
        state.broken |= {each.id for each in day.fleet[:-1] if rng.random() < 0.15}
        return problem_of(day, state.rows, state.broken)

    return day, state, minlat.solve(problem_of(day, state.rows), **EFFORT), event


def work_at(day, state, stop):
    """There is none at a stop whose row went while a vehicle was on its way there."""
    return 0 if stop in state.called_off else day.service[stop]


def visits_of(day, state, result):
    """By vehicle: each stop with its arrival and start, and the last moment at which it can set out for it."""
    fleet, times, found = {each.id: each for each in day.fleet}, result.problem.matrix(), {}
    for route in result.routes:
        vehicle, here, found[route.vehicle] = fleet[route.vehicle], route.depot, []
        free = (vehicle.from_ or 0) + day.service[here]
        for stop, arrival, start in zip(route.stops, route.arrivals, route.starts, strict=True):
            detour = 0
            if (route.vehicle, here) in state.returns:
                home, free = state.returns[route.vehicle, here]
                detour, here = day.matrix[here][home], home
            leg = times[result.problem.ids.index(here), result.problem.ids.index(stop)]
            latest, rest = start - leg, route.break_start
            if rest is not None and free <= rest < start and latest < rest + vehicle.break_:
                latest -= vehicle.break_
            assert latest >= free
            found[route.vehicle].append(
                SimpleNamespace(stop=stop, times=(arrival, start), sets_out=latest, leg=leg + detour)
            )
            here, free = stop, start + work_at(day, state, stop)
    return found


def note_returns(day, state, old):
    """By vehicle and last stop: the end that it has set out for, and when it is there."""
    for route in (route for route in old.routes if route.stops and route.end is not None):
        last, pause = route.stops[-1], next(each.break_ for each in day.fleet if each.id == route.vehicle)
        sets_out = route.finish - old.problem.matrix()[old.problem.ids.index(last), old.problem.ids.index(route.end)]
        if route.break_start is not None and route.break_start + pause > sets_out:
            sets_out -= pause
        if sets_out < state.now:
            state.returns.setdefault((route.vehicle, last), (route.end, route.finish))


def assert_rules(day, state, old, new):
    before, cost = visits_of(day, state, old), 0
    ahead = {each.stop for visits in before.values() for each in visits if each.times[1] > state.now}
    state.called_off |= ahead - state.rows
    after = visits_of(day, state, new)
    pasts = {name: [each for each in visits if each.sets_out < state.now] for name, visits in before.items()}
    for name, past in pasts.items():
        assert after.get(name, [])[: len(past)] == past
    for route in (route for route in new.routes if route.stops):
        vehicle, past = next(each for each in day.fleet if each.id == route.vehicle), pasts.get(route.vehicle, [])
        for visit in after[route.vehicle][len(past) :]:
            stop, start = visit.stop, visit.times[1]
            assert visit.sets_out >= state.now and stop in state.rows and route.vehicle not in state.broken
            assert set(day.skills[stop]) <= set(vehicle.skills) and day.assigned[stop] in (None, vehicle.id)
            windows = day.windows[stop] or [(0, math.inf)]
            assert any(low <= start <= high for low, high in windows) or (day.allow_late and start > windows[-1][1])
            if past and not state.collected and any(loads[stop] for loads in day.demands.values()):
                assert state.goods.get(stop) == route.vehicle
        cost += assert_route(day, state, vehicle, route, after[route.vehicle], len(past))
    served = [stop for route in new.routes for stop in route.stops]
    assert len(set(served)) == len(served) and {each.stop for each in new.unserved} == state.rows - set(served)
    used = {route.vehicle for route in new.routes if route.stops} - state.broken
    assert len(used) <= (day.vehicles or math.inf)
    assert new.cost == cost + sum(day.penalties[each.stop] or 0 for each in new.unserved)


def assert_route(day, state, vehicle, route, visits, past):
    """Returns its cost."""
    rest, goes_on = route.break_start, len(visits) > past
    assert len(visits) <= (vehicle.max_stops or math.inf)
    for kind, most in (vehicle.capacity or {}).items():
        assert most is None or sum(day.demands[kind][stop] for stop in route.stops) <= most
    assert not goes_on or route.finish <= (vehicle.until or math.inf)
    if rest is not None:
        assert vehicle.break_from <= rest <= vehicle.break_to
        for stop, start in zip(route.stops, route.starts, strict=True):
            assert start + work_at(day, state, stop) <= rest or rest + vehicle.break_ <= start
    elif vehicle.break_ and route.vehicle not in state.broken:
        assert route.finish <= vehicle.break_to or (route.end is None and not goes_on)
    driving = sum(visit.leg for visit in visits)
    if route.end is not None:
        driving += (home := day.matrix[route.stops[-1]][route.end]) if route.stops[-1] in state.rows else 0
        if route.stops[-1] not in state.rows:
            driving += (home := state.times[state.ids.index(route.stops[-1]), state.ids.index(route.end)])
        assert route.finish >= route.starts[-1] + work_at(day, state, route.stops[-1]) + home
    cost = day.driving_weight * driving + (route.return_time or 0) * (day.objective == "circuit")
    for stop, start in zip(route.stops, route.starts, strict=True):
        opens = max(state.since.get(stop, 0), day.windows[stop][0][0] if day.windows[stop] else 0)
        cost += day.weights[stop] * (start - opens)
    return cost


SURE = {"gone-rows": "yes", "another-day": "yes"}


def replanned(problem, plan, state, **options):
    try:
        return minlat.replan(problem, plan, now=state.now, collected=state.collected, answers=SURE, **EFFORT, **options)
    except minlat.InfeasibleError as error:  # the only way on from where a vehicle stands was through a cancelled stop
        assert "no way" in str(error)
        return None


@pytest.mark.parametrize("seed", [*range(80), 334, 503])  # two breakdowns at once; a missed window in an endless shift
def test_the_past_stays_and_no_rule_is_broken(seed, tmp_path):
    day, state, old, event = story(seed)
    state.goods = {}
    for _ in range(3):
        problem = event()
        note_returns(day, state, old)
        for name, visits in visits_of(day, state, old).items():
            has_left = bool(visits) and visits[0].sets_out < state.now
            state.goods |= {visit.stop: name if has_left else None for visit in visits}
        if (new := replanned(problem, old, state)) is None:
            break
        state.times, state.ids = new.problem.matrix(), new.problem.ids
        assert_rules(day, state, old, new)
        minlat.write(new, tmp_path / "plan.json")
        assert minlat.read_answer(tmp_path / "plan.json", problem) == new
        old = new


@pytest.mark.parametrize("seed", range(80))
def test_with_nothing_new_it_is_never_worse(seed, tmp_path):
    _, state, old, event = story(seed)
    for problem in (old.problem, event()):
        if problem is not old.problem and (old := replanned(problem, old, state)) is None:
            break
        for _ in range(2):
            minlat.write(old, tmp_path / "plan.json")
            state.now += seed % 31
            new = replanned(problem, tmp_path / "plan.json", state)
            assert (new.plan.rank.shortfall, new.cost) <= (old.plan.rank.shortfall, old.cost)
            old = new


@pytest.mark.parametrize("seed", range(40))
def test_the_search_finds_the_best_rest_of_the_day(seed):
    _, state, old, event = story(seed, customers=5)
    if (new := replanned(event(), old, state, min_gain=seed % 3 * 4)) is None:
        return
    past, scores = new.problem.past, []
    waiting = [row for row, stop in enumerate(new.problem.ids) if stop in state.rows]
    waiting = [row for row in waiting if not any(row in course.rows for course in past.courses)]
    able = [index for index, shift in enumerate(new.problem.remaining.fleet.shifts) if shift.max_stops]
    for owners in itertools.product([None, *able], repeat=len(waiting)):
        shares = (
            [row for row, owner in zip(waiting, owners, strict=True) if owner == k] for k in range(len(past.courses))
        )
        for routes in itertools.product(*map(itertools.permutations, shares)):
            scores.append(score_of(new.problem, past.whole([np.array(rows, np.int64) for rows in routes])))
    assert score_of(new.problem, orders_of(new.problem, new)).shortfall == pytest.approx(min(scores).shortfall)


@pytest.mark.parametrize("seed", range(80))
def test_what_is_marked_as_done_is_past_and_the_rest_stays_in_order(seed, tmp_path):
    day, state, old, event = story(seed)
    rng, problem = random.Random(seed), event()
    kinds = (True, False, "in progress")
    marks = {stop: rng.choice([*kinds, rng.randint(0, state.now)]) for stop in state.rows if rng.random() < 0.4}
    if (new := replanned(problem, old, state, done=marks)) is None:
        return
    served = {stop: route.vehicle for route in old.routes for stop in route.stops}
    for route, index in zip(new.routes, new.plan.used, strict=False):
        leaves = [step.leave for step in new.plan.steps(index) if step.kind == "stop"]
        assert all(leave <= start for leave, start in zip(leaves, route.starts[1:], strict=False))
        for stop, start, leave in zip(route.stops, route.starts, leaves, strict=True):
            if (mark := marks.get(stop, False)) == "in progress":
                assert served[stop] == route.vehicle and start <= state.now <= leave
            elif mark is not False:
                assert served[stop] == route.vehicle and leave <= (state.now if mark is True else mark)
            elif stop in marks:
                assert leave >= state.now and leave - start == day.service[stop]
    done = {stop for stop, mark in marks.items() if mark is not False}
    assert done & {each.stop for each in new.unserved} == done - served.keys()
    minlat.write(new, tmp_path / "plan.json")
    assert minlat.read_answer(tmp_path / "plan.json", problem) == new
    again = replanned(problem, tmp_path / "plan.json", state, done=marks)
    assert pasts_of(again) == pasts_of(new)


def pasts_of(result):
    problem = result.problem
    return {
        name: [step[:6] for step in course.steps]
        for name, course in zip(problem.fleet.vehicles, problem.past.courses, strict=True)
    }
