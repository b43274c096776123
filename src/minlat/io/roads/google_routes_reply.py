"""A saved reply of computeRouteMatrix in Google's Routes API: one element for each pair, in any order."""

import re
from typing import Any

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.io.matrices.matrix import Matrix
from minlat.io.roads import reply_parts
from minlat.io.tables import roles
from minlat.io.tables.cells import quoted

_INDICES = ("originIndex", "destinationIndex")
# Google's client libraries may write a condition as its number, and these names for the fields.
_SNAKE_CASE = {
    "origin_index": "originIndex",
    "destination_index": "destinationIndex",
    "static_duration": "staticDuration",
    "distance_meters": "distanceMeters",
}
_EXISTS, _NOT_FOUND = ("ROUTE_EXISTS", 1), ("ROUTE_NOT_FOUND", 2)
_DURATION = re.compile(r"[0-9]{1,12}(\.[0-9]{1,9})?s")
_WHOLE_MASK = "Ask with the field mask originIndex,destinationIndex,status,condition,duration."


def recognises(document: Any) -> bool:
    """Only one element can have left out both indices, so two are enough to look at."""
    if not isinstance(document, list):
        return _is_error(document)
    first = [_renamed(element) for element in document[:2] if isinstance(element, dict)]
    return any(map(_is_element, first)) and not any(roles.roles_in(element, {}, surely=True) for element in first)


def parse(reply: Any, source: str) -> Matrix:
    elements = list(map(_renamed, reply if isinstance(reply, list) else [reply]))
    for failed in filter(_is_error, elements):
        raise reply_parts.refusal(source, "Google", failed["error"]["status"], failed["error"].get("message"))
    pairs = _by_pair(elements, source)
    size = _size(pairs, source)
    timed = any(map(_duration, elements))
    times = np.empty((size, size))
    for pair, element in pairs.items():
        times[pair] = _time(element, reply_parts.pair_place(source, *pair), timed=timed, stays=pair[0] == pair[1])
    return reply_parts.as_matrix(times, source)


def _renamed(item: Any) -> Any:
    """With neither a condition nor a status, it may be a row of someone's own list of pairs."""
    if not isinstance(item, dict) or not ("condition" in item or isinstance(item.get("status"), dict)):
        return item
    return {_SNAKE_CASE.get(key, key): value for key, value in item.items()}


def _is_error(item: Any) -> bool:
    error = item.get("error") if isinstance(item, dict) else None
    return isinstance(error, dict) and "code" in error and isinstance(error.get("status"), str)


def _is_element(item: dict[str, Any]) -> bool:
    has_condition = item.get("condition") in (_EXISTS[0], _NOT_FOUND[0])
    return has_condition or any(key in item for key in _INDICES) or _is_error(item)


def _by_pair(elements: list[Any], source: str) -> dict[tuple[int, int], dict[str, Any]]:
    pairs: dict[tuple[int, int], dict[str, Any]] = {}
    for number, element in enumerate(elements):
        place = f"{source}, element {number}"
        if not isinstance(element, dict):
            raise reply_parts.damaged(place, f"{quoted(element)} is not an element of a route matrix")
        origin, destination = pair = _index(element, _INDICES[0], place), _index(element, _INDICES[1], place)
        if pair in pairs:
            raise InputError(
                f"{place}: origin {origin} and destination {destination} come a second time. {_WHOLE_MASK} "
                "If you joined several replies, make their indices count through all the stops."
            )
        pairs[pair] = element
    return pairs


def _index(element: dict[str, Any], key: str, place: str) -> int:
    index = element.get(key, 0)
    if type(index) is not int or not 0 <= index < 2**31:
        raise reply_parts.damaged(place, f"the {key} is {quoted(index)}")
    return index


def _size(pairs: dict[tuple[int, int], Any], source: str) -> int:
    size, destinations = (max(indices) + 1 for indices in zip(*pairs, strict=True))
    reply_parts.check_square(size, destinations, source)
    limits.check_matrix(size, source)
    for origin in range(size):
        for destination in range(size):
            if (origin, destination) not in pairs:
                raise reply_parts.damaged(reply_parts.pair_place(source, origin, destination), "the pair is missing")
    return size


def _duration(element: dict[str, Any]) -> Any:
    return element.get("duration", element.get("staticDuration"))


def _time(element: dict[str, Any], place: str, *, timed: bool, stays: bool) -> float:
    """A zero may be left out. But so is a duration that was not asked for, or that of a pair with no way."""
    status, condition = element.get("status") or {}, element.get("condition")
    if not isinstance(status, dict):
        raise reply_parts.damaged(place, f"the status is {quoted(status)}")
    if status.get("code"):
        raise reply_parts.refusal(place, "Google", status["code"], status.get("message"))
    if condition in _NOT_FOUND:
        return np.inf
    if (duration := _duration(element)) is not None:
        if not isinstance(duration, str) or not _DURATION.fullmatch(duration):
            raise reply_parts.damaged(place, f"the duration is {quoted(duration)}, not seconds such as '160s'")
        return float(duration[:-1])
    if not element.get("distanceMeters") and (stays or (timed and condition in _EXISTS)):
        return 0.0
    raise InputError(f"{place}: there is no duration. {_WHOLE_MASK}")
