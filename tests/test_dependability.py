"""What a long-lived program, or a script in a pipeline, relies on."""

import copy
import gc
import inspect
import logging
import os
import pickle
import random
import signal
import subprocess
import sys
import threading
import warnings
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from bench_samples import stored, write_cases

import minlat

POINTS = np.random.default_rng(0).random((30, 2))
FLEET = {"vehicles": 3, "capacity": 12, "demands": 1}
AT_ONCE = """
import sys, threading
from concurrent.futures import ThreadPoolExecutor
import minlat

def solve(job):
    algorithm, size, vehicles, iterations = job
    problem = minlat.Problem.from_coordinates([(k * k % 41, k * 7 % 31) for k in range(size)], vehicles=vehicles)
    return minlat.solve(problem, algorithm=algorithm, iterations=iterations, workers=2).routes

def together(job):
    gate.wait()
    return solve(job)

jobs = 2 * [("memetic", 40, 1, 500), ("memetic", 30, 3, 500), ("mdm", 25, 1, 4), ("exact", 9, 1, None)]
gate = threading.Barrier(len(jobs))
sys.setswitchinterval(1e-4)
with ThreadPoolExecutor(len(jobs)) as threads:
    first, second = (list(threads.map(together, jobs)) for _ in range(2))
assert first == second == list(map(solve, jobs))
"""


def test_threads_get_the_answers_of_a_lone_caller_from_the_first_use_on():
    run = subprocess.run([sys.executable, "-c", AT_ONCE], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")


def global_state():
    loggers = logging.getLogger(), logging.getLogger("minlat")
    return {
        "random": (random.getstate(), pickle.dumps(np.random.get_state())),
        "numpy": (np.geterr(), np.get_printoptions()),
        "warnings": (list(warnings.filters), warnings.showwarning),
        "logging": [(logger.level, list(logger.handlers), logger.propagate) for logger in loggers],
        "signals": {number: signal.getsignal(number) for number in signal.valid_signals()},
        "matplotlib": dict(dict.items(matplotlib.rcParams)),  # without making it choose a backend
        "gc": (gc.isenabled(), gc.get_threshold(), gc.get_freeze_count()),
        "process": (dict(os.environ), os.getcwd(), sys.getrecursionlimit(), set(threading.enumerate())),
    }


@pytest.mark.parametrize(("algorithm", "fleet"), [("memetic", {}), ("memetic", FLEET), ("mdm", {}), ("exact", {})])
def test_inputs_and_global_state_are_left_alone(algorithm, fleet, tmp_path):
    size, iterations = (8, None) if algorithm == "exact" else (30, 4)
    points, weights = POINTS[:size].copy(), np.arange(size) / 4
    times = np.abs(points[:, :1] - points[:, 1])
    routes = [list(range(1 + first, size, fleet.get("vehicles", 1))) for first in range(fleet.get("vehicles", 1))]
    inputs = points, weights, times, routes

    def use():
        for make, data in ((minlat.Problem.from_matrix, times), (minlat.Problem.from_coordinates, points)):
            problem = make(data, weights=weights, **fleet)
            result = minlat.solve(problem, algorithm=algorithm, iterations=iterations, initial=routes, workers=2)
        minlat.write(result, tmp_path / "plan.svg")

    untouched = pickle.dumps(inputs)
    use()  # the libraries that this loads add warning filters of their own
    with np.errstate(all="raise"), warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        before = global_state()
        use()
        assert global_state() == before
    assert pickle.dumps(inputs) == untouched and all(array.flags.writeable for array in inputs[:3])


@pytest.mark.parametrize("vehicles", [1, 2])
@pytest.mark.parametrize(("algorithm", "calls"), [("exact", 1000), ("memetic", 100)])
def test_many_calls_leave_nothing_behind(algorithm, calls, vehicles):
    def held_after(count):
        for seed in range(count):
            problem = minlat.Problem.from_coordinates(POINTS[:6] + seed, vehicles=vehicles)
            minlat.solve(problem, algorithm=algorithm, seed=seed, iterations=None if algorithm == "exact" else 20)
        gc.collect()
        return len(gc.get_objects()), threading.active_count()

    (objects, threads), (objects_later, threads_later) = held_after(20), held_after(calls)
    assert objects_later - objects < calls / 2 and threads_later <= threads


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_problems_results_and_errors_pickle(clone):
    problem = minlat.Problem.from_coordinates(POINTS[:7], ids=list("ABCDEFG"), **FLEET)
    result = minlat.solve(problem)
    assert clone(result) == result and minlat.solve(clone(problem)).routes == result.routes
    assert clone(minlat.Interrupted(result)).result == result
    assert clone(minlat.PaperSettings(support=0.5)) == minlat.PaperSettings(support=0.5)
    for wrong in (lambda: minlat.Problem.from_matrix([[0, -1], [1, 0]]), lambda: minlat.evaluate(problem, [])):
        with pytest.raises(minlat.MinlatError) as caught:
            wrong()
        assert repr(clone(caught.value)) == repr(caught.value) and vars(clone(caught.value)) == vars(caught.value)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A working folder with cases.csv, its a.tsp, that problem's plan.json, and a bench in runs."""
    monkeypatch.chdir(tmp_path)
    minlat.bench(write_cases(tmp_path, 5), out="runs", seeds=1, algorithms=["exact"], instances=["a"])
    minlat.write(minlat.solve(minlat.read("a.tsp")), "plan.json")
    return tmp_path


def test_every_argument_of_the_wrong_type_gets_our_error(folder):
    problem = minlat.read("a.tsp")
    result = minlat.solve(problem)
    calls = {
        minlat.read: {"source": Path(__file__).parents[1] / "examples/stops.csv"},
        minlat.Problem.from_matrix: {"matrix": [[0, 1], [1, 0]]},
        minlat.Problem.from_coordinates: {"coordinates": POINTS},
        minlat.solve: {"problem": problem},
        minlat.evaluate: {"problem": problem, "routes": result.routes},
        minlat.write: {"result": result, "path": "plan.json"},
        minlat.plot_route: {"result": result},
        minlat.plot_served: {"result": result},
        minlat.PaperSettings: {},
        minlat.bench: {"manifest": "cases.csv", "out": "runs", "seeds": 1, "algorithms": ["exact"]},
        minlat.write_report: {"folder": "runs"},
    }
    for function, right in calls.items():
        for name in inspect.signature(function).parameters.keys() - {"name"}:  # a name is shown by str()
            for wrong in (object(), float("nan"), 1j, np.ones((4, 4, 4)), {-1: 2}):
                with pytest.raises(minlat.MinlatError):
                    function(**right | {name: wrong})
                    pytest.fail(f"{function.__name__} took {name}={wrong!r}")


def command(line, most_bytes=None, **streams):
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({most_bytes}, {most_bytes})); "
    script = limit * (most_bytes is not None) + "from minlat.cli import main; main()"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run([sys.executable, "-B", "-c", script, *line.split()], text=True, **streams)


needs_a_full_disk = pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no full disk to write to")


@needs_a_full_disk
@pytest.mark.parametrize("line", ["--help", "--version", "generate 5", "check a.tsp plan.json --json"])
def test_standard_output_on_a_full_disk_is_one_error(folder, line):
    with open("/dev/full", "w") as full:
        run = command(line, stdout=full)
    assert run.returncode == 2 and run.stderr.startswith("error: ") and run.stderr.count("\n") == 1


def test_a_closed_pipe_does_not_cost_the_files(folder):
    reader, writer = os.pipe()
    os.close(reader)
    run = command("solve a.tsp -o plan.tour", stdout=writer, stderr=writer)
    os.close(writer)
    assert run.returncode == 0 and "TOUR_SECTION" in Path("plan.tour").read_text()


@needs_a_full_disk
@pytest.mark.parametrize(
    "line",
    [
        "solve a.tsp -o plan.json -o plan.xlsx -o plan.html",
        "generate 50 -o a.tsp",
        "report runs",
        "bench cases.csv --algorithms exact --seeds 1 --out runs",
    ],
)
def test_a_full_disk_leaves_every_file_as_it_was(folder, line):
    def files():
        return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.suffix != ".lock"}

    before = files()
    run = command(line, most_bytes=Path("runs/runs.jsonl").stat().st_size + 50 if "bench" in line else 50)
    assert run.returncode == 2 and "cannot be written" in run.stderr and "Traceback" not in run.stderr
    assert files() == before and len(stored(folder / "runs")) == 1
