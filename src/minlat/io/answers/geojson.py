"""An answer as RFC 7946 GeoJSON: a point for each depot and customer, and a line for each vehicle."""

import json
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from minlat.model import times
from minlat.model.problem import day_of, details_of, rows_of
from minlat.model.result import Result
from minlat.views import left_out
from minlat.views.canvas import INK
from minlat.views.day_sheet import NAME_HEADING, DaySheet
from minlat.views.depots import UNUSED_COLOUR, depots_of
from minlat.views.tracks import CREDIT, tracks_of
from minlat.views.vehicles import vehicles_of
from minlat.views.visits import AS_TEXT, CLOCK_HEADING, COLOUR_HEADING, Cell, own_columns, visits

PROPERTIES = ("kind", "vehicle", "order", "stop", "arrival")


def as_geojson(result: Result) -> bytes:
    problem = result.problem
    places = np.array(details_of(problem).positions)
    beyond = np.abs(places[:, 0]) > 180  # only TSPLIB's GEO allows these
    places[beyond, 0] = (places[beyond, 0] + 180) % 360 - 180
    positions, vehicles = places.tolist(), vehicles_of(result)
    sheet = None if day_of(problem) is None else DaySheet(result, AS_TEXT)
    points = list(_points(result) if sheet is None else _day_points(sheet))
    tracks = tracks_of(problem, result.routes, places)
    if tracks[0].metres is not None:
        pairs = zip(result.routes, tracks, strict=True)
        legs = {stop: leg for route, track in pairs for stop, leg in zip(route.stops, track.metres or (), strict=False)}
        points = [(row, ours | {"leg_metres": legs.get(problem.ids[row])}) for row, ours in points]
    columns = own_columns(problem, points[0][1])
    features = [
        _feature("Point", positions[row], ours | {name: cells[row] for name, cells in columns.items()})
        for row, ours in points
    ]
    of_day = sheet.vehicles(lambda time: time) if sheet else []
    for vehicle, route, track in zip(vehicles, result.routes, tracks, strict=True):
        if route.stops:
            parts = _cut_at_antimeridian(track.points.tolist() * (1 + (len(track.points) == 1)))
            properties: dict[str, Cell] = {
                "kind": "route",
                "vehicle": vehicle.number,
                "return_time": vehicle.return_time,
                "stops": vehicle.stops,
                "load": vehicle.load,
                "last_arrival": vehicle.last_arrival,
                "stroke": vehicle.colour,
            }
            properties |= of_day[vehicle.number - 1] if of_day else {}
            properties |= {} if track.metres is None else {"metres": round(sum(track.metres), 1)}
            properties.pop(COLOUR_HEADING, None)
            line = _feature("LineString", parts[0], properties)
            features.append(line if len(parts) == 1 else _feature("MultiLineString", parts, properties))
    lines = ",\n".join(json.dumps(feature) for feature in features)
    credit = "" if tracks[0].metres is None else f'"attribution": {json.dumps(CREDIT)}, '
    return f'{{"type": "FeatureCollection", {credit}"features": [\n{lines}\n]}}\n'.encode()


def _points(result: Result) -> Iterator[tuple[int, dict[str, Cell]]]:
    """The row and the properties of each. All have the same keys."""
    problem, vehicles = result.problem, vehicles_of(result)
    keys = (*PROPERTIES, "marker-color") if len(vehicles) > 1 else PROPERTIES
    has_clock = details_of(problem).day_start is not None

    def point(arrival: float, *values: Cell) -> dict[str, Cell]:
        properties = dict(zip(keys, values, strict=False))
        return properties | {"arrival_clock": times.moment(problem, arrival)} if has_clock else properties

    yield rows_of(problem).depot, point(0, "depot", None, 0, problem.depot, 0, INK)
    for vehicle, order, stop, arrival, row in visits(result):
        yield row, point(arrival, "stop", vehicle, order, stop, arrival, vehicles[vehicle - 1].colour)


def _day_points(sheet: DaySheet) -> Iterator[tuple[int, dict[str, Cell]]]:
    """With the sheet's columns, but for the totals of a vehicle, which its line has."""
    keys = [key for key in sheet.headings() if key == NAME_HEADING or not key.startswith(("vehicle_", CLOCK_HEADING))]
    blank: dict[str, Cell] = dict.fromkeys([*PROPERTIES, *keys])
    idle = depots_of(sheet.result).idle_rows()
    for base in rows_of(sheet.problem).bases:
        kind, colour = ("unused depot", UNUSED_COLOUR) if base in idle else ("depot", INK)
        own: dict[str, Cell] = {"kind": kind, "order": 0, "stop": sheet.problem.ids[base], "arrival": 0}
        yield base, blank | own | {"marker-color": colour}
    for row, cells in sheet.lines():
        if row is not None:
            yield (
                row,
                {key: cells.get(key) for key in blank} | {"marker-color": cells.get(COLOUR_HEADING, left_out.COLOUR)},
            )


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
