"""Gap against time."""

import numpy as np
from matplotlib.ticker import FuncFormatter, NullLocator

from minlat.experiments.records import Record
from minlat.experiments.reporting.figures import Canvas, Gallery, largest
from minlat.experiments.reporting.study import Case, Study
from minlat.experiments.reporting.table import cost

SAMPLES = 150  # points in time; more could not be seen
EARLIEST = 1e-4  # seconds: a logarithmic axis has no zero
LINEAR_GAP = 0.01  # percent: nearer to zero than this, the axis is linear


def gap_gallery(study: Study, algorithms: list[str]) -> Gallery:
    cases, cut = largest([case for case in study.cases if _reference(case)])
    note = (
        "The best cost so far, as a mean over the seeds, from the time when every run has a route. "
        f"The marker is at the end of the longest run. An algorithm that keeps no trace has only the marker.{cut}"
    )
    pictures = []
    for case in cases:
        source = "published best" if case.facts.published_best else "best found"
        detail = f"{source} {cost(_reference(case)).text}"
        pictures.append(draw_gaps(case, algorithms).picture(f"gap {study.rule}", detail))
    return Gallery("Gap against time", note, pictures)


def draw_gaps(case: Case, algorithms: list[str]) -> Canvas:
    canvas, reference = Canvas(case, algorithms, "Seconds", "Gap %"), _reference(case)
    (ax,) = canvas.axes
    ax.set_xscale("log")
    ax.set_yscale("symlog", linthresh=LINEAR_GAP, linscale=0.5)
    lowest, highest = 0.0, LINEAR_GAP
    for algorithm, runs in case.runs.items():
        times, costs = _mean_curve(list(runs.values()))
        gaps = 100 * (costs - reference) / reference
        ax.step(times, gaps, where="post", markevery=[-1], **canvas.style(algorithm))
        lowest, highest = min(lowest, gaps.min()), max(highest, gaps.max())
    ax.set_ylim(1.5 * lowest - LINEAR_GAP / 2, 1.5 * highest)
    first, last = ax.get_xlim()
    ax.set_xlim(min(first, last / 20), last)  # wide enough to hold a power of ten
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_locator(NullLocator())
    return canvas


def _mean_curve(records: list[Record]) -> tuple[np.ndarray, np.ndarray]:
    """A run that has ended keeps its last cost."""
    traces = [
        np.array([*((step.seconds, step.cost) for step in run.trace), (run.seconds, run.cost)]) for run in records
    ]
    first, last = (max(EARLIEST, *(trace[end, 0] for trace in traces)) for end in (0, -1))
    times = np.unique(np.geomspace(first, last, SAMPLES).clip(first, last))
    costs = [trace[np.searchsorted(trace[:, 0], times, side="right") - 1, 1] for trace in traces]
    return times, np.mean(costs, axis=0)


def _reference(case: Case) -> float:
    """Zero if there is nothing to take a gap to."""
    return case.facts.published_best or min(record.cost for record in case.records)
