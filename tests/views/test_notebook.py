from importlib.metadata import version
from typing import get_args, get_type_hints

import naive
import pandas as pd
import pytest

import minlat
from minlat.model.problem import with_details


@pytest.fixture
def result():
    table = {"name": ["Depot", "<b>Mill</b>", "Farm"], "x": [0, 3, 1], "y": 0, "<i>Skills": ["", "gas", ""]}
    problem = minlat.read(pd.DataFrame(table), answers={"no-fleet": "yes"})
    return minlat.solve(with_details(problem, warnings=("<i>Skills is odd",)))


def test_a_frame_has_a_row_for_each_visit_with_the_users_columns(result):
    frame = result.to_frame()
    assert frame[["order", "stop", "arrival", "x"]].values.tolist() == [[1, "Farm", 1, 1], [2, "<b>Mill</b>", 3, 3]]


def test_the_repr_is_one_short_line(result):
    assert repr(result) == "<Result: cost 4, 2 customers, 1 route, proven optimal, 1 warning>"


def test_the_html_has_the_account_and_keeps_text_as_text(result):
    html = result._repr_html_()
    assert "&lt;b&gt;Mill" in html and "Skills is odd" in html and "The depot is" in html
    assert "<b>Mill" not in html and "<i>" not in html
    assert "80 more stops" in minlat.evaluate(naive.scattered(100, 0), [range(1, 101)])._repr_html_()


def test_progress_can_simply_be_switched_on(capsys):
    for shown in (True, False):
        minlat.solve(naive.scattered(30, 0), iterations=50, progress=shown)
        assert ("\rSolving" in capsys.readouterr().err) == shown


def test_the_version_and_the_types_of_options():
    assert minlat.__version__ == version("minlat")
    assert get_args(get_type_hints(minlat.solve)["algorithm"])[:2] == ("auto", "memetic")
