"""What every request passes first: its Host, its Origin and its key. Also how it is refused, and logged."""

import hmac
import ipaddress
import json
import logging
from contextlib import suppress
from time import perf_counter
from typing import Any
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from minlat.desk.screens.rendering import rendered
from minlat.errors import MinlatError, RoutingError, TooLarge
from minlat.io.vroom_requests import INPUT_ERROR, INTERNAL_ERROR, ROUTING_ERROR
from minlat.pools.pool import WorkerError
from minlat.web.refusals import RETRY_SECONDS, Refusal
from minlat.web.settings import Settings

OPEN = ("/health", "/vroom/health")  # to those without the key
PAGES = ("", "desk", "driver", "customer", "static")  # first parts of paths, whose routes say themselves who may in
SIGN_IN = "/desk/sign-in"
TOO_LARGE = 4  # the code of vroom-express
_VROOM_STATUSES: dict[type, int] = {MinlatError: 400, TooLarge: 413, RoutingError: 500, WorkerError: 500}
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_ALWAYS = {
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "X-Frame-Options": "DENY",
}
_OF_PAGES = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; connect-src 'self'; worker-src 'self'; base-uri 'none'; form-action 'self'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
}
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": str(RETRY_SECONDS)}}

log = logging.getLogger("minlat")


class Guard:
    def __init__(self, app: ASGIApp, settings: Settings, key: str) -> None:
        self._app, self._key, self._origins = app, key.encode(), settings.origins
        self._names = {*_LOOPBACK, *(name_in(each) for each in (settings.host, *settings.names))} - {""}
        self._takes_addresses = (address := _address(settings.host)) is not None and address.is_unspecified

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        began, status = perf_counter(), 0

        async def marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                MutableHeaders(scope=message).update(_ALWAYS | _OF_PAGES if _is_page(scope) else _ALWAYS)
            await send(message)

        try:
            self._check(scope)
            await self._app(scope, receive, marked)
        except ClientDisconnect:
            return
        except Exception as error:
            if (refusal := Refusal.of(error)).trace:
                log.error(refusal.trace)
            if not status:
                await reply_to(scope, refusal)(scope, receive, marked)
        # Only the route's pattern is logged. The address may hold a name, or a key that was put there by mistake.
        if scope["method"] != "GET" or status >= 400:
            route = getattr(scope.get("route"), "path", "-")
            log.info(f"{scope['method'][:10]} {route}: {status} in {perf_counter() - began:.3f} s")

    def _check(self, scope: Scope) -> None:
        """A page of another site can have its own name point here, but cannot do that for a bare address."""
        headers = Headers(scope=scope)
        name, origin = name_in(host := headers.get("host", "")), headers.get("origin")
        if name not in self._names and not (self._takes_addresses and _address(name)):
            raise Refusal(400, "the service does not answer to this Host. Start it with --allow-host and that name.")
        allowed = () if _is_page(scope) else self._origins
        if origin is not None and origin.partition("://")[2] != host and not {origin, "*"} & set(allowed):
            raise Refusal(403, "pages of this origin may not call the service. Start it with --allow-origin.")
        given = headers.get("authorization", "").strip().encode("latin-1")
        scheme, _, token = given.partition(b" ")
        tries = (given, token.strip() if scheme.lower() == b"bearer" else b"")
        scope["has_key"] = any([hmac.compare_digest(each, self._key) for each in tries])  # noqa: C419
        if not (scope["has_key"] or scope["path"] in OPEN or _is_page(scope)):
            raise Refusal(401, "the key is missing or wrong. Send it in the header Authorization.")


def _is_page(scope: Scope) -> bool:
    return scope["path"].removeprefix("/").partition("/")[0] in PAGES


def reply_to(scope: Scope, refusal: Refusal, headers: dict[str, str] | None = None) -> Response:
    """Under /vroom, with the statuses and codes of vroom-express. A browser that asked for a page gets one."""
    if _is_page(scope) and scope["method"] == "GET" and "text/html" in Headers(scope=scope).get("accept", ""):
        if refusal.status == 401:
            return RedirectResponse(SIGN_IN, 303)
        return HTMLResponse(rendered("notice", title="This cannot be shown", text=refusal.message), refusal.status)
    status, fields = refusal.status, dict[str, Any](error=refusal.message)
    if refusal.questions:
        fields["questions"] = refusal.questions
    if scope["path"].split("/")[1:2] == ["vroom"]:
        status = _VROOM_STATUSES.get(refusal.kind, status)
        fields["error"] += '\nAdd your choice to the problem\'s "options".' * bool(refusal.questions)
        code = TOO_LARGE if status == 413 else INTERNAL_ERROR if status >= 429 else INPUT_ERROR
        fields = {"code": ROUTING_ERROR if refusal.kind is RoutingError else code, **fields}
    return Response(json.dumps(fields), status, _HEADERS.get(status, headers), "application/json")


def name_in(host: str) -> str:
    """Without its port. It is empty for what is no host."""
    with suppress(ValueError):
        parts = urlsplit(f"//[{host}]" if _address(host) and ":" in host else f"//{host}")
        return (parts.hostname or "") if parts.netloc.strip("[]") == host.strip("[]") and "@" not in host else ""
    return ""


def is_loopback(host: str) -> bool:
    return host == "localhost" or ((address := _address(host)) is not None and address.is_loopback)


def _address(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    with suppress(ValueError):
        return ipaddress.ip_address(name)
    return None
