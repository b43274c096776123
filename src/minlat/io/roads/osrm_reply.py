"""A reply of OSRM: of its table service, fresh or saved, or of its route service."""

import re
from contextlib import suppress
from typing import Any

import numpy as np

from minlat.errors import InputError
from minlat.io.matrices.matrix import Matrix, list_array
from minlat.io.roads.reply_parts import refusal
from minlat.model.roads import Way

TINY_NEGATIVE_SECONDS = 10.0  # two points on one stretch of road can come out a little below zero

_CURES = {
    "TooBig": "Raise the server's --max-table-size, or let minlat ask it, which it does in blocks.",
    "NoSegment": "Check that the map covers every stop, and that lat and lon are not swapped.",
    "NoTable": "Check that the map covers the stops.",
    "NotImplemented": "Use a server that offers the table service.",
}


def recognises(document: Any) -> bool:
    return isinstance(document, dict) and not {"code", "durations"}.isdisjoint(document)


def parse(reply: dict[str, Any], source: str) -> Matrix:
    times = durations(reply, source)
    locations, snapped = waypoints(reply, "sources", len(times))
    ends, _ = waypoints(reply, "destinations", len(times))
    differ = locations is not None and ends is not None and not np.allclose(locations, ends, rtol=0, atol=1e-4)
    if times.shape[0] != times.shape[1] or differ:
        raise InputError(
            f"{source}: the reply's {times.shape[0]} sources are not its {times.shape[1]} destinations. "
            "Ask OSRM for the whole table, without sources= and destinations=."
        )
    return Matrix(source, times, range(len(times)), in_seconds=True, locations=locations, snapped=snapped)


def durations(reply: dict[str, Any], source: str) -> np.ndarray:
    """Seconds from each source to each destination, and infinity where there is no way."""
    if (code := reply.get("code", "Ok")) != "Ok":
        cure = _CURES.get(str(code), "Correct the address or the request, and ask again.")
        raise refusal(source, "OSRM", str(code), reply.get("message"), cure)
    if "durations" not in reply:
        raise InputError(f"{source}: the reply has no durations. Ask OSRM's table service, with annotations=duration.")
    times = list_array(reply["durations"], source)
    times[(times < 0) & (times >= -TINY_NEGATIVE_SECONDS)] = 0
    return times


def waypoints(reply: dict[str, Any], key: str, count: int) -> tuple[np.ndarray | None, np.ndarray | None]:
    """Where on a road each stop was put, as (latitude, longitude), and how many metres away. Both are optional."""
    points = reply.get(key)
    if not isinstance(points, list) or len(points) != count or not all(isinstance(point, dict) for point in points):
        return None, None
    locations = _numbers([point.get("location") for point in points], (count, 2))
    if locations is not None and (np.abs(locations) > (180, 90)).any():
        locations = None
    distances = _numbers([point.get("distance") for point in points], (count,))
    return None if locations is None else locations[:, ::-1], distances


def ways(reply: dict[str, Any], points: int, source: str) -> list[Way]:
    """The legs of a route through so many points. Each step starts where the last one ended."""
    if (code := reply.get("code")) != "Ok":
        raise InputError(f"{source} answered with the error {str(code)[:40]!r}, not with a route.")
    found = []
    with suppress(LookupError, TypeError, ValueError, OverflowError):
        for leg in reply["routes"][0]["legs"]:
            line = np.array([point for step in leg["steps"] for point in step["geometry"]["coordinates"]], np.float64)
            if line.shape[1:] == (2,) and (np.abs(line) <= (180, 90)).all() and 0 <= leg["distance"] < np.inf:
                moves = np.append(True, (line[1:] != line[:-1]).any(axis=1))
                found.append(Way(line[moves], float(leg["distance"])))
    if len(found) != points - 1:
        raise InputError(f"{source} did not answer with the steps of a route through {points} points.")
    return found


def unmatched_coordinate(reply: dict[str, Any]) -> int | None:
    """The index in the request of the coordinate that a NoSegment error blames."""
    blamed = re.search(r"coordinate (\d{1,9})$", str(reply.get("message")))
    return int(blamed[1]) if blamed and reply.get("code") == "NoSegment" else None


def _numbers(values: list[Any], shape: tuple[int, ...]) -> np.ndarray | None:
    try:
        array = np.array(values, np.float64)
    except (TypeError, ValueError, OverflowError):
        return None
    return array if array.shape == shape and np.isfinite(array).all() else None
