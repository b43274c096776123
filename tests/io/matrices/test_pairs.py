import json
import math

import pandas as pd
import pytest
from stop_samples import as_text, as_workbook, assert_warns_once, times_of, town

from minlat import InputError, read

LEGS = [["Depot", "A", 2], ["Depot", "B", 3.5], ["A", "Depot", 4], ["A", "B", 5], ["B", "A", 6], ["B", "Depot", 7]]
TIMES = [[0, 2, 3.5], [4, 0, 5], [7, 6, 0]]


@pytest.mark.parametrize(
    ("headings", "factor"),
    [
        ("origin destination minutes", 60),
        ("from to time", 1),
        ("origin_id destination_id total_cost", 1),
        ("fromStop toStop travelTimeSeconds", 1),
        ("Von Nach Fahrzeit_(Min.)", 60),
    ],
)
@pytest.mark.parametrize("save", [as_text, lambda rows: as_workbook(legs=[["Monday"], *rows])])
def test_a_list_is_a_matrix_alone_and_with_a_table(reading, headings, factor, save):
    content = save([headings.split(), *LEGS])
    expected = [[time * factor for time in row] for row in TIMES]
    for problem in (reading(content), reading(town(), matrix=content)):
        assert (problem.ids, times_of(problem), problem.warnings) == (("Depot", "A", "B"), expected, [])


def test_records_and_frames_and_a_time_beside_a_distance(reading):
    frame = pd.DataFrame([[*leg[:2], 999, leg[2]] for leg in LEGS], columns=["from", "to", "km", "seconds"])
    records = json.dumps(frame.to_dict("records"))
    for problem in (read(frame), reading(records), reading(town(), matrix=frame), reading(town(), matrix=records)):
        assert times_of(problem) == TIMES


def test_each_pair_once_holds_both_ways_and_any_other_gap_is_no_way(reading):
    half = reading(as_text([["from", "to", "time"], LEGS[0], LEGS[1], LEGS[3]]))
    assert times_of(half) == [[0, 2, 3.5], [2, 0, 5], [3.5, 5, 0]] and half.warnings == []
    gap = reading(as_text([["from", "to", "time"], *LEGS[:3], ["A", "B", ""], *LEGS[4:]]))
    assert times_of(gap)[1][2] == math.inf
    assert_warns_once(gap, "from stop 'A' to stop 'B'")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["A", "B", 9], "line 5: a later row gives another time from stop 'A' to stop 'B'"),
        (["", "B", 9], "line 8: the origin is empty"),
        (["B", "C", "far"], "line 8: the time 'far' is not a number"),
        (["B", "C", -1], "line 8: the time '-1' is negative"),
    ],
)
def test_refusals(reading, row, message):
    with pytest.raises(InputError, match=message):
        reading(as_text([["from", "to", "time"], *LEGS, row]))


def test_a_label_in_another_case_is_the_same_stop(reading):
    assert times_of(reading(as_text([["from", "to", "time"], ["DEPOT", "A", 2], *LEGS[1:]]))) == TIMES


def test_a_title_that_has_some_of_the_headings_is_still_a_title(reading):
    assert (
        times_of(reading(as_text([["origin", "destination", ""], ["origin", "destination", "time"], *LEGS]))) == TIMES
    )


@pytest.mark.parametrize("top", ["Duration", "Company,Customer,Location", "Start,End,Time"])
def test_a_matrix_whose_words_might_be_headings_is_still_a_matrix(reading, top):
    assert times_of(reading(f"{top}\n{as_text(TIMES)}")) == TIMES


def test_jobs_with_an_origin_and_a_destination_are_still_stops(reading):
    assert reading(town(origin="XXX", destination="PQR", **{"Duration (min)": [0, 5, 9]})).service[1] == 300
