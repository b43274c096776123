"""A saved reply of Valhalla's sources_to_targets service, verbose or concise."""

from functools import partial
from typing import Any

import numpy as np

from minlat.io.matrices.matrix import Matrix
from minlat.io.roads import reply_parts

_SAME_PLACE_DEGREES = 1e-4
_CHECK_MAP = "Check that the server's map covers every stop, and that lat and lon are not swapped."
_CURES = {
    "150": "Ask for fewer stops, or raise the server's service_limits.",
    "154": "Check that lat and lon are not swapped, or raise the server's service_limits.",
    **dict.fromkeys(("170", "171", "442"), _CHECK_MAP),
}


def recognises(document: Any) -> bool:
    return isinstance(document, dict) and ("sources_to_targets" in document or {"error_code", "error"} <= set(document))


def parse(reply: dict[str, Any], source: str) -> Matrix:
    if "sources_to_targets" not in reply:
        cure = _CURES.get(str(reply["error_code"]), reply_parts.ASK_AGAIN)
        raise reply_parts.refusal(source, "Valhalla", reply["error_code"], reply["error"], cure)
    if isinstance(table := reply["sources_to_targets"], dict):
        times = reply_parts.times_of(table.get("durations"), source)
    else:
        times = reply_parts.times_of(table, source, partial(_time, source))
    starts, ends = (_locations(reply.get(key), len(times)) for key in ("sources", "targets"))
    same = None if starts is None or ends is None else (np.abs(starts - ends) <= _SAME_PLACE_DEGREES).all(axis=1)
    return reply_parts.as_matrix(times, source, same, starts)


def _time(source: str, entry: Any, row: int, column: int) -> Any:
    if not isinstance(entry, dict) or "time" not in entry:
        raise reply_parts.damaged(reply_parts.pair_place(source, row, column), "there is no time")
    if (entry.get("from_index", row), entry.get("to_index", column)) != (row, column):
        cause = "from_index and to_index are those of another pair"
        raise reply_parts.damaged(reply_parts.pair_place(source, row, column), cause)
    return entry["time"]


def _locations(points: Any, count: int) -> np.ndarray | None:
    """Rows of (latitude, longitude), if the reply has them all."""
    if isinstance(points, list) and len(points) == 1 and isinstance(points[0], list):
        points = points[0]  # as older servers write them
    if not isinstance(points, list) or len(points) != count or not all(map(_is_location, points)):
        return None
    return np.array([(point["lat"], point["lon"]) for point in points], np.float64)


def _is_location(point: Any) -> bool:
    return isinstance(point, dict) and all(
        type(point.get(key)) in (int, float) and abs(point[key]) <= most for key, most in (("lat", 90), ("lon", 180))
    )
