import csv
from dataclasses import replace

import pytest

from minlat.experiments.records import Record, as_line
from minlat.experiments.reporting import figures
from minlat.experiments.reporting.write import write_report

PLAIN = Record(
    version="0.1.0",
    set="s",
    instance="a",
    algorithm="gils",
    seed=1,
    rule="own",
    cost=100,
    seconds=1.0,
    settings={},
    published_best=100,
    target=None,
    file="a.tsp",
    instance_hash="0",
    objective="path",
    rounding=None,
    vehicles=1,
    customers=3,
    routes=[{"stops": [2, 3, 4]}],
    trace=[],
    restarts=[],
)


@pytest.fixture
def runs():
    """Makes an algorithm's records, one for each cost, with seeds from 1."""
    return lambda algorithm, costs, **fields: [
        replace(PLAIN, **{"algorithm": algorithm, "cost": cost, "seed": seed, **fields})
        for seed, cost in enumerate(costs, 1)
    ]


@pytest.fixture
def report(tmp_path, monkeypatch):
    """Stores records and reports on them. Figures are slow, so there are none unless they are asked for."""

    def report(records, most_figures=0, **options):
        monkeypatch.setattr(figures, "MOST_FIGURES", most_figures)
        (tmp_path / "runs.jsonl").write_bytes(b"".join(map(as_line, records)))
        return write_report(tmp_path, **options)

    return report


@pytest.fixture
def sheet(tmp_path):
    """Reads one of the report's CSV files."""
    return lambda name: list(csv.DictReader((tmp_path / f"report/{name}.csv").read_text("utf-8-sig").splitlines()))
