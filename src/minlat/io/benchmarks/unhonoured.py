"""Find the parts of a TSPLIB file that change the problem and that minlat leaves out."""

from collections.abc import Iterator
from functools import partial

from minlat.errors import warn
from minlat.io.benchmarks.sections import Document, is_number, listed_nodes
from minlat.io.benchmarks.stop_rules import PICKUPS, RELEASES
from minlat.io.benchmarks.vehicle_sections import (
    CAPACITIES,
    CLIENTS,
    DEPOTS,
    DURATION,
    MOST_RELOADS,
    RELOADS,
    limits_duration,
)
from minlat.questions import decide

_READ_SECTIONS = {
    *("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "DEPOT_SECTION", "DEMAND_SECTION", "TOUR_SECTION"),
    *("TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION", "PRIZE_SECTION", CAPACITIES, CLIENTS, DEPOTS),
    *(RELEASES, PICKUPS, RELOADS, MOST_RELOADS + "_SECTION"),
}
_CONSTRAINT_HEADERS = ("DISTANCE", "SERVICE_TIME", "RISK_THRESHOLD", "RELEASE_TIME", "TIME_WINDOW", "PRIZE")


# The published latency values leave these out, so minlat does too.
_BY_CONVENTION = ("DISTANCE", "SERVICE_TIME", "FIXED_EDGES_SECTION")


def report(document: Document, distance: str, visited: list[int], is_timed: bool) -> None:
    """A question for each, in the file's order. `visited` has the depots that became customers."""
    for name, message in sorted(
        _ignored(document, distance, visited, is_timed), key=lambda each: document.line_of(each[0])
    ):
        place = f"{document.source}, line {document.line_of(name)}"
        is_settled = name == "DEPOT_SECTION" or document.filled(
            f"{name}_SECTION"
        )  # by an option, or a fuller statement
        if name in _BY_CONVENTION or "COST" in name or is_settled:
            warn(f"{place}: {message}")
        else:
            decide("unobeyed", place, message, "Plan without it", subject=name)
    if document.after_end is not None:
        warn(f"{document.source}, line {document.after_end}: the text after EOF is ignored.")


def _ignored(document: Document, distance: str, visited: list[int], is_timed: bool) -> Iterator[tuple[str, str]]:
    for name in document.sections:
        if name in _READ_SECTIONS or not document.filled(name):
            continue
        if name != "EDGE_WEIGHT_SECTION":
            yield name, _lost(name)
        elif distance != "EXPLICIT":
            yield name, f"{name} is ignored, because EDGE_WEIGHT_TYPE is {distance}. To use it, write EXPLICIT."
    for key in filter(partial(_sets_a_rule, document), document.headers):
        if key in ("SERVICE_TIME", "CAPACITY") and document.filled(f"{key}_SECTION"):
            yield key, f"{key} is ignored, because there is a {key}_SECTION."
        elif key != "CAPACITY" and not (key == "SERVICE_TIME" and is_timed):
            yield key, _lost(key)
    if document.number("SCALE") not in (None, 1):
        yield "SCALE", "SCALE is ignored: distances are not multiplied by it."
    if visited:
        cause = "the depot option names a node that is no depot, so these are visited as customers"
        yield "DEPOT_SECTION", f"{cause}: {listed_nodes(visited)}."
    if "DEMAND_SECTION" not in document.sections:
        for name in [CAPACITIES] if document.filled(CAPACITIES) else {"CAPACITY"} & document.headers.keys():
            yield name, f"{name} is ignored, because there is no DEMAND_SECTION. Is the file cut short?"


def _sets_a_rule(document: Document, key: str) -> bool:
    word = document.word(key)
    is_off = (
        (key == DURATION and limits_duration(document))
        or (key == MOST_RELOADS and document.filled(RELOADS) is not None)
        or not word
        or (is_number(word) and not float(word) and key != "TIME_WINDOW")
    )
    return (key in (*_CONSTRAINT_HEADERS, "CAPACITY") or key.startswith("VEHICLES_")) and not is_off


def _lost(name: str) -> str:
    effect = "it is no part of the cost" if "COST" in name else "the route may not obey it"
    return f"{name} is ignored, so {effect}."
