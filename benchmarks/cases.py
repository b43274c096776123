"""The published cases, and what the benchmark scripts share."""

import argparse
import csv
import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import minlat

SHARED = Path(os.environ.get("MINLAT_SHARED", Path(__file__).resolve().parents[2] / "shared"))
DATA = SHARED / "data"


@dataclass
class Case:
    set: str
    name: str
    file: Path
    objective: str
    rounding: str | None
    best: float

    @cached_property
    def problem(self) -> minlat.Problem:
        return minlat.read(self.file, objective=self.objective, rounding=self.rounding)

    @property
    def customers(self) -> int:
        return len(self.problem.ids) - 1

    def gap(self, cost: float) -> float:
        """Percent above the best published cost."""
        return 100 * (cost / self.best - 1)


def published(*sets: str) -> list[Case]:
    with open(DATA / "published.csv", newline="") as file:
        rows = [row for row in csv.DictReader(file) if not sets or row["set"] in sets]
    return [
        Case(r["set"], r["instance"], DATA / r["file"], r["objective"], r["rounding"] or None, int(r["published_best"]))
        for r in rows
    ]


def named(*names: str) -> list[Case]:
    """Where a TSPLIB file is published with both objectives, its circuit."""
    cases = {case.name: case for case in published() if case.set != "tsplib-path"}
    return [cases[name] for name in names]


def parser(description: str | None) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
