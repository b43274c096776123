"""Whole processes: the help; and for each kind of problem a first run with an empty cache, and the runs after it.

With `--beside`, another checkout of minlat takes turns with this one. A run that fails shows as nan.
"""

import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

from cases import parser

HERE = Path(__file__).resolve().parents[1]


def seconds(checkout: Path, cache: str, *arguments: object) -> float:
    began, environment = perf_counter(), os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONPATH": str(checkout / "src")}
    command = [sys.executable, "-m", "minlat", *map(str, arguments)]
    failed = subprocess.run(command, env=environment, capture_output=True).returncode
    return math.nan if failed else perf_counter() - began


options = parser(__doc__, data=True)
options.add_argument("--beside", type=Path, help="made by `git worktree add FOLDER COMMIT`")
options.add_argument("--rounds", type=int, default=3, help="the median counts")
given = options.parse_args()
RUNS = {
    "berlin52": [given.data.file("berlin52.tsp")],
    "CMT1": [given.data.file("CMT1.vrp"), "--vehicles", 5],
    "kroA200, two vehicles": [given.data.file("kroA200.tsp"), "--vehicles", 2],
    "a working day": [HERE / "examples/jobs.csv", "--fleet", HERE / "examples/crews.csv"],
    "berlin52, mdm": [given.data.file("berlin52.tsp"), "--algorithm", "mdm"],
}
print(f"--help: {median(seconds(HERE, '', '--help') for _ in range(5)):.2f} s")
for name, arguments in RUNS.items():
    times = {checkout: [] for checkout in filter(None, (given.beside, HERE))}
    for checkout in list(times) * given.rounds:
        with tempfile.TemporaryDirectory() as cache:
            times[checkout].append([seconds(checkout, cache, "solve", *arguments) for _ in range(2)])
    for checkout, rounds in times.items():
        first, later = map(median, zip(*rounds, strict=True))
        print(f"{name}, {'this' if checkout == HERE else 'other'}: first {first:.1f} s, then {later:.2f} s", flush=True)
