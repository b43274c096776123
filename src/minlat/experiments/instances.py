"""From a manifest's row to its problem, and the hash that tells whether a problem has changed."""

import hashlib
import json
import os
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from minlat.errors import InputError
from minlat.experiments.manifest import Case
from minlat.io.read import read
from minlat.model.problem import Problem, rows_of, travel_of
from minlat.model.travel import MetricTravel


@dataclass(frozen=True)
class Instances:
    """The files of a manifest. With `search`, a file may be anywhere under `folder`."""

    folder: Path
    search: bool

    def read(self, case: Case) -> Problem:
        return read(self.find(case.file), objective=case.objective, rounding=case.rounding, vehicles=case.vehicles)

    def find(self, file: str) -> Path:
        paths = self.candidates(file)
        if len(paths) > 1:
            raise InputError(f"{paths[0]} and {paths[1]} could each be {file}. Remove one, or name its folder.")
        if not paths:
            cure = "Check the name, and --data." if self.search else "If the files are elsewhere, give --data."
            raise InputError(f"there is no file {file} in {self.folder}. {cure}")
        return paths[0]

    def candidates(self, file: str) -> list[Path]:
        """With or without .gz, and with either kind of slash."""
        plain = os.path.expanduser(file).replace("\\", "/").removesuffix(".gz")
        for name in (file, plain, f"{plain}.gz"):
            if os.path.isfile(self.folder / name):
                return [self.folder / name]
        if not self.search:
            return []
        # The TRP files circulate as .txt, and as .tsp once converted.
        return self._by_name.get(Path(plain).name) or self._by_name.get(f"{Path(plain).stem}.txt", [])

    @cached_property
    def _by_name(self) -> dict[str, list[Path]]:
        found = defaultdict(list)
        for folder, _, names in sorted(os.walk(self.folder)):
            for name in names:
                if not (name.endswith(".gz") and name.removesuffix(".gz") in names):
                    found[name.removesuffix(".gz")].append(Path(folder, name))
        return found


def hash_of(problem: Problem) -> str:
    """Of all that affects a route or its cost.

    Stored runs hold this, so it must never change for a problem that can be stated today. A new feature joins the
    hash only where it is in use.
    """
    travel = travel_of(problem)
    facts = [
        [str(stop) for stop in problem.ids],
        *(rows_of(problem).depot, rows_of(problem).end, problem.objective, problem.vehicles, problem.capacity),
    ]
    arrays = [problem.weights, problem.service, problem.demands]
    if isinstance(travel, MetricTravel):
        facts += [travel.metric, travel.rounding, travel.speed and float(travel.speed)]
        arrays.append(travel.points)
    else:
        arrays += [travel.times] if travel.blocked is None else [travel.times, travel.blocked]
    digest = hashlib.sha256(json.dumps(facts).encode())
    for array in arrays:
        kind = "<f8" if array.dtype.kind == "f" else "<i8"
        digest.update(kind.encode())
        digest.update(np.ascontiguousarray(array + 0, kind).data)  # adding zero turns -0.0 into 0.0
    return digest.hexdigest()
