"""The dispatcher's sign-in. Its cookie opens the desk, and nothing else of the service."""

import hmac
import secrets

from fastapi import Request, Response

from minlat.desk.store import Store
from minlat.model.clock import DAY
from minlat.web.desk import office
from minlat.web.desk.office import Office
from minlat.web.refusals import Refusal

SESSION_LIFE, TICKET_LIFE = 14 * DAY, 300
MARK = "x-desk-version"  # a header that every change has. A page of another site cannot send one


class Access:
    """`ticket` signs in once, soon after the start. It is for the browser that the command opens."""

    def __init__(self, desk: Office, key: str, ticket: str = "") -> None:
        self._desk, self._key, self._ticket, self._ticket_ends = desk, key, ticket, office.now() + TICKET_LIFE

    async def sign_in(self, request: Request, secret: str, response: Response) -> None:
        given = secret.strip().encode(errors="replace")
        if self._ticket and office.now() < self._ticket_ends and hmac.compare_digest(given, self._ticket.encode()):
            self._ticket = ""
        elif not hmac.compare_digest(given, self._key.encode()):
            raise Refusal(401, "that is not the key.")
        token, origin = secrets.token_urlsafe(32), _origin_of(request)
        await self._desk.stored(_begin, self._digest(token), origin, office.now())
        is_secure = origin.startswith("https:")
        response.set_cookie(
            _cookie(request), token, SESSION_LIFE, path="/desk", secure=is_secure, httponly=True, samesite="strict"
        )

    async def sign_out(self, request: Request, response: Response) -> None:
        await self._desk.stored(_end, self._digest(request.cookies.get(_cookie(request), "")))
        response.delete_cookie(_cookie(request), path="/desk")

    async def origin_for(self, request: Request) -> str:
        """By which this dispatcher reaches the desk. Anyone else is refused."""
        if request.scope["has_key"]:
            return _origin_of(request)
        token, query = (
            request.cookies.get(_cookie(request)),
            "SELECT origin FROM sessions WHERE digest = ? AND ? < expires",
        )
        if not token or not (found := await self._desk.stored(Store.one, query, self._digest(token), office.now())):
            raise Refusal(401, "sign in first.")
        if request.method != "GET" and MARK not in request.headers:
            raise Refusal(403, "only the desk's own pages may change it.")
        return found[0]

    def _digest(self, token: str) -> str:
        """So a new key signs everybody out, and the database holds nothing that signs anybody in."""
        return hmac.new(self._key.encode(), token.encode(errors="replace"), "sha256").hexdigest()


def _origin_of(request: Request) -> str:
    return request.headers.get("origin") or f"http://{request.headers['host']}"


def _cookie(request: Request) -> str:
    """A browser sends a cookie to every port of a host, so two services there need two names."""
    return "minlat-" + request.headers["host"].rpartition(":")[2].strip("]")


def _begin(store: Store, digest: str, origin: str, now: int) -> None:
    with store.writing():
        store.db.execute("DELETE FROM sessions WHERE expires < ?", (now,))
        store.insert("sessions", [(digest, origin, now + SESSION_LIFE)])


def _end(store: Store, digest: str) -> None:
    with store.writing():
        store.db.execute("DELETE FROM sessions WHERE digest = ?", (digest,))
