"""A saved reply of GraphHopper's Matrix API, direct or from a batch job."""

from typing import Any

import numpy as np

from minlat.errors import InputError
from minlat.io.matrices.matrix import Matrix
from minlat.io.roads import reply_parts
from minlat.io.tables.cells import listing, quoted

_MATRICES = {"times", "distances", "weights"}


def recognises(document: Any) -> bool:
    """A "times" alone is not enough: anyone's file may have one, in any unit."""
    if not isinstance(document, dict):
        return False
    body = _body(document)
    info = body.get("info")
    signed = isinstance(info, dict) and not {"took", "copyrights"}.isdisjoint(info)
    if not _MATRICES.isdisjoint(body):
        return signed or "hints" in body or (body is not document and "status" in document)
    return ("message" in body and isinstance(body.get("hints"), list)) or _is_pending(document)


def parse(reply: dict[str, Any], source: str) -> Matrix:
    if _is_pending(reply):
        cure = "Wait until the job's status is finished, and save its solution."
        raise InputError(f"{source}: this is a GraphHopper job that has no times yet. {cure}")
    body = _body(reply)
    if _MATRICES.isdisjoint(body):
        raise reply_parts.refusal(source, "GraphHopper", None, body["message"])
    if "times" not in body:
        cause = f"the reply has {' and '.join(sorted(_MATRICES.intersection(body)))}, but no times"
        raise InputError(f'{source}: {cause}. Ask GraphHopper with "out_arrays": ["times"], or out_array=times.')
    _check_points_found(body, source)
    times = reply_parts.times_of(body["times"], source)
    for pair in _hinted(body, "point_pairs"):
        if not _is_pair(pair, times.shape):
            raise reply_parts.damaged(source, f"the hint {quoted(pair)} is not a pair of its points")
        times[tuple(pair)] = np.inf
    return reply_parts.as_matrix(times, source)


def _body(reply: dict[str, Any]) -> dict[str, Any]:
    return reply["solution"] if isinstance(reply.get("solution"), dict) else reply


def _is_pending(reply: dict[str, Any]) -> bool:
    unfinished = reply.get("status") in ("waiting", "processing") and set(reply) <= {"status", "job_id", "solution"}
    return unfinished or set(reply) == {"job_id"}


def _hinted(body: dict[str, Any], key: str) -> list[Any]:
    hints = body["hints"] if isinstance(body.get("hints"), list) else []
    return [item for hint in hints if isinstance(hint, dict) and isinstance(hint.get(key), list) for item in hint[key]]


def _check_points_found(body: dict[str, Any], source: str) -> None:
    if lost := _hinted(body, "invalid_from_points") or _hinted(body, "invalid_to_points"):
        raise InputError(
            f"{source}: GraphHopper found no road near point {listing(lost)}, counting from 0. "
            "Check the coordinates, and that lat and lon are not swapped, and ask again."
        )


def _is_pair(pair: Any, shape: tuple[int, ...]) -> bool:
    if not isinstance(pair, list) or len(pair) != 2:
        return False
    return all(type(index) is int and 0 <= index < size for index, size in zip(pair, shape, strict=True))
