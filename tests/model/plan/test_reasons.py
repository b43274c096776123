"""Which jobs fit where, and why one is left out, beside a plain simulation of every place for it."""

import itertools
import random

import numpy as np
import pytest
from naive_day import BASES, drive, problem_of, random_day, rank

import minlat
from minlat import Problem, Vehicle
from minlat.model.plan import walk
from minlat.model.plan.gaps import fits, gaps_in
from minlat.model.plan.reasons import RECKONED

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")


def valid_routes(day, rng):
    routes = [[] for _ in day.fleet]
    for stop in rng.sample(range(BASES, len(day.matrix)), 5):
        route = rng.choice(routes[:-1])
        route.insert(at := rng.randint(0, len(route)), stop)
        if rank(day, routes) is None:
            del route[at]
    return routes


def test_a_job_fits_a_gap_exactly_if_the_route_can_be_driven_with_it():
    counts = {True: 0, False: 0}
    for seed in range(250):
        day = random_day(seed, 7)
        day.skills, day.assigned = [()] * 9, [None] * 9
        day.demands = {kind: [0] * 9 for kind in day.demands}
        day.fleet = [Vehicle(**vars(each) | {"max_stops": None}) for each in day.fleet]
        problem, routes = problem_of(day), valid_routes(day, random.Random(seed))
        left = sorted(set(range(BASES, 9)).difference(*routes))
        for index, (vehicle, route) in enumerate(zip(day.fleet, routes, strict=True)):
            gaps = gaps_in(problem, [(index, problem.fleet.shifts[index], np.array(route, np.int64))])
            for (at, stop), (gap, place) in itertools.product(enumerate(left), enumerate(gaps.position)):
                can = drive(day, vehicle, [*route[:place], stop, *route[place:]]) is not None
                found = fits(problem, gaps, np.array(left))[at, gap]
                assert found == can or (found and not problem.rules <= RECKONED), (seed, index, stop, place)
                counts[can] += 1
    assert min(counts.values()) > 1000


def test_a_reason_says_that_there_is_time_only_if_there_is_and_that_there_is_none_only_if_there_is_none():
    kinds = set()
    for seed in range(300):
        day = random_day(seed, 7)
        routes = valid_routes(day, random.Random(seed))
        for each in minlat.evaluate(problem_of(day), routes).unserved:
            places = ((k, at) for k, route in enumerate(routes) for at in range(len(route) + 1))
            tries = ([*routes[:k], [*routes[k][:at], each.stop, *routes[k][at:]], *routes[k + 1 :]] for k, at in places)
            can = any(rank(day, routes) is not None for routes in tries)
            assert ("has the time" in each.reason) == can, (seed, each)
            if "no suitable vehicle can be there" in each.reason or "can serve it" in each.reason:
                assert all(drive(day, vehicle, [each.stop]) is None for vehicle in day.fleet), (seed, each)
            kinds.add("".join(letter for letter in each.reason if not letter.isdigit())[:45])
    assert len(kinds) > 12


@pytest.mark.parametrize(
    ("times", "reason"),
    [
        ([[0, 5, None], [5, 0, 5], [5, 5, 0]], "it has a way only through other stops, and this plan has no place"),
        (
            [[0, 5, None], [5, 0, None], [5, 5, 0]],
            "it cannot be reached: no way leads to it from where a suitable vehicle starts",
        ),
        ([[0, 5, 90], [5, 0, 5], [5, 5, 0]], "by the direct way, no suitable vehicle can be there before 90"),
    ],
)
def test_a_stop_that_lies_behind_another_is_not_called_out_of_reach(times, reason):
    (_, behind) = minlat.evaluate(Problem.from_matrix(times, windows={2: (0, 20)}), [[]]).unserved
    assert behind.reason.startswith(reason)


def test_the_work_of_a_break_and_of_the_reasons_grows_with_the_route_and_no_faster(monkeypatch):
    def steps_timed(count):
        points, calls = np.random.default_rng(1).random((2 * count, 2)), []
        van = Vehicle(end=0, until=9 * count, break_=count / 2, break_from=count, break_to=4 * count)
        problem = Problem.from_coordinates(points, service=5, fleet=[van], windows=[(0, 9 * count)] * len(points))
        with monkeypatch.context() as patch:
            patch.setattr(walk, "Step", lambda *fields, make=walk.Step: calls.append(0) or make(*fields))
            assert len(minlat.evaluate(problem, [range(1, count)]).unserved) == count
        return len(calls)

    assert steps_timed(800) < 4.5 * steps_timed(200)
