"""The dispatcher's routes. They serve the desk's own pages, and are no interface for programs."""

from collections.abc import Callable
from typing import Any
from urllib.parse import quote

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from minlat.desk import backup
from minlat.desk.actions import every as actions
from minlat.desk.actions.registry import LARGEST, Outcome
from minlat.desk.screens import outputs
from minlat.desk.screens.every import PARTS, SCREENS, shown
from minlat.desk.screens.rendering import number_in, rendered
from minlat.desk.sheets import TITLES
from minlat.desk.store import Store
from minlat.errors import InputError
from minlat.io.text import Upload
from minlat.web import orders
from minlat.web.description import MEDIA_TYPES
from minlat.web.desk import clerk, office
from minlat.web.desk.access import MARK, Access
from minlat.web.desk.office import Office
from minlat.web.guard import SIGN_IN, is_loopback, name_in
from minlat.web.intake import Intake, parts_of
from minlat.web.refusals import Refusal
from minlat.web.routes import reply
from minlat.web.settings import MB
from minlat.web.workforce import LARGE

LARGEST_MAP = 512 * MB
_BY_READERS = ("links", "history")  # they need no travel times, which the clerk has at hand


def entrance(access: Access, intake: Intake) -> APIRouter:
    router = APIRouter(include_in_schema=False)

    @router.get("/")
    async def home() -> Response:
        return RedirectResponse("/desk", 303)

    @router.get(SIGN_IN)
    async def sign_in_page() -> Response:
        return HTMLResponse(rendered("sign_in"))

    @router.post(SIGN_IN)
    async def sign_in(request: Request) -> Response:
        async with intake.body(request, 4096) as body:
            await access.sign_in(request, body.decode(errors="replace"), response := reply({}))
        return response

    return router


def dispatchers(desk: Office, access: Access, intake: Intake) -> APIRouter:
    async def admit(request: Request) -> None:
        origin = await access.origin_for(request)
        address, shown_at = desk.settings.public_url or origin, number_in(request.headers, "x-desk-at")
        is_local = is_loopback(name_in(address.partition("://")[2]))
        request.state.call = desk.call(address, is_local=is_local, shown_at=shown_at)

    router = APIRouter(prefix="/desk", include_in_schema=False, dependencies=[Depends(admit)])

    def told(outcome: Outcome) -> Response:
        if outcome.searches:
            desk.search(is_proposal=False)
        return reply(outcome._asdict())

    @router.get("")
    async def start() -> Response:
        return RedirectResponse(f"/desk/{await desk.stored(_first_screen)}", 303)

    @router.post("/sign-out")
    async def sign_out(request: Request) -> Response:
        await access.sign_out(request, response := reply({}))
        return response

    @router.get("/pulse")
    async def pulse() -> Response:
        """What a page asks every few seconds, to learn whether it is out of date."""
        head = await desk.stored(Store.head)
        return reply(
            {"version": head.version, "news": head.news, "now": office.now()}
            | {"search": desk.progress, "last_search": desk.last_search}
        )

    @router.post("/do/{name}")
    async def act(name: str, request: Request) -> Response:
        async with intake.body(request, LARGEST) as body:
            version = number_in(request.headers, MARK, -1)
            return told(await desk.by_clerk(request.state.call, actions.perform, name, body, version, desk.is_planning))

    @router.post("/search/{kind}")
    async def search(kind: str) -> Response:
        """For a plan or a proposal; or stop it."""
        desk.stop() if kind == "stop" else desk.search(is_proposal=kind == "proposal")
        return reply({})

    @router.post("/upload/{what}")
    async def upload(what: str, request: Request) -> Response:
        """A sheet comes in a form, with the answers that it needs. A map or a backup is the body itself."""
        if what in TITLES:
            async with intake.body(request) as body:
                parts = dict(await parts_of(request.headers.get("content-type", ""), body))
                if not isinstance(file := parts.get("file"), Upload):
                    raise InputError("the form has no file.")
                given = orders.named("problem", file), str(parts.get("choices", "[]")), str(parts.get("zone", ""))
                return told(await desk.by_clerk(request.state.call, clerk.take_file, what, *given))
        if what not in ("map", "backup"):
            raise Refusal(404, "there is no such page.")
        async with intake.saved(request, desk.folder, LARGEST_MAP if what == "map" else backup.LARGEST) as path:
            if what == "map":
                return told(await desk.by_reader(request.state.call, clerk.take_map, path, size=LARGE + 1))
            desk.cancel()
            return told(await desk.by_clerk(desk.call(), clerk.take_backup, path))

    @router.get("/backup")
    async def download_backup() -> Response:
        return _attached(await desk.stored(backup.backup_of), "minlat-desk.sqlite", "application/vnd.sqlite3")

    @router.get("/download/{name}")
    async def download(name: str, request: Request) -> Response:
        query = dict(request.query_params)
        content, vehicle = await desk.by_clerk(request.state.call, outputs.output, name, query), query.get("vehicle")
        own = name if vehicle is None else name.replace("plan", vehicle, 1)
        return _attached(content, own, MEDIA_TYPES[name.rpartition(".")[2]])

    @router.get("/{name}")
    async def screen(name: str, request: Request) -> Response:
        if name not in SCREENS and name not in PARTS:
            raise Refusal(404, "there is no such page.")
        by: Callable[..., Any] = desk.by_reader if name in _BY_READERS else desk.by_clerk
        return HTMLResponse(await by(request.state.call, shown, name, dict(request.query_params)))

    return router


def _first_screen(store: Store) -> str:
    return "import" if store.state(store.head().revision).routes is None else "plan"


def _attached(content: bytes, name: str, media_type: str) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}"
    return Response(content, headers={"Content-Disposition": disposition}, media_type=media_type)
