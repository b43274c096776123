"""What the plots share: their colours, their axes, and the way from a figure to a file's bytes."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING

from minlat.errors import InputError
from minlat.model.answer import Answer

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK = "#1c2430"
MUTED = "#5d6878"
FAINT = "#e6e9ee"
# This plan, nearest-first and the file's order. The dashes tell them apart in black and white.
PLAN_STYLES = (("#3b1c9e", "solid"), ("#d9661f", "dashed"), ("#76808f", "dotted"))
DPI = 160


def arrival_shades(count: int) -> list[str]:
    """Plasma without its pale end, which neither shows on paper nor bears white numbers."""
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    return [to_hex(colormaps["plasma"](0.02 + 0.74 * index / (count - 1))) for index in range(count)]


def check_result(result: object) -> None:
    if not isinstance(result, Answer):
        raise InputError(f"expected a Result, not {type(result).__name__}. Get one from minlat.solve.")


def given_or_new_axes(ax: Axes | None, width: float, height: float) -> Axes:
    """New axes are pyplot's, so a notebook shows them by itself, and a script with `pyplot.show()`."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=(width, height), layout="constrained")[1]
    from matplotlib.axes import Axes

    if not isinstance(ax, Axes):
        raise InputError(f"ax must be one Matplotlib Axes, not {type(ax).__name__}. Leave it out for a new figure.")
    return ax


def private_axes(width: float, height: float) -> Axes:
    """New axes that pyplot knows nothing of, so writing a file needs no screen and leaves no figure open."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained").add_subplot()


def quieten(ax: Axes) -> None:
    ax.grid(color=FAINT, linewidth=0.6)
    ax.set_axisbelow(True)
    ax.tick_params(length=0, labelsize=8, labelcolor=MUTED)
    ax.spines[:].set_color(FAINT)


def rendered(ax: Axes, kind: str) -> bytes:
    """The figure of `private_axes` as png or svg."""
    file = io.BytesIO()
    metadata = dict.fromkeys(["Creator", "Date", "Format", "Type"] if kind == "svg" else ["Software"])
    ax.figure.figure.savefig(file, format=kind, dpi=DPI, metadata=metadata)
    return file.getvalue()
