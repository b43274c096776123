import json
from dataclasses import replace

import pytest
from naive import scattered

import minlat
from minlat.cli import summary
from minlat.model.answer import Progress, above_optimum
from minlat.progress import shown_progress


@pytest.mark.parametrize(
    ("cost", "bound", "percent"),
    [(1018, 1000, "1.8"), (10171, 10000, "1.8"), (1.5, 1.0, "50"), (10**9 + 1, 10**9, "0.01"), (1000, 3, "33234")],
)
def test_a_gap_is_rounded_up(cost, bound, percent):
    assert above_optimum(cost, bound) == f"at most {percent}% above the optimum"


def test_a_bound_of_zero_says_nothing():
    assert above_optimum(5, 0) == above_optimum(5, None) == above_optimum(None, 3) == ""


def test_everything_that_shows_an_answer_tells_its_gap(tmp_path):
    found = minlat.solve(scattered(20, 0), iterations=10)
    assert "--algorithm exact" in "".join(summary.lines(found))
    result, gap = replace(found, lower_bound=found.cost / 1.0175), "at most 1.8% above the optimum"
    minlat.write(result, tmp_path / "plan.html")
    minlat.write(result, tmp_path / "plan.json")
    assert gap in repr(result) and gap in (tmp_path / "plan.html").read_text()
    assert gap in (text := "".join(summary.lines(result))) and "--algorithm exact" not in text
    assert json.loads((tmp_path / "plan.json").read_text())["lower_bound"] == result.lower_bound
    assert minlat.read_answer(tmp_path / "plan.json", result.problem) == result


def test_so_does_the_progress(capsys):
    with shown_progress() as show:
        show(Progress(3.0, 0.5, 1018, 1000))
    assert "3 s, best cost 1018, at most 1.8% above the optimum" in capsys.readouterr().err
