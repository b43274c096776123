"""One connection to the user's router or geocoder. Only that server is contacted: no proxy, and no redirect."""

import logging
import re
import ssl
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from time import monotonic, sleep
from typing import Any
from urllib.parse import quote, unquote, urlsplit

import urllib3
from urllib3 import BaseHTTPResponse, Retry, exceptions

from minlat import limits
from minlat.errors import InputError

TIMEOUT_SECONDS = 30.0
TRIES, SHORTEST_PAUSE_SECONDS = 3, 0.5
MOST_REFUSALS = 5  # of one request, for coming too soon. They do not count as failed tries
FIRST_GAP_SECONDS, LONGEST_GAP_SECONDS = 0.25, 8.0  # between requests, once a server has asked for fewer
LONGEST_PAUSE_SECONDS = 120.0
SHORT_REQUEST = 400  # characters. No server hangs up on one for its length
_RETRY = Retry(TRIES - 1, status_forcelist=(408, 500, 502, 503, 504), backoff_factor=1)
_REQUEST_TOO_LONG = (413, 414, 431)  # from a proxy. osrm-routed itself hangs up
_TOO_SOON = 429
_LOGS = [f"urllib3.{part}" for part in ("connection", "connectionpool", "response")]


class TooBigError(Exception):
    """The server wants smaller requests."""


class Address:
    def __init__(self, url: str, service: str) -> None:
        try:
            parts = urlsplit(str(url).strip())
            self.host, self.port = (parts.hostname or "").encode("idna").decode(), parts.port
        except ValueError:
            self.host = ""
        if not re.fullmatch(r"[\w.:%-]+", self.host) or parts.scheme not in ("http", "https"):
            raise InputError(f"the {service} address is not a web address. Give one such as http://127.0.0.1:5000.")
        self.is_secure = parts.scheme == "https"
        # The name goes into messages and reports, so it leaves out any password or key.
        self.service, self.path = service, parts.path.rstrip("/")
        self.name = f"{service} at {parts.scheme}://{parts.netloc.rpartition('@')[2]}"
        self._query = quote(f"&{parts.query}", safe="&=;,%+") if parts.query else ""
        self.headers = {"Accept": "application/json", "User-Agent": "minlat"}
        if parts.username:
            login = unquote(f"{parts.username}:{parts.password or ''}")
            self.headers |= urllib3.make_headers(basic_auth=login.encode().decode("latin-1"))  # so it goes as UTF-8

    def target(self, path: str, query: str) -> str:
        return f"{quote(path, safe='/%,;')}?{query}{self._query}"


class Connection:
    """It opens on first use, and again whenever the server has closed it. Requests are `gap` seconds apart."""

    def __init__(self, address: Address, gap: float = 0) -> None:
        self._address, self._lock = address, threading.Lock()
        kind = urllib3.HTTPSConnectionPool if address.is_secure else urllib3.HTTPConnectionPool
        self._pool = kind(address.host, address.port, timeout=TIMEOUT_SECONDS, headers=address.headers, retries=False)
        self._gap, self._due = gap, 0.0
        self._is_open = False
        weakref.finalize(self, self._pool.close)

    def __reduce__(self) -> tuple[Any, ...]:
        return Connection, (self._address, self._gap)

    def get(self, target: str) -> tuple[int, bytes]:
        """Raises TooBigError if the request seems too long for the server."""
        with self._lock, unlogged(*_LOGS):
            if (early := self._due - monotonic()) > 0:
                sleep(early)
            try:
                return self._with_retries(target)
            finally:
                self._due = monotonic() + self._gap

    def _with_retries(self, target: str) -> tuple[int, bytes]:
        """The pool's own loop would read a reply of any size, and would not try again for one that is cut short."""
        retry, refusals = _RETRY, 0
        while True:
            was_open, self._is_open = self._is_open, False
            try:
                response, body = self._exchange(target)
            except exceptions.HTTPError as error:
                if was_open and _is_hang_up(error):
                    continue  # a server closes a connection that has been idle, which is no fault
                fault, asked_pause = self._fault(error, target), 0.0
            else:
                if response.status in _REQUEST_TOO_LONG:
                    raise TooBigError
                if response.status == _TOO_SOON:
                    self._slow_down(self._asked_pause(response), refusals := refusals + 1)
                    continue
                if not retry.is_retry("GET", response.status):
                    return response.status, body
                fault, asked_pause = f"HTTP status {response.status}", self._asked_pause(response)
            try:
                retry = retry.increment()
            except exceptions.MaxRetryError:
                cure = "Check that the server runs at that address."
                raise InputError(f"{self._address.name}: {TRIES} tries failed ({fault}). {cure}") from None
            sleep(max(SHORTEST_PAUSE_SECONDS, self._gap, retry.get_backoff_time(), asked_pause))

    def _exchange(self, target: str) -> tuple[BaseHTTPResponse, bytes]:
        with self._pool.urlopen("GET", target, redirect=False, preload_content=False) as response:
            body = response.read(limits.LARGEST_REPLY + 1)
        if len(body) > limits.LARGEST_REPLY:
            cause = f"the answer is larger than the limit of {limits.LARGEST_REPLY // 2**20} MB"
            cause += f", so it is not {self._address.service}'s"
            raise InputError(f"{self._address.name}: {cause}. Check the address and the port.")
        self._is_open = True
        return response, body

    def _fault(self, error: exceptions.HTTPError, target: str) -> str:
        """In words, if another try may cure it. urllib3's own words may hold the address, with its key."""
        reason = _reason(error)
        if isinstance(reason, ssl.SSLCertVerificationError):
            cause = f"its certificate is not trusted ({reason.verify_message})"
            cure = "Check the address, or set SSL_CERT_FILE to its authority's certificate."
            raise InputError(f"{self._address.name}: {cause}. {cure}") from None
        if _is_hang_up(error):
            if len(target) > SHORT_REQUEST:
                raise TooBigError from None
            return "the connection was closed"
        if isinstance(reason, TimeoutError):
            return f"no answer within {TIMEOUT_SECONDS:g} s"
        return getattr(reason, "strerror", None) or "the answer was cut short, or is not HTTP"

    def _asked_pause(self, response: BaseHTTPResponse) -> float:
        seconds = 0.0
        with suppress(exceptions.InvalidHeader, ValueError):
            seconds = _RETRY.get_retry_after(response) or 0.0
        if seconds > LONGEST_PAUSE_SECONDS:
            cause = f"it asks for a pause of {seconds:,.0f} s or more"
            raise InputError(f"{self._address.name}: {cause}. Try again after that.")
        return seconds

    def _slow_down(self, asked_pause: float, refusals: int) -> None:
        """For all requests from here on."""
        if refusals > MOST_REFUSALS:
            cause = f"it refused {refusals} times for too many requests (HTTP status {_TOO_SOON})"
            raise InputError(f"{self._address.name}: {cause}. Try again later, or use a server of your own.")
        self._gap = max(self._gap, min(max(2 * self._gap, FIRST_GAP_SECONDS), LONGEST_GAP_SECONDS))
        sleep(max(asked_pause, self._gap))


def _reason(error: exceptions.HTTPError) -> object:
    """The system's own error, which urllib3 has wrapped."""
    return error.__cause__ or next((each for each in error.args if isinstance(each, OSError)), error.__context__)


def _is_hang_up(error: exceptions.HTTPError) -> bool:
    return isinstance(_reason(error), ConnectionResetError | ConnectionAbortedError | BrokenPipeError | ssl.SSLEOFError)


@contextmanager
def unlogged(*names: str) -> Iterator[None]:
    """These loggers are told of each request, which holds the stops and perhaps a key."""
    thread, logs = threading.get_ident(), list(map(logging.getLogger, names))

    def is_of_others(_: logging.LogRecord) -> bool:
        return threading.get_ident() != thread

    for log in logs:
        log.addFilter(is_of_others)
    try:
        yield
    finally:
        for log in logs:
            log.removeFilter(is_of_others)
