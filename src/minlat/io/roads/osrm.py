"""The user's own OSRM server as a router."""

import re
from typing import Any

import numpy as np

from minlat.errors import InputError, warn
from minlat.io import json_text
from minlat.io.connection import Address, Connection, TooBigError
from minlat.io.roads import osrm_reply
from minlat.io.roads.router import Reply, Router
from minlat.io.tables.cells import quoted
from minlat.spelling import option

# The usage policies of OSRM's public servers allow one request a second.
_PUBLIC_HOSTS, _PUBLIC_GAP_SECONDS = ("router.project-osrm.org", "routing.openstreetmap.de"), 1.0
_USUAL_PROFILES = ("driving", "car")
_ROUTE = "overview=false&steps=true&geometries=geojson&continue_straight=false&generate_hints=false"


class OsrmServer(Router):
    notes = ("Travel times are road times from OSRM.",)
    block = 100  # osrm-routed's default --max-table-size, whose square bounds sources times destinations

    def __init__(self, url: str) -> None:
        super().__init__()
        self._address = address = Address(url, "OSRM")
        self.name, self._connection = (
            address.name,
            Connection(address, _PUBLIC_GAP_SECONDS * (address.host in _PUBLIC_HOSTS)),
        )
        prefix, *rest = re.split("/(?:table|route)/v1/", f"{address.path}/", maxsplit=1)
        self._prefix, self._named = prefix.rstrip("/"), "".join(rest).partition("/")[0] or "driving"
        if self._named not in _USUAL_PROFILES:
            warn(
                f"{self.name}: its address names the profile {quoted(self._named)}, which osrm-routed "
                "ignores. A server's times are for the one profile that its map was prepared with. "
                f"Check that, or choose with {option('map')} and {option('profile')}."
            )

    def ask_table(self, points: np.ndarray, origins: int | None) -> Reply:
        query, indices = "generate_hints=false", list(map(str, range(len(points))))
        if origins is not None:
            query += f"&sources={';'.join(indices[:origins])}&destinations={';'.join(indices[origins:])}"
        return self._ask("table", points, query)

    def ask_route(self, points: np.ndarray) -> Reply:
        return self._ask("route", points, _ROUTE)

    def _ask(self, service: str, points: np.ndarray, query: str) -> Reply:
        """OSRM's own errors come as JSON with status 400."""
        coordinates = ";".join(f"{longitude:.6f},{latitude:.6f}" for longitude, latitude in points.tolist())
        path = f"{self._prefix}/{service}/v1/{self._named}/{coordinates}"
        status, body = self._connection.get(self._address.target(path, query))
        try:
            reply: Any = json_text.load(body.decode("utf-8-sig", "replace"), self.name)
        except InputError:
            reply = None
        known = osrm_reply.recognises(reply)
        if known and reply.get("code") == "TooBig":
            raise TooBigError
        if known and status in (200, 400):
            return reply
        cure = "Check the address and the port."
        if 300 <= status < 400:
            cure = "Redirects are not followed: give the server's final address."
        elif status in (401, 403):
            cure = "Check the password or the key in the address."
        raise InputError(f"{self.name}: the answer (HTTP status {status}) is not an OSRM {service}. {cure}")
