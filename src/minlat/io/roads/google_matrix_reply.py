"""A saved reply of Google's Distance Matrix API."""

from functools import partial
from typing import Any

from minlat.io.matrices.matrix import Matrix
from minlat.io.roads import reply_parts

_FEWER = "Ask in blocks and join their times in one matrix, or ask for fewer stops."
_CHECK_KEY = "Check the API key, and its billing and quota."
_CURES = {
    "INVALID_REQUEST": reply_parts.ASK_AGAIN,
    "MAX_DIMENSIONS_EXCEEDED": _FEWER,
    "MAX_ELEMENTS_EXCEEDED": _FEWER,
    "OVER_DAILY_LIMIT": _CHECK_KEY,
    "OVER_QUERY_LIMIT": "Wait, and ask again.",
    "REQUEST_DENIED": _CHECK_KEY,
    "UNKNOWN_ERROR": "Ask again.",
}
_ELEMENT_CURES = {
    "NOT_FOUND": "It could not find one of the two. Correct the address, or give coordinates.",
    "MAX_ROUTE_LENGTH_EXCEEDED": "The way is too long. Check both places.",
}


def recognises(document: Any) -> bool:
    if not isinstance(document, dict):
        return False
    rows = document.get("rows")
    if isinstance(rows, list) and rows and isinstance(rows[0], dict) and "elements" in rows[0]:
        return True
    return ("origin_addresses" in document and "rows" in document) or str(document.get("status")) in _CURES


def parse(reply: dict[str, Any], source: str) -> Matrix:
    if (status := str(reply.get("status", "OK"))) != "OK":
        cure = _CURES.get(status, reply_parts.ASK_AGAIN)
        raise reply_parts.refusal(source, "Google", status, reply.get("error_message"), cure)
    rows = reply["rows"] if isinstance(reply["rows"], list) else []
    elements = [row.get("elements") if isinstance(row, dict) else None for row in rows]
    times = reply_parts.times_of(elements, source, partial(_time, source))
    return reply_parts.as_matrix(times, source, _same_addresses(reply, len(times)))


def _time(source: str, element: Any, row: int, column: int) -> Any:
    place = reply_parts.pair_place(source, row, column)
    if not isinstance(element, dict):
        raise reply_parts.damaged(place, "there is no duration")
    if (status := str(element.get("status", "OK"))) == "ZERO_RESULTS":
        return None
    if status != "OK":
        raise reply_parts.refusal(place, "Google", status, None, _ELEMENT_CURES.get(status, reply_parts.ASK_AGAIN))
    duration = element.get("duration_in_traffic") or element.get("duration")
    if not isinstance(duration, dict) or duration.get("value") is None:
        raise reply_parts.damaged(place, "there is no duration")
    return duration["value"]


def _same_addresses(reply: dict[str, Any], count: int) -> list[bool] | None:
    origins, destinations = reply.get("origin_addresses"), reply.get("destination_addresses")
    if isinstance(origins, list) and isinstance(destinations, list) and len(origins) == len(destinations) == count:
        same = [origin == destination for origin, destination in zip(origins, destinations, strict=True)]
        return None if all(same) else same  # places far apart can share a vague address, so a match proves nothing
    return None
