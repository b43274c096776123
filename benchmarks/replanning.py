"""Replan made-up days at 11:00 with three new jobs: the time that it takes, what it moves, and what that costs.

Each seed holds back three other jobs. The days start at 08:00, and count in minutes.
"""

import random
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from statistics import mean
from time import perf_counter

import pandas as pd
from cases import Data, parser

import minlat

NOW, NEW_JOBS, LEAST_LEFT = 180, 3, 90  # a job can still come in if its window is open for so much longer


def trial(data: Data, name: str, seed: int, folder: Path) -> dict[str, float]:
    stops, fleet, times = (data.file(f"{name}-{part}.csv") for part in ("stops", "fleet", "times"))
    table = pd.read_csv(stops)
    can_be_new = table["id"].str.startswith("job") & ~(table["latest"] < NOW + LEAST_LEFT)
    new = random.Random(seed).sample(list(table["id"][can_be_new]), NEW_JOBS)
    first = minlat.read(table[~table["id"].isin(new)], fleet=fleet, matrix=times)
    minlat.write(minlat.solve(first, time_limit=5, workers=1), plan := folder / "plan.json")
    options = {"now": NOW, "fleet": fleet, "matrix": times, "collected": True, "workers": 1}
    began = perf_counter()
    result = minlat.replan(stops, plan, **options)
    seconds = perf_counter() - began
    flags = f"--now {NOW} --collected --workers 1 --fleet".split()
    began = perf_counter()
    subprocess.run(
        [sys.executable, "-m", "minlat", "replan", stops, plan, *flags, fleet, "--matrix", times], capture_output=True
    )
    command = perf_counter() - began
    longer, free = (minlat.replan(stops, plan, time_limit=5, min_gain=gain, **options) for gain in (None, 0))
    kinds = [[change.kind for change in each.changes] for each in (result, free)]
    return {
        "seconds": seconds,
        "command": command,
        "placed": sum(change.stop in new and change.kind == "added" for change in result.changes),
        "placed in 5 s": sum(change.stop in new and change.kind == "added" for change in longer.changes),
        "moved": kinds[0].count("moved"),
        "moved freely": kinds[1].count("moved"),
        "% over 5 s": 100 * (result.cost / longer.cost - 1),
        "% over free": 100 * (result.cost / free.cost - 1),
    }


if __name__ == "__main__":
    options = parser(__doc__, data=True)
    options.add_argument("names", nargs="*", default=["repairs-120"])
    options.add_argument("--seeds", type=int, default=10)
    arguments = options.parse_args()
    warnings.simplefilter("ignore", minlat.MinlatWarning)
    for name in arguments.names:
        with tempfile.TemporaryDirectory() as folder:
            trials = [trial(arguments.data, name, seed, Path(folder)) for seed in range(arguments.seeds)]
        print(name)
        for key in trials[0]:
            values = [each[key] for each in trials]
            print(f"  {key:14} mean {mean(values):6.2f}, from {min(values):.2f} to {max(values):.2f}")
