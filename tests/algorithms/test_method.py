import subprocess
import sys

# In a process of its own, so that no other test has compiled anything before.
SCRIPT = """
import gc, numpy as np, minlat
from numba.core.dispatcher import Dispatcher
from minlat import solver

def kernels():
    return {each.py_func.__name__: len(each.signatures) for each in gc.get_objects()
            if isinstance(each, Dispatcher) and each.targetoptions.get("nogil") and each.signatures}

solver._rehearse_coarsening()
for algorithm, vehicles in (("memetic", 1), ("memetic", 2), ("mdm", 1), ("exact", 1), ("exact", 2)):
    solver._rehearse(algorithm, vehicles)
before, rng = kernels(), np.random.default_rng(0)
for algorithm, size, iterations in (("memetic", 80, None), ("memetic", 900, 300), ("mdm", 30, 4), ("exact", 9, None)):
    times = rng.random((size, size))
    for problem in (minlat.Problem.from_matrix(times), minlat.Problem.from_coordinates(times[:, :2], weights=times[0])):
        minlat.solve(problem, algorithm=algorithm, iterations=iterations)
    if algorithm != "mdm":
        fleet = minlat.Problem.from_matrix(times, vehicles=4, capacity=size / 5, demands=times[1])
        minlat.solve(fleet, algorithm=algorithm, iterations=iterations)
assert before and kernels() == before, (before, kernels())
"""


def test_nothing_is_left_to_compile_once_the_clock_runs():
    run = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
