"""Tell a map's vehicles apart: a legend beside it, and a tag at the end of each route."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from minlat.model.problem import day_of, rows_of
from minlat.model.result import Result
from minlat.views.canvas import INK
from minlat.views.duties import Duty, duties_of
from minlat.views.labels import Labels, drawable
from minlat.views.map_frame import lay_out
from minlat.views.tracks import metres_of
from minlat.views.vehicles import Vehicle, vehicles_of
from minlat.views.wording import distance, moment_format

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_KEYED = 60  # vehicles; above this nobody can match a colour to its line, and tags would hide the map
LONGEST_ENTRY = 70  # characters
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
    time = moment_format(result.problem)
    told: Sequence[Vehicle | Duty] = vehicles if day_of(result.problem) is None else duties_of(result)
    lengths = [f", {distance(sum(legs))}" for legs in metres_of(result) or ()] or [""] * len(told)
    facts = [drawable(each.described(time) + length, LONGEST_ENTRY) for each, length in zip(told, lengths, strict=True)]
    entries = [(each.colour, f"{tag}: {text}") for each, tag, text in zip(shown, _tags(result), facts, strict=False)]
    if more := len(vehicles) - len(shown):
        entries.append(("none", f"and {more} more"))
    legend = ax.legend(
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
    for text in legend.texts:
        text.set(parse_math=False, usetex=False)


def tag_routes(labels: Labels, places: np.ndarray, result: Result) -> None:
    """Colour alone would fail a reader who is colour-blind, or who prints in grey."""
    if len(result.routes) <= MOST_KEYED:
        for vehicle, tag, route in zip(vehicles_of(result), _tags(result), result.routes, strict=True):
            last = rows_of(result.problem).by_id[str(route.stops[-1])]
            labels.add(tag, places[last], important=True, colour=vehicle.colour)


def _tags(result: Result) -> list[str]:
    """Each vehicle's name, or V and a number where it has none that can be drawn."""
    names = [drawable(route.vehicle) if route.vehicle is not None else "" for route in result.routes]
    return [f"V{name or number}" if name.isdecimal() or not name else name for number, name in enumerate(names, 1)]
