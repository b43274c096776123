"""Checks that stops lie where their author meant: mistakes that leave every number in range."""

from collections.abc import Callable, Sequence

import numpy as np

from minlat.errors import InputError, warn
from minlat.io.matrices.doubts import AreDistant
from minlat.io.matrices.matrix import Matrix
from minlat.io.tables.coordinates import look_like_degrees
from minlat.io.tables.roles import choice
from minlat.model.stops import StopId, listed_stops
from minlat.model.travel import EARTH_RADIUS_KM

FAR_FROM_ROAD_METRES = 250  # beyond a long drive or a large car park
OFF_THE_MAP_METRES = 3000  # beyond the track to a farm that the map lacks
SAME_PLACE_METRES = 50  # so close that a router may give no time between them
STRAY_FACTOR = 20  # a stray is this much further out than most stops, and than its own mirror image
# Any other stray is this many times as far out as the next stop, and on the Earth at least so far.
STRAY_GAP, FLAT_GAP, STRAY_METRES = 5, 20, 50_000
REMOTE_DEPOT_METRES = 150_000  # nearer than this, a depot may well be far from a day's work
NO_TIME_METRES = 750  # further than this, even whole minutes do not round to 0
SURELY_SWAPPED_METRES = 500_000  # where latitude is near longitude, a real town can be another's mirror image


def metres_between(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Great-circle distances between rows of (latitude, longitude)."""
    (north, east), (other_north, other_east) = np.radians(first).T, np.radians(second).T
    across = np.cos(north) * np.cos(other_north) * np.sin((east - other_east) / 2) ** 2
    haversine = np.sin((north - other_north) / 2) ** 2 + across
    return 2000 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))


def check_strays(
    points: np.ndarray, geographic: bool, ids: Sequence[StopId], place: Callable[[int], str], depot: int
) -> None:
    """Find a stop far from the rest: swapped, at the 0, 0 of a failed address search, or in the wrong town."""
    if len(points) < 3:
        return
    centre = np.median(points, axis=0)
    away = _distances(points, centre, geographic)
    if geographic and _is_swapped_or_null(points, centre, away, ids, place):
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
        row, others = strays[0], f" So is {listed_stops(ids, strays[1:])}." * (len(strays) > 1)
        distance = f"{away[row] / 1000:,.0f} km" if geographic else f"{away[row]:.6g}"
        warn(f"{place(row)}: stop {ids[row]!r} is far from the others, by {distance}.{others} Check its coordinates.")


def _is_swapped_or_null(
    points: np.ndarray, centre: np.ndarray, away: np.ndarray, ids: Sequence[StopId], place: Callable[[int], str]
) -> bool:
    strays = away > STRAY_FACTOR * max(float(np.median(away)), FAR_FROM_ROAD_METRES)
    swapped = strays & (away > STRAY_FACTOR * metres_between(points[:, ::-1], centre))
    for row in np.flatnonzero(swapped)[:1].tolist():
        message = (
            f"{place(row)}: stop {ids[row]!r} is {away[row] / 1000:.0f} km from the others, "
            "but would be among them the other way round. Are lat and lon swapped?"
        )
        if away[row] > SURELY_SWAPPED_METRES:
            raise InputError(message)
        warn(message)
    null = strays & ~points.any(axis=1)
    for row in np.flatnonzero(null)[:1].tolist():
        warn(f"{place(row)}: stop {ids[row]!r} is at latitude 0, longitude 0, far from the others. Check its address.")
    return bool((swapped | null).any())


def check_not_degrees(points: np.ndarray, headings: list[str], source: str) -> None:
    if cure := cure_for_degrees(points, headings):
        warn(
            f"{source}: x and y look like degrees, but were read as a flat map, on which east and west are stretched. "
            f"If they are degrees, give {cure}. If not, say so with {choice(x=headings[0], y=headings[1])}."
        )


def cure_for_degrees(points: np.ndarray, headings: list[str]) -> str | None:
    """The option that reads the columns of x and y as degrees, if that is what they look like."""
    if len(headings) != 2 or not look_like_degrees(points):
        return None
    east, north = headings if np.abs(points[:, 1]).max() <= 90 else headings[::-1]
    return choice(lat=north, lon=east)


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
