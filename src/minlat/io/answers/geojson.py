"""An answer as RFC 7946 GeoJSON: a point for each depot and customer, and a line for each vehicle."""

import json
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from minlat.result import Result
from minlat.views import left_out
from minlat.views.canvas import INK
from minlat.views.columns import own_columns
from minlat.views.depots import UNUSED_COLOUR, depots_of
from minlat.views.sheet import KIND_HEADING, MOMENTS, Cells, Sheet
from minlat.views.tracks import CREDIT, tracks_of


def as_geojson(result: Result) -> bytes:
    problem, sheet = result.problem, Sheet(result)
    places = np.array(problem.positions)
    beyond = np.abs(places[:, 0]) > 180  # only TSPLIB's GEO allows these
    places[beyond, 0] = (places[beyond, 0] + 180) % 360 - 180
    positions, points, tracks = places.tolist(), list(_points(sheet)), tracks_of(result, places)
    if tracks[0].metres is not None:
        pairs = zip(sheet.duties, tracks, strict=False)
        legs = {
            row: leg for duty, track in pairs for row, leg in zip(duty.rows.tolist(), track.metres or (), strict=False)
        }
        points = [(row, ours | {"leg_metres": legs.get(row)}) for row, ours in points]
    columns = own_columns(problem, points[0][1])
    features = [
        _feature("Point", positions[row], ours | {name: cells[row] for name, cells in columns.items()})
        for row, ours in points
    ]
    for duty, cells, track in zip(sheet.duties, sheet.vehicles(), tracks, strict=False):
        parts = _cut_at_antimeridian(track.points.tolist() * (1 + (len(track.points) == 1)))
        properties = {"kind": "route", **_with_clock_times(sheet, cells), "stroke": duty.colour}
        properties |= {"last_arrival": duty.route.arrivals[-1], "return_time": duty.route.return_time}
        properties |= {} if track.metres is None else {"metres": round(sum(track.metres), 1)}
        line = _feature("LineString", parts[0], properties)
        features.append(line if len(parts) == 1 else _feature("MultiLineString", parts, properties))
    lines = ",\n".join(json.dumps(feature) for feature in features)
    credit = "" if tracks[0].metres is None else f'"attribution": {json.dumps(CREDIT)}, '
    return f'{{"type": "FeatureCollection", {credit}"features": [\n{lines}\n]}}\n'.encode()


def _points(sheet: Sheet) -> Iterator[tuple[int, Cells]]:
    """The row and the properties of each: the sheet's columns, but for the totals of a vehicle, which its line has."""
    keys = dict.fromkeys([KIND_HEADING, *(key for key in sheet.headings() if not key.startswith("vehicle_"))])
    problem, idle = sheet.problem, depots_of(sheet.answer).idle_rows()

    def point(cells: Cells, colour: str) -> Cells:
        return _with_clock_times(sheet, {key: cells.get(key) for key in keys}) | {"marker-color": colour}

    for base in problem.rows.bases:
        kind, colour = ("unused depot", UNUSED_COLOUR) if base in idle else ("depot", INK)
        yield base, point({KIND_HEADING: kind, "order": 0, "stop": problem.ids[base], "arrival": 0}, colour)
    for row, duty, cells in sheet.lines():
        if row is not None:
            yield row, point(cells, left_out.COLOUR if duty is None else duty.colour)


def _with_clock_times(sheet: Sheet, cells: Cells) -> Cells:
    """A map is styled by the numbers, and labelled by these."""
    clock = sheet.problem.clock
    moments = ((key, time) for key, time in cells.items() if key in MOMENTS and clock.start is not None)
    return cells | {
        f"{key}_clock": clock.moment(time) if isinstance(time, int | float) else None for key, time in moments
    }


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
