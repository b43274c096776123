"""Tell whose saved reply a JSON document is, and hand it to that router's reader."""

from dataclasses import replace
from types import ModuleType
from typing import Any

from minlat.io.matrices.matrix import Matrix
from minlat.io.roads import google_matrix_reply, google_routes_reply, graphhopper_reply, osrm_reply, valhalla_reply

_ROUTERS = {
    valhalla_reply: "Valhalla",
    google_matrix_reply: "Google's Distance Matrix API",
    google_routes_reply: "Google's Routes API",
    graphhopper_reply: "GraphHopper",
    osrm_reply: "OSRM",
}
_PARTS_OF_A_PROBLEM = {"jobs", "services", "shipments", "stops", "vehicles"}


def recognises(document: Any) -> bool:
    return _reader(document) is not None


def parse(document: Any, source: str) -> Matrix:
    """For a document that `recognises` accepts."""
    reader = _reader(document)
    assert reader is not None
    note = f"The travel times are a saved reply of {_ROUTERS[reader]}, matched to the stops by order."
    return replace(reader.parse(document, source), notes=(note,))


def _reader(document: Any) -> ModuleType | None:
    if isinstance(document, dict) and not _PARTS_OF_A_PROBLEM.isdisjoint(document):
        return None
    reader = next((reader for reader in _ROUTERS if reader.recognises(document)), None)
    if reader is osrm_reply and "durations" not in document and not isinstance(document["code"], str):
        return None  # OSRM's codes are words. Those of VROOM and of many gateways are numbers
    return reader
