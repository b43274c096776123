"""A map file as a router: OSRM, in this process."""

import importlib.util
import sys
import weakref
from typing import Any

import numpy as np

from minlat.errors import InputError
from minlat.io.roads import map_cache, streets
from minlat.io.roads.router import Reply, Router
from minlat.model.roads import Street
from minlat.spelling import option

_TRAVELLING = {"car": "by car", "bike": "by bike", "foot": "on foot"}
_UNUSED = ("intersections", "maneuver")  # most of a route's reply


class MapRouter(Router):
    block = 1000  # a second or so, during which Ctrl-C is not heard

    def __init__(self, path: str, profile: str) -> None:
        super().__init__()
        _check_installed()
        self._opened: list[Any] = []
        self.name, self.profile, self._folder = path, profile, map_cache.prepared(path, profile)
        self.note = f"Travel times are {_TRAVELLING[profile]} on the roads of {path}, by OSRM, with no traffic."

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_opened": []}

    def ask_table(self, points: np.ndarray, origins: int | None) -> Reply:
        everyone = list(range(len(points)))
        parts = {} if origins is None else {"sources": everyone[:origins], "destinations": everyone[origins:]}
        return self._ask("Table", points, **parts)

    def ask_route(self, points: np.ndarray) -> Reply:
        return self._ask("Route", points, overview="false", steps=True, geometries="geojson", continue_straight=False)

    def streets(self, low: np.ndarray, high: np.ndarray, most_points: int) -> list[Street]:
        return streets.between(self._folder, low, high, most_points)

    def _engine(self) -> Any:
        """The bindings print a page of complaints if one is still alive when Python ends."""
        import osrm

        try:
            if not self._opened:
                base = str(self._folder / map_cache.BASE)
                self._opened.append(osrm.OSRM(storage_config=base, use_shared_memory=False, use_mmap=True))
                weakref.finalize(self, self._opened.clear)
            return self._opened[0]
        except RuntimeError as error:
            cause = f"its prepared copy cannot be opened ({str(error)[:200]})"
            raise InputError(f"{self.name}: {cause}. Delete {self._folder}, and it is prepared again.") from None

    def _ask(self, service: str, points: np.ndarray, **options: Any) -> Reply:
        import osrm

        coordinates = list(map(tuple, points.round(6).tolist()))  # as a server is given them
        request = getattr(osrm, f"{service}Parameters")(coordinates=coordinates, generate_hints=False, **options)
        answer = getattr(self._engine(), service)
        try:
            return _plain(answer(request), osrm.Object, osrm.Array)
        except RuntimeError as error:
            code, _, message = str(error).partition(" - ")
            return {"code": code, "message": message}


def _plain(value: Any, mapping: Any, array: Any) -> Any:
    """OSRM's own containers as dicts and lists. The items of an array are all of one kind."""
    if type(value) is mapping:
        return {key: _plain(value[key], mapping, array) for key in value if key not in _UNUSED}
    if type(value) is not array:
        return value
    items = list(value)
    return [_plain(item, mapping, array) for item in items] if items and type(items[0]) in (mapping, array) else items


def _check_installed() -> None:
    if all(map(importlib.util.find_spec, ("osrm", "osmium"))):
        if not map_cache.tool("extract").is_file():
            cause = "the package osrm that is installed is not a recent osrm-bindings"
            raise InputError(f'{option("map")} cannot work, because {cause}. Uninstall it, and add the extra "roads".')
        return
    cure = 'In minlat\'s folder, run: pip install ".[roads]"'
    if sys.version_info < (3, 12):
        cure = (
            f"That needs Python 3.12 or later, and this is {sys.version_info[0]}.{sys.version_info[1]}. "
            f'Install minlat with a newer Python, by pip install ".[roads]" in its folder, '
            f"or give a server's address with {option('osrm')}."
        )
    raise InputError(f"{option('map')} needs the extra minlat[roads], which is not installed. {cure}")
