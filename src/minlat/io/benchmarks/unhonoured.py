"""Find the parts of a TSPLIB file that change the problem and that minlat leaves out."""

from collections.abc import Iterator

from minlat.io.benchmarks.sections import Document

_READ_SECTIONS = {"NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "DEPOT_SECTION", "DEMAND_SECTION", "TOUR_SECTION"}
_CONSTRAINT_HEADERS = ("DISTANCE", "SERVICE_TIME", "RISK_THRESHOLD", "VEHICLES_MAX_DISTANCE", "VEHICLES_MAX_DURATION")


def find(document: Document, distance: str, depots: list[int]) -> list[tuple[int, str]]:
    """A line and a sentence for each, in the file's order."""
    found = [(document.line_of(name), message) for name, message in _ignored(document, distance, depots)]
    if document.after_end is not None:
        found.append((document.after_end, "the text after EOF is ignored."))
    return sorted(found)


def _ignored(document: Document, distance: str, depots: list[int]) -> Iterator[tuple[str, str]]:
    for name, section in document.sections.items():
        empty = [line.text for line in section.lines] in ([], ["-1"])
        if name in _READ_SECTIONS or empty:
            continue
        if name != "EDGE_WEIGHT_SECTION":
            yield name, f"{name} is ignored, so the route may not obey it."
        elif distance != "EXPLICIT":
            yield name, f"{name} is ignored, because EDGE_WEIGHT_TYPE is {distance}. To use it, write EXPLICIT."
    for key in _CONSTRAINT_HEADERS:
        if document.number(key):
            yield key, f"{key} is ignored, so the route may not obey it."
    if document.number("SCALE") not in (None, 1):
        yield "SCALE", "SCALE is ignored: distances are not multiplied by it."
    if len(depots) > 1:
        yield "DEPOT_SECTION", f"only the first depot, {depots[0]}, is used. The others are visited as customers."
    if "CAPACITY" in document.headers and "DEMAND_SECTION" not in document.sections:
        yield "CAPACITY", "CAPACITY is ignored, because there is no DEMAND_SECTION. Is the file cut short?"
