"""From a manifest's row to its problem."""

import os
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from minlat.errors import InputError
from minlat.experiments.manifest import Case
from minlat.experiments.options import FILES
from minlat.io.read import read
from minlat.model.problem import Problem
from minlat.spelling import option


@dataclass(frozen=True)
class Instances:
    """The files of a manifest. With `search`, a file may be anywhere under `folder`."""

    folder: Path
    search: bool

    def read(self, case: Case) -> Problem:
        options: dict[str, Any] = {
            name: self.find(value) if name in FILES else value for name, value in case.options.items()
        }
        options |= {"objective": case.objective, "rounding": case.rounding, "vehicles": case.vehicles}
        return read(self.find(case.file), **options)

    def find(self, file: str) -> Path:
        paths = self.candidates(file)
        if len(paths) > 1:
            raise InputError(f"{paths[0]} and {paths[1]} could each be {file}. Remove one, or name its folder.")
        if not paths:
            cure = "Check the name, and" if self.search else "If the files are elsewhere, give"
            raise InputError(f"there is no file {file} in {self.folder}. {cure} {option('data')}.")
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
