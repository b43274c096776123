"""Tables over a whole study: each set in a line, and the runs that it lacks."""

from itertools import groupby

from minlat.experiments.reporting.bests import margin
from minlat.experiments.reporting.study import Case, Study, gap, mean
from minlat.experiments.reporting.table import DASH, Cell, Column, Table, figure, seconds, text_columns, words


def summary_table(study: Study) -> Table:
    columns = text_columns("Set", "Algorithm")
    columns += map(Column, ("Cases", "Runs", "Reached", "Best gap %", "Mean gap %", "Time s"))
    rows = [
        [words(name), words(algorithm), *_totals(ran, algorithm)]
        for name, cases in study.sets.items()
        for algorithm in study.algorithms
        if (ran := [case for case in cases if algorithm in case.runs])
    ]
    note = (
        "Averages over the cases of a set, from every finished run. Gaps are to the published best cost, "
        "and Reached counts the cases in which a run matched or beat it."
    )
    return Table(f"summary {study.rule}", "Summary", columns, rows, note=note)


def missing_table(study: Study) -> Table:
    rows = [
        [words(case.facts.set), words(case.facts.instance), words(algorithm), figure(len(seeds)), words(_ranges(seeds))]
        for case in study.cases
        for algorithm in study.algorithms
        if (seeds := [seed for seed in study.seeds if seed not in case.runs.get(algorithm, {})])
    ]
    columns = [*text_columns("Set", "Instance", "Algorithm"), Column("Missing"), *text_columns("Seeds")]
    note = (
        "These runs are not in the folder, though it has others of the same case, algorithm and seed. "
        "A comparison uses only the seeds that both algorithms have. The same bench command adds the rest."
    )
    return Table(f"missing {study.rule}", "Missing runs", columns, rows, note=note)


def _totals(cases: list[Case], algorithm: str) -> list[Cell]:
    runs = [list(case.runs[algorithm].values()) for case in cases]
    costs = [[record.cost for record in records] for records in runs]
    known = [
        (own, value) for own, case in zip(costs, cases, strict=True) if (value := case.facts.published_best) is not None
    ]
    return [
        figure(len(cases)),
        figure(sum(map(len, runs))),
        figure(sum(min(own) <= value + margin(value) for own, value in known)) if known else DASH,
        figure(mean(gap(min(own), value) for own, value in known), 3),
        figure(mean(gap(mean(own), value) for own, value in known), 3),
        seconds(mean(mean(record.seconds for record in records) for records in runs)),
    ]


def _ranges(seeds: list[int]) -> str:
    """As in "1 to 3, 7". A spreadsheet would take 1-3 for a date."""
    stretches = [[seed for _, seed in run] for _, run in groupby(enumerate(seeds), lambda at: at[1] - at[0])]
    return ", ".join(f"{first} to {rest[-1]}" if rest else str(first) for first, *rest in stretches)
