"""Checks that stops lie where their author meant: mistakes that leave every number in range."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from minlat.errors import InputError, warn
from minlat.io.matrices.doubts import AreDistant
from minlat.io.matrices.matrix import Matrix
from minlat.io.tables.cells import listing
from minlat.io.tables.coordinates import look_like_degrees
from minlat.io.tables.roles import Roles
from minlat.model.stops import StopId, listed_stops
from minlat.model.travel import EARTH_RADIUS_KM
from minlat.questions import answer_to, answering, ask, is_open

FAR_FROM_ROAD_METRES = 250  # beyond a long drive or a large car park
OFF_THE_MAP_METRES = 3000  # beyond the track to a farm that the map lacks
SAME_PLACE_METRES = 50  # so close that a router may give no time between them
STRAY_FACTOR = 20  # a stray is this much further out than most stops, and than its own mirror image
# Any other stray is this many times as far out as the next stop, and on the Earth at least so far.
STRAY_GAP, FLAT_GAP, STRAY_METRES = 5, 20, 50_000
REMOTE_DEPOT_METRES = 150_000  # nearer than this, a depot may well be far from a day's work
NO_TIME_METRES = 750  # further than this, even whole minutes do not round to 0
SURELY_SWAPPED_METRES = 500_000  # where latitude is near longitude, a real town can be another's mirror image


class Named(NamedTuple):
    """What a question needs to know of the stops. The last two take a row."""

    ids: Sequence[StopId]
    place: Callable[[int], str]
    may_skip: Callable[[int], bool] = lambda _: False


def metres_between(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Great-circle distances between rows of (latitude, longitude)."""
    (north, east), (other_north, other_east) = np.radians(first).T, np.radians(second).T
    across = np.cos(north) * np.cos(other_north) * np.sin((east - other_east) / 2) ** 2
    haversine = np.sin((north - other_north) / 2) ** 2 + across
    return 2000 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))


def check_strays(points: np.ndarray, geographic: bool, stops: Named, depot: int) -> None:
    """Ask about stops far from the rest: swapped, or in the wrong town."""
    if len(points) < 3 or is_open("address"):  # a doubtful address stands in at another's place
        return
    centre = np.median(points, axis=0)
    away = _distances(points, centre, geographic)
    if geographic and _is_swapped(points, centre, away, stops):
        return
    if geographic and away[depot] < REMOTE_DEPOT_METRES:
        away[depot] = 0
    ranked = np.sort(away)
    near = len(away) - max(1 + (len(away) > 4), len(away) // 10)  # two may be strays, or a tenth
    inner, outer = ranked[near - 1 : -1], ranked[near:]
    if geographic:
        gaps = outer > np.maximum(STRAY_GAP * inner, STRAY_METRES)
    else:
        gaps = (outer / FLAT_GAP > inner) & (inner > 0) & (len(away) > 3)
    if gaps.any():
        strays = np.flatnonzero(away >= outer[gaps.argmax()]).tolist()
        distance = f"{away[strays[0]] / 1000:,.0f} km" if geographic else f"{away[strays[0]]:.6g}"
        _ask_of_strays(stops, strays, f"is far from the others, by {distance}. Check its coordinates.")


def _is_swapped(points: np.ndarray, centre: np.ndarray, away: np.ndarray, stops: Named) -> bool:
    strays = away > STRAY_FACTOR * max(float(np.median(away)), FAR_FROM_ROAD_METRES)
    strays &= np.abs(points[:, 1]) <= 90
    swapped = np.flatnonzero(strays & (away > STRAY_FACTOR * metres_between(points[:, ::-1], centre))).tolist()
    for row in swapped[:1]:
        cause = f"is {away[row] / 1000:.0f} km from the others, but would be among them the other way round."
        if away[row] > SURELY_SWAPPED_METRES:
            raise InputError(f"{stops.place(row)}: stop {stops.ids[row]!r} {cause} Are lat and lon swapped?")
        _ask_of_strays(stops, swapped, f"{cause} Are lat and lon swapped?")
    return bool(swapped)


def _ask_of_strays(stops: Named, rows: list[int], cause: str) -> None:
    if rows := [row for row in rows if answer_to("far-stop", stops.ids[row]) != "plan"]:
        names, it = [stops.ids[row] for row in rows], "them" if rows[1:] else "it"
        choices = [answering("far-stop", "plan", f"That is where to find {it}", names)]
        choices += [answering("far-stop", "skip", f"Plan without {it}", names)] * all(map(stops.may_skip, rows))
        others = f" Also far: {listed_stops(stops.ids, rows[1:])}." * bool(rows[1:])
        ask("far-stop", stops.place(rows[0]), f"stop {names[0]!r} {cause}{others}", *choices)


def check_not_degrees(points: np.ndarray, roles: Roles, headings: list[str]) -> None:
    if degrees := as_degrees(points, headings):
        choices = [roles.giving("Degrees", **degrees), roles.giving("A flat map", x=headings[0], y=headings[1])]
        roles.ask(
            "places", f"are {listing(headings)} degrees, or a flat map? They look like degrees.", choices, headings
        )


def as_degrees(points: np.ndarray, headings: list[str]) -> dict[str, str] | None:
    """The roles that read the columns of x and y as degrees, if that is what they look like."""
    if len(headings) != 2 or not look_like_degrees(points):
        return None
    east, north = headings if np.abs(points[:, 1]).max() <= 90 else headings[::-1]
    return {"lat": north, "lon": east}


def distant(points: np.ndarray, geographic: bool, matrix: Matrix) -> AreDistant:
    """On a flat map, a stop is far if a nearer one takes time to reach."""

    def are_distant(row: int, others: np.ndarray) -> np.ndarray:
        if geographic:
            return metres_between(points[others], points[row]) > NO_TIME_METRES
        away = _distances(points, points[row], geographic)
        return away[others] > away.min(where=(matrix.times[row] > 0) & (away > 0), initial=away.max() / 2)

    return are_distant


def _distances(points: np.ndarray, point: np.ndarray, geographic: bool) -> np.ndarray:
    with np.errstate(over="ignore"):
        return metres_between(points, point) if geographic else np.linalg.norm(points - point, axis=1)


def check_not_all_zero(matrix: Matrix, points: np.ndarray | None, geographic: bool, ids: Sequence[StopId]) -> None:
    if not matrix.all_zero:
        return
    if points is None:
        # With nothing to show otherwise, two stops may well be in one place.
        apart = np.arange(len(ids)) > (0 if _far(matrix.snapped).size else 1)
    elif geographic:
        apart = metres_between(points, points[0]) > SAME_PLACE_METRES
    else:
        apart = (points != points[0]).any(axis=1)
    for row in np.flatnonzero(apart)[:1].tolist():
        cure = "Fill in the travel times."
        if matrix.locations is not None:
            cure = "Check that the map covers the stops, and that lat and lon are not swapped."
        raise InputError(f"{matrix.source}: every time is zero, even from stop {ids[0]!r} to {ids[row]!r}. {cure}")


def check_snapping(
    matrix: Matrix, points: np.ndarray | None, ids: Sequence[StopId], place: Callable[[int], str]
) -> dict[int, float]:
    """Compare the stops' own (latitude, longitude), if they have them, with where the router put them.

    Returns the metres to a road, by the row of each stop that is far from one.
    """
    metres = matrix.snapped
    if points is not None and matrix.locations is not None:
        metres = metres_between(points, matrix.locations)
        if (
            np.median(metres)
            > SURELY_SWAPPED_METRES
            > STRAY_FACTOR * np.median(metres_between(points[:, ::-1], matrix.locations))
        ):
            cause = f"is {metres[0] / 1000:.0f} km from where {matrix.source} has it, but not the other way round"
            raise InputError(f"{place(0)}: stop {ids[0]!r} {cause}. Are lat and lon swapped?")
    if metres is None or not (far := _far(metres)).size:
        return {}
    row = int(metres.argmax())
    is_refused = metres[row] > OFF_THE_MAP_METRES
    others = [other for other in far.tolist() if other != row and metres[other] > OFF_THE_MAP_METRES * is_refused]
    check = "its coordinates and the map's extent" + ", and that the reply has the stops' order" * (not matrix.roads)
    cure = f"Check {check}." + f" Also far: {listed_stops(ids, others)}." * bool(others)
    if is_refused:
        cause = f"is {metres[row] / 1000:,.1f} km from the nearest road that {matrix.source} has, so it is off the map"
        raise InputError(f"{place(row)}: stop {ids[row]!r} {cause}. {cure}")
    cause = f"was snapped to a road {metres[row]:.0f} m away, and its times are from there"
    warn(f"{place(row)}: stop {ids[row]!r} {cause}. {cure}")
    return dict(zip(far.tolist(), metres[far].tolist(), strict=True))


def _far(metres: np.ndarray | None) -> np.ndarray:
    return np.flatnonzero([] if metres is None else metres > FAR_FROM_ROAD_METRES)
