"""A map's streets, to draw under the routes. `python -m` this module saves them, in a process that may be killed."""

import sys
from array import array
from pathlib import Path

import numpy as np

from minlat.model.roads import Street

_POINTS, _STREETS = "map.points", "map.streets"
_POINT = np.dtype(("<i4", 2))  # in OpenStreetMap's own unit
_STREET = np.dtype([("first", "<i8"), ("count", "<i4"), ("rank", "<i4"), ("low", _POINT), ("high", _POINT)])
_PER_DEGREE = 10**7
_KINDS = (  # of OpenStreetMap's highway tag, by rank
    "motorway trunk motorway_link trunk_link",
    "primary primary_link",
    "secondary secondary_link",
    "tertiary tertiary_link",
    "residential unclassified living_street road",
    "service pedestrian track cycleway",
    "footway path steps",
)


def between(folder: Path, low: np.ndarray, high: np.ndarray, most_points: int) -> list[Street]:
    try:
        streets, points = np.memmap(folder / _STREETS, _STREET, "r"), np.memmap(folder / _POINTS, _POINT, "r")
    except (OSError, ValueError):  # it has none, or the cache has been cleared since
        return []
    found = streets[((streets["high"] >= low * _PER_DEGREE) & (streets["low"] <= high * _PER_DEGREE)).all(axis=1)]
    totals = np.bincount(found["rank"], found["count"], len(_KINDS)).cumsum()
    found = found[totals[found["rank"]] <= most_points]
    spans = zip(found["first"].tolist(), found["count"].tolist(), found["rank"].tolist(), strict=True)
    return [
        Street(np.array(points[first : first + count], np.float64) / _PER_DEGREE, rank) for first, count, rank in spans
    ]


def save(source: str, folder: Path) -> None:
    import osmium

    ranks = {kind: rank for rank, kinds in enumerate(_KINDS) for kind in kinds.split()}
    ways = osmium.FileProcessor(source, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    ways = ways.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))
    ways = ways.with_filter(osmium.filter.TagFilter(*(("highway", kind) for kind in ranks)))
    axes, counts, kinds = array("i"), array("i"), array("i")
    for way in ways:
        places = [place for node in way.nodes if (place := node.location).valid()]  # an extract may cut a way short
        if len(places) > 1:
            axes.extend(axis for place in places for axis in (place.x, place.y))
            counts.append(len(places))
            kinds.append(ranks[way.tags["highway"]])
    points, streets = np.array(axes, "<i4").reshape(-1, 2), np.zeros(len(counts), _STREET)
    streets["count"], streets["rank"] = counts, kinds
    streets["first"] = np.cumsum(streets["count"], dtype=np.int64) - streets["count"]
    if len(streets):
        streets["low"], streets["high"] = (
            bound.reduceat(points, streets["first"]) for bound in (np.minimum, np.maximum)
        )
    points.tofile(folder / _POINTS)
    streets.tofile(folder / _STREETS)


if __name__ == "__main__":
    save(sys.argv[1], Path(sys.argv[2]))
