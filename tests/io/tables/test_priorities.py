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


def test_numbers_are_weights_and_the_account_offers_ranks(reading):
    text = town(NAMES, priority=[0, 1, 4, ""])
    assert reading(text).weights[1:].tolist() == [1, 4, 1]
    assert 'give priority="rank"' in " ".join(reading(text).notes)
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
        (["", "High", 3], {}, "line 4: .*not a word like the others"),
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


def test_a_weight_that_may_be_a_load_stays_a_priority_with_a_warning(reading):
    text = town(weight=[0, 30, 2], parcels=[0, 1, 1])
    assert_warns_once(problem := reading(text, capacity=9), 'read as a priority.*{"demand": "weight"}')
    assert (problem.weights.tolist(), problem.demands.tolist()) == ([0, 30, 2], [0, 1, 1])
    assert_warns_once(reading(town(weight=[0, 180, 0.4])), "read as a priority")
    assert reading(text, capacity=9, columns={"weight": "weight"}).warnings == []
    assert reading(town(weight=[0, 3, 2], demand=[0, 1, 1]), capacity=9).warnings == []


def test_a_second_load_is_warned_of_under_a_capacity(reading):
    text = town(**{"parcels": [0, 1, 1], "Weight (kg)": [0, 30, 2]})
    assert_warns_once(reading(text, capacity=9), r"limits 'parcels', and not 'Weight \(kg\)'")
