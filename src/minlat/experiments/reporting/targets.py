"""Time to target, in which a run that misses counts as a miss."""

import math
from statistics import median

from minlat.experiments.records import Record
from minlat.experiments.reporting.figures import Canvas, Gallery, Picture, largest
from minlat.experiments.reporting.study import Case, Study
from minlat.experiments.reporting.table import Column, Table, cost, figure, seconds, text_columns, words


def times_to_target(case: Case, algorithm: str) -> list[float]:
    """For each run, in rising order, when it first had a cost at or below the target: infinity for a miss."""
    return sorted(_first_hit(record, case.facts.target) for record in case.runs[algorithm].values())


def target_table(study: Study) -> Table:
    columns = [*text_columns("Set", "Instance"), Column("Target"), *text_columns("Algorithm")]
    columns += map(Column, ("Runs", "Hits", "Fastest s", "Median s", "Slowest hit s"))
    rows = []
    for case in _with_target(study):
        for algorithm in filter(case.runs.__contains__, study.algorithms):
            times = times_to_target(case, algorithm)
            hits, middle = [time for time in times if time < math.inf], median(times)
            names = [words(case.facts.set), words(case.facts.instance), cost(case.facts.target), words(algorithm)]
            spread = (min(hits, default=None), middle if middle < math.inf else None, max(hits, default=None))
            rows.append([*names, figure(len(times)), figure(len(hits)), *map(seconds, spread)])
    note = "The median is over all runs, a miss being slower than any hit. There is none if half of them missed."
    return Table(f"targets {study.rule}", "Times to target", columns, rows, note=note)


def target_gallery(study: Study, algorithms: list[str]) -> Gallery:
    cases, cut = largest(_with_target(study))
    note = f"The share of all runs that had reached the target by each time. Misses keep a curve below 1.{cut}"
    pictures = [_picture(case, algorithms, f"target {study.rule}") for case in cases]
    return Gallery("Time-to-target plots", note, pictures)


def draw_targets(case: Case, algorithms: list[str]) -> Canvas:
    canvas = Canvas(case, algorithms, "Seconds", "Share of runs at the target")
    (ax,) = canvas.axes
    for algorithm, runs in case.runs.items():
        times = times_to_target(case, algorithm)
        hits = [time for time in times if time < math.inf]
        shares = [count / len(times) for count in range(len(hits) + 1)]
        # Past the longest run, nothing is known of those that missed.
        end = max(record.seconds for record in runs.values()) if len(hits) < len(times) else hits[-1]
        style = canvas.style(algorithm)
        ax.step([0, *hits, end], [*shares, shares[-1]], where="post", markevery=[-1], **style)
    ax.set_xlim(left=0)
    ax.set_ylim(-0.02, 1.02)
    return canvas


def _picture(case: Case, algorithms: list[str], kind: str) -> Picture:
    return draw_targets(case, algorithms).picture(kind, f"target {cost(case.facts.target).text}")


def _with_target(study: Study) -> list[Case]:
    return [case for case in study.cases if case.facts.target is not None]


def _first_hit(record: Record, target: float | None) -> float:
    if target is None or record.cost > target:
        return math.inf
    return next((step.seconds for step in record.trace if step.cost <= target), record.seconds)
