"""Where a table has its stops' places: in two columns, or in one of WKT points or "lat, lon" cells."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from minlat.errors import InputError
from minlat.io.roles import PLACE_ROLES
from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, CellError, ErrorCell, degrees, is_number, quoted
from minlat.io.tables.roles import Column, Roles, choice

KINDS = (("lat", "lon"), ("x", "y"), ("latlon",), ("lonlat",))
PARSERS: dict[str, Callable[[Any], float]] = {
    "lat": partial(degrees, hemispheres="NS"),
    "lon": partial(degrees, hemispheres="EW"),
}

_DECIMAL = r"([-+]?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?)"
_WKT = re.compile(
    rf"(?:SRID=\d+;\s*)?(?:MULTI)?POINT\s*(?:ZM?|M)?\s*\(\s*\(?{_DECIMAL}\s+{_DECIMAL}(?:\s+{_DECIMAL}){{0,2}}\s*\)?\)",
    re.IGNORECASE,
)
_PROJECTED = re.compile(r"SRID=(?!4326;|4258;|4269;)", re.IGNORECASE)
_KEYED = [re.compile(rf"""\b{key}["']?\s*[:=]\s*["']?{_DECIMAL}""", re.I) for key in ("lat\\w*", "(?:lng|lon\\w*)")]
_WITH_HEIGHT = re.compile(r"(-?\d+\.\d+),(-?\d+\.\d+),-?[\d.]+")  # as KML has it, with the longitude first
_SEPARATORS = [re.compile(pattern) for pattern in (r"\s*[;|/]\s*", r",\s+", r"\s+", ",", r"(?<=[NS]),?\s*")]
_ROUGH = re.compile(r"-?\d+(\.\d)?")
_NOWHERE = (0, *(f"{sign}0{mark}{'0' * zeros}" for sign in ("", "-") for mark in ".," for zeros in range(1, 9)), "0")
_NOWHERE += ("0, 0", "0,0", "0.0, 0.0", "(0, 0)", "(0.0, 0.0)", "POINT (0 0)", "POINT(0 0)")
_LONGEST_PAIR = 200  # characters


class Pair(NamedTuple):
    """The two halves of one cell. If `is_ordered`, the cell itself shows that the latitude is first."""

    first: str
    second: str
    is_ordered: bool = False


def take_columns(roles: Roles, *, are_needed: bool) -> None:
    """Chosen columns beat sure headings, which beat likely ones, and degrees beat x and y."""
    asked = [kind for kind in KINDS if any(roles.chosen.get(role) for role in kind)]
    if len(asked) > 1:
        both = ", or for ".join(" and ".join(kind) for kind in asked[:2])
        raise InputError(f"{roles.source}: choose columns for {both}, but not both.")
    kinds = asked or KINDS
    sure = {role: roles.taken.get(role) if role in roles.chosen else roles.sure(role) for role in sum(kinds, ())}
    for guess in (lambda _: None, partial(_likely, roles, are_needed)):
        for kind in kinds:
            found = {role: sure[role] or (None if role in roles.chosen else guess(role)) for role in kind}
            if all(found.values()):
                for role, column in found.items():
                    roles.take(role, column)
                return
    for kind in kinds:
        for role, missing in zip(kind, reversed(kind), strict=True):
            if (column := sure[role]) is not None:
                raise InputError(
                    f"{roles.source}: the column {quoted(column.heading)} gives {role}, but none gives {missing}. "
                    f"Add one, or name it with {choice(missing)}."
                )


def has_degrees(roles: Roles) -> bool:
    return not roles.taken.keys().isdisjoint(("lat", "latlon", "lonlat"))


def is_on_earth(place: tuple[float, float]) -> bool:
    return abs(place[0]) <= 90 and abs(place[1]) <= 180


def placeless(roles: Roles) -> list[int]:
    """The rows whose place is empty, or the latitude and longitude of 0 that a failed address search leaves."""
    columns = [roles.taken[role].cells for role in PLACE_ROLES if role in roles.taken]
    nothing = {*BLANKS, *([] if "x" in roles.taken else _NOWHERE)}
    if not columns or nothing.isdisjoint(columns[0]):
        return []
    rows = [row for row, cells in enumerate(zip(*columns, strict=True)) if nothing.issuperset(cells)]
    near = (not _is_angle(cell, 1.5) and cell not in nothing for cells in columns for cell in cells)
    return rows if any(near) else [row for row in rows if columns[0][row] in BLANKS]  # some rounds do lie about 0, 0


def axes_of(
    roles: Roles, describe: Callable[[int], str], found: Mapping[int, tuple[float, float]] = {}
) -> dict[str, tuple[Any, ...]]:
    """The cells of each axis. `describe` begins a message about a row. Some rows' places were `found` by address."""
    taken = {role: roles.taken[role] for role in PLACE_ROLES if role in roles.taken}
    if not found:
        return _axes_in(roles, taken, describe)
    rows = range(len(next(iter(roles.columns.values()))))
    own = [row for row in rows if row not in found]
    fewer = {role: column._replace(cells=tuple(column.cells[row] for row in own)) for role, column in taken.items()}
    axes = _axes_in(roles, fewer, lambda at: describe(own[at])) if own else {"lat": (), "lon": ()}
    if "lat" not in axes:
        raise InputError(f"{describe(min(found))}: the place is empty, and the others are on a flat map. Fill it in.")
    places = dict(zip(own, zip(axes["lat"], axes["lon"], strict=True), strict=True)) | dict(found)
    return dict(zip(("lat", "lon"), zip(*map(places.__getitem__, rows), strict=True), strict=True))


def _axes_in(roles: Roles, taken: dict[str, Column], describe: Callable[[int], str]) -> dict[str, tuple[Any, ...]]:
    if len(taken) != 1:
        return {role: column.cells for role, column in taken.items()}
    ((role, column),) = taken.items()
    pairs = []
    for row, cell in enumerate(column.cells):
        if (pair := _pair(cell)) is None:
            cause = cell.complaint if isinstance(cell, ErrorCell) else "is not one point. Write it as 48.8584, 2.2945."
            raise InputError(f"{describe(row)}: the place {f'{quoted(cell)} {cause}' if cell else 'is empty.'}")
        pairs.append(pair)
    if column.mostly(lambda cell: _WKT.fullmatch(str(cell))):
        north, east, _ = zip(*pairs, strict=True)
        if _PROJECTED.match(column.cells[0]) or not column.mostly(lambda cell: _is_place(_pair(cell))):
            roles.take(role, column, "WKT points on a flat map")
            return {"x": east, "y": north}
        _check_not_flat(column, pairs, roles)
        roles.take(role, column, "WKT points in degrees")
        return {"lat": north, "lon": east}
    _check_not_flat(column, pairs, roles)
    turned = role == "lonlat" or (not column.is_sure and _has_longitude_first(column, pairs, roles))
    north, east, _ = zip(*(_turned(pair) if turned and not pair.is_ordered else pair for pair in pairs), strict=True)
    roles.take(role, column, "longitude first" if turned else "latitude first")
    return {"lat": north, "lon": east}


def look_like_degrees(points: np.ndarray) -> bool:
    """Whether flat coordinates are fractions in the range of degrees, in a patch well away from 0, 0."""
    if points.shape[1] != 2 or (np.sort(np.abs(points).max(axis=0)) > (90, 180)).any():
        return False
    size, offset = np.ptp(points, axis=0).max(), np.abs(np.clip(0, points.min(axis=0), points.max(axis=0))).max()
    digits = 10 if size > 2 else 1  # a wide patch must have more than one decimal
    is_fine = np.abs(points * digits - np.rint(points * digits)) > 1e-6
    return bool(is_fine.mean() >= 0.5 and size > 0 and offset > max(1.2 * size, 2))


def given_place(given: Any, *, is_turned: bool = False) -> tuple[float, float] | None:
    """The coordinates in an option, if it is a pair of numbers or a text such as "52.2,0.13"."""
    is_listed = isinstance(given, list | tuple) or getattr(given, "ndim", 0) == 1
    pair = _pair(", ".join(map(str, given)) if is_listed else given)
    pair = _turned(pair) if pair and is_turned and not pair.is_ordered else pair
    try:
        return None if pair is None else (degrees(pair.first, "NS"), degrees(pair.second, "EW"))
    except CellError as error:
        raise InputError(f"the depot's place {quoted(given)} {error}") from None


def place_in(text: Any) -> tuple[float, float] | None:
    """If it is a latitude and a longitude, with decimals."""
    with suppress(InputError):
        if is_point(text) and _is_place(_pair(text)):
            return given_place(text)
    return None


def _likely(roles: Roles, are_needed: bool, role: str) -> Column | None:
    """Beside a matrix the places only draw the map, so a column that merely looks like them must break nothing."""
    test: dict[str, Callable[[Any], bool]] = {
        "lat": partial(_is_angle, most=90),
        "lon": partial(_is_angle, most=180),
        "x": is_number,
        "y": is_number,
    }
    fits = test.get(role, is_point)

    def is_fit(column: Column) -> bool:
        if role in ("lat", "lon") and not any(re.search(r"[.,°]\d*[1-9]", str(cell)) for cell in column.sample()):
            return False  # Breite and Länge are also a parcel's width and length
        return column.mostly(fits) if are_needed else all(map(fits, column.cells))

    found = roles.likely(role, is_fit)
    if role == "latlon" and not found:
        turned = headings.matching("lonlat", roles.free())
        found = [column for name in roles.free() if name not in turned and is_fit(column := roles.column(name, False))]
    return roles.only(role, found) if are_needed or len(found) == 1 else None


def _check_not_flat(column: Column, pairs: list[Pair], roles: Roles) -> None:
    """One decimal of a degree is 10 km, which is too rough for any stop."""
    if not column.is_sure and len(pairs) > 1 and all(_ROUGH.fullmatch(half) for pair in pairs for half in pair[:2]):
        evidence = f"{column.shown()} is very rough for degrees. If it is a flat map, give x and y a column each."
        roles.ask("places", evidence, [roles.giving("They are degrees", latlon=column.heading)], [column.heading])


def _has_longitude_first(column: Column, pairs: list[Pair], roles: Roles) -> bool:
    """Latitude comes first in an online map's cell, but second in GeoJSON's list and in KML."""
    name = headings.plain(column.heading)
    if "lat" in name or name == "xy" or all(pair.is_ordered for pair in pairs):
        return name == "xy"
    if not all(map(_is_place, pairs)):
        return all(_is_place(_turned(pair)) for pair in pairs)
    is_from_a_program = str(column.cells[0]).startswith(("[", "c(")) or name in ("geometry", "geom", "shape")
    if all(_is_place(_turned(pair)) for pair in pairs) and is_from_a_program:
        orders = {"lonlat": "The longitude, as in GeoJSON", "latlon": "The latitude"}
        choices = (roles.giving(label, **{role: column.heading}) for role, label in orders.items())
        roles.ask("places", f"what comes first in {column.shown()}?", choices, [column.heading])
    return False


def _pair(cell: Any) -> Pair | None:
    text = str(cell)
    if len(text) > _LONGEST_PAIR:
        return None
    if point := _WKT.fullmatch(text) or _WITH_HEIGHT.fullmatch(text):
        return Pair(point[2], point[1], is_ordered=True)
    if (north := _KEYED[0].search(text)) and (east := _KEYED[1].search(text)):
        return Pair(north[1], east[1], is_ordered=True)
    for separator in _SEPARATORS:
        parts = separator.split(text.removeprefix("c").strip("()[] "))
        if len(parts) == 2 and all(_is_angle(part) for part in parts):
            return Pair(parts[0].rstrip(","), parts[1])
    return None


def _turned(pair: Pair) -> Pair:
    return Pair(pair.second, pair.first)


def is_point(cell: Any) -> bool:
    """Two whole numbers may be anything, and 52,2 is one number."""
    if not isinstance(cell, str) or (pair := _pair(cell)) is None:
        return False
    return pair.is_ordered or all(re.search(r"\d[.,]\d|°", half) for half in pair[:2])


def _is_place(pair: Pair | None) -> bool:
    return pair is not None and _is_angle(pair.first, 90) and _is_angle(pair.second, 180)


def _is_angle(cell: Any, most: float = float("inf")) -> bool:
    with suppress(CellError):
        return abs(degrees(cell, "NSEW")) <= most
    return False
