import subprocess
import sys
from dataclasses import dataclass, replace

import pytest
from naive import scattered

import minlat
from minlat.engine.day.plain import plain_day
from minlat.engine.day.scaling import ScaledDay
from minlat.model.jobs import Jobs, Sparse
from minlat.solver import ALGORITHMS

# In a process of its own, so that nothing was loaded before. Each job is likely to need more than those before it.
SCRIPT = """
import gc, numpy as np, minlat
from minlat import solver
from minlat.engine.jit import _Kernel

def kernels():
    return {f"{each.__module__}.{each.__name__}": len(each.entry.signatures) for each in gc.get_objects()
            if isinstance(each, _Kernel) and each.entry.signatures}

def watched(*arguments, run=solver._run):
    before, result = kernels(), run(*arguments)
    assert before and kernels() == before, (arguments, before, kernels())
    return result

solver._run, rng = watched, np.random.default_rng(0)
PLAIN_DAYS = {"siting": {"depot": [0, 1, 2], "open_depots": 2}, "prizes": {"penalties": {1: 0.1, 2: 9}}}
for algorithm, size, vehicles, iterations in JOBS:
    times, day = rng.random((size, size)), {}
    if algorithm == "auto":  # an overfull day with every kind of rule
        vans = [minlat.Vehicle(count=vehicles, until=2, break_=0.1, break_from=0.5, break_to=1, max_stops=9)]
        day = {"fleet": vans, "windows": [None, *((opens, opens + 0.2) for opens in times[2, 1:])]}
        day["allow_late"] = size > 60  # which takes the kernels' other form
    if algorithm in PLAIN_DAYS:
        algorithm, day = "auto", PLAIN_DAYS[algorithm]
    fleet = {"vehicles": vehicles, "capacity": size / vehicles * 0.8 + 0.5, "demands": times[1]}
    minlat.solve(minlat.Problem.from_matrix(times, **fleet, **day), algorithm=algorithm, iterations=iterations)
    points = minlat.Problem.from_coordinates(times[:, :2], weights=times[0], vehicles=vehicles, **day)
    minlat.solve(points, algorithm=algorithm, iterations=iterations)
    searches = {"coarsening", "day", "fleet", "paper", "proof", "tour"}
    print(*sorted({name.split(".")[2] for name in kernels()} & searches))
"""


@pytest.mark.parametrize(
    "jobs",
    [
        {
            ("exact", 9, 1, None): "proof",
            ("exact", 9, 4, None): "proof",
            ("mdm", 30, 1, 4): "paper proof",
            ("memetic", 80, 1, None): "paper proof tour",
            ("exact", 30, 1, None): "paper proof tour",
            ("memetic", 900, 1, 300): "coarsening paper proof tour",
        },
        {
            ("memetic", 80, 4, None): "fleet",
            ("memetic", 900, 30, 300): "coarsening fleet",
            ("memetic", 900, 4, 300): "coarsening fleet tour",
            ("exact", 22, 4, None): "coarsening fleet proof tour",
        },
        {("auto", 60, 4, None): "day", ("auto", 61, 4, None): "day"},
        {("prizes", 60, 4, 3000): "fleet", ("siting", 200, 4, 20_000): "coarsening fleet"},
        {("prizes", 200, 1, 3000): "coarsening fleet tour"},
    ],
)
def test_a_method_prepares_what_it_will_use_and_nothing_else(jobs):
    run = subprocess.run([sys.executable, "-c", f"JOBS = {list(jobs)}{SCRIPT}"], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert run.stdout.splitlines() == list(jobs.values())


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_rule_that_a_method_does_not_list_is_refused(algorithm):
    """A new column of the jobs is a rule by itself, with no list to add it to."""

    @dataclass(frozen=True, eq=False)
    class WithFerries(Jobs):
        ferries: Sparse = None

    for rules in ({}, {"penalties": {1: 5}}):
        problem = scattered(5, seed=1, **rules)
        problem = replace(problem, jobs=WithFerries(**vars(problem.jobs), ferries=Sparse(False, [(2, True)])))
        with pytest.raises(minlat.InputError, match=f"{algorithm} .*, and this problem has .*ferries"):
            minlat.solve(problem, algorithm=algorithm)
    assert plain_day(ScaledDay(problem)) is None
    assert plain_day(ScaledDay(scattered(5, seed=1, **rules))) is not None
