import json
import math
import platform
import re
import time
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest
from bench_samples import answers, circuit_cost, points_of, stored, write_instance

import minlat
from minlat import InputError, MinlatError, MinlatWarning
from minlat.experiments.records import as_line, read_records
from minlat.model.answer import Restart


def in_order(problem, **_):
    return [problem.ids[1:]]


MINE = {"mine": in_order}


def test_each_run_is_that_of_solve_and_is_stored(bench, out, tmp_path):
    runs = bench(algorithms=["gils", "mdm"], iterations=2)
    assert runs == stored(out)
    assert len({(run["instance"], run["algorithm"], run["seed"]) for run in runs}) == len(runs) == 8
    for run in runs:
        problem = minlat.read(tmp_path / run["file"])
        alone = minlat.solve(problem, algorithm=run["algorithm"], seed=run["seed"], iterations=2)
        assert run["routes"] == [{"stops": alone.routes[0].stops}]
        assert [Restart(**restart) for restart in run["restarts"]] == alone.restarts
        assert run["cost"] == circuit_cost(points_of("ab".index(run["instance"])), alone.routes[0].stops)
        assert run["settings"] == {"rule": "own", "time_limit": None, "iterations": 2, "target": None}


def test_a_run_records_where_and_when_it_was_made_and_the_report_shows_it(bench, out):
    began = datetime.now(UTC).replace(microsecond=0)
    run, *_ = bench(functions=MINE)
    assert began <= datetime.fromisoformat(run["date"]) <= datetime.now(UTC)
    assert (run["versions"]["python"], run["versions"]["numpy"]) == (platform.python_version(), np.__version__)
    page = minlat.write_report(out).read_text(encoding="utf-8")
    assert run["processor"] and all(fact in page for fact in (run["processor"], run["date"][:10], np.__version__))


def test_runs_that_were_stored_without_their_machine_are_given_back_as_they_are(bench, out):
    older = [{key: run[key] for key in run.keys() - {"date", "processor", "versions"}} for run in bench(functions=MINE)]
    (out / "runs.jsonl").write_text("".join(f"{json.dumps(run)}\n" for run in older))
    assert bench(functions=MINE, seeds=3)[:4] == older
    assert "The processor of 4 runs is not known" in minlat.write_report(out).read_text(encoding="utf-8")


def test_a_folder_is_extended_and_no_run_is_repeated(bench, tmp_path):
    first = bench(algorithms=["gils"], instances=["a"], seeds=1)
    both = bench(algorithms=["gils"], functions=MINE)
    assert both[:1] == first
    assert answers(both) == answers(bench(algorithms=["gils"], functions=MINE, out=tmp_path / "unbroken"))


@pytest.mark.parametrize(("cut", "kept"), [(1, 4), (2, 3), (200, 3)])
def test_a_torn_line_is_made_again_and_a_whole_one_kept(bench, out, cut, kept):
    before, file = bench(functions=MINE), out / "runs.jsonl"
    file.write_bytes(file.read_bytes()[:-cut])
    assert len(read_records(out)) == kept
    bench(functions=MINE, seeds=3)
    after = stored(out)
    assert (after[:kept], len(after)) == (before[:kept], 6)
    assert answers(run for run in after if run["seed"] < 3) == answers(before)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda line: line[:50], "line 2: this run is damaged: it is not valid JSON"),
        (lambda line: line.replace('"seed":2', '"seed":"2"'), 'line 2: .* "seed" is not valid'),
        (lambda line: line.replace('"python":', '"python":3,"x":'), 'line 2: .* "versions" is not valid'),
        (lambda line: line.replace('"routes"', '"tours"'), 'line 2: .* "routes" is missing'),
        (lambda line: line.replace('"format":1', '"format":2'), "line 2: this run is in format 2"),
    ],
)
def test_a_damaged_or_newer_line_is_refused(bench, out, change, message):
    bench(functions=MINE)
    lines = (out / "runs.jsonl").read_text().splitlines()
    (out / "runs.jsonl").write_text("\n".join([lines[0], change(lines[1]), *lines[2:]]))
    with pytest.raises(InputError, match=message):
        bench(functions=MINE)


def test_unknown_fields_and_infinite_restarts_are_read(bench, out):
    bench(functions=MINE)
    record = replace(read_records(out)[0], restarts=[Restart(math.inf, 5, 0)])
    line = json.loads(as_line(record), parse_constant=pytest.fail)
    (out / "runs.jsonl").write_text(json.dumps({**line, "memory": 3}))
    assert read_records(out) == [record]


@pytest.mark.parametrize("change", [{"time_limit": 6}, {"time_limit": None}, {"time_limit": 5, "iterations": 3}])
def test_changed_settings_are_refused(bench, out, change):
    before = bench(functions=MINE, time_limit=5, instances="a")
    with pytest.raises(InputError, match="were made with time_limit=5, and this bench has"):
        bench(functions=MINE, instances="b", **change)
    assert stored(out) == before


def test_a_changed_instance_is_refused_before_anything_runs(bench, out, tmp_path):
    before = bench(functions=MINE, instances="b")
    write_instance(tmp_path / "b.tsp", points_of(5))
    with pytest.raises(InputError, match="b is not the problem of its stored runs"):
        bench(functions=MINE)
    assert stored(out) == before


def test_another_version_or_published_cost_is_warned_of(bench, out, tmp_path):
    runs = bench(functions=MINE)
    (out / "runs.jsonl").write_text("".join(json.dumps({**run, "version": "0.0.1"}) + "\n" for run in runs))
    (tmp_path / "cases.csv").write_text("file,published_best\na.tsp,5\n")
    with pytest.warns(MinlatWarning) as caught:
        bench(functions=MINE)
    assert re.search(r"published_best of a has changed.*by minlat 0\.0\.1", str([w.message for w in caught]))


def test_runs_to_a_target_stop_there_or_miss(bench, tmp_path):
    (tmp_path / "cases.csv").write_text("file,published_best,target\na.tsp,1,10000000\nb.tsp,1,\n")
    hit, miss = bench(algorithms=["gils"], seeds=1, to_target=True, time_limit=0.05)
    assert (hit["rule"], hit["target"], len(hit["trace"])) == ("target", 10_000_000, 1)
    assert miss["cost"] > miss["target"] == 1
    assert miss["seconds"] >= 0.05
    (tmp_path / "cases.csv").write_text("file,target\na.tsp,7\n")
    with pytest.raises(InputError, match="had the target 10000000, and now it is 7"):
        bench(algorithms=["gils"], to_target=True, time_limit=0.05)


def test_equal_time_gives_the_others_the_time_of_the_slowest(bench, out):
    def check(runs, algorithms):
        for seed in (1, 2):
            own = {run["algorithm"]: run["seconds"] for run in runs if (run["seed"], run["rule"]) == (seed, "own")}
            again = [run for run in runs if (run["seed"], run["rule"]) == (seed, "equal-time")]
            assert sorted(run["algorithm"] for run in again) == sorted(set(algorithms) - {max(own, key=own.get)})
            assert {run["settings"]["time_limit"] for run in again} == {max(own.values())}

    options = {"algorithms": ["gils"], "instances": "a", "equal_time": True}
    runs = bench(functions=MINE, **options)
    check(runs, ["gils", "mine"])
    assert bench(functions=MINE, **options) == runs

    def slower(problem, time_limit):
        time.sleep(2 * max(run["seconds"] for run in runs))
        return in_order(problem)

    check(bench(functions={**MINE, "slower": slower}, **options), ["gils", "mine", "slower"])
    assert len(read_records(out)) == 10


def test_failures_do_not_stop_the_rest_and_are_tried_again(bench, out, tmp_path, caplog):
    (tmp_path / "cases.csv").write_text("file\nlater.tsp\na.tsp\n")
    wrong = {"raises": lambda problem: 1 / 0, "exits": lambda problem: exit(), "short": lambda problem: [[2]]}
    with pytest.raises(MinlatError, match="4 failures"):
        bench(functions={**wrong, **MINE})
    for cause in ("there is no file later.tsp", "ZeroDivisionError", "SystemExit", "not valid: the plan misses"):
        assert cause in caplog.text
    assert [(run["instance"], run["algorithm"]) for run in stored(out)] == [("a", "mine")] * 2
    write_instance(tmp_path / "later.tsp", points_of(3))
    assert len(bench(functions=MINE)) == 4


def test_a_function_gets_the_keywords_that_it_names_and_is_scored_by_us(bench):
    calls = []

    def mine(problem, time_limit, seed, iterations=9):
        calls.append((seed, time_limit, iterations))
        return replace(minlat.evaluate(problem, in_order(problem)), cost=0)

    runs = bench(functions={"mine": mine}, instances="a")
    assert calls == [(1, None, 9), (2, None, 9)]
    assert runs[0]["cost"] == circuit_cost(points_of(0), range(2, 14))


def test_a_generator_is_timed_while_it_works(bench):
    def lazy(problem):
        time.sleep(0.01)
        yield problem.ids[1:]

    assert min(run["seconds"] for run in bench(functions={"lazy": lazy})) >= 0.009


def test_a_limit_that_a_function_cannot_hear_is_warned_of(bench):
    with pytest.warns(MinlatWarning, match="'deaf' takes no time_limit"):
        bench(functions={"deaf": lambda problem: in_order(problem)}, time_limit=9)


def test_a_search_that_ctrl_c_ends_is_not_stored(bench, out):
    def interrupted(problem, seed):
        if seed == 2:
            raise minlat.Interrupted(minlat.evaluate(problem, in_order(problem)))
        return in_order(problem)

    with pytest.raises(KeyboardInterrupt):
        bench(functions={"mine": interrupted})
    assert [run["seed"] for run in stored(out)] == [1]
    assert len(bench(functions=MINE)) == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithms": []}, "no algorithm is named"),
        ({"algorithms": ["gls"]}, "'gls' is unknown"),
        ({"algorithms": [in_order]}, "functions="),
        ({"algorithms": ["exact"], "iterations": 3}, "do not apply to exact"),
        ({"functions": {"mdm": in_order}}, "one of minlat's algorithms"),
        ({"functions": {"mine": lambda problem, rng: []}}, "cannot be called .*'rng'"),
        ({"functions": {"mine": lambda problem, held=(n for n in ()): []}, "workers": 1}, "cannot be sent"),
        ({"seeds": 0}, "seeds must be"),
        ({"workers": 0}, "workers must be"),
        ({"workers": 2, "scheduler": "tcp://127.0.0.1:1"}, "Give one of the two"),
        ({"sets": "x"}, "no set matches"),
        ({"instances": ","}, "instances must be a list"),
        ({"to_target": True}, "line 2: a has no cost to run to"),
        ({"equal_time": True}, "at least two"),
        ({"equal_time": True, "time_limit": 1}, "Leave out time_limit="),
        ({"data": "no such folder"}, "none of the files"),
    ],
)
def test_wrong_options_are_refused_and_leave_no_folder(bench, out, options, message):
    with pytest.raises(InputError, match=message):
        bench(**{"algorithms": ["gils"], **options})
    assert not out.exists()


@pytest.mark.usefixtures("bench")
def test_the_manuals_example_runs_and_is_reported(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs/experiments.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names := {})
    assert len(names["runs"]) == 12
    assert "nearest" in minlat.write_report("runs").read_text(encoding="utf-8")


def test_a_working_days_run_keeps_its_vehicles_and_fails_if_it_leaves_a_stop_out(tmp_path, out):
    heading = "CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME"
    rows = "0 0 0 0 0 900 0\n1 3 4 1 0 5 9\n2 6 8 1 0 10 9\n"
    (tmp_path / "day.txt").write_text(f"DAY\nVEHICLE\nNUMBER CAPACITY\n3 50\nCUSTOMER\n{heading}\n{rows}")
    (manifest := tmp_path / "days.csv").write_text("file\nday.txt\n")
    second_and_third = {"mine": lambda problem: minlat.evaluate(problem, [[], [1], [2]])}
    (run,) = minlat.bench(manifest, out=out, seeds=1, functions=second_and_third)
    assert (run["cost"], run["routes"]) == (15, [{"vehicle": 2, "stops": [1]}, {"vehicle": 3, "stops": [2]}])
    with pytest.raises(MinlatError, match="leaves out 1 of the required stops"), pytest.warns(MinlatWarning):
        minlat.bench(manifest, out=out, seeds=1, functions={"lazy": lambda problem: [[1]]})
