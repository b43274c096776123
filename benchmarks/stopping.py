"""How promptly each algorithm stops.

`limit` gives each case several time limits, and prints by how much the whole call of `solve` overran each.
`interrupt` sends Ctrl-C to the command at several moments of its search, and prints how long it took to exit (POSIX).
A `!` marks an overrun beyond 5% or 0.1 s, and a `?` an interrupt that came before the first feasible route.
"""

import json
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from cases import parser
from scipy.spatial.distance import cdist

import minlat
from minlat.experiments import generate

LIMITS = (0.05, 0.2, 0.5, 1.0, 3.0)
MOMENTS = (0.02, 0.3, 1.5)  # seconds into the search
# The command, with a line on standard error at the moment that its search begins.
COMMAND = """
import sys, minlat.cli, minlat.solver as solver
run = solver._run
solver._run = lambda *arguments: print("ready", file=sys.stderr, flush=True) or run(*arguments)
minlat.cli.main()
"""


class Case(NamedTuple):
    algorithm: str
    customers: int
    vehicles: int = 1
    workers: int = 1
    form: str = "points"

    def __str__(self) -> str:
        return "{:8}{:7} customers{:5} vehicles{:2} workers, {:6}".format(*self)

    def save(self, folder: str) -> Path:
        numbers = generate.clustered(self.customers, 1)
        if self.form == "day":
            minlat.write(minlat.evaluate(self.day(numbers), []), path := Path(folder) / "day.json")
            return path
        if self.form == "matrix":  # in tenths, as road times come
            numbers = cdist(numbers, numbers).round(1)
        np.save(path := Path(folder) / "stops.npy", numbers)
        return path

    def day(self, points: np.ndarray) -> minlat.Problem:
        """With a break, and on few vehicles with more work than fits."""
        service = np.ptp(points) / 50
        hour = service * 60
        van = minlat.Vehicle(
            count=self.vehicles, until=9 * hour, break_=hour / 2, break_from=3 * hour, break_to=6 * hour
        )
        return minlat.Problem.from_coordinates(points, service=service, fleet=[van])


def cases() -> Iterator[Case]:
    yield from (Case("exact", 21), Case("exact", 18, 4))
    for customers in (100, 300, 1_000, 100_000):
        yield from (Case("exact", customers, vehicles, 2) for vehicles in (1, customers // 20))
    yield from (Case(name, customers) for name in ("gils", "mdm") for customers in (200, 1_000, 5_000))
    for customers in (200, 1_000, 3_000, 10_000, 100_000):
        for vehicles in (1, 4, customers // 20):
            yield from (Case("memetic", customers, vehicles, workers) for workers in (1, 4))
    yield from (Case("mdm", 5_000, form="matrix"), Case("memetic", 10_000, form="matrix"))
    yield from (Case("memetic", 2_000, vehicles, form="day") for vehicles in (1, 2, 8))


def overrun(file: Path, case: Case, limit: float) -> str:
    """A mark says that it is above 5% and 0.1 s."""
    problem = minlat.read(file, vehicles=case.vehicles)
    options = {"algorithm": case.algorithm, "time_limit": limit, "workers": case.workers}
    minlat.solve(minlat.read(file, vehicles=case.vehicles), **options, progress=lambda _: True)  # loads the kernels
    began = time.perf_counter()
    minlat.solve(problem, **options)
    over = time.perf_counter() - began - limit
    return f"{over:7.3f}{'!' if over > max(0.1, 0.05 * limit) else ' '}"


def exit_time(file: Path, case: Case, moment: float) -> str:
    """A question mark says that there was no answer yet, and a dash that the search was over."""
    options = f"--algorithm {case.algorithm} --vehicles {case.vehicles} --workers {case.workers} --time-limit 60 --json"
    answer = file.with_suffix(".out")
    with answer.open("w") as out:
        arguments = [sys.executable, "-c", COMMAND, "solve", str(file), *options.split()]
        process = subprocess.Popen(arguments, stdout=out, stderr=subprocess.PIPE, text=True)
    assert process.stderr is not None and "ready\n" in iter(process.stderr)
    with suppress(subprocess.TimeoutExpired):
        process.wait(moment)
        return f"{'-':>7} "
    began = time.perf_counter()
    process.send_signal(signal.SIGINT)
    process.communicate()
    seconds, text = time.perf_counter() - began, answer.read_text()
    assert process.returncode in (0, 130), process.returncode
    return f"{seconds:7.3f}{' ' if text and json.loads(text)['routes'] else '?'}"


if __name__ == "__main__":
    options = parser(__doc__)
    options.add_argument("part", choices=["limit", "interrupt"])
    options.add_argument("--least", type=int, default=0, help="leave out cases with fewer customers")
    options.add_argument("--algorithm", help="leave out the others")
    arguments = options.parse_args()
    measure, points = (overrun, LIMITS) if arguments.part == "limit" else (exit_time, MOMENTS)
    print(" " * len(str(Case("", 0))), *(f"{point:5} s " for point in points))
    with tempfile.TemporaryDirectory() as folder:
        for case in cases():
            if case.customers >= arguments.least and arguments.algorithm in (None, case.algorithm):
                file = case.save(folder)
                print(case, *(measure(file, case, point) for point in points), flush=True)
