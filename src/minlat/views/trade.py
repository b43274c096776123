"""Plans along the trade between the wait and the driving, as a table and as a plot."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from minlat.errors import InputError
from minlat.model.answer import Answer
from minlat.model.numbers import plain_number, tidy_number
from minlat.views.canvas import INK, MUTED, PLAN_STYLES, given_or_new_axes, private_axes, quieten, rendered
from minlat.views.comparison import figures_of
from minlat.views.wording import duration

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Plans = Mapping[str, Answer]  # by the extra wait that each was allowed, from 0%
SIZE = 7.0, 4.2  # inches


class Row(NamedTuple):
    """Times are in the problem's own unit. The percentages are beside the first plan, and None where that has 0."""

    extra_wait: str
    cost: float
    more_cost_percent: float | None
    driving: float
    less_driving_percent: float | None
    mean_wait: float
    longest_wait: float
    vehicles: int
    left_out: int


def rows_of(plans: Plans) -> list[Row]:
    first, rows = next(iter(plans.values())), []
    for label, plan in plans.items():
        figures, used = figures_of(plan.plan), len({route.vehicle for route in plan.routes if route.stops})
        more = _percent(plan.cost - first.cost, first.cost)
        less = _percent(first.plan.rank.driving - figures.driving, first.plan.rank.driving)
        waits = tidy_number(figures.mean_wait), tidy_number(figures.longest_wait)
        rows.append(Row(label, plan.cost, more, figures.driving, less, *waits, used, figures.left_out))
    return rows


def _percent(part: float, whole: float) -> float | None:
    return round(100 * part / whole, 2) if whole > 0 else None


def lines_of(plans: Plans) -> list[str]:
    in_seconds = next(iter(plans.values())).problem.clock.in_seconds
    cells = [("Extra wait", "Cost", "More", "Driving", "Less", "Mean wait", "Longest wait")]
    for row in rows_of(plans):
        more, less = ("" if each is None else f"{each:.1f}%" for each in (row[2], row[4]))
        driving, *waits = (duration(time, in_seconds) for time in (row.driving, row.mean_wait, row.longest_wait))
        cells.append((row.extra_wait, plain_number(row.cost), more, driving, less, waits[0], waits[1]))
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)) for row in cells]


def plot_trade(trade: Plans, ax: Axes | None = None) -> Axes:
    """Draw the driving of the plans of `minlat.trade` against their wait, on `ax` or a new figure. Returns the axes."""
    if not isinstance(trade, Mapping) or not trade or not all(isinstance(each, Answer) for each in trade.values()):
        raise InputError(f"expected a Trade, not {type(trade).__name__}. Get one from minlat.trade.")
    ax, rows, problem = given_or_new_axes(ax, *SIZE), rows_of(trade), next(iter(trade.values())).problem
    size, unit = (1, "")
    if problem.clock.in_seconds:
        size, unit = (3600, ", in hours") if rows[0].driving > 4 * 3600 else (60, ", in minutes")
    is_relative = rows[0].more_cost_percent is not None
    costs = [row.more_cost_percent or 0 if is_relative else row.cost for row in rows]
    ax.plot(costs, [row.driving / size for row in rows], "o-", color=PLAN_STYLES[0][0], linewidth=1.5)
    for (cost, driving, less), same in groupby(zip(costs, rows, strict=True), lambda each: (each[0], *each[1][3:5])):
        text = ", ".join(row.extra_wait for _, row in same) + (f": drives {less:.0f}% less" if less else "")
        ax.annotate(text, (cost, driving / size), (6, 5), textcoords="offset points", color=INK, fontsize=8)
    quieten(ax)
    ax.margins(y=0.12)
    ax.set_xlim(right=min(costs) + 1.3 * (max(costs) - min(costs) or 1))
    if is_relative:
        ax.xaxis.set_major_formatter(lambda percent, _: f"{percent:+g}%")
    ax.set_xlabel("Cost of the waiting" + ", beside the least" * is_relative, color=MUTED, fontsize=9)
    ax.set_ylabel(f"Driving{unit}", color=MUTED, fontsize=9)
    return ax


def picture_of(plans: Plans, kind: str) -> bytes:
    ax = plot_trade(plans, private_axes(*SIZE))
    ax.set_title("The driving, for each extra wait", loc="left", color=INK, fontsize=12, fontweight="bold")
    return rendered(ax, kind)
