"""Stops from GeoJSON points, whose properties are the table's columns."""

import re
from typing import Any

from minlat.errors import InputError, warn
from minlat.io.tables import roles
from minlat.io.tables.cells import quoted
from minlat.io.tables.table import Table, record_columns

_LINES = ("LineString", "MultiLineString")
_IN_DEGREES = re.compile(r"(CRS:?84|\b4326|\b4258|\b4269)$")


def recognises(document: Any) -> bool:
    if isinstance(document, list):
        return bool(document) and isinstance(document[0], dict) and document[0].get("type") == "Feature"
    return isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature")


def parse(document: Any, source: str) -> Table:
    stops = {}
    for number, feature in enumerate(_features(document, source), 1):
        if point := _point(feature, f"{source}, feature {number}"):
            stops[number] = (feature, point)
    features = [feature for feature, _ in stops.values()]
    properties = [feature.get("properties") or {} for feature in features]
    columns = record_columns(properties, source)
    if any(feature.get("id") is not None for feature in features):
        # Exporters number their features, so an id or a name among the properties comes first.
        heading = "feature id" if roles.names_stops(columns) else "id"
        columns = record_columns([{heading: feature.get("id")} for feature in features], source) | columns
    coordinates = record_columns([{"lat": point[1], "lon": point[0]} for _, point in stops.values()], source)
    columns |= {role: cells for role, cells in coordinates.items() if role not in columns}
    return Table(source, columns, list(stops), "feature", coordinates=coordinates)


def _features(document: Any, source: str) -> list[Any]:
    if isinstance(document, list):
        return document
    system = _member(_member(document.get("crs"), "properties"), "name")
    if system and not _IN_DEGREES.search(str(system)):
        raise InputError(f"{source}: the coordinates are in {quoted(system)}. Export them in WGS 84 (EPSG:4326).")
    features = [document] if document["type"] == "Feature" else document.get("features")
    if not isinstance(features, list):
        raise InputError(f'{source}: the FeatureCollection has no list of "features". Export it again.')
    return features


def _point(feature: Any, place: str) -> list[Any] | None:
    geometry = _member(feature, "geometry")
    kind, point = _member(geometry, "type"), _member(geometry, "coordinates")
    if kind in _LINES:
        warn(f"{place} is a line, not a stop, so it was passed over.")
        return None
    if kind == "MultiPoint" and isinstance(point, list) and len(point) == 1:
        kind, point = "Point", point[0]
    if kind != "Point":
        found = f"is a {quoted(kind)}" if kind else "is missing"
        raise InputError(f"{place}: the geometry {found}. Give each stop a Point, or remove it.")
    if not isinstance(point, list) or len(point) < 2:
        raise InputError(f"{place}: the coordinates are {quoted(point)}. Give [longitude, latitude].")
    if not isinstance(feature.get("properties") or {}, dict):
        raise InputError(f'{place}: the properties must be an object, such as {{"name": "Bakery"}}.')
    return point


def _member(value: Any, key: str) -> Any:
    return value.get(key) if isinstance(value, dict) else None
