from bench_samples import stored, write_cases

import minlat


def test_the_best_bound_of_any_run_meets_the_best_cost_of_any(runs, report, sheet):
    records = [
        *runs("exact", [104], lower_bound=80),
        *runs("exact", [103], seed=2, lower_bound=75),
        *runs("gils", [100]),
    ]
    records += runs("exact", [50, 50], instance="b", lower_bound=50, seconds=3.0) + runs("gils", [7], instance="c")
    assert "Proofs and bounds" in report(records).read_text()
    columns = ("Instance", "Cost", "Lower bound", "Bound gap %", "Proven", "Time to proof s")
    assert [[row[name] for name in columns] for row in sheet("bounds-own")] == [
        ["a", "100", "80", "25.0", "no", ""],
        ["b", "50", "50", "0.0", "yes", "3.0"],
    ]
    assert sheet("proofs-own") == [{"Set": "s", "Cases": "2", "Proven": "1", "Mean bound gap %": "12.5"}]


def test_a_bound_of_zero_leaves_no_mean(runs, report, sheet):
    report(runs("exact", [9], lower_bound=0) + runs("exact", [9], instance="b", lower_bound=9))
    assert sheet("proofs-own")[0]["Mean bound gap %"] == ""


def test_runs_with_no_bound_have_no_such_tables(runs, report):
    assert "Proofs and bounds" not in report(runs("gils", [100])).read_text()


def test_bench_stores_a_bound_only_where_there_is_one(tmp_path):
    minlat.bench(write_cases(tmp_path, 6), out=tmp_path / "runs", seeds=1, algorithms=["exact", "gils"])
    for run in stored(tmp_path / "runs"):
        assert run.get("lower_bound") == (run["cost"] if run["algorithm"] == "exact" else None)
