"""The routes on a map: one coloured by arrival, or several by vehicle."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from minlat.model.problem import details_of, rows_of
from minlat.model.result import Result
from minlat.model.stops import StopId
from minlat.views import fleet_key
from minlat.views.canvas import FAINT, INK, MUTED, check_result, given_or_new_axes
from minlat.views.labels import Labels, drawable
from minlat.views.map_frame import draw_frame, map_places
from minlat.views.vehicles import vehicles_of
from minlat.views.visits import Visit, visits, walk_rows
from minlat.views.wording import axis_unit, last_arrival

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable

# The most stops at which each kind of detail still helps more than it clutters.
MOST_DISCS = 60  # numbered discs, with names beside them
MOST_NUMBERED = 300  # dots, with numbers beside them, and arrows
MOST_VECTORS = 2000  # above this an SVG holds the route as an image, or a browser would crawl
MOST_BOLD_SPOKES = 12  # vehicles
SHADES = 256  # the legs of one shade are drawn as one line
DISC_RADIUS = 7.0


def plot_route(result: Result, ax: Axes | None = None) -> Axes:
    """Draw the routes on a map, on `ax` or a new figure. Returns the axes.

    One route is coloured by arrival, and several by vehicle. The axes are in the problem's own coordinates: x and y,
    or longitude and latitude.
    """
    check_result(result)
    problem = result.problem
    places = map_places(problem)
    ax = given_or_new_axes(ax, 8, 6)
    shades = _keyed_shades(ax, result)
    draw_frame(ax, places, details_of(problem).geographic)
    walks = [places[walk_rows(problem, route)] for route in result.routes]
    if len(places) > 1:
        _draw_legs(ax, walks, shades, len(places) - 1)
    _draw_stops(ax, places, walks, result, np.vstack(shades))
    return ax


def _keyed_shades(ax: Axes, result: Result) -> list[np.ndarray]:
    """For each route, the RGBA of each stop and of the leg to it. Their key goes beside the axes."""
    from matplotlib.colors import to_rgba

    if len(result.routes) == 1:
        return [_colour_scale(ax, result).to_rgba(np.array(result.routes[0].arrivals, np.float64))]
    fleet_key.draw_legend(ax, result)
    return [np.tile(to_rgba(vehicle.colour), (vehicle.stops, 1)) for vehicle in vehicles_of(result)]


def _colour_scale(ax: Axes, result: Result) -> ScalarMappable:
    from matplotlib import colormaps
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import ListedColormap, Normalize

    # Plasma without its pale end, which neither shows on paper nor bears white numbers.
    shades = ListedColormap(colormaps["plasma"](np.linspace(0.02, 0.76, SHADES)))
    size, label = axis_unit(result)
    latest = last_arrival(result)
    if latest:
        bar = ax.figure.colorbar(ScalarMappable(Normalize(0, latest / size), shades), ax=ax, aspect=40, pad=0.015)
        bar.set_label(f"Arrival: {label.lower()}", color=MUTED, fontsize=9)
        bar.ax.tick_params(length=0, labelsize=8, labelcolor=MUTED)
        bar.ax.spines[:].set_visible(False)
    return ScalarMappable(Normalize(0, latest or 1), shades)


def _draw_legs(ax: Axes, walks: list[np.ndarray], shades: list[np.ndarray], customers: int) -> None:
    """All routes go into a few collections, since an artist for each of a thousand vehicles is slow."""
    from matplotlib.collections import LineCollection

    width = float(np.clip(14 / customers**0.4, 0.25, 2.2))
    # The legs to and from the depot of a large fleet would hide the rest.
    spoke_alpha = min(1, (MOST_BOLD_SPOKES / len(walks)) ** 0.6 / 2) if len(walks) > MOST_BOLD_SPOKES else 1
    lines, colours, returns = [], [], []
    for walk, legs in zip(walks, shades, strict=True):
        legs = legs.copy()
        legs[0, 3] = spoke_alpha
        starts = [0, *(np.flatnonzero((legs[1:] != legs[:-1]).any(axis=1)) + 1), len(legs)]
        lines += [walk[start : end + 1] for start, end in pairwise(starts)]
        colours += list(legs[starts[:-1]])
        if len(walk) > len(legs) + 1:
            returns.append(walk[-2:])
        if customers <= MOST_NUMBERED:
            _draw_arrows(ax, walk[: len(legs) + 1], legs, width)
    style = {"capstyle": "round", "joinstyle": "round", "rasterized": customers > MOST_VECTORS}
    ax.add_collection(LineCollection(lines, colors=colours, linewidths=width, zorder=2, **style))
    if returns:
        back = LineCollection(returns, colors=MUTED, linewidths=max(0.8, width * 0.6), linestyles=[(0, (4, 3))])
        back.set(alpha=spoke_alpha if len(walks) == 1 else spoke_alpha / 2, zorder=1.5)
        ax.add_collection(back)


def _draw_arrows(ax: Axes, walk: np.ndarray, shades: np.ndarray, width: float) -> None:
    """An arrowhead on each leg that is long enough to show one between its stops."""
    from matplotlib.markers import MarkerStyle
    from matplotlib.path import Path

    head = MarkerStyle(Path([(1, 0), (-1, 0.8), (-0.5, 0), (-1, -0.8), (1, 0)], closed=True))
    steps = np.diff(ax.transData.transform(walk), axis=0) * 72 / ax.figure.dpi
    for leg in np.flatnonzero(np.hypot(*steps.T) > 5 * DISC_RADIUS):
        marker = head.rotated(rad=np.arctan2(steps[leg, 1], steps[leg, 0]))
        middle = walk[leg : leg + 2].mean(axis=0)
        ax.plot(*middle, marker=marker, markersize=4 + 2.2 * width, markeredgewidth=0, color=shades[leg], zorder=2)


def _draw_stops(ax: Axes, places: np.ndarray, walks: list[np.ndarray], result: Result, shades: np.ndarray) -> None:
    problem = result.problem
    # Latest first, so that where stops overlap the earlier one is on top.
    stops = list(visits(result))
    order = np.argsort([visit.arrival for visit in stops], kind="stable")[::-1]
    stops, shades = [stops[index] for index in order], shades[order]
    radius = DISC_RADIUS if len(stops) <= MOST_DISCS else float(np.clip(36 / len(stops) ** 0.5, 0.3, 3.5))
    depot = places[rows_of(problem).depot]
    ax.plot(*depot, marker="s", markersize=12, color=INK, markeredgecolor=FAINT, zorder=5)
    labels = Labels(ax, places, radius, walks) if len(stops) <= MOST_NUMBERED else Labels(ax, depot[None], radius, [])
    labels.add(f"Start: {_name(problem.depot)}".removesuffix(": "), depot, important=True)
    if len(walks) > 1:
        fleet_key.tag_routes(labels, walks, result)
    if len(stops) <= MOST_DISCS:
        for layer, (visit, shade) in enumerate(zip(stops, shades, strict=True)):
            _draw_disc(ax, places[visit.row], visit, shade, zorder=3 + layer / len(stops))
        above = [rows_of(problem).depot]
        for visit in reversed(stops):
            number = f"({visit.order}) " if labels.is_covered(places[visit.row], places[above]) else ""
            labels.add((number + _name(visit.stop)).strip(), places[visit.row])
            above.append(visit.row)
        return
    x, y = places[[visit.row for visit in stops]].T
    ax.scatter(x, y, s=(2 * radius) ** 2, c=shades, linewidths=0, zorder=3, rasterized=len(stops) > MOST_VECTORS)
    if len(stops) <= MOST_NUMBERED:
        for visit in reversed(stops):
            if visit.order % 5 == 0 or visit.order == len(walks) == 1:
                labels.add(str(visit.order), places[visit.row])


def _draw_disc(ax: Axes, place: np.ndarray, visit: Visit, shade: np.ndarray, zorder: float) -> None:
    ax.plot(*place, marker="o", markersize=2 * DISC_RADIUS + 1, color=shade, markeredgecolor="white", zorder=zorder)
    number = ax.annotate(str(visit.order), (place[0], place[1]), zorder=zorder, in_layout=False)
    number.set(color="white", fontsize=7.5, fontweight="bold", ha="center", va="center_baseline")


def _name(stop: StopId) -> str:
    """A row or node number is left out: beside the order of visit it would only confuse."""
    return drawable(stop) if isinstance(stop, str) else ""
