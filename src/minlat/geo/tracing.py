"""Save the lines that `shapes.py` reads: python -m minlat.geo.tracing MAP FOLDER"""

import json
import sys
from array import array
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from minlat.geo import osm, plane, shapes

POND_METRES = 60  # across. Anyone walks round a smaller water
_RANKS = {kind: rank for rank, kinds in enumerate(shapes.RANKS) for kind in kinds.split()}
_LINKS = {"route": ("ferry", "shuttle_train"), "man_made": ("pier",)}  # other than highways
_BANKS = {"natural": ("water", "coastline"), "waterway": ("riverbank", "dock"), "landuse": ("reservoir",)}


def trace(source: Path, folder: Path) -> None:
    source = osm.tidied(source, folder)
    lakes = (each for each in osm.having(source, osm.RELATION, *_BANKS) if _has(each, _BANKS))
    shores = {member.ref for lake in lakes for member in lake.members if member.type == "w"}
    ways, values, found, names = osm.Ways(source), array("q"), list[tuple[int, int]](), []

    def add(way: Any, rank: int, least_width: float = 0) -> bool:
        nodes = osm.nodes_of(way)
        if len(nodes) < 2 or (least_width and plane.width_of(np.array(nodes)[:, 1:] / plane.PER_DEGREE) < least_width):
            return False
        values.extend(value for node in nodes for value in node)
        found.append((len(nodes), rank))
        return True

    for way in ways.having("highway", *_LINKS):
        kind = way.tags.get("highway", "proposed")
        if (kind != "proposed" or _has(way, _LINKS)) and add(way, _RANKS.get(kind, len(shapes.RANKS))):
            names.append(way.tags.get("name") or way.tags.get("ref") or "")
    for way in ways.having(*_BANKS):
        if way.tags.get("tunnel", "no") == "no" and way.id not in shores:
            if _has(way, _BANKS):
                add(way, 1, POND_METRES * way.is_closed())
            elif way.tags.get("waterway") in ("river", "canal"):
                add(way, 2)
    for way in ways.numbered(shores):
        add(way, 1)
    _save(np.array(values, np.int64).reshape(-1, 3), np.array(found, np.int64).reshape(-1, 2), len(names), folder)
    (folder / shapes.NAMES).write_text(json.dumps(names))


def _has(entity: Any, tags: dict[str, tuple[str, ...]]) -> bool:
    return any(entity.tags.get(key) in values for key, values in tags.items())


def _save(nodes: np.ndarray, found: np.ndarray, streets: int, folder: Path) -> None:
    """The first lines are the `streets`, and the others are water."""
    points, lines = np.zeros(len(nodes), shapes.POINT), np.zeros(len(found), shapes.LINE)
    points["node"], points["place"], (lines["count"], lines["rank"]) = nodes[:, 0], nodes[:, 1:], found.T
    lines["first"] = np.cumsum(found[:, 0]) - found[:, 0]
    if len(lines):
        lines["low"], lines["high"] = (
            each.reduceat(points["place"], lines["first"]) for each in (np.minimum, np.maximum)
        )
    if streets:
        owners = np.repeat(np.arange(streets), lines["count"][:streets])
        shared = np.unique(nodes[: len(owners), 0], return_inverse=True)[1]
        size = streets + shared.max() + 1
        links = coo_array((np.ones(len(owners), np.bool_), (owners, streets + shared)), (size, size))
        lines["part"][:streets] = connected_components(links, directed=False)[1][:streets]
        is_road = lines["rank"][owners] <= shapes.LAST_ROAD
        roads, every = np.bincount(shared, is_road)[shared], np.bincount(shared)[shared]
        points["is_junction"][: len(owners)] = np.where(is_road, roads, every) > 1
    points.tofile(folder / shapes.POINTS)
    lines[:streets].tofile(folder / shapes.STREETS)
    lines[streets:].tofile(folder / shapes.WATERS)


if __name__ == "__main__":
    trace(Path(sys.argv[1]), Path(sys.argv[2]))
