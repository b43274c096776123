"""Checks that stops lie where their author meant: mistakes that leave every number in range."""

from collections.abc import Callable, Sequence

import numpy as np

from minlat.errors import InputError, warn
from minlat.io.matrices.matrix import Matrix
from minlat.model.stops import StopId
from minlat.model.travel import EARTH_RADIUS_KM

FAR_FROM_ROAD_METRES = 250  # beyond a long drive or a large car park
SAME_PLACE_METRES = 50  # so close that a router may give no time between them
STRAY_FACTOR = 20  # a stray is this much further out than most stops, and than its own mirror image
SURELY_SWAPPED_METRES = 500_000  # where latitude is near longitude, a real town can be another's mirror image


def metres_between(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Great-circle distances between rows of (latitude, longitude)."""
    (north, east), (other_north, other_east) = np.radians(first).T, np.radians(second).T
    across = np.cos(north) * np.cos(other_north) * np.sin((east - other_east) / 2) ** 2
    haversine = np.sin((north - other_north) / 2) ** 2 + across
    return 2000 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))


def check_strays(points: np.ndarray, ids: Sequence[StopId], place: Callable[[int], str]) -> None:
    """Find a stop far from the rest that is swapped, or at the 0, 0 of a failed address search."""
    if len(points) < 3:
        return
    centre = np.median(points, axis=0)
    away = metres_between(points, centre)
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
    for row in np.flatnonzero(strays & ~points.any(axis=1))[:1].tolist():
        warn(f"{place(row)}: stop {ids[row]!r} is at latitude 0, longitude 0, far from the others. Check its address.")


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
            cure = "Check that the server's map covers the stops, and that lat and lon are not swapped."
        raise InputError(f"{matrix.source}: every time is zero, even from stop {ids[0]!r} to {ids[row]!r}. {cure}")


def check_snapping(
    matrix: Matrix, points: np.ndarray | None, ids: Sequence[StopId], place: Callable[[int], str]
) -> None:
    """Compare the stops' own (latitude, longitude), if they have them, with where the router put them."""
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
    if metres is not None and (far := _far(metres)).size:
        row = int(metres.argmax())
        others = [repr(ids[other]) for other in far.tolist() if other != row]
        more = f" Also far: {', '.join(others[:5])}{f' and {len(others) - 5} more' * (len(others) > 5)}." * bool(others)
        warn(
            f"{place(row)}: stop {ids[row]!r} was snapped to a road {metres[row]:.0f} m away, and its times are from "
            f"there. Check its coordinates, the map's extent and, for a saved reply, the stops' order.{more}"
        )


def _far(metres: np.ndarray | None) -> np.ndarray:
    return np.flatnonzero([] if metres is None else metres > FAR_FROM_ROAD_METRES)
