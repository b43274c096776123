"""The map as a file of its own."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from minlat.model.answer import Answer
from minlat.views import left_out
from minlat.views.canvas import INK, MUTED, private_axes, rendered
from minlat.views.comparison import figures_of
from minlat.views.duties import duties_of
from minlat.views.fleet_key import MOST_KEYED, ROW_HEIGHT
from minlat.views.labels import drawable
from minlat.views.map_frame import map_places, map_stretch
from minlat.views.overview import overview_of
from minlat.views.route_plot import MOST_NUMBERED, plot_route
from minlat.views.tracks import metres_of
from minlat.views.wording import counted, distance, duration, moment_format

if TYPE_CHECKING:
    from matplotlib.axes import Axes

WIDTH, TALLEST = 9.0, 8.0  # inches
MOST_REASONS = 5


def as_png(result: Answer) -> bytes:
    return rendered(_titled_map(result), "png")


def as_svg(result: Answer) -> bytes:
    return rendered(_titled_map(result), "svg")


def _map_axes(result: Answer) -> Axes:
    """Empty axes that are about the shape of the stops."""
    places = map_places(result.problem)
    across, up = np.ptp(places, axis=0)
    shape = up * map_stretch(places, result.problem.places.geographic) / across if across else 1
    keyed = len(result.routes) if 1 < len(result.routes) <= MOST_KEYED else 0
    height = max((0.7 if keyed else 0.85) * WIDTH * shape + 0.6, keyed * ROW_HEIGHT / 72 / 0.75)
    return private_axes(WIDTH, float(np.clip(height, 4, TALLEST)))


def _titled_map(result: Answer) -> Axes:
    problem, figures = result.problem, figures_of(result.plan)
    overview = overview_of(result)
    fleet = [counted(overview.vehicles, "vehicle")] if len(result.routes) > 1 else []
    facts = [counted(len(figures.starts), "customer"), *fleet] + [
        f"{name} {duration(time, problem.clock.in_seconds)}"
        for name, time in (("mean wait", figures.mean_wait), ("longest", figures.longest_wait))
    ]
    if figures.left_out:
        facts[0] = f"{len(figures.starts):,} of {counted(figures.customers, 'customer')}"
    for duty in [] if fleet else duties_of(result):
        name = f"{duty.title:.26} " * isinstance(duty.vehicle, str)
        facts.append(drawable(f"{name}done at {moment_format(problem)(duty.finish)}", longest=60))
    facts += [distance(sum(map(sum, metres)))] if (metres := metres_of(result)) else []
    facts.append(overview.dates)
    ax = _map_axes(result)
    name = drawable(problem.name, longest=30) or "Route"
    ax.set_title(name, loc="left", color=INK, fontsize=12, fontweight="bold", parse_math=False, usetex=False)
    title = ax.figure.suptitle("  ·  ".join(filter(None, facts)), x=0.99, horizontalalignment="right")
    title.set(color=MUTED, fontsize=9, parse_math=False, usetex=False)
    if len(figures.starts) and problem.job_count <= MOST_NUMBERED:
        ax.set_xlabel("Numbers give the order of visit", color=MUTED, fontsize=9)
    if result.unserved:
        reasons = ax.figure.supxlabel(_reasons(result), x=0.01, horizontalalignment="left")
        reasons.set(color=left_out.COLOUR, fontsize=8, parse_math=False, usetex=False)
    return plot_route(result, ax)


def _reasons(result: Answer) -> str:
    missing = left_out.left_out(result)
    lines = [f"{drawable(each.stop) or 'A stop'} is left out: {each.reason}" for each in missing[:MOST_REASONS]]
    more = [f"and {len(missing) - MOST_REASONS:,} more"] * (len(missing) > MOST_REASONS)
    return "\n".join([*filter(None, (drawable(line, longest=140) for line in lines)), *more])
