"""Stops from the placemarks of KML, as Google Earth and Google My Maps save it."""

import re
from collections import Counter
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from minlat import limits
from minlat.errors import InputError, warn
from minlat.io.tables import markers
from minlat.io.tables.cells import quoted
from minlat.io.tables.markers import Events, Marker, text_of
from minlat.io.tables.table import Table

_CONTAINERS = ("kml", "Document", "Folder")
ROOTS = (*_CONTAINERS, "Placemark")

_FIELDS = ("name", "description", "address", "phoneNumber")
_SHAPES = {"LineString": "line", "LinearRing": "line", "Polygon": "polygon", "Track": "track", "Model": "model"}
_COLLECTIONS = ("MultiGeometry", "MultiTrack", "GeometryCollection")
_COORDINATES = re.compile(r"([^\s,]+)\s*,\s*([^\s,]+)(?:\s*,\s*[^\s,]*)?")


def parse(events: Events, source: str) -> Table:
    stops: list[Marker] = []
    others: Counter[str] = Counter()
    number, link = 0, None
    for around, element in markers.pieces(events, _CONTAINERS):
        if element.tag == "Placemark":
            number += 1
            others.update(_SHAPES[shape.tag] for shape in _geometries(element) if shape.tag in _SHAPES)
            folder = next((parent for parent in reversed(around) if parent.tag == "Folder"), None)
            if stop := _stop(element, number, folder, source):
                stops.append(stop)
                limits.check_stops(len(stops), source)
        elif element.tag == "NetworkLink":
            others["network link"] += 1
            link = text_of(element.find(".//href"))
        else:
            others.update("loose point" for _ in element.iter("Point"))
    if not stops:
        raise _no_stops(others, link, source)
    if others:
        cure = "Only a placemark's point is a stop, so add one for any that is to be visited."
        warn(f"{source}: passed over {markers.counted(others)}. {cure}")
    return markers.as_table(stops, source, "placemark", "folder")


def _stop(placemark: Element, number: int, folder: Element | None, source: str) -> Marker | None:
    """None for a placemark that is only a line or an area."""
    fields = markers.texts_of(placemark, _FIELDS)
    place = f"{source}, placemark {number}" + (f" ({quoted(fields['name'])})" if "name" in fields else "")
    geometries = list(_geometries(placemark))
    if not geometries:
        raise _no_point(fields, place)
    points = [geometry for geometry in geometries if geometry.tag == "Point"]
    if len(points) > 1:
        raise InputError(f"{place}: it has {len(points)} points. Give each stop a placemark of its own.")
    if not points:
        return None
    return Marker(number, *_position(points[0], place), fields, markers.gathered(_data(placemark)), folder)


def _geometries(parent: Element) -> Iterator[Element]:
    for child in parent:
        if child.tag in _COLLECTIONS:
            yield from _geometries(child)
        elif child.tag == "Point" or child.tag in _SHAPES:
            yield child


def _position(point: Element, place: str) -> tuple[float, float]:
    text = " ".join(map(text_of, point.findall("coordinates")))
    if not (found := _COORDINATES.fullmatch(text)):
        cause = f"the coordinates are {quoted(text)}" if text else "the point has no coordinates"
        raise InputError(f"{place}: {cause}. Give one longitude,latitude with decimal points, such as 2.2945,48.8584.")
    return markers.position(found[2], found[1], place)


def _data(placemark: Element) -> Iterator[tuple[str, str]]:
    for item in placemark.iterfind("ExtendedData/*"):
        if item.tag == "Data":
            yield item.get("name") or text_of(item.find("displayName")), text_of(item.find("value"))
        elif item.tag == "SchemaData":
            yield from ((field.get("name", ""), text_of(leaf)) for field in item for leaf in markers.leaves([field]))
        else:
            yield from ((leaf.tag, text_of(leaf)) for leaf in markers.leaves([item]))


def _no_point(fields: dict[str, str], place: str) -> InputError:
    if "address" not in fields:
        return InputError(f"{place}: it has no point. Put it on the map, or remove it.")
    return InputError(
        f"{place}: it has the address {quoted(fields['address'])} but no coordinates, and minlat does not look "
        "addresses up. Find them with a geocoder and give a table with lat and lon, or place each pin by hand."
    )


def _no_stops(others: Counter[str], link: str | None, source: str) -> InputError:
    if link is not None:
        return InputError(
            f"{source} holds no stops, only a network link to {link[:200]!r}, and minlat fetches nothing. "
            "Name that file itself, or export the map again with its data in place of a link."
        )
    found = f", only {markers.counted(others)}" if others else ""
    return InputError(f"{source} holds no stops{found}. Add a placemark for the depot, then one for each customer.")
