"""Cost against restart, which shows what the mined patterns do."""

import math
from collections import Counter
from collections.abc import Iterable

from matplotlib.ticker import MaxNLocator

from minlat.experiments.reporting.figures import Canvas, Gallery, Picture, largest
from minlat.experiments.reporting.study import Case, Study, mean
from minlat.experiments.reporting.table import Cell, Column, Table, cost, figure, text_columns, words

PANELS = {
    "constructed_cost": "Constructed tour's cost",
    "final_cost": "Cost after local search",
    "pattern_size": "Arcs in the pattern",
}
MOST_MARKERS = 20
MOST_UNFOLDED = 20  # rows


def pattern_table(study: Study) -> Table:
    """A row for each case and algorithm that used a pattern."""
    columns = [*text_columns("Set", "Instance", "Algorithm"), Column("Customers"), Column("Arcs")]
    for group in ("No pattern", "Pattern"):
        columns += [Column(heading, group) for heading in ("Restarts", "Constructed", "Final")]
    rows = []
    for case in study.cases:
        for algorithm in study.algorithms:
            restarts = [restart for record in case.runs.get(algorithm, {}).values() for restart in record.restarts]
            if mined := [restart for restart in restarts if restart.pattern_size]:
                row = [words(case.facts.set), words(case.facts.instance), words(algorithm)]
                row += [figure(case.facts.customers), figure(mean(restart.pattern_size for restart in mined), 1)]
                for kind in ([restart for restart in restarts if not restart.pattern_size], mined):
                    constructed, final = (each.constructed_cost for each in kind), (each.final_cost for each in kind)
                    row += [figure(len(kind)), _mean_cost(constructed), _mean_cost(final)]
                rows.append(row)
    note = "Means over the restarts of all seeds: the arcs in a pattern, and the cost before and after local search."
    return Table(f"patterns {study.rule}", "Mined patterns", columns, rows, note=note, folded=len(rows) > MOST_UNFOLDED)


def restart_gallery(study: Study, algorithms: list[str]) -> Gallery:
    cases, cut = largest([case for case in study.cases if any(record.restarts for record in case.records)])
    note = f"One seed's restarts. Where the arcs are zero, no pattern was used.{cut}"
    pictures = [_picture(case, algorithms, f"restarts {study.rule}") for case in cases]
    return Gallery("Cost against restart", note, pictures)


def draw_restarts(case: Case, algorithms: list[str], seed: int) -> Canvas:
    canvas = Canvas(case, algorithms, "Restart", *PANELS.values())
    records = [record for record in case.records if record.seed == seed and record.restarts]
    for ax, measure in zip(canvas.axes, PANELS, strict=True):
        for record in records:
            values = [getattr(restart, measure) for restart in record.restarts]
            every = math.ceil(len(values) / MOST_MARKERS)
            ax.plot(range(1, len(values) + 1), values, markevery=every, **canvas.style(record.algorithm))
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        ax.ticklabel_format(axis="y", style="plain", useOffset=False)
    arcs = case.facts.customers + 1
    canvas.axes[-1].set_ylim(-0.03 * arcs, 1.03 * arcs)
    canvas.axes[-1].yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    return canvas


def _picture(case: Case, algorithms: list[str], kind: str) -> Picture:
    """Of the lowest seed that the most algorithms have."""
    seeds = Counter(record.seed for record in case.records if record.restarts)
    seed = max(sorted(seeds), key=seeds.__getitem__)
    return draw_restarts(case, algorithms, seed).picture(kind, f"seed {seed}")


def _mean_cost(costs: Iterable[float]) -> Cell:
    """A tour that uses an unreachable pair has no cost."""
    return cost(mean(value for value in costs if value < math.inf))
