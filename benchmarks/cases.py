"""The published cases, and what the benchmark scripts share.

The published costs are in the project. The instance files are not: docs/benchmarks.md says where they come from.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from time import perf_counter
from typing import Any

import minlat
from minlat.experiments import manifest
from minlat.experiments.instances import Instances

FLEETS = Path(__file__).with_name("fleets.csv")


@dataclass
class Case:
    row: manifest.Case
    file: Path

    @property
    def name(self) -> str:
        return self.row.instance

    @cached_property
    def problem(self) -> minlat.Problem:
        row = self.row
        options = {"objective": row.objective, "rounding": row.rounding, "vehicles": row.vehicles}
        return minlat.read(self.file, **options, **row.options)

    @property
    def customers(self) -> int:
        return len(self.problem.ids) - 1

    def gap(self, cost: float) -> float:
        """Percent above the best published cost."""
        return 100 * (cost / self.row.published_best - 1)


class Data:
    """The folder of instance files. They are found by name, in any subfolder."""

    def __init__(self, folder: str) -> None:
        self._files = Instances(Path(folder).expanduser(), search=True)

    def has(self, name: str) -> bool:
        return bool(self._files.candidates(name))

    def file(self, name: str) -> Path:
        try:
            return self._files.find(name)
        except minlat.InputError as error:
            sys.exit(f"error: {error} docs/benchmarks.md says where the files come from.")

    def published(self, *names: str, listed_in: Path = manifest.PAPER) -> list[Case]:
        """The cases of these sets, and those of these names. With none, all."""
        rows = manifest.read_manifest(str(listed_in))
        return [Case(row, self.file(row.file)) for row in rows if not names or {row.set, row.instance} & set(names)]

    def named(self, *names: str) -> list[Case]:
        """Where a TSPLIB file is published with both objectives, its circuit."""
        cases = {case.name: case for case in self.published(*names) if case.row.set != "tsplib-path"}
        return [cases[name] for name in names]


def parser(description: str | None, *, data: bool = False) -> argparse.ArgumentParser:
    """With `data`, it has the option that gives a `Data`."""
    options = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    if data:
        folder, where = os.environ.get("MINLAT_DATA", "instances"), "by default MINLAT_DATA, else ./instances"
        options.add_argument("--data", type=Data, default=folder, metavar="DIR", help=f"the instance files; {where}")
    return options


def measured_command(line: str, sheets: Mapping[str, Any]) -> tuple[list[str], str]:
    """Run minlat beside these data frames. Returns its lines, and its time and peak memory (Linux) in words."""
    with tempfile.TemporaryDirectory() as name:
        for file, sheet in sheets.items():
            sheet.to_csv(Path(name, file), index=False)
        began, command = perf_counter(), [sys.executable, "-m", "minlat", *line.split()]
        with subprocess.Popen(command, cwd=name, stdout=subprocess.PIPE, text=True) as run:
            said, usage = run.stdout.read().splitlines(), os.wait4(run.pid, 0)[2]
        taken, size = perf_counter() - began, Path(name, line.split()[-1]).stat().st_size / 1e6
    return said, f"{taken:.1f} s, {usage.ru_maxrss / 1024:.0f} MB, an answer of {size:.1f} MB"
