"""Stops from GPX 1.0 and 1.1: the waypoints, or else the points of the routes."""

from collections import Counter
from xml.etree.ElementTree import Element

from minlat import limits
from minlat.errors import InputError, warn
from minlat.io.tables import markers
from minlat.io.tables.markers import Events, Marker
from minlat.io.tables.table import Table

ROOTS = ("gpx",)

_CONTAINERS = ("gpx", "rte", "trk", "trkseg")
_UNITS = {"wpt": "waypoint", "rtept": "route point"}
_FIELDS = ("name", "desc", "cmt", "type", "sym")
# GPX 1.0 has no <extensions>: whatever is not one of these is the author's own.
_STANDARD = {
    *_FIELDS,
    *("ele", "time", "magvar", "geoidheight", "src", "link", "url", "urlname", "course", "speed"),
    *("fix", "sat", "hdop", "vdop", "pdop", "ageofdgpsdata", "dgpsid"),
}
_SAME_PLACE_DIGITS = 5  # of a degree: about a metre


def parse(events: Events, source: str) -> Table:
    waypoints, route_points, others = _contents(events, source)
    if not waypoints and not route_points:
        found = ", only a track, which is a way travelled" if others["track"] else ""
        raise InputError(f"{source} holds no stops{found}. Mark each stop as a waypoint, and export those.")
    if waypoints:
        stops, unit, marked = waypoints, "waypoint", set(map(_spot, waypoints))
        others["route point"] = sum(_spot(point) not in marked for point in route_points)
    else:
        stops, unit = _once_each(route_points), "route point"
        others["repeated route point"] = len(route_points) - len(stops)
    if passed := +others:
        cure = "To choose the stops yourself, mark each as a waypoint."
        warn(f"{source}: read the {unit}s as stops, and passed over {markers.counted(passed)}. {cure}")
    return markers.as_table(stops, source, unit, "route")


def _contents(events: Events, source: str) -> tuple[list[Marker], list[Marker], Counter[str]]:
    """The waypoints, the route points, and a count of what cannot be a stop."""
    found: dict[str, list[Marker]] = {tag: [] for tag in _UNITS}
    others: Counter[str] = Counter()
    for around, element in markers.pieces(events, _CONTAINERS):
        if element.tag in _UNITS:
            points = found[element.tag]
            limits.check_stops(len(points) + 1, source, f"{_UNITS[element.tag]}s")
            points.append(_marker(element, len(points) + 1, around[-1], source))
        elif element.tag == "trk":
            others["track"] += 1
        elif element.tag != "trkpt":
            others.update("loose point" for inner in element.iter() if inner.tag in _UNITS)
    return found["wpt"], found["rtept"], others


def _marker(point: Element, number: int, parent: Element, source: str) -> Marker:
    place = f"{source}, {_UNITS[point.tag]} {number}"
    lat, lon = markers.position(point.get("lat", "").strip(), point.get("lon", "").strip(), place)
    extensions = markers.leaves(child for child in point if child.tag not in _STANDARD)
    data = markers.gathered((leaf.tag, markers.text_of(leaf)) for leaf in extensions)
    return Marker(number, lat, lon, markers.texts_of(point, _FIELDS), data, parent if parent.tag == "rte" else None)


def _spot(point: Marker) -> tuple[float, float]:
    return round(point.lat, _SAME_PLACE_DIGITS), round(point.lon, _SAME_PLACE_DIGITS)


def _once_each(points: list[Marker]) -> list[Marker]:
    """A round trip names its start twice, and several routes may leave one depot."""
    first: dict[tuple[object, ...], Marker] = {}
    for point in points:
        first.setdefault((point.fields.get("name"), *_spot(point)), point)
    return list(first.values())
