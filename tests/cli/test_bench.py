import shlex
import subprocess
import sys
from pathlib import Path

from bench_samples import stored


def test_bench_stores_its_runs_and_shows_each(minlat):
    Path("cases.csv").write_text("set,file,objective\nround,line.tsp,\nopen,line.tsp,path\nother,gone.tsp,\n")
    run = minlat("bench cases.csv --algorithms exact,gils --seeds 2 --out runs --sets round,op*")
    assert run.exit_code == 0
    assert "[8/8] line (open), gils, seed 2: 60 in" in run.stderr
    assert "runs holds 8 runs" in run.stdout
    assert {(run["set"], run["cost"]) for run in stored(Path("runs"))} == {("round", 120), ("open", 60)}


def test_a_failure_gives_1_and_a_refusal_2(minlat):
    Path("cases.csv").write_text("file\ngone.tsp\nline.tsp\n")
    command = "bench cases.csv --algorithms exact --seeds 1 --out runs"
    failed, refused = minlat(command), minlat(f"{command} --time-limit 3")
    assert (failed.exit_code, refused.exit_code, len(stored(Path("runs")))) == (1, 2, 1)
    assert "failed: gone: there is no file gone.tsp" in failed.stderr
    assert "this bench has --time-limit 3." in refused.stderr


def test_the_papers_cases_need_their_files(minlat):
    run = minlat("bench paper --algorithms exact --seeds 1 --out runs")
    assert run.exit_code == 2
    assert "--data" in run.stderr


def test_the_papers_smallest_cases_reach_their_published_costs(minlat, data):
    options = ["--data", str(data), "--sets", "trp-10", "--algorithms", "exact", "--seeds", "1", "--out", "runs"]
    assert minlat(["bench", "paper", *options]).exit_code == 0
    assert [run["cost"] - run["published_best"] for run in stored(Path("runs"))] == [0] * 20


def test_a_pattern_is_not_expanded_on_windows(line):
    Path("cases.csv").write_text("file\nline.tsp\n")
    as_on_windows = """
import os, sys, types, minlat.cli
for name in ("click.core", "typer.core"):
    if name in sys.modules:
        sys.modules[name].os = types.SimpleNamespace(**vars(os) | {"name": "nt"})
minlat.cli.main()
"""
    arguments = shlex.split("bench cases.csv --algorithms exact --seeds 1 --out runs --instances li*")
    run = subprocess.run([sys.executable, "-c", as_on_windows, *arguments], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
