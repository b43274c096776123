"""An empty map: where the stops fall on it, its axes and its scale."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from minlat.errors import InputError
from minlat.model.problem import Problem
from minlat.model.travel import EARTH_RADIUS_KM
from minlat.views.canvas import MUTED, quieten

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def map_places(problem: Problem) -> np.ndarray:
    """Where each stop is drawn. Longitudes run on past 180 if that keeps the stops together."""
    places = problem.positions
    if places is None:
        raise InputError("the stops have no coordinates, so there is no map to draw. plot_served needs none.")
    if problem.places.geographic:
        longitudes = places[:, 0]
        if np.ptp(longitudes % 360) < np.ptp(longitudes) - 90:
            return np.column_stack([longitudes % 360, places[:, 1]])
    return places


def map_stretch(places: np.ndarray, geographic: bool) -> float:
    """How much longer a unit of y is than a unit of x."""
    middle = (places[:, 1].min() + places[:, 1].max()) / 2
    return 1 / max(np.cos(np.radians(middle)), 0.05) if geographic else 1.0


def draw_frame(ax: Axes, places: np.ndarray, geographic: bool) -> None:
    """Fix the axes' limits and size before anything is drawn: labels and arrows are placed by what fits on paper."""
    quieten(ax)
    ax.update_datalim(places)
    ax.margins(0.08)
    # Matplotlib cannot widen the limits of axes that share them with others.
    shared = len(ax.get_shared_x_axes().get_siblings(ax)) > 1
    ax.set_aspect(map_stretch(places, geographic), adjustable="box" if shared else "datalim")
    ax.ticklabel_format(useOffset=False)
    ax.locator_params(nbins=6)
    if geographic:
        ax.xaxis.set_major_formatter(lambda east, _: _degrees((east + 180) % 360 - 180, "EW"))
        ax.yaxis.set_major_formatter(lambda north, _: _degrees(north, "NS") if abs(north) <= 90 else "")
    ax.autoscale_view()
    lay_out(ax)
    ax.apply_aspect()
    if geographic:
        _draw_scale(ax)


def lay_out(ax: Axes) -> None:
    """Give the axes now the size that they will have when the figure is drawn."""
    if engine := ax.figure.figure.get_layout_engine():
        engine.execute(ax.figure.figure)


def round_length(room: float) -> float:
    """The longest that a scale bar may be."""
    return max(length for step in (1, 2, 5) if (length := step * 10.0 ** np.floor(np.log10(room))) <= room * 1.001)


def _degrees(angle: float, sides: str) -> str:
    return f"{abs(round(angle, 7)):.9g}°{sides[int(angle < 0)]}"


def _draw_scale(ax: Axes) -> None:
    from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar  # type: ignore[import-untyped]

    west, east = ax.get_xlim()
    km_per_degree = np.radians(EARTH_RADIUS_KM) / float(ax.get_aspect())
    room = abs(east - west) * km_per_degree / 5
    if room > 500:  # across a continent no one scale holds
        return
    km = round_length(room)
    label = f"{km:g} km" if km >= 1 else f"{km * 1000:g} m"
    style = {"frameon": False, "color": MUTED, "sep": 3, "pad": 0.6, "fontproperties": {"size": 8}}
    ax.add_artist(AnchoredSizeBar(ax.transData, km / km_per_degree, label, "lower right", **style))
