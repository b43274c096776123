"""An answer as GPX 1.1, for a navigator: each stop as a waypoint, and each vehicle's route and its track by road."""

from collections.abc import Callable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from minlat.result import Result
from minlat.views.itineraries import Card, Driver, Itineraries, Itinerary
from minlat.views.tracks import CREDIT
from minlat.views.wording import printable

NAMESPACE = "http://www.topografix.com/GPX/1/1"


def as_gpx(result: Result) -> bytes:
    lists = Itineraries(result)
    return _document(lists, lists.used, result.problem.name)


def driver_tracks(lists: Itineraries) -> Callable[[Driver, str], bytes]:
    return lambda driver, mark: _document(lists, driver.itineraries, driver.title, mark)


def _document(lists: Itineraries, itineraries: list[Itinerary], name: str, creator: str = "minlat") -> bytes:
    """Times are in comments, since GPX's own are of a recording. The format fixes the order of the elements."""
    root = Element("gpx", version="1.1", creator=creator, xmlns=NAMESPACE)
    _add_texts(SubElement(root, "metadata"), name=name, desc="" if lists.metres is None else CREDIT)
    for itinerary in itineraries:
        for line in (line for line in itinerary.lines if line.kind == "stop"):
            _add_stop(root, "wpt", lists, line, kind=itinerary.duty.heading)
    for itinerary in itineraries:
        _add_texts(route := SubElement(root, "rte"), name=itinerary.duty.heading, desc=lists.described(itinerary))
        for line in (line for line in itinerary.lines if line.kind != "break"):
            _add_stop(route, "rtept", lists, line)
    if lists.metres is not None and lists.problem.positions is not None:
        for itinerary, track in ((each, lists.tracks[each.duty.number - 1]) for each in itineraries):
            _add_texts(element := SubElement(root, "trk"), name=itinerary.duty.heading)
            segment = SubElement(element, "trkseg")
            for point in track.points:
                _add_point(segment, "trkpt", point)
    indent(root, " ")
    return tostring(root, "UTF-8", xml_declaration=True) + b"\n"


def _add_stop(parent: Element, tag: str, lists: Itineraries, line: Card, kind: str = "") -> None:
    assert lists.problem.positions is not None and line.contact is not None
    contact, name = (
        line.contact,
        f"{line.order}. {line.action + ' ' * bool(line.action)}{line.stop}" if line.order else str(line.stop),
    )
    comment = (
        lists.clock.moment_on(None, line.time) if lists.clock.date else lists.moment(line.time)
    ) + f", appointment {line.window}" * bool(line.window)
    about = "; ".join(filter(None, (contact.name, contact.address, contact.phone, *contact.notes)))
    _add_texts(
        _add_point(parent, tag, lists.problem.positions[line.row]), name=name, cmt=comment, desc=about, type=kind
    )


def _add_point(parent: Element, tag: str, point: np.ndarray) -> Element:
    return SubElement(parent, tag, lat=f"{point[1]:.6f}", lon=f"{(round(point[0], 6) + 180) % 360 - 180:.6f}")


def _add_texts(parent: Element, **texts: str) -> None:
    for tag, text in texts.items():
        if text:
            SubElement(parent, tag).text = printable(text)
