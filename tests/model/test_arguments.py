import pickle

import pytest

import minlat
from minlat import Problem, Vehicle

LINE = [(0, 0), (10, 0), (20, 0), (30, 0)]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"windows": {2: (9, 8)}}, "stop 2: its window closes before it opens"),
        ({"windows": {2: ("9:00", "10:00")}}, "stop 2: .*For clock times, use minlat.read"),
        ({"windows": {7: (1, 2)}}, "7"),
        ({"windows": [None, (1, 2)]}, "an entry for each of the 4 stops"),
        ({"penalties": {1: -1}}, "stop 1: the penalty -1 is negative"),
        ({"skills": {1: "gas"}}, "there is no fleet"),
        ({"assigned": {1: "van"}}, "stop 1: .*there is no fleet"),
        ({"assigned": {1: "bus"}, "fleet": [Vehicle("van")]}, "stop 1: its vehicle 'bus' is not in the fleet"),
        ({"fleet": []}, "the fleet has no vehicle"),
        ({"fleet": "crews.csv"}, "a list of minlat.Vehicle"),
        ({"fleet": [Vehicle("van"), Vehicle("van")]}, "the name 'van' is used twice"),
        ({"fleet": [Vehicle("van", start=9)]}, "vehicle 'van': .*9"),
        ({"fleet": [Vehicle("van", from_=9, until=8)]}, "vehicle 'van': its shift ends before it starts"),
        ({"fleet": [Vehicle("van", until=50, break_=5, break_from=60)]}, "its break lies outside its shift"),
        ({"fleet": [Vehicle("van", break_=5)]}, "its break has no time by which it must start"),
        ({"fleet": [Vehicle(capacity={"kg": 5})], "demands": {"m3": 1}}, "a capacity for 'kg'"),
        ({"fleet": [Vehicle(capacity=5)], "demands": {"kg": 1, "m3": 1}}, "say which of them"),
        ({"driving_weight": -1}, "the driving weight -1 is negative"),
        ({"allow_late": "yes"}, "True or False"),
    ],
)
def test_a_rule_that_cannot_be_meant_is_refused_with_its_place(rules, message):
    with pytest.raises(minlat.InputError, match=message):
        Problem.from_coordinates(LINE, **rules)


def test_empty_rules_make_no_working_day():
    problem = Problem.from_coordinates(LINE, windows=[None] * 4, penalties={}, skills=[[]] * 4, allow_late=True)
    assert minlat.solve(problem).optimal


def test_a_count_gives_numbered_vehicles_that_all_answer_to_its_name():
    fleet = [Vehicle("bike"), Vehicle("van", count=2)]
    problem = Problem.from_coordinates(LINE, fleet=fleet, assigned={1: "van", 2: "van 2"})
    result = minlat.evaluate(problem, {"van 1": [1], "van 2": [2], "bike": [3]})
    assert [route.vehicle for route in result.routes] == ["bike", "van 1", "van 2"]
    with pytest.raises(minlat.InfeasibleError, match="only for 'van 2'"):
        minlat.evaluate(problem, {"van 1": [1, 2, 3]})


def test_a_day_and_its_answer_pickle():
    problem = Problem.from_coordinates(LINE, fleet=[Vehicle("van", until=25)], penalties={3: 9})
    result = minlat.evaluate(problem, [[1, 2]])
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result == minlat.evaluate(copy.problem, copy)
