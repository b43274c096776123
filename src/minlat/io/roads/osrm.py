"""Ask the user's own OSRM server for road times. Only that server is contacted: no proxy, and no redirect."""

import base64
import http.client
import re
import ssl
from contextlib import closing
from itertools import product
from time import sleep
from typing import Any
from urllib.parse import quote, unquote, urlsplit

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.io import json_text
from minlat.io.matrices.matrix import Matrix
from minlat.io.roads import osrm_reply
from minlat.io.tables.table import Table
from minlat.spelling import option

BLOCK = 100  # osrm-routed's default --max-table-size, whose square bounds sources times destinations
TIMEOUT_SECONDS = 30.0
PAUSES_SECONDS = (0.5, 2.0)  # before each retry
LONGEST_PAUSE_SECONDS = 30.0
_PASSING_FAULTS = (408, 429, 500, 502, 503, 504)
_REQUEST_TOO_LONG = (413, 414, 431)


class _TooBigError(Exception):
    """The server wants smaller blocks."""


def road_times(url: str, points: np.ndarray, table: Table) -> Matrix:
    """`points` are (latitude, longitude), one for each stop of `table`."""
    server = _Server(url)
    if len(points) > (most := limits.MOST_OSRM_STOPS):
        cure = f"Use {option('speed')} for {len(points):,}."
        raise InputError(f"{server.name}: road times are limited to {most:,} stops. {cure}")
    block = min(BLOCK, len(points))
    while block:
        try:
            return _in_blocks(server, points, block, table)
        except _TooBigError:
            block //= 2
    raise InputError(f"{server.name}: even a table of two stops is too big for it. Raise its --max-table-size.")


def _in_blocks(server: "_Server", points: np.ndarray, block: int, table: Table) -> Matrix:
    count = len(points)
    times, locations = np.zeros((count, count)), points.copy()
    groups = np.array_split(np.arange(count), -(-count // block))
    for origins, destinations in product(groups, repeat=2):
        asked, query = origins, "generate_hints=false"
        if destinations is not origins:
            asked = np.concatenate([origins, destinations])
            indices = list(map(str, range(len(asked))))
            query += f"&sources={';'.join(indices[: len(origins)])}&destinations={';'.join(indices[len(origins) :])}"
        if len(asked) < 2:  # OSRM refuses a lone coordinate
            continue
        reply = server.table(points[asked], query)
        blamed = osrm_reply.unmatched_coordinate(reply)
        source = server.name if blamed is None or blamed >= len(asked) else table.place(asked[blamed])
        part = osrm_reply.durations(reply, source)
        if part.shape != (len(origins), len(destinations)):
            wanted = f"{len(origins)} by {len(destinations)}"
            raise InputError(f"{server.name}: the reply has shape {part.shape}, not {wanted}. Is it an OSRM server?")
        times[np.ix_(origins, destinations)] = part
        if (on_road := osrm_reply.waypoints(reply, "sources", len(origins))[0]) is not None:
            locations[origins] = on_road
    notes = ("Travel times are road times from OSRM.",)
    return Matrix(server.name, times, range(count), in_seconds=True, locations=locations, notes=notes)


class _Server:
    def __init__(self, url: str) -> None:
        try:
            parts = urlsplit(str(url).strip())
            self._host, self._port = (parts.hostname or "").encode("idna").decode(), parts.port
        except ValueError:
            self._host = ""
        if not re.fullmatch(r"[\w.:%-]+", self._host) or parts.scheme not in ("http", "https"):
            raise InputError("the OSRM address is not a web address. Give one such as http://localhost:5000.")
        self._secure = parts.scheme == "https"
        # The name goes into messages and reports, so it leaves out any password or key.
        self.name = f"OSRM at {parts.scheme}://{parts.netloc.rpartition('@')[2]}"
        prefix, _, rest = f"{parts.path.rstrip('/')}/".partition("/table/v1/")
        profile = rest.partition("/")[0] or "driving"
        self._path = quote(f"{prefix.rstrip('/')}/table/v1/{profile}/", safe="/%")
        self._query = quote(f"&{parts.query}", safe="&=;,%+") if parts.query else ""
        self._headers = {"Accept": "application/json", "User-Agent": "minlat"}
        if parts.username:
            login = f"{unquote(parts.username)}:{unquote(parts.password or '')}"
            self._headers["Authorization"] = f"Basic {base64.b64encode(login.encode()).decode()}"

    def table(self, points: np.ndarray, query: str) -> dict[str, Any]:
        """The reply, which may be one of OSRM's own errors: those come as JSON with status 400."""
        coordinates = ";".join(f"{longitude:.6f},{latitude:.6f}" for latitude, longitude in points.tolist())
        status, body = self._get(f"{self._path}{coordinates}?{query}{self._query}")
        try:
            reply = json_text.load(body.decode("utf-8-sig", "replace"), self.name)
        except InputError:
            reply = None
        known = osrm_reply.recognises(reply)
        if status in _REQUEST_TOO_LONG or (known and reply.get("code") == "TooBig"):
            raise _TooBigError
        if known and status in (200, 400):
            return reply
        cure = "Check the address and the port."
        if 300 <= status < 400:
            cure = "Redirects are not followed: give the server's final address."
        elif status in (401, 403):
            cure = "Check the password or the key in the address."
        raise InputError(f"{self.name}: the answer (HTTP status {status}) is not an OSRM table. {cure}")

    def _get(self, target: str) -> tuple[int, bytes]:
        for pause in (*PAUSES_SECONDS, None):
            asked_pause = 0.0
            try:
                with closing(self._connection()) as connection:
                    connection.request("GET", target, headers=self._headers)
                    response = connection.getresponse()
                    body = self._body(response)
                if response.status not in _PASSING_FAULTS:
                    return response.status, body
                fault = f"HTTP status {response.status}"
                if (after := response.getheader("Retry-After", "")).isdecimal():
                    asked_pause = min(float(after), LONGEST_PAUSE_SECONDS)
            except ssl.SSLCertVerificationError as error:
                cure = "Check the address, or set SSL_CERT_FILE to its authority's certificate."
                raise InputError(
                    f"{self.name}: its certificate is not trusted ({error.verify_message}). {cure}"
                ) from None
            except TimeoutError:
                fault = f"no answer within {TIMEOUT_SECONDS:g} s"
            except OSError as error:
                fault = error.strerror or "the connection was closed"
            except http.client.HTTPException:
                fault = "the answer was cut short, or is not HTTP"
            if pause is not None:
                sleep(max(pause, asked_pause))
        tries = len(PAUSES_SECONDS) + 1
        raise InputError(f"{self.name}: {tries} tries failed ({fault}). Check that the server runs at that address.")

    def _body(self, response: http.client.HTTPResponse) -> bytes:
        body = response.read(limits.LARGEST_OSRM_REPLY + 1)
        if len(body) > limits.LARGEST_OSRM_REPLY:
            cause = f"the answer is larger than the limit of {limits.LARGEST_OSRM_REPLY // 2**20} MB"
            raise InputError(f"{self.name}: {cause}, so it is not an OSRM table. Check the address and the port.")
        if response.length:
            raise http.client.IncompleteRead(body)
        return body

    def _connection(self) -> http.client.HTTPConnection:
        kind = http.client.HTTPSConnection if self._secure else http.client.HTTPConnection
        return kind(self._host, self._port or kind.default_port, timeout=TIMEOUT_SECONDS)
