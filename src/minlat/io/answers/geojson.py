"""An answer as RFC 7946 GeoJSON: a point for the depot and each customer, and a line for each vehicle."""

import json
import math
from itertools import pairwise
from typing import Any

import numpy as np

from minlat.model.problem import details_of, rows_of
from minlat.model.result import Result
from minlat.views.canvas import INK
from minlat.views.vehicles import vehicles_of
from minlat.views.visits import own_columns, visits, walk_rows

PROPERTIES = ("kind", "vehicle", "order", "stop", "arrival")


def as_geojson(result: Result) -> bytes:
    problem = result.problem
    places = np.array(details_of(problem).positions)
    beyond = np.abs(places[:, 0]) > 180  # only TSPLIB's GEO allows these
    places[beyond, 0] = (places[beyond, 0] + 180) % 360 - 180
    positions = places.tolist()
    vehicles = vehicles_of(result)
    ours = (*PROPERTIES, "marker-color") if len(vehicles) > 1 else PROPERTIES
    columns = own_columns(problem, ours)

    def point(row: int, *values: object) -> dict[str, Any]:
        properties = dict(zip(ours, values, strict=False)) | {name: cells[row] for name, cells in columns.items()}
        return _feature("Point", positions[row], properties)

    features = [point(rows_of(problem).depot, "depot", None, 0, problem.depot, 0, INK)]
    for at in visits(result):
        features.append(
            point(at.row, "stop", at.vehicle, at.order, at.stop, at.arrival, vehicles[at.vehicle - 1].colour)
        )
    for vehicle, route in zip(vehicles, result.routes, strict=True):
        if route.stops:
            parts = _cut_at_antimeridian(places[walk_rows(problem, route)].tolist())
            properties = {
                "kind": "route",
                "vehicle": vehicle.number,
                "return_time": vehicle.return_time,
                "stops": vehicle.stops,
                "load": vehicle.load,
                "last_arrival": vehicle.last_arrival,
                "stroke": vehicle.colour,
            }
            line = _feature("LineString", parts[0], properties)
            features.append(line if len(parts) == 1 else _feature("MultiLineString", parts, properties))
    lines = ",\n".join(json.dumps(feature) for feature in features)
    return f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'.encode()


def _feature(kind: str, coordinates: list, properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}


def _cut_at_antimeridian(walk: list[list[float]]) -> list[list[list[float]]]:
    """Uncut, a short leg over longitude 180 would be drawn the long way round the Earth (RFC 7946, 3.1.9)."""
    parts = [[walk[0]]]
    for (east, north), (next_east, next_north) in pairwise(walk):
        if abs(next_east - east) > 180:
            edge = math.copysign(180, east)
            span = next_east + 2 * edge - east
            crossing = north + (next_north - north) * ((edge - east) / span if span else 0)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([next_east, next_north])
    return parts
