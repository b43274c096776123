"""Tell a map's vehicles apart: a legend beside it, and a tag at the end of each route."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from minlat.model.problem import details_of
from minlat.model.result import Result
from minlat.views.canvas import INK
from minlat.views.labels import Labels
from minlat.views.map_frame import lay_out
from minlat.views.vehicles import vehicles_of
from minlat.views.wording import clock, number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_KEYED = 60  # vehicles; above this nobody can match a colour to its line, and tags would hide the map
FONT_SIZE = 7.5
ROW_HEIGHT = 1.4 * FONT_SIZE  # points


def draw_legend(ax: Axes, result: Result) -> None:
    """As many vehicles as fit beside the axes."""
    from matplotlib.lines import Line2D

    vehicles = vehicles_of(result)
    if len(vehicles) > MOST_KEYED:
        return
    lay_out(ax)
    room = max(2, int(ax.bbox.height * 72 / ax.figure.dpi / ROW_HEIGHT))
    shown = vehicles if len(vehicles) <= room else vehicles[: room - 1]
    time = clock if details_of(result.problem).in_seconds else number
    entries = [(vehicle.colour, f"V{vehicle.number}: {vehicle.described(time)}") for vehicle in shown]
    if more := len(vehicles) - len(shown):
        entries.append(("none", f"and {more} more"))
    ax.legend(
        handles=[Line2D([], [], color=colour, linewidth=4, label=text) for colour, text in entries],
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize=FONT_SIZE,
        labelcolor=INK,
        labelspacing=0.35,
        handlelength=1,
        borderpad=0,
    )


def tag_routes(labels: Labels, walks: list[np.ndarray], result: Result) -> None:
    """Colour alone would fail a reader who is colour-blind, or who prints in grey."""
    if len(walks) <= MOST_KEYED:
        for vehicle, walk in zip(vehicles_of(result), walks, strict=True):
            labels.add(f"V{vehicle.number}", walk[vehicle.stops], important=True, colour=vehicle.colour)
