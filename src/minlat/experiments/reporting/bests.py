"""Costs below the published best, and their routes as files for `minlat check`."""

import json
import os
import shlex
import subprocess
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from minlat.experiments.options import as_arguments
from minlat.experiments.records import Record
from minlat.experiments.reporting.folder import Files
from minlat.experiments.reporting.study import gap, place_of
from minlat.experiments.reporting.table import Column, Table, cost, figure, text_columns, words
from minlat.io.answers.json import FORMAT

PUBLISHED_DECIMALS = 2  # the literature's, for fractional costs


def margin(published: float) -> float:
    """How far a cost can be from a published value that is only its rounding."""
    decimals = -int(Decimal(repr(published)).as_tuple().exponent)
    return 0.5 * 10.0 ** -max(decimals, PUBLISHED_DECIMALS)


def new_bests(records: list[Record]) -> list[Record]:
    """For each case, the best run under any rule, if it beats the value that the case's latest run gives."""
    published = {record.case: record.published_best for record in records}
    best: dict[tuple[str, str], Record] = {}
    for record in sorted(records, key=lambda record: (record.cost, record.seconds)):
        if (value := published[record.case]) is not None and record.cost < value - margin(value):
            best.setdefault(record.case, replace(record, published_best=value))
    return sorted(best.values(), key=place_of)


def bests_table(records: list[Record], folder: Path, files: Files) -> Table:
    """Also adds each new best's routes to `files`."""
    columns = [*text_columns("Set", "Instance"), *map(Column, ("Published", "New best", "Gap %"))]
    columns += [*text_columns("Algorithm"), Column("Seed")]
    rows, commands = [], []
    for best in new_bests(records):
        costs = [cost(best.published_best), cost(best.cost), figure(gap(best.cost, best.published_best), 3)]
        rows.append([words(best.set), words(best.instance), *costs, words(best.algorithm), figure(best.seed)])
        routes = files.add(f"routes {best.set[:24]} {best.instance}", json=_answer(best))["json"]
        commands.append(_check_command(best, folder.absolute() / routes))
    note = "Each command below checks one. Run it in the manifest's folder, or in the one given as --data."
    return Table("new bests", "New best costs", columns, rows, note=note, commands=commands)


def _answer(record: Record) -> bytes:
    stored = {name: getattr(record, name) for name in ("objective", "cost", "algorithm", "seed", "seconds", "routes")}
    return (json.dumps({"format": FORMAT, **stored}) + "\n").encode()


def _check_command(record: Record, routes: Path) -> str:
    file = os.path.join(os.curdir, record.file) if record.file.startswith("-") else record.file
    command = ["minlat", "check", file, str(routes), "--objective", record.objective]
    if record.rounding:
        command += ["--rounding", record.rounding]
    if record.vehicles > 1:
        command += ["--vehicles", str(record.vehicles)]
    command += as_arguments(record.options or {})
    return subprocess.list2cmdline(command) if os.name == "nt" else shlex.join(command)
