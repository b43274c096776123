"""Whole processes: the help, a first run with an empty cache, and a 50-customer solve after it."""

import os
import subprocess
import sys
import tempfile
from statistics import median
from time import perf_counter

with tempfile.TemporaryDirectory() as folder:

    def seconds(*arguments: str) -> float:
        began, environment = perf_counter(), os.environ | {"NUMBA_CACHE_DIR": folder}
        subprocess.run(
            [sys.executable, "-m", "minlat", *arguments], env=environment, check=True, stdout=subprocess.PIPE
        )
        return perf_counter() - began

    file = os.path.join(folder, "fifty.tsp")
    seconds("generate", "50", "-o", file)
    print(f"--help: {median(seconds('--help') for _ in range(5)):.2f} s")
    for algorithm in ("auto", "mdm"):
        first, *later = (seconds("solve", file, "--algorithm", algorithm) for _ in range(4))
        print(f"{algorithm}: first {first:.1f} s, then {median(later):.2f} s", flush=True)
