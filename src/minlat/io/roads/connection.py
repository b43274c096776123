"""One connection to the user's OSRM server. Only that server is contacted: no proxy, and no redirect."""

import base64
import http.client
import re
import ssl
import threading
import weakref
from contextlib import suppress
from email.utils import parsedate_to_datetime
from time import monotonic, sleep, time
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from minlat import limits
from minlat.errors import InputError
from minlat.io.roads.router import TooBigError

TIMEOUT_SECONDS = 30.0
PAUSES_SECONDS = (0.5, 2.0)  # before each retry
MOST_REFUSALS = 5  # of one request, for coming too soon. They do not count as failed tries
FIRST_GAP_SECONDS, LONGEST_GAP_SECONDS = 0.25, 8.0  # between requests, once a server has asked for fewer
LONGEST_PAUSE_SECONDS = 120.0
SHORT_REQUEST = 400  # characters. No server hangs up on one for its length
# The usage policies of OSRM's public servers allow one request a second.
_PUBLIC_HOSTS, _PUBLIC_GAP_SECONDS = ("router.project-osrm.org", "routing.openstreetmap.de"), 1.0
_PASSING_FAULTS = (408, 500, 502, 503, 504)
_REQUEST_TOO_LONG = (413, 414, 431)  # from a proxy. osrm-routed itself hangs up
_TOO_SOON = 429


class Address:
    def __init__(self, url: str) -> None:
        try:
            parts = urlsplit(str(url).strip())
            self.host, self.port = (parts.hostname or "").encode("idna").decode(), parts.port
        except ValueError:
            self.host = ""
        if not re.fullmatch(r"[\w.:%-]+", self.host) or parts.scheme not in ("http", "https"):
            raise InputError("the OSRM address is not a web address. Give one such as http://127.0.0.1:5000.")
        self.is_secure = parts.scheme == "https"
        # The name goes into messages and reports, so it leaves out any password or key.
        self.name = f"OSRM at {parts.scheme}://{parts.netloc.rpartition('@')[2]}"
        prefix, *rest = re.split("/(?:table|route)/v1/", f"{parts.path.rstrip('/')}/", maxsplit=1)
        self._prefix, self.profile = prefix.rstrip("/"), "".join(rest).partition("/")[0] or "driving"
        self._query = quote(f"&{parts.query}", safe="&=;,%+") if parts.query else ""
        self.headers = {"Accept": "application/json", "User-Agent": "minlat"}
        if parts.username:
            login = f"{unquote(parts.username)}:{unquote(parts.password or '')}"
            self.headers["Authorization"] = f"Basic {base64.b64encode(login.encode()).decode()}"

    def target(self, service: str, coordinates: str, query: str) -> str:
        return f"{quote(f'{self._prefix}/{service}/v1/{self.profile}/', safe='/%')}{coordinates}?{query}{self._query}"


class Connection:
    """It opens on first use, and again whenever the server has closed it."""

    def __init__(self, address: Address) -> None:
        self._address, self._lock = address, threading.Lock()
        kind = http.client.HTTPSConnection if address.is_secure else http.client.HTTPConnection
        self._http = kind(address.host, address.port or kind.default_port, timeout=TIMEOUT_SECONDS)
        self._gap, self._due = _PUBLIC_GAP_SECONDS * (address.host in _PUBLIC_HOSTS), 0.0
        weakref.finalize(self, self._http.close)

    def __reduce__(self) -> tuple[Any, ...]:
        return Connection, (self._address,)

    def get(self, target: str) -> tuple[int, bytes]:
        """Raises TooBigError if the request seems too long for the server."""
        with self._lock:
            if (early := self._due - monotonic()) > 0:
                sleep(early)
            try:
                return self._with_retries(target)
            finally:
                self._due = monotonic() + self._gap

    def _with_retries(self, target: str) -> tuple[int, bytes]:
        pauses, refusals = list(PAUSES_SECONDS), 0
        while True:
            try:
                response, body = self._exchange(target)
            except (OSError, http.client.HTTPException) as error:
                fault, asked_pause = self._fault(error, target), 0.0
            else:
                if response.status in _REQUEST_TOO_LONG:
                    raise TooBigError
                if response.status not in (*_PASSING_FAULTS, _TOO_SOON):
                    return response.status, body
                fault, asked_pause = f"HTTP status {response.status}", self._asked_pause(response)
                if response.status == _TOO_SOON:
                    self._slow_down(asked_pause, refusals := refusals + 1)
                    continue
            if not pauses:
                cure = "Check that the server runs at that address."
                raise InputError(f"{self._address.name}: {len(PAUSES_SECONDS) + 1} tries failed ({fault}). {cure}")
            sleep(max(pauses.pop(0), asked_pause))

    def _exchange(self, target: str) -> tuple[http.client.HTTPResponse, bytes]:
        """A server closes a connection that has been idle, which is no fault."""
        if self._http.sock is not None:
            with suppress(ConnectionError, ssl.SSLEOFError):
                return self._once(target)
        return self._once(target)

    def _once(self, target: str) -> tuple[http.client.HTTPResponse, bytes]:
        try:
            self._http.request("GET", target, headers=self._address.headers)
            response = self._http.getresponse()
            body = response.read(limits.LARGEST_OSRM_REPLY + 1)
            if len(body) > limits.LARGEST_OSRM_REPLY:
                cause = f"the answer is larger than the limit of {limits.LARGEST_OSRM_REPLY // 2**20} MB"
                raise InputError(f"{self._address.name}: {cause}, so it is not OSRM's. Check the address and the port.")
            if response.length:
                raise http.client.IncompleteRead(body)
        except BaseException:
            self._http.close()
            raise
        return response, body

    def _fault(self, error: Exception, target: str) -> str:
        """In words, if another try may cure it."""
        if isinstance(error, ssl.SSLCertVerificationError):
            cause = f"its certificate is not trusted ({error.verify_message})"
            cure = "Check the address, or set SSL_CERT_FILE to its authority's certificate."
            raise InputError(f"{self._address.name}: {cause}. {cure}") from None
        if isinstance(error, ConnectionResetError | ConnectionAbortedError | BrokenPipeError):
            if len(target) > SHORT_REQUEST:
                raise TooBigError from None
            return "the connection was closed"
        if isinstance(error, TimeoutError):
            return f"no answer within {TIMEOUT_SECONDS:g} s"
        return getattr(error, "strerror", None) or "the answer was cut short, or is not HTTP"

    def _asked_pause(self, response: http.client.HTTPResponse) -> float:
        """Retry-After holds seconds or a date."""
        seconds, after = 0.0, response.getheader("Retry-After", "").strip()
        with suppress(ValueError, OverflowError):
            seconds = float(after) if after.isdecimal() else parsedate_to_datetime(after).timestamp() - time()
        if seconds > LONGEST_PAUSE_SECONDS:
            raise InputError(f"{self._address.name}: it asks for a pause of {seconds:,.0f} s. Try again after that.")
        return seconds

    def _slow_down(self, asked_pause: float, refusals: int) -> None:
        """For all requests from here on."""
        if refusals > MOST_REFUSALS:
            cause = f"it refused {refusals} times for too many requests (HTTP status {_TOO_SOON})"
            raise InputError(f"{self._address.name}: {cause}. Try again later, or use a server of your own.")
        self._gap = min(max(2 * self._gap, FIRST_GAP_SECONDS), LONGEST_GAP_SECONDS)
        sleep(max(asked_pause, self._gap))
