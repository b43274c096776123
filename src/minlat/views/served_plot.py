"""The share of customers served against time."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from minlat.model.answer import Answer
from minlat.views.canvas import MUTED, PLAN_STYLES, check_result, given_or_new_axes, quieten
from minlat.views.comparison import Compared, compare
from minlat.views.time_axis import axis_unit, mark_clock
from minlat.views.wording import last_start

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_STEPS = 1000  # finer steps than these cannot be seen
# A file's order can take a hundred times as long as the plan, and would squeeze the other curves into the margin.
LONGEST_VIEW = 2.0  # times the plan's last arrival


def plot_served(result: Answer, ax: Axes | None = None) -> Axes:
    """Draw the percentage of customers served against time, on `ax` or a new figure. Returns the axes.

    Nearest-first and the input's order are drawn too, where they are possible. A working day has only the former,
    and a curve that ends below 100% leaves stops out.
    """
    check_result(result)
    ax = given_or_new_axes(ax, 8, 4)
    draw_served(ax, result, compare(result))
    return ax


def draw_served(ax: Axes, result: Answer, plans: list[Compared]) -> None:
    size, label = axis_unit(result)
    curves = [plan.figures.starts if plan.figures else np.zeros(0) for plan in plans]
    latest = max(curve.max(initial=0) for curve in curves)
    edge = 1.03 * min(latest, LONGEST_VIEW * last_start(result) or latest) or 1
    for (name, figures, overloaded, _), curve, (colour, dashes) in zip(plans, curves, PLAN_STYLES, strict=False):
        if not (count := len(curve)):
            continue
        served = np.linspace(1, count, min(count, MOST_STEPS)).round().astype(np.int64)
        times = np.array([0, *curve[served - 1], max(edge, curve[-1])]) / size
        shares = np.array([0, *served, count]) * 100 / (figures.customers if figures else count)
        ours = name == plans[0].name
        name += " (overloaded)" * overloaded + (
            f" ({figures.left_out:,} left out)" if figures and figures.left_out else ""
        )
        width, layer = (2.2, 3) if ours else (1.5, 2)
        ax.step(times, shares, where="post", label=name, color=colour, linestyle=dashes, linewidth=width, zorder=layer)
    quieten(ax)
    ax.set(xlim=(0, edge / size), ylim=(0, 103), yticks=range(0, 101, 25))
    mark_clock(ax.xaxis, result, edge)
    ax.yaxis.set_major_formatter(lambda share, _: f"{share:.0f}%")
    ax.set_xlabel(label, color=MUTED, fontsize=9)
    ax.set_ylabel("Customers served", color=MUTED, fontsize=9)
    if any(map(len, curves)):
        ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, fontsize=9, borderaxespad=0.2)
