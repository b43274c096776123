import math

import numpy as np
import pytest

from minlat.experiments.reporting import figures
from minlat.experiments.reporting.convergence import draw_gaps
from minlat.experiments.reporting.restarts import draw_restarts
from minlat.experiments.reporting.study import cases_of
from minlat.experiments.reporting.targets import draw_targets
from minlat.model.answer import Improvement, Restart

pytestmark = pytest.mark.filterwarnings("error")


def test_a_miss_counts_as_a_miss(runs, report, sheet):
    trace = [Improvement(0.5, 200), Improvement(2.0, 105), Improvement(2.5, 100)]
    records = (
        runs("gils", [100], target=105, seconds=3.0, trace=trace)
        + runs("gils", [105], target=105, seconds=4.0, seed=2)
        + runs("gils", [101], target=105, seconds=6.0, seed=3)
        + runs("gils", [106], target=105, seconds=9.0, seed=4)
        + runs("mine", [106, 100], target=105)
        + runs("never", [106], target=105)
    )
    gils, _, never = draw_targets(cases_of(records)[0], ["gils", "mine", "never"]).axes[0].lines
    assert gils.get_xydata().tolist() == [[0, 0], [2, 0.25], [4, 0.5], [6, 0.75], [9, 0.75]]
    assert never.get_xydata().tolist() == [[0, 0], [1, 0]]
    report(records)
    found = [(row["Runs"], row["Hits"], row["Median s"]) for row in sheet("targets-own")]
    assert found == [("4", "3", "5.0"), ("2", "1", ""), ("1", "0", "")]


def test_restarts_of_one_case_and_one_seed(runs, report, sheet, tmp_path):
    restarts = [Restart(math.inf, 120, 0), Restart(300, 110, 0), Restart(130, 104, 2), Restart(110, 100, 3)]
    records = runs("mdm", [100], restarts=restarts)
    panels = [list(ax.lines[0].get_ydata()) for ax in draw_restarts(cases_of(records)[0], ["mdm"], 1).axes]
    assert panels == [[math.inf, 300, 130, 110], [120, 110, 104, 100], [0, 0, 2, 3]]
    report(records, most_figures=1)
    assert (tmp_path / "report/restarts-own-s-a.png").read_bytes().startswith(b"\x89PNG")
    assert list(sheet("patterns-own")[0].values())[4:] == ["2.5", "2", "300.0", "115.0", "2", "120.0", "102.0"]


@pytest.mark.parametrize("published", [100, None, 0])
def test_the_gap_is_the_mean_over_seeds_at_each_time(runs, published):
    records = (
        runs("gils", [100], published_best=published, seconds=4.0, trace=[Improvement(1, 140), Improvement(3, 100)])
        + runs("gils", [120], published_best=published, seconds=8.0, trace=[Improvement(2, 120)], seed=2)
        + runs("mine", [105, 107], published_best=published, seconds=5.0)
    )
    gils, mine = draw_gaps(cases_of(records)[0], ["gils", "mine"]).axes[0].lines
    times, gaps = gils.get_data()
    assert (times[0], times[-1]) == (2, 8)
    assert np.array_equal(gaps, np.where(times < 3, 30, 10))
    assert mine.get_xydata().tolist() == [[5, 6]]


def test_the_largest_of_each_set_are_drawn(runs, monkeypatch):
    monkeypatch.setattr(figures, "MOST_FIGURES", 3)
    sizes = {"s": [5, 6], "t": [70, 90, 80]}
    records = [runs("gils", [1], set=name, instance=str(n), customers=n)[0] for name in sizes for n in sizes[name]]
    chosen, note = figures.largest(cases_of(records))
    assert [case.facts.customers for case in chosen] == [90, 80, 6]
    assert "Of 5 cases, 3 are drawn" in note
