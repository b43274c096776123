"""Whether a place lies in the town and the postcode that an address names."""

from typing import NamedTuple

import numpy as np

from minlat.geo import plane
from minlat.geo.addresses import postcodes
from minlat.geo.addresses.gazetteer import Gazetteer
from minlat.geo.addresses.records import Area, Extent, Site, points_of

SETTLEMENTS: tuple[Extent, ...] = ("city", "town", "village")
MUNICIPAL_LEVELS = (7, 8)  # of boundaries. The later beats the earlier
REACH_METRES: dict[Extent, float] = {"city": 15_000, "town": 6_000, "village": 4_000, "part": 3_500, "hamlet": 1_500}
NEXT_DOOR_METRES = 300  # across a border, where the post and the map may well disagree
TAGS_METRES = 3_000  # from a house of a town or a postcode that the map knows only by its houses
POSTAL_TOWN_METRES = 8_000  # the post may name a town that is so far from the address
# What one part of an address says of a place.
AGAINST, SILENT, NEAR, INSIDE, TAGGED = range(-1, 4)


class Locality(NamedTuple):
    """Keys. A postcode may be one that the map lacks."""

    towns: tuple[str, ...] = ()
    postcode: str = ""


class Verdict(NamedTuple):
    """A `support` above zero bears the place out. `conflict` says what speaks against it."""

    support: int
    conflict: str = ""


def verdict_on(site: Site, locality: Locality, index: Gazetteer) -> Verdict:
    towns = {key: _by_town(site, key, index) for key in locality.towns}
    by_town = max(towns.values(), default=SILENT)
    by_code = _by_postcode(site, locality.postcode, by_town > SILENT, index) if locality.postcode else SILENT
    if by_code == AGAINST:
        return Verdict(AGAINST, "that postcode")
    for key in (key for key, said in towns.items() if said == AGAINST):
        areas = index.find("town", key)
        is_wide = any(area.extent == "region" for area in areas)
        is_near = min(_metres(site, area, index) for area in areas) < POSTAL_TOWN_METRES
        if not ((by_code >= INSIDE or by_town > SILENT) and (is_wide or is_near)):
            return Verdict(AGAINST, areas[0].name)
    return Verdict(max(by_town, SILENT) + by_code)


def points_in(area: Area, index: Gazetteer) -> np.ndarray:
    if (known := index.derived.get(id(area))) is None:
        known = index.derived[id(area)] = area, points_of(area.places)  # it keeps the area, and so its id
    return known[1]


def _metres(site: Site, area: Area, index: Gazetteer) -> float:
    return float(plane.distances(site.point, points_in(area, index)).min(initial=np.inf))


def _by_town(site: Site, key: str, index: Gazetteer) -> int:
    if key in (site.town, site.within) and site.town in ("", key):
        return TAGGED if site.town else INSIDE
    areas: list[Area] = index.find("town", key)
    if said := [_by_area(site, area, key, index) for area in areas if area.extent not in ("tags", "region")]:
        return max(said)
    if any(area.level in MUNICIPAL_LEVELS for area in areas) and _is_bounded(site.within, index):
        return AGAINST  # the map has only a part of that town's boundary, but the whole of another's
    if any(area.extent == "region" or not area.places for area in areas):
        return SILENT
    metres = min(_metres(site, area, index) for area in areas)
    return (
        AGAINST
        if metres > (NEXT_DOOR_METRES if site.town else TAGS_METRES)
        else int(metres < NEXT_DOOR_METRES and not site.town)
    )


def _is_bounded(town: str, index: Gazetteer) -> bool:
    return any(area.extent == "boundary" for area in index.find("town", town))


def _by_area(site: Site, area: Area, key: str, index: Gazetteer) -> int:
    if area.extent == "boundary":
        return INSIDE if plane.is_inside(site.point, points_in(area, index).reshape(-1, 2, 2)) else AGAINST
    if (metres := _metres(site, area, index)) > REACH_METRES[area.extent]:
        return AGAINST
    if area.extent not in SETTLEMENTS or area.within == site.within:
        return NEAR
    if _is_bounded(area.within, index):
        return AGAINST
    own = (_metres(site, each, index) for each in index.find("town", site.within) if each.extent in SETTLEMENTS)
    return SILENT if area.extent == "city" or metres < min(own, default=np.inf) + NEXT_DOOR_METRES else AGAINST


def _by_postcode(site: Site, code: str, is_in_town: bool, index: Gazetteer) -> int:
    if code == site.postcode:
        return TAGGED
    if (district := postcodes.district_of(code)) == postcodes.district_of(site.postcode):
        return NEAR
    if not (areas := index.find("postcode", code) or index.find("postcode", district)):
        if site.postcode:
            return SILENT if is_in_town and code[:2] == site.postcode[:2] else AGAINST
        return SILENT if index.has_start("postcode", code[0]) or not index.has_start("postcode", "") else AGAINST
    metres, is_same_town = _metres(site, areas[0], index), areas[0].within == site.within
    if metres < NEXT_DOOR_METRES:
        return SILENT if site.postcode else INSIDE if is_same_town else SILENT
    if site.postcode or not (is_same_town or is_in_town):
        return AGAINST
    return NEAR if is_same_town and metres < TAGS_METRES else SILENT
