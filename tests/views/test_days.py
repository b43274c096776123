import re

import numpy as np
import pytest
from answer_samples import quietly, working_day
from matplotlib.figure import Figure

from minlat import Problem, Vehicle, plot_route, plot_served, write
from minlat.cli import summary
from minlat.views.comparison import compare
from minlat.views.duties import duties_of
from minlat.views.itineraries import Itineraries
from minlat.views.page import as_html
from minlat.views.timeline import Timeline


def rows(html):
    """The text of each row of every table."""
    cells = (re.findall(r"<t[dh]\b[^>]*>(.*?)</t[dh]>", row, re.DOTALL) for row in html.split("<tr")[1:])
    return [[" ".join(re.sub("<[^>]*>", " ", cell).split()) for cell in row] for row in cells]


def test_the_summary():
    assert summary.lines(working_day())[:11] == [
        "Problem  5 customers, path objective, from 08:00",
        "Cost     2450 weighted seconds",
        "Wait     mean 0:13:20, longest 0:40:00",
        "Driving  0:40:00",
        "Late     1 stop, by 10 min 00 s in all",
        "Fleet    2 of 3 vehicles used; not used: Spare",
        "Route    Ann: 2 stops, load 7 of 10 kg, 2 of 2 pallets, done at 10:10; waits 30 min 00 s for windows",
        "         Home > A at 08:30 > (break) at 09:00 > B at 09:40 > Home",
        "Route    Bob: 1 stop, load 5 of 6 kg, 0 pallets, done at 09:00",
        "         Yard > C at 08:40, 10 min 00 s late",
        "Left out 1 required stop and 1 optional stop",
    ]


def test_the_page():
    html = as_html(working_day()).decode()
    found = [row[:4] for row in rows(html)]
    start = found.index(["Start", "08:00", "Home", ""])
    assert found[start + 1 : start + 5] == [
        ["1", "08:30 to 08:50", "A", "08:30 to 09:00 Arrive 08:10 and wait"],
        ["", "09:00 to 09:30", "Break", "At B"],
        ["2", "09:40 to 10:00", "B", "09:40 to 10:30 Arrive 09:00 and wait"],
        ["End", "10:10", "Home", ""],
    ]
    assert ["D", "no vehicle has the skill &#39;gas&#39;", ""] in found
    assert ["Stops left out", "2", "1"] in found
    assert all(text in html for text in ("is 10 min late", "<bdi>Spare</bdi>", "plus 50 in penalties"))
    assert "Order in the file" not in html and 'class="warning"' not in html


@pytest.mark.parametrize(
    ("window", "end", "steps"),
    [
        ((5, 6), None, [(None, 5, 0), (1, 13, 0), (2, 23, 0)]),  # it splits the first drive
        ((25, 26), 0, [(1, 10, 0), (2, 20, 0), (None, 25, 0)]),  # and the last
    ],
)
def test_a_break_has_its_place(window, end, steps):
    fleet = [Vehicle(end=end, break_=3, break_from=window[0], break_to=window[1])]
    (duty,) = duties_of(quietly(Problem.from_matrix(np.full((3, 3), 10), fleet=fleet), [[1, 2]]))
    assert [(order, step.start, early) for order, step, early in duty.listed()][1 : len(steps) + 1] == steps


def test_the_timeline_has_a_bar_for_each_part_of_the_day():
    lists = Itineraries(working_day())
    timeline = Timeline(lists, lists.used, 0)
    minutes = [(bar.kind, round(1.3 * bar.left), round(1.3 * bar.width)) for bar in timeline.bars(lists.used[0])]
    drives = [("drive", 0, 10), ("drive", 50, 10), ("drive", 120, 10)]
    assert minutes == [("wait", 0, 130), *drives, ("work", 30, 20), ("pause", 60, 30), ("work", 100, 20)]
    assert [words for _, words in timeline.ticks()] == ["08:00", "08:30", "09:00", "09:30", "10:00"]


def test_waits_run_from_the_opening_and_the_curve_counts_every_customer():
    assert compare(working_day())[0].figures[1:4:2] == (800, 2400)
    ax = plot_served(working_day(), Figure().add_subplot())
    assert ax.lines[0].get_xydata()[1:4].tolist() == [[30, 20], [40, 40], [100, 60]]
    assert [label.get_text() for label in ax.get_xticklabels()][:2] == ["08:00", "08:15"]


def test_the_map_names_vehicles_and_crosses_out_stops():
    ax = plot_route(working_day(), Figure().add_subplot())
    assert ax.get_legend().texts[1].get_text() == "Bob: 1 stop, load 5 of 6 kg, 0 pallets, done at 09:00"
    assert [len(line.get_xdata()) for line in ax.lines if line.get_marker() == "X"] == [2]


def test_a_notebook():
    result = working_day()
    assert repr(result) == "<Result: cost 2450, 3 customers, 2 left out, 2 routes>"
    assert ["Ann", "", "Break", "", "09:00", "", "until 09:30"] in rows(result._repr_html_())
    pytest.importorskip("pandas")
    assert result.to_frame()["order"].dropna().astype(str).tolist() == ["1", "2", "1"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "result",
    [
        working_day({}),
        working_day({"Ann": ["A"]}, in_seconds=False, day_start=None),
        working_day(names=("<img src=x>", r"$\frac{$", "</td><img src=y>")),
    ],
)
def test_odd_days_reach_every_view(tmp_path, result):
    for extension in ("html", "svg", "geojson", "gpx", "xlsx"):
        write(result, tmp_path / f"plan.{extension}")
    assert summary.lines(result)
    assert "<img" not in (tmp_path / "plan.html").read_text(encoding="utf-8") + result._repr_html_()
