"""The paper's table: one set, the baseline and one rival, compared seed by seed."""

from typing import NamedTuple

from minlat.experiments.manifest import PAPER, read_manifest
from minlat.experiments.records import EQUAL_TIME, Record
from minlat.experiments.reporting.significance import LEVEL, Outcome, differences, holm, paired_test
from minlat.experiments.reporting.study import Case, Study, gap, mean
from minlat.experiments.reporting.table import (
    BLANK,
    DASH,
    Cell,
    Column,
    Table,
    cost,
    figure,
    seconds,
    text_columns,
    words,
)

MEASURES = ("Best", "Mean", "Gap %", "Time s")
PAPERS_ALGORITHMS, PAPERS_RULES = {"gils", "dm", "mdm"}, ("own", EQUAL_TIME)
PAPERS_NOTE = (
    "This repeats a table of the paper's, so the p-value follows its convention: with zeros or ties, Wilcoxon's test "
    "is approximated. That can be far off for few seeds. Exact p is the true value, and Holm is worked out from it."
)


class Sample(NamedTuple):
    """One algorithm's runs on one case, by rising seed."""

    costs: list[float]
    time: float | None
    gap: float | None


class CaseSamples(NamedTuple):
    """`winners` has, for the best cost, the mean cost and the time, the place in `samples` of a strict winner."""

    facts: Record
    samples: list[Sample]
    paired: bool = False
    winners: tuple[int | None, ...] = (None, None, None)
    time_gap: float | None = None
    outcome: Outcome | None = None


def comparison_tables(study: Study, baseline: str) -> list[Table]:
    """For each set, a table for each rival that ran on it; or one of the baseline alone."""
    tables, papers_cases = [], {case.key for case in read_manifest(str(PAPER))}
    for name, cases in study.sets.items():
        present = [algorithm for algorithm in study.algorithms if any(algorithm in case.runs for case in cases)]
        groups = [[algorithm] for algorithm in present]
        if baseline in present and len(present) > 1:
            groups = [[baseline, rival] for rival in present[1:]]
        for algorithms in groups:
            lines = [_line(case, algorithms) for case in cases if case.runs.keys() & algorithms]
            title = f"{name or 'Instances'}: {' against '.join(reversed(algorithms))}"
            as_in_paper = (
                study.rule in PAPERS_RULES
                and PAPERS_ALGORITHMS.issuperset(algorithms)
                and papers_cases.issuperset(line.facts.case for line in lines)
            )
            file = f"table {study.rule} {name[:24]} {algorithms[-1]}"
            tables.append(_table(file, title, algorithms, lines, as_in_paper))
    return tables


def _line(case: Case, algorithms: list[str]) -> CaseSamples:
    runs = [case.runs.get(algorithm, {}) for algorithm in algorithms]
    shared = set.intersection(*map(set, runs))
    samples = [_sample([own[seed] for seed in sorted(shared or own)], case.facts) for own in runs]
    if len(samples) == 1 or not shared:
        return CaseSamples(case.facts, samples)
    baseline, rival = samples
    gains = (
        differences([min(baseline.costs)], [min(rival.costs)])[0],
        differences([sum(baseline.costs)], [sum(rival.costs)])[0],
        (baseline.time or 0) - (rival.time or 0),
    )
    winners = tuple(int(gain > 0) if gain else None for gain in gains)
    outcome = paired_test(baseline.costs, rival.costs)
    return CaseSamples(case.facts, samples, True, winners, gap(rival.time, baseline.time), outcome)


def _sample(records: list[Record], facts: Record) -> Sample:
    costs = [record.cost for record in records]
    return Sample(costs, mean(record.seconds for record in records), gap(mean(costs), facts.published_best))


def _table(name: str, title: str, algorithms: list[str], lines: list[CaseSamples], as_in_paper: bool) -> Table:
    columns = [*text_columns("Instance"), Column("Published"), Column("Seeds")]
    columns += [Column(measure, algorithm) for algorithm in algorithms for measure in MEASURES]
    rows = [_measures(line) for line in lines]
    average, better = [words("Average"), BLANK, BLANK], [words("Better"), BLANK, BLANK]
    for side in range(len(algorithms)):
        average += [BLANK, BLANK, figure(mean(line.samples[side].gap for line in lines), 2), BLANK]
        best, means, times = (figure(sum(line.winners[each] == side for line in lines)) for each in range(3))
        better += [best, means, BLANK, times]
    if len(algorithms) == 1:
        return Table(name, title, columns, rows, [average])
    tests = [*map(Column, ["p-value", *["Exact p"] * as_in_paper, "Holm"]), *text_columns("Test", "Side")]
    adjusted = holm([line.outcome.p_value if line.outcome else None for line in lines])
    for row, line, corrected in zip(rows, lines, adjusted, strict=True):
        row += [figure(line.time_gap, 2), *(_verdict(line, corrected, algorithms, as_in_paper) or [DASH] * len(tests))]
    average += [figure(mean(line.time_gap for line in lines), 2), *[BLANK] * len(tests)]
    footer = [average, better + [BLANK] * (1 + len(tests))]
    return Table(name, title, [*columns, Column("Time gap %"), *tests], rows, footer, note=PAPERS_NOTE * as_in_paper)


def _measures(line: CaseSamples) -> list[Cell]:
    seeds = max(len(sample.costs) for sample in line.samples)
    cells = [words(line.facts.instance), cost(line.facts.published_best), figure(seeds)]
    for side, sample in enumerate(line.samples):
        best, average, time = (line.paired and winner in (side, None) for winner in line.winners)
        cells += [
            cost(min(sample.costs, default=None), bold=best),
            cost(mean(sample.costs), bold=average),
            figure(sample.gap, 2),
            seconds(sample.time, bold=time),
        ]
    return cells


def _verdict(line: CaseSamples, corrected: float | None, algorithms: list[str], as_in_paper: bool) -> list[Cell]:
    """Empty where there is no test."""
    if (outcome := line.outcome) is None or corrected is None:
        return []
    p_values = [outcome.p_value, corrected]
    if as_in_paper and (papers := paired_test(line.samples[0].costs, line.samples[1].costs, as_in_paper=True)):
        p_values.insert(0, papers.p_value)
    cells = [Cell(p, f"{p:.3f}" if p >= 0.001 else "<0.001", underlined=p < LEVEL) for p in p_values]
    return [*cells, words(outcome.test), words(algorithms[outcome.favours_rival])]
