"""The routes on a map: one coloured by arrival, or several by vehicle."""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from minlat.model.answer import Answer
from minlat.model.plan.plan import NO_ROWS
from minlat.model.stops import StopId
from minlat.views import fleet_key, left_out
from minlat.views.canvas import FAINT, INK, MUTED, arrival_shades, check_result, given_or_new_axes
from minlat.views.depots import UNUSED_COLOUR, depots_of
from minlat.views.duties import duties_of
from minlat.views.labels import Labels, drawable
from minlat.views.map_frame import draw_frame, map_places
from minlat.views.time_axis import axis_unit, mark_clock
from minlat.views.tracks import CREDIT, Track, streets_of, tracks_of
from minlat.views.wording import counted, last_start

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable

# The most stops at which each kind of detail still helps more than it clutters.
MOST_DISCS = 60  # numbered discs, with names beside them
MOST_NUMBERED = 300  # dots, with numbers beside them, and arrows
MOST_VECTORS = 2000  # above this an SVG holds the route as an image, or a browser would crawl
MOST_NAMED_BASES = 12
MOST_BOLD_SPOKES = 12  # vehicles
SHADES = 256  # the legs of one shade are drawn as one line
DISC_RADIUS = 7.0
STREET = "#d9dde4"


def plot_route(result: Answer, ax: Axes | None = None) -> Axes:
    """Draw the routes on a map, on `ax` or a new figure. Returns the axes.

    One route is coloured by arrival, and several by vehicle. The axes are in the problem's own coordinates: x and y,
    or longitude and latitude. A stop that is left out is a red cross.
    """
    check_result(result)
    problem = result.problem
    places = map_places(problem)
    ax = given_or_new_axes(ax, 8, 6)
    shades = _keyed_shades(ax, result)
    tracks = tracks_of(result, places)
    by_road = [track.points for track in tracks if track.metres is not None]
    draw_frame(ax, np.vstack([places, *by_road]), problem.places.geographic)
    if by_road:
        _draw_streets(ax, result)
    if len(tracks[0].marks) > 1:
        _draw_legs(ax, tracks, shades, problem.job_count)
    _draw_stops(ax, places, tracks, result, np.vstack(shades))
    return ax


def _draw_streets(ax: Axes, result: Answer) -> None:
    from matplotlib.collections import LineCollection

    streets = streets_of(result.problem.details.roads, *np.transpose([ax.get_xlim(), ax.get_ylim()]))
    if streets:
        ax.grid(False)
        widths = [max(1.3 - 0.18 * street.rank, 0.3) for street in streets]
        lines = LineCollection([street.points for street in streets], colors=STREET, linewidths=widths, zorder=1)
        lines.set(rasterized=len(streets) > MOST_VECTORS)
        ax.add_collection(lines, autolim=False)
    ax.annotate(CREDIT, (0.01, 0.01), xycoords="axes fraction", color=MUTED, fontsize=6.5, zorder=7, in_layout=False)


def _keyed_shades(ax: Axes, result: Answer) -> list[np.ndarray]:
    """For each route, the RGBA of each stop and of the leg to it. Their key goes beside the axes."""
    from matplotlib.colors import to_rgba

    if len(result.routes) == 1:
        return [_colour_scale(ax, result).to_rgba(result.plan.timing.times().starts.astype(np.float64))]
    fleet_key.draw_legend(ax, result)
    return [np.tile(to_rgba(duty.colour), (duty.stops, 1)) for duty in duties_of(result)]


def _colour_scale(ax: Axes, result: Answer) -> ScalarMappable:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import ListedColormap, Normalize

    shades = ListedColormap(arrival_shades(SHADES))
    size, label = axis_unit(result)
    latest = last_start(result)
    if latest:
        bar = ax.figure.colorbar(ScalarMappable(Normalize(0, latest / size), shades), ax=ax, aspect=40, pad=0.015)
        event = "Start of service" if "windows" in result.problem.rules else "Arrival"
        bar.set_label(f"{event}: {label.lower()}", color=MUTED, fontsize=9)
        mark_clock(bar.ax.yaxis, result, latest)
        bar.ax.tick_params(length=0, labelsize=8, labelcolor=MUTED)
        bar.ax.spines[:].set_visible(False)
    return ScalarMappable(Normalize(0, latest or 1), shades)


def _draw_legs(ax: Axes, tracks: list[Track], shades: list[np.ndarray], customers: int) -> None:
    """All routes go into a few collections, since an artist for each of a thousand vehicles is slow."""
    from matplotlib.collections import LineCollection

    width = float(np.clip(14 / customers**0.4, 0.25, 2.2))
    # The legs to and from the depot of a large fleet would hide the rest.
    spoke_alpha = min(1, (MOST_BOLD_SPOKES / len(tracks)) ** 0.6 / 2) if len(tracks) > MOST_BOLD_SPOKES else 1
    lines, colours, returns = [], [], []
    for track, legs in zip(tracks, shades, strict=True):
        legs = legs.copy()
        legs[0, 3] = spoke_alpha
        starts = [0, *(np.flatnonzero((legs[1:] != legs[:-1]).any(axis=1)) + 1), len(legs)]
        lines += [track.leg(start, end) for start, end in pairwise(starts)]
        colours += list(legs[starts[:-1]])
        if len(track.marks) > len(legs) + 1:
            returns.append(track.leg(-2, -1))
        if customers <= MOST_NUMBERED:
            _draw_arrows(ax, track, legs, width)
    style = {"capstyle": "round", "joinstyle": "round", "rasterized": customers > MOST_VECTORS}
    ax.add_collection(LineCollection(lines, colors=colours, linewidths=width, zorder=2, **style))
    if returns:
        back = LineCollection(returns, colors=MUTED, linewidths=max(0.8, width * 0.6), linestyles=[(0, (4, 3))])
        back.set(alpha=spoke_alpha if len(tracks) == 1 else spoke_alpha / 2, zorder=1.5)
        ax.add_collection(back)


def _draw_arrows(ax: Axes, track: Track, shades: np.ndarray, width: float) -> None:
    """An arrowhead on each leg that is long enough to show one between its stops."""
    from matplotlib.markers import MarkerStyle
    from matplotlib.path import Path

    head = MarkerStyle(Path([(1, 0), (-1, 0.8), (-0.5, 0), (-1, -0.8), (1, 0)], closed=True))
    for leg, shade in enumerate(shades):
        line = track.leg(leg, leg + 1)
        steps = np.diff(ax.transData.transform(line), axis=0) * 72 / ax.figure.dpi
        along = np.hypot(*steps.T).cumsum()
        if len(along) and along[-1] > 5 * DISC_RADIUS:
            half = int(np.searchsorted(along, along[-1] / 2))
            marker, middle = head.rotated(rad=np.arctan2(*steps[half, ::-1])), line[half : half + 2].mean(axis=0)
            ax.plot(*middle, marker=marker, markersize=4 + 2.2 * width, markeredgewidth=0, color=shade, zorder=2)


def _draw_stops(ax: Axes, places: np.ndarray, tracks: list[Track], result: Answer, shades: np.ndarray) -> None:
    problem, walks = result.problem, [track.points for track in tracks]
    # Latest first, so that where stops overlap the earlier one is on top.
    latest_first = np.argsort(result.plan.timing.times().arrivals, kind="stable")[::-1]
    orders = np.concatenate([NO_ROWS, *(1 + np.arange(len(rows)) for rows in result.plan.used.values())])
    rows, orders, shades = result.plan.visited[latest_first], orders[latest_first], shades[latest_first]
    customers, bases = problem.job_count, list(problem.rows.bases)
    radius = DISC_RADIUS if customers <= MOST_DISCS else float(np.clip(36 / customers**0.5, 0.3, 3.5))
    labels = Labels(ax, places, radius, walks) if customers <= MOST_NUMBERED else Labels(ax, places[bases], radius, [])
    _draw_bases(ax, places, labels, result)
    if len(walks) > 1:
        fleet_key.tag_routes(labels, places, result)
    if result.unserved:
        _draw_left_out(ax, places, labels, result, radius)
    if customers <= MOST_DISCS:
        for layer, (row, order, shade) in enumerate(zip(rows, orders, shades, strict=True)):
            _draw_disc(ax, places[row], order, shade, zorder=3 + layer / len(rows))
        above = bases
        for row, order in zip(rows[::-1], orders[::-1], strict=True):
            number = f"({order}) " if labels.is_covered(places[row], places[above]) else ""
            labels.add((number + _name(problem.ids[row])).strip(), places[row])
            above.append(row)
        return
    x, y = places[rows].T
    ax.scatter(x, y, s=(2 * radius) ** 2, c=shades, linewidths=0, zorder=3, rasterized=len(rows) > MOST_VECTORS)
    if customers <= MOST_NUMBERED:
        for row, order in zip(rows[::-1], orders[::-1], strict=True):
            if order % 5 == 0 or order == len(walks) == 1:
                labels.add(str(order), places[row])


def _draw_bases(ax: Axes, places: np.ndarray, labels: Labels, result: Answer) -> None:
    """Where vehicles start and end. Many are drawn small, and not named."""
    problem, fleet = result.problem, result.problem.fleet
    idle = depots_of(result).idle_rows()
    bases = [row for row in problem.rows.bases if row not in idle]
    is_few = len(bases) <= MOST_NAMED_BASES
    size = 12 if len(bases) == 1 else 9 if is_few else 4
    ax.plot(*places[bases].T, linestyle="", marker="s", markersize=size, color=INK, markeredgecolor=FAINT, zorder=5)
    for row, colour in _own_bases(result).items() if is_few and len(bases) > 1 else ():
        ax.plot(*places[row], marker="s", markersize=size, color=colour, markeredgecolor=INK, zorder=5)
    starts, ends = set(fleet.sites), {shift.end for shift in fleet.shifts}
    for row in bases if is_few else ():
        role = "Start" if row in starts else "End" if row in ends else "Depot"
        labels.add(f"{role}: {_name(problem.ids[row])}".removesuffix(": "), places[row], important=len(bases) == 1)
    if idle:
        ax.plot(*places[idle].T, linestyle="", marker="s", markersize=7, color="white", markeredgecolor=INK, zorder=4.5)
        for row in idle if len(idle) <= MOST_NAMED_BASES else ():
            labels.add(_name(problem.ids[row]), places[row], colour=UNUSED_COLOUR)
        key = ax.annotate(f"\u25a1 {counted(len(idle), 'depot')} not used", (0.985, 0.98), xycoords="axes fraction")
        key.set(color=INK, fontsize=9, ha="right", va="top", zorder=7, in_layout=False)
        key.set_bbox({"facecolor": "white", "edgecolor": FAINT, "boxstyle": "round,pad=0.35"})


def _own_bases(result: Answer) -> dict[int, str]:
    """The colour of each start or end that only one of several vehicles uses."""
    colours = defaultdict[int, set[str]](set)
    for duty in duties_of(result):
        for base in (row for row in (duty.shift.start, duty.shift.end) if row is not None):
            colours[base].add(duty.colour)
    return {row: min(users) for row, users in colours.items() if len(users) == 1 < len(result.routes)}


def _draw_left_out(ax: Axes, places: np.ndarray, labels: Labels, result: Answer, radius: float) -> None:
    missing, colour = left_out.left_out(result), left_out.COLOUR
    x, y = places[[each.row for each in missing]].T
    size = np.clip(1.7 * radius, 4 if len(missing) > MOST_NUMBERED else 8, 12)
    ax.plot(x, y, linestyle="", marker="X", markersize=size, color=colour, markeredgecolor="white", zorder=5)
    key = ax.annotate(f"\u00d7 {counted(len(missing), 'stop')} left out", (0.015, 0.98), xycoords="axes fraction")
    key.set(color=colour, fontsize=9, fontweight="bold", va="top", zorder=7, in_layout=False)
    key.set_bbox({"facecolor": "white", "edgecolor": colour, "boxstyle": "round,pad=0.35"})
    for each in missing if len(missing) <= MOST_DISCS else ():
        labels.add(drawable(each.stop), places[each.row], colour=colour)


def _draw_disc(ax: Axes, place: np.ndarray, order: int, shade: np.ndarray, zorder: float) -> None:
    ax.plot(*place, marker="o", markersize=2 * DISC_RADIUS + 1, color=shade, markeredgecolor="white", zorder=zorder)
    number = ax.annotate(str(order), (place[0], place[1]), zorder=zorder, in_layout=False)
    number.set(color="white", fontsize=7.5, fontweight="bold", ha="center", va="center_baseline")


def _name(stop: StopId) -> str:
    """A row or node number is left out: beside the order of visit it would only confuse."""
    return drawable(stop) if isinstance(stop, str) else ""
