import pytest
from stop_samples import assert_warns_once, town

from minlat import InputError

NAMES = "Depot A B C"


@pytest.mark.parametrize(
    ("cells", "weights"),
    [
        (["High", "medium", "LOW"], [4, 2, 1]),
        (["P1", "p2", "P4"], [8, 4, 1]),
        (["P1 - Critical", "2 - High", "Low priority"], [8, 4, 1]),
        (["dringend", "Élevée", "baja"], [8, 4, 1]),
        (["yes", "", "no"], [4, 2, 2]),
        (["A", "c", "B"], [8, 2, 4]),
        (["Priority", "Not urgent", "Not specified"], [4, 1, 2]),
    ],
)
def test_words_and_codes_become_stated_weights(reading, cells, weights):
    problem = reading(town(NAMES, priority=["n/a", *cells]))
    assert problem.weights[1:].tolist() == weights and problem.warnings == []
    assert f"{cells[0]} = {weights[0]}" in " ".join(problem.notes)


def test_numbers_are_weights_or_ranks(reading):
    text = town(NAMES, priority=[0, 1, 4, ""])
    assert reading(text, priority="weight").weights[1:].tolist() == [1, 4, 1]
    ranked = reading(text, priority="rank")
    assert ranked.weights[1:].tolist() == [4, 1, 1] and "1 = 4, 4 = 1" in " ".join(ranked.notes)


@pytest.mark.parametrize(
    "heading", ["Priority (1 = highest)", "priority_rank", "Priority (3=low)", "Ordre de priorité"]
)
def test_a_heading_may_say_that_it_ranks(reading, heading):
    assert reading(town(**{heading: ["", 1, 3]})).weights[1:].tolist() == [3, 1]


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        (["", 1, "soon"], {"priority": "weight"}, "line 4: .*not a number"),
        (["", 1, -2], {"priority": "rank"}, "line 4: .*is negative"),
    ],
)
def test_refusals(reading, cells, options, message):
    with pytest.raises(InputError, match=message):
        reading(town(priority=cells), **options)


def test_a_rank_of_zero_is_doubted_unless_the_heading_explains_it(reading):
    assert_warns_once(reading(town(priority=["", 0, 1]), priority="rank"), "more urgent than 1")
    problem = reading(town(**{"Priority (0=highest)": ["", 0, 1]}))
    assert problem.weights[1:].tolist() == [2, 1] and problem.warnings == []


def test_ranks_need_a_column(reading):
    with pytest.raises(InputError, match="priority option does not apply"):
        reading(town(), priority="rank")


@pytest.mark.parametrize(
    "columns",
    [{"Weight (kg)": [0, 30, 2]}, {"weight": [0, 30, 2], "priority": [0, 1, 1]}, {"weight": ["", "30 kg", "2kg"]}],
)
def test_a_weight_that_the_sheet_shows_to_be_a_load(reading, columns):
    problem = reading(town(**columns), capacity=40)
    assert (problem.demands.tolist(), problem.weights[1:].tolist(), problem.warnings) == ([0, 30, 2], [1, 1], [])


@pytest.mark.parametrize(
    ("heading", "cells", "is_asked"),
    [
        *(("Priority", cells, True) for cells in ([1, 2, 3], [3, 1, 1], [0, 1, 1], [5, 3, 4], [10, 20, 30])),
        *(("Priority", cells, False) for cells in ([1, 2, 5], [2, 2, 2], [1, 2.5, 3])),
        ("Priority (3 = highest)", [1, 2, 3], False),
        ("Priority weight", [1, 2, 3], False),
        ("Weight", [12, 3, 5], True),
    ],
)
def test_numbers_whose_sense_is_not_shown_are_asked_about_beside_latitudes(reading, heading, cells, is_asked):
    problem = reading(text := town(NAMES, **{heading: ["", *cells]}))
    assert len(problem.warnings) == is_asked and problem.weights[1:].tolist() == cells
    assert reading(text.replace("lat,lon", "x,y"), columns={"x": "x", "y": "y"}).warnings == []


def test_a_weight_beside_a_demand_is_a_priority(reading):
    assert reading(town(weight=[0, 3, 2], demand=[0, 1, 1]), capacity=9).warnings == []


def test_two_loads_under_one_capacity_are_asked_about(reading):
    text = town(**{"parcels": [0, 1, 1], "Weight (kg)": [0, 30, 2]})
    assert_warns_once(reading(text, capacity=9), r"'parcels', 'Weight \(kg\)' could each be the demand")
