"""Vehicles that travel in different ways, from the sheet to the search and on to replanning."""

import dataclasses
import json
import random

import naive_day
import naive_rounds
import pytest
from scipy.sparse.csgraph import floyd_warshall
from stop_samples import questions_of

import minlat
from minlat import InputError, Problem, Vehicle
from minlat.algorithms.nearest_first import nearest_first
from minlat.io.document import writing
from minlat.model.plan.schedule import schedule

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")

JOBS = [{"id": "Yard", "lat": 52.2, "lon": 0.1}, {"id": "A", "lat": 52.21, "lon": 0.1}]
KM = 1.11195


def other_times(size, rng):
    """They differ by direction, and no detour is a short cut."""
    return floyd_warshall([[rng.randint(1, 14) for _ in range(size)] for _ in range(size)]).astype(int).tolist()


def mixed_day(seed, customers):
    day, rng = naive_day.random_day(seed, customers=customers), random.Random(seed)
    day.profiles = {name: other_times(len(day.matrix), rng) for name in ("bike", "foot")}
    day.fleet = [dataclasses.replace(each, profile=rng.choice([None, "bike", "foot"])) for each in day.fleet]
    return day


def test_small_days_get_the_plan_that_brute_force_finds():
    mixed = 0
    for seed in range(60):
        day = mixed_day(seed, 4)
        result = minlat.solve(naive_day.problem_of(day), iterations=1500, workers=1)
        assert naive_day.rank(day, naive_day.routes_of(day, result)) == naive_day.best_rank(day), seed
        mixed += len({each.profile for each in day.fleet if each.count}) > 1
    assert mixed > 15


def test_so_do_days_with_pickups_and_reloads():
    for seed, day in naive_rounds.exact_days(range(50)):
        day.profiles, day.vehicles[-1].profile = {"bike": other_times(len(day.times), random.Random(seed))}, "bike"
        result = minlat.solve(naive_rounds.problem_of(day), iterations=1500, workers=1)
        assert naive_rounds.rank(day, naive_rounds.routes_of(day, result)) == naive_rounds.best_rank(day), seed


def test_larger_days_keep_every_rule_and_open_again(tmp_path):
    for seed in range(30):
        day = mixed_day(seed, 15)
        result = minlat.solve(problem := naive_day.problem_of(day), iterations=100, workers=1)
        assert naive_day.rank(day, naive_day.routes_of(day, result))[3] == result.cost, seed
        assert not schedule(problem, nearest_first(problem)).violations, seed
        assert not minlat.replan(problem, result, now=20, iterations=50, workers=1).violations
        minlat.write(result, tmp_path / "plan.json")
        assert minlat.read_answer(tmp_path / "plan.json") == result


def test_only_the_vehicle_that_has_a_way_is_sent():
    by_car, on_foot = [[0, 1, None], [1, 0, None], [None, None, 0]], [[0, 9, 9], [9, 0, 9], [9, 9, 0]]
    fleet = [Vehicle("Van"), Vehicle("Walker", profile="foot")]
    problem = Problem.from_matrix(by_car, profiles={"foot": on_foot}, fleet=fleet)
    assert [(each.vehicle, each.stops) for each in minlat.solve(problem, iterations=50).routes] == [
        ("Van", [1]),
        ("Walker", [2]),
    ]
    assert problem.matrix("foot").tolist() == on_foot
    with pytest.raises(minlat.InfeasibleError, match="no way"):
        minlat.evaluate(problem, [[2], [1]])
    tied = Problem.from_matrix(by_car, profiles={"foot": on_foot}, fleet=fleet, assigned={2: "Van"})
    assert "cannot be reached" in minlat.solve(tied, iterations=50).unserved[0].reason


@pytest.mark.parametrize("most_tabled", [0, 100])
def test_a_vehicle_goes_on_by_its_own_times_from_a_row_that_is_gone(tmp_path, monkeypatch, most_tabled):
    monkeypatch.setattr(writing, "MOST_TABLED", most_tabled)

    def problem(ids):
        times = {step: [[step * abs(a - b) for b in ids] for a in ids] for step in (1, 10)}
        fleet = [Vehicle("Van", max_stops=0), Vehicle("Walker", profile="foot")]
        return Problem.from_matrix(times[1], ids=ids, profiles={"foot": times[10]}, fleet=fleet)

    first = minlat.evaluate(problem([0, 1, 2, 5]), [[], [1, 2, 5]])
    second = minlat.replan(problem([0, 2, 5]), first, now=10, iterations=50)
    assert second.routes[0].starts == [10, 20, 50]
    minlat.write(second, tmp_path / "plan.json")
    assert minlat.replan(problem([0, 5]), tmp_path / "plan.json", now=10, iterations=50).routes[0].starts[-1] == 50


@pytest.mark.parametrize(
    ("cell", "kmh"),
    [("car", 30), ("Van", 30), ("Scooter", 30), ("Cargo bike", 12), ("cycling-regular", 12), ("On foot", 4)],
)
@pytest.mark.parametrize("others", [[], [{"id": "Other", "profile": "car"}]])
def test_on_straight_lines_each_profile_has_a_speed(cell, kmh, others):
    problem = minlat.read(JOBS, fleet=[{"id": "One", "profile": cell}, *others])
    assert minlat.evaluate(problem, [["A"]]).cost == pytest.approx(KM / kmh * 3600, rel=1e-4)
    assert f"{kmh} km/h" in " ".join(problem.notes)


def test_a_column_of_bikes_and_vans_is_asked_about():
    fleet = [{"Driver": "Luc", "Vehicle type": "Van"}, {"Driver": "Marco", "Vehicle type": "Bike"}]
    (question,) = questions_of(JOBS, fleet=fleet)
    problem = minlat.read(JOBS, **question.choices[0].added_to({"fleet": fleet}))
    assert problem.matrix("bike")[0, 1] == pytest.approx(2.5 * problem.matrix()[0, 1])


def test_one_set_of_times_for_unlike_vehicles_is_a_question():
    given = {"fleet": [Vehicle("Van"), Vehicle("Bike", profile="bike")], "matrix": [[0, 5], [5, 0]]}
    (question,) = questions_of(JOBS, **given)
    assert "go by 'car', 'bike', but there is one set of times" in question.evidence
    assert minlat.evaluate(minlat.read(JOBS, **question.choices[0].added_to(given)), [[], ["A"]]).cost == 5


def test_a_profile_without_times_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"vehicle 'B'.*no travel times for its profile 'bike'"):
        Problem.from_matrix([[0, 1], [1, 0]], fleet=[Vehicle("B", profile="bike")])
    with pytest.raises(InputError, match=r"the matrix for 'bike' has shape"):
        Problem.from_matrix([[0, 1], [1, 0]], profiles={"bike": [[0]]})
    with pytest.raises(InputError, match=r"entry 2.*'boat' is no way of travelling"):
        minlat.read(JOBS, fleet=[{"id": "A", "profile": "bike"}, {"id": "B", "profile": "boat"}])
    problem = minlat.read(JOBS, fleet=[Vehicle("Van"), Vehicle("Bike", profile="bike")])
    minlat.write(minlat.evaluate(problem, [[], ["A"]]), tmp_path / "plan.json")
    form = json.loads((tmp_path / "plan.json").read_text())["problem"]
    with pytest.raises(InputError, match='"profiles" has no travel times'):
        minlat.read(form | {"profiles": {}})
