"""pandas objects are matched by their labels."""

import numpy as np
import pandas as pd
import pytest

from minlat import InputError, MinlatWarning, Problem

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ["Yard", "Mill", "Farm"]
TIMES = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
FRAME = pd.DataFrame(TIMES, index=NAMES, columns=NAMES)
WEIGHTS = pd.Series({"Farm": 9, "Yard": 0, "Mill": 2})


def test_columns_follow_the_rows_and_both_follow_the_ids():
    for frame in (FRAME[sorted(NAMES)], pd.DataFrame(TIMES)[[2, 0, 1]], FRAME.reset_index(drop=True)):
        problem = Problem.from_matrix(frame)
        assert (problem.matrix().tolist(), problem.ids) == (TIMES, (0, 1, 2))
    assert Problem.from_matrix(FRAME.sort_index(), ids=NAMES).matrix().tolist() == TIMES
    assert Problem.from_matrix(FRAME, ids="abc").matrix().tolist() == TIMES


@pytest.mark.parametrize("name", ["weights", "service", "demands"])
def test_a_series_follows_the_frame_or_the_ids(name):
    points = pd.DataFrame({"x": [0, 1, 2], "y": 0}, index=NAMES)
    for problem in (
        Problem.from_matrix(FRAME, **{name: WEIGHTS}),
        Problem.from_matrix(TIMES, ids=NAMES, **{name: WEIGHTS}),
        Problem.from_matrix(FRAME.reset_index(drop=True), **{name: WEIGHTS}),
        Problem.from_coordinates(points, **{name: WEIGHTS}),
        Problem.from_coordinates(points.sort_index(), ids=pd.Series(NAMES), **{name: WEIGHTS}),
    ):
        assert getattr(problem, name).tolist() == [0, 2, 9]


def test_the_columns_of_one_sorted_table_stay_together():
    table = pd.DataFrame({"name": NAMES, "x": [0, 1, 2], "y": 0, "w": [0, 2, 9]})
    turned = table.sort_values("name")
    for points, ids in ((turned[["x", "y"]], turned["name"].tolist()), (turned[["x", "y"]].to_numpy(), turned["name"])):
        problem = Problem.from_coordinates(points, ids=ids, weights=turned["w"])
        assert dict(zip(problem.ids, problem.weights.tolist(), strict=True)) == WEIGHTS.to_dict()
    assert Problem.from_coordinates(turned[["x", "y"]], weights=table["w"].iloc[::-1]).weights.tolist() == [9, 2, 0]


def test_a_shuffled_numbering_with_nothing_to_compare_is_refused():
    with pytest.raises(InputError, match="in two ways"):
        Problem.from_matrix(TIMES, weights=pd.Series([9, 0, 2], index=[2, 0, 1]))


def test_labels_with_nothing_to_align_to_are_doubted():
    with pytest.warns(MinlatWarning, match="the stops have none"):
        Problem.from_matrix(TIMES, weights=WEIGHTS)
    with pytest.raises(InputError, match="great_circle"):
        Problem.from_coordinates(pd.DataFrame({"lat": [48.1, 48.2], "lon": 11.5}))
    with pytest.raises(InputError, match="columns are in another order"):
        Problem.from_matrix(FRAME[sorted(NAMES)].reset_index(drop=True))


def test_latitude_is_found_by_its_label():
    frame = pd.DataFrame({"lon": [11.5, 11.6], "lat": [48.1, 48.1]})
    by_label, by_place = (
        Problem.from_coordinates(each, metric="great_circle") for each in (frame, frame.values[:, ::-1])
    )
    np.testing.assert_array_equal(by_label.matrix(), by_place.matrix())


@pytest.mark.parametrize(
    ("matrix", "options"),
    [
        (FRAME.rename(columns={"Mill": "Inn"}), {}),
        (FRAME, {"ids": ["Yard", "Farm", "Inn"]}),
        (FRAME, {"weights": WEIGHTS.rename({"Mill": "Inn"})}),
        (TIMES, {"ids": list("abc"), "weights": WEIGHTS}),
    ],
)
def test_labels_that_do_not_align_are_refused(matrix, options):
    with pytest.raises(InputError, match=r"is missing.*to_numpy"):
        Problem.from_matrix(matrix, **options)
