"""Which cases are proven, and how far above the optimum the others can be."""

from typing import NamedTuple

from minlat.experiments.reporting.study import Case, Study, gap, mean
from minlat.experiments.reporting.table import DASH, Cell, Column, Table, cost, figure, seconds, text_columns, words

NOTE = (
    "The lower bound is the highest that any run proved, and the cost is the lowest that any run found. "
    "Bound gap % is 100 \N{MULTIPLICATION SIGN} (cost \N{MINUS SIGN} bound) / bound: "
    "the cost is at most that far above the optimum."
)


class Bounded(NamedTuple):
    case: Case
    cost: float
    bound: float
    proof_seconds: float | None  # the mean of the runs that ended with a proof

    @property
    def is_proven(self) -> bool:
        return self.bound >= self.cost

    @property
    def gap(self) -> float | None:
        return 0.0 if self.is_proven else gap(self.cost, self.bound)


def bound_tables(study: Study) -> list[Table]:
    """Each set in a line, and then each case. They have no rows if no run has a bound."""
    sets = {name: [each for case in cases if (each := _bounded(case))] for name, cases in study.sets.items()}
    totals = [
        [words(name), figure(len(rows)), figure(sum(row.is_proven for row in rows)), _mean_gap(rows)]
        for name, rows in sets.items()
        if rows
    ]
    cases = [_line(row) for rows in sets.values() for row in rows]
    total_columns = [*text_columns("Set"), *map(Column, ("Cases", "Proven", "Mean bound gap %"))]
    columns = [*text_columns("Set", "Instance"), *map(Column, ("Published", "Cost", "Lower bound", "Bound gap %"))]
    columns += [*text_columns("Proven"), Column("Time to proof s")]
    return [
        Table(f"proofs {study.rule}", "Proofs and bounds", total_columns, totals, note=NOTE),
        Table(f"bounds {study.rule}", "Bounds of each case", columns, cases),
    ]


def _bounded(case: Case) -> Bounded | None:
    if not (bounds := [record.lower_bound for record in case.records if record.lower_bound is not None]):
        return None
    proofs = mean(record.seconds for record in case.records if record.lower_bound == record.cost)
    return Bounded(case, min(record.cost for record in case.records), max(bounds), proofs)


def _mean_gap(rows: list[Bounded]) -> Cell:
    """A bound of zero has no gap, and to leave it out would flatter the mean."""
    gaps = [row.gap for row in rows]
    return DASH if None in gaps else figure(mean(gaps), 3)


def _line(row: Bounded) -> list[Cell]:
    facts, proven = row.case.facts, words("yes" if row.is_proven else "no")
    costs = [cost(facts.published_best), cost(row.cost), cost(row.bound), figure(row.gap, 3)]
    return [words(facts.set), words(facts.instance), *costs, proven, seconds(row.proof_seconds)]
