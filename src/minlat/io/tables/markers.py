"""What KML and GPX share: a walk through their XML, and the table that their marked points make."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from minlat import limits
from minlat.io.tables.cells import folded, parse_cells
from minlat.io.tables.coordinates import PARSERS
from minlat.io.tables.table import Table, record_columns

Events = Iterable[tuple[str, Element]]


class Marker(NamedTuple):
    """`fields` are those that the format defines, and `data` the author's own."""

    number: int
    lat: float
    lon: float
    fields: dict[str, str]
    data: dict[str, str]
    group: Element | None  # its folder or its route


def pieces(events: Events, containers: Collection[str]) -> Iterator[tuple[list[Element], Element]]:
    """Each whole element that has only containers round it, and those. It is then let go.

    A container's <name> is kept as its attribute "name", since it may come after the elements that need it.
    """
    around: list[Element] = []
    depth = 0  # within the piece that is being read
    for event, element in events:
        if event == "start":
            if depth or element.tag not in containers:
                depth += 1
            else:
                around.append(element)
        elif depth > 1:
            depth -= 1
        else:
            if not depth:
                around.pop()
            depth = 0
            yield around, element
            if around:
                if element.tag == "name":
                    around[-1].set("name", text_of(element))
                del around[-1][:]


def text_of(element: Element | None) -> str:
    return "" if element is None else "".join(element.itertext()).strip()


def texts_of(element: Element, tags: Iterable[str]) -> dict[str, str]:
    return {tag: text for tag in tags if (text := text_of(element.find(tag)))}


def leaves(elements: Iterable[Element]) -> Iterator[Element]:
    return (leaf for element in elements for leaf in element.iter() if not len(leaf))


def gathered(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The texts by heading. Those of a repeated heading are joined."""
    texts: dict[str, list[str]] = {}
    for heading, text in pairs:
        if text:
            texts.setdefault(heading, []).append(text)
    return {heading: "; ".join(each) for heading, each in texts.items()}


def position(lat: str, lon: str, place: str) -> tuple[float, float]:
    (north,) = parse_cells([lat], PARSERS["lat"], lambda _: f"{place}: the latitude")
    (east,) = parse_cells([lon], PARSERS["lon"], lambda _: f"{place}: the longitude")
    return north, east


def counted(counts: Mapping[str, int]) -> str:
    """Such as "2 lines and 1 polygon"."""
    *most, last = (f"{count:,} {kind}{'s' * (count != 1)}" for kind, count in counts.items())
    return f"{', '.join(most)} and {last}" if most else last


def as_table(markers: Sequence[Marker], source: str, unit: str, group_heading: str) -> Table:
    columns = record_columns([marker.fields for marker in markers], source)
    groups = tuple("" if marker.group is None else marker.group.get("name", "") for marker in markers)
    if len(set(groups)) > 1:
        columns[group_heading] = groups
    _add_data(columns, record_columns([marker.data for marker in markers], source))
    coordinates = {"lat": tuple(marker.lat for marker in markers), "lon": tuple(marker.lon for marker in markers)}
    columns |= {role: cells for role, cells in coordinates.items() if role not in columns}
    limits.check_cells(len(markers), len(columns), source)
    return Table(source, columns, [marker.number for marker in markers], unit, coordinates=coordinates)


def _add_data(columns: dict[str, tuple[Any, ...]], data: Mapping[str, tuple[Any, ...]]) -> None:
    """Exporters repeat a field among the data. Where the two differ, the one that the map shows keeps its heading."""
    fields = dict(columns)
    for heading, cells in data.items():
        if (field := fields.get(folded(heading))) == cells:
            continue
        if field is not None:
            heading = f"data {heading}"
        while heading in columns:
            heading = f"data {heading}"
        columns[heading] = cells
