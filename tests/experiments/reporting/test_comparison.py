import pytest
from scipy import stats

from minlat import InputError

pytestmark = pytest.mark.filterwarnings("error")


def numbers(row, *headings):
    return [float(row[heading]) if row[heading] else None for heading in headings]


def test_the_papers_table(runs, report, sheet):
    report(
        runs("mdm", [100, 103, 106], seconds=1.5)
        + runs("gils", [104, 106, 111], seconds=2.0)[::-1]
        + runs("mdm", [210, 222, 231], instance="b", published_best=200, seconds=5.0)
        + runs("gils", [210, 219, 231], instance="b", published_best=200, seconds=4.0)
        + runs("mdm", [7, 7, 7], instance="c", published_best=None, seconds=1.0)
        + runs("gils", [7, 7, 7], instance="c", published_best=None, seconds=4.0)
    )
    a, b, c, average, better = sheet("table-own-s-mdm")
    measures = [f"{name} {measure}" for name in ("gils", "mdm") for measure in ("Best", "Mean", "Gap %", "Time s")]
    assert numbers(a, *measures, "Time gap %") == [104, 107, 7, 2, 100, 103, 3, 1.5, -25]
    p_a = stats.ttest_rel([104, 106, 111], [100, 103, 106], alternative="greater").pvalue
    p_b = stats.ttest_rel([210, 219, 231], [210, 222, 231], alternative="less").pvalue
    assert numbers(a, "p-value", "Holm") + numbers(b, "p-value", "Holm") == pytest.approx([p_a, 2 * p_a, p_b, p_b])
    assert [(row["Test"], row["Side"]) for row in (a, b, c)] == [("t", "mdm"), ("t", "gils"), ("", "")]
    assert numbers(c, "mdm Gap %", "p-value", "Holm") == [None] * 3
    assert numbers(average, "gils Gap %", "mdm Gap %", "Time gap %") == [8.5, 6.75, -25]
    assert numbers(better, *measures) == [0, 1, None, 1, 1, 1, None, 2]
    totals = [numbers(row, "Cases", "Runs", "Reached", "Best gap %", "Mean gap %") for row in sheet("summary-own")]
    assert totals == [[3, 9, 0, 4.5, 8.5], [3, 9, 1, 2.5, 6.75]]


@pytest.mark.parametrize(
    ("rival", "change", "p_values"),
    [
        ("mdm", {}, [0.036, 0.0625, 0.0625]),
        ("memetic", {}, [0.0625, None, 0.0625]),
        ("mdm", {"instance": "mine"}, [0.0625, None, 0.0625]),
        ("mdm", {"rule": "time"}, [0.0625, None, 0.0625]),
    ],
)
def test_only_the_papers_own_tables_keep_its_convention(runs, report, sheet, rival, change, p_values):
    case = {"set": "tsplib-large", "instance": "u159", "rule": "own"} | change
    page = report(runs("gils", [105] * 4 + [100] * 6, **case) + runs(rival, [100] * 10, **case))
    row = {"Exact p": ""} | sheet(f"table-{case['rule']}-tsplib-large-{rival}")[0]
    assert numbers(row, "p-value", "Exact p", "Holm") == pytest.approx(p_values, abs=5e-4)
    assert ("follows its convention" in page.read_text("utf-8")) == (p_values[1] is not None)


def test_the_baseline(runs, report, sheet):
    records = runs("x", [1], seconds=1.0) + runs("y", [1], seconds=4.0)
    report(records)
    assert sheet("table-own-s-y")[0]["Time gap %"] == "300.0"
    report(records, baseline="y")
    assert sheet("table-own-s-x")[0]["Time gap %"] == "-75.0"
    with pytest.raises(InputError, match=r"'gils' has no run here\. Choose one of 'x', 'y'"):
        report(records, baseline="gils")


def test_an_unfinished_folder_is_paired_by_seed(runs, report, sheet):
    page = report(
        runs("gils", [900, 900, 900, 110, 120, 900])
        + runs("mdm", [0, 0, 0, 101, 103])[3:]
        + runs("gils", [100] * 6, instance="b")
    )
    a, b, _, better = sheet("table-own-s-mdm")
    assert numbers(a, "Seeds", "gils Mean", "mdm Mean", "p-value") == [2, 115, 102, None]
    assert numbers(b, "gils Mean", "mdm Mean", "Time gap %") == [100, None, None]
    assert numbers(better, "gils Mean", "mdm Mean") == [0, 1]
    assert [(row["Instance"], row["Seeds"]) for row in sheet("missing-own")] == [("a", "1 to 3, 6"), ("b", "1 to 6")]
    assert "10 runs missing" in page.read_text("utf-8")


def test_equal_time_takes_the_slowest_algorithms_own_run(runs, report, sheet):
    report(
        runs("gils", [110], seconds=2.0)
        + runs("mdm", [190], seconds=1.0)
        + runs("mdm", [101], seconds=2.0, rule="equal-time", settings={"time_limit": 2.0})
        + runs("gils", [190], seed=2, seconds=1.0)
        + runs("mdm", [103], seed=2, seconds=4.0)
        + runs("gils", [120], seed=2, seconds=4.0, rule="equal-time", settings={"time_limit": 4.0})
        + runs("gils", [130], seed=3, seconds=2.0)
        + runs("mdm", [190], seed=3, seconds=1.0)
        + runs("mdm", [150], seed=3, seconds=1.5, rule="equal-time", settings={"time_limit": 1.5})
    )
    assert numbers(sheet("table-equal-time-s-mdm")[0], "gils Mean", "mdm Mean", "Time gap %") == [115, 102, 0]
    assert [(row["Algorithm"], row["Seeds"]) for row in sheet("missing-equal-time")] == [("mdm", "3")]
    assert numbers(sheet("table-own-s-mdm")[0], "mdm Mean") == [161]


def test_zeros_give_no_gap(runs, report, sheet):
    report([*runs("gils", [0], published_best=0, seconds=0), *runs("mine", [0], published_best=0)], most_figures=1)
    assert numbers(sheet("table-own-s-mine")[0], "Published", "mine Gap %", "Time gap %") == [0, None, None]


def test_one_algorithm_and_one_name_in_two_sets(runs, report, sheet):
    report(runs("mine", [101], set="") + runs("mine", [102], set="t", instance_hash="1"))
    assert [sheet(name)[0]["mine Gap %"] for name in ("table-own-mine", "table-own-t-mine")] == ["1.0", "2.0"]
    assert "p-value" not in sheet("table-own-mine")[0]


@pytest.mark.parametrize(("change", "cause"), [({}, "two runs"), ({"seed": 2, "instance_hash": "1"}, "different")])
def test_runs_that_cannot_be_told_apart_are_refused(runs, report, change, cause):
    with pytest.raises(InputError, match=cause):
        report(runs("gils", [1]) + runs("gils", [2], **change))
