"""Tell a map's vehicles apart: a legend beside it, and a tag at the end of each route."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from minlat.model.answer import Answer
from minlat.views.canvas import INK
from minlat.views.duties import Duty, duties_of
from minlat.views.labels import Labels, drawable
from minlat.views.map_frame import lay_out
from minlat.views.tracks import metres_of
from minlat.views.wording import distance, moment_format

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_KEYED = 60  # vehicles; above this nobody can match a colour to its line, and tags would hide the map
LONGEST_ENTRY = 70  # characters
FONT_SIZE = 7.5
ROW_HEIGHT = 1.4 * FONT_SIZE  # points


def draw_legend(ax: Axes, result: Answer) -> None:
    """As many vehicles as fit beside the axes."""
    from matplotlib.lines import Line2D

    duties = duties_of(result)
    if len(duties) > MOST_KEYED:
        return
    lay_out(ax)
    room = max(2, int(ax.bbox.height * 72 / ax.figure.dpi / ROW_HEIGHT))
    shown, time = duties if len(duties) <= room else duties[: room - 1], moment_format(result.problem)
    lengths = [f", {distance(sum(legs))}" for legs in metres_of(result) or ()] or [""] * len(duties)
    entries = [
        (duty.colour, f"{_tag(duty)}: {drawable(duty.described(duty.on_its_day(time)) + length, LONGEST_ENTRY)}")
        for duty, length in zip(shown, lengths, strict=False)
    ]
    if more := len(duties) - len(shown):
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


def tag_routes(labels: Labels, places: np.ndarray, result: Answer) -> None:
    """Colour alone would fail a reader who is colour-blind, or who prints in grey."""
    if len(result.routes) <= MOST_KEYED:
        for duty in duties_of(result):
            labels.add(_tag(duty), places[duty.rows[-1]], important=True, colour=duty.colour)


def _tag(duty: Duty) -> str:
    """The vehicle's name, or V and a number where it has none that can be drawn."""
    name = drawable(duty.vehicle)
    name = f"V{name or duty.number}" if name.isdecimal() or not name else name
    return f"{name}, {duty.when}" if duty.when else name
