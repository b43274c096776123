"""Start the service, and end it."""

import logging
import os
import secrets
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from logging.handlers import QueueHandler, QueueListener
from queue import SimpleQueue

import uvicorn

from minlat.desk import store as desk_store
from minlat.errors import InputError, warn
from minlat.geo.map_file import MapFile
from minlat.io.connection import Address
from minlat.io.roads import network
from minlat.web import folder
from minlat.web.app import app_of
from minlat.web.desk.office import Office
from minlat.web.guard import SIGN_IN, is_loopback, name_in
from minlat.web.settings import Settings
from minlat.web.store import Store
from minlat.web.workforce import Workforce

_OWN = {"0.0.0.0": "127.0.0.1", "[::]": "[::1]"}
GRACE = 1  # seconds for the requests that are under way at the end


def serve(settings: Settings, announce: Callable[[str], None], *, opens_browser: bool) -> None:
    """Until Ctrl-C or SIGTERM. All that can be wrong with the settings shows before it announces itself."""
    _check(settings)
    with folder.opened(settings.data) as data:
        key, place = folder.key_of(data, is_public=not is_loopback(settings.host) or bool(settings.names))
        with (
            closing(Store(data / folder.DATABASE)) as store,
            desk_store.opened(data),  # while one connection is open, the others need not set up its log
            _listening(settings) as listener,
            closing(Workforce(settings)) as workforce,
            _unhurried_log(),
        ):
            ticket = secrets.token_urlsafe() * opens_browser
            config = uvicorn.Config(
                app_of(settings, key, store, workforce, Office(settings, data, workforce), ticket),
                log_config=None,
                access_log=False,  # it would have every address in full
                server_header=False,
                proxy_headers=False,
                ws="none",
                timeout_graceful_shutdown=GRACE,
            )
            host = f"[{settings.host}]" if ":" in settings.host else settings.host
            announce(f"Serving on http://{host}:{(port := listener.getsockname()[1])}")
            announce(f"That is the desk's address too. The key is in {place}, and all else is in {data}.")
            if ticket:
                _open_browser(f"http://{_OWN.get(host, host)}:{port}{SIGN_IN}#{ticket}")
            uvicorn.Server(config).run([listener])


def _open_browser(address: str) -> None:
    """With no screen, Python would start a text browser in this very terminal."""
    if sys.platform in ("win32", "darwin") or any(map(os.getenv, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))):
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()


def _check(settings: Settings) -> None:
    for name in (name for name in (settings.host, *settings.hosts) if not name_in(name)):
        raise InputError(f"{name!r} is no host's name. Write it as in plans.example.com.")
    for origin in filter(None, (*(each for each in settings.origins if each != "*"), settings.public_url)):
        if not (origin.startswith(("http://", "https://")) and name_in(origin.partition("://")[2])):
            raise InputError(f"{origin!r} is no origin. Write it as in https://desk.example.com, with no path.")
    if "osrm" in settings.routers:
        Address(settings.routers["osrm"], "OSRM")
    if "map" in settings.routers:
        MapFile(settings.routers["map"])
        if "osrm" not in settings.routers and (why := network.why_missing()):
            warn(
                f"the map gives only addresses, so each request must give a speed or a matrix. As to road times, {why}"
            )
    if not is_loopback(settings.host):
        warn("the key and the customers cross the network unencrypted, unless a proxy with TLS is in front.")


def _listening(settings: Settings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, settings.port), family=family)
    except OSError as error:
        cause = (error.strerror or "").partition(" (")[0]
        raise InputError(
            f"cannot listen on {settings.host}, port {settings.port}: {cause}. Try another --port."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)  # or a reply's body may wait 40 ms for its head
    return listener


@contextmanager
def _unhurried_log() -> Iterator[None]:
    """Each line gets its time. Another thread writes it, so that a slow terminal holds up no request."""
    log, lines = logging.getLogger("minlat"), SimpleQueue[logging.LogRecord]()
    writers, log.handlers = log.handlers, [QueueHandler(lines)]
    log.handlers[0].setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    (listener := QueueListener(lines, *writers)).start()
    try:
        yield
    finally:
        listener.stop()
        log.handlers = writers
