"""The routes behind the private links, and the pages' scripts and styles. None wants the key."""

from functools import cache
from importlib import resources
from typing import Any

import msgspec
from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

from minlat.desk import links, visits
from minlat.desk.screens import phones
from minlat.desk.store import Store
from minlat.errors import InputError
from minlat.web.desk import office
from minlat.web.desk.office import Office
from minlat.web.intake import Intake
from minlat.web.refusals import Refusal
from minlat.web.routes import reply

LARGEST_TAP = 2**16  # bytes
_TYPES = {"css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
_SHARED = ("common.css", "drawing.css", "drawing.js")  # with the page that works offline


@cache
def _static() -> dict[str, bytes]:
    package = resources.files("minlat")
    files = [*package.joinpath("desk/static").iterdir(), *(package.joinpath(f"views/pages/{name}") for name in _SHARED)]
    return {file.name: file.read_bytes() for file in files}


def linked(desk: Office, intake: Intake) -> APIRouter:
    router = APIRouter(include_in_schema=False)

    async def subject(kind: links.Kind, token: str) -> str:
        """A link that is wrong, expired or revoked gets one and the same reply."""
        if (found := await desk.stored(links.subject_of, kind, token, office.now())) is None:
            raise Refusal(404, "this link does not work any more. Ask whoever sent it for a new one.")
        return found

    @router.get("/static/{name}")
    async def static(name: str) -> Response:
        if name not in _static():
            raise Refusal(404, "there is no such file.")
        headers = {"Service-Worker-Allowed": "/driver/"} if name == "offline.js" else {}
        return Response(_static()[name], headers=headers, media_type=_TYPES[name.rpartition(".")[2]])

    @router.get("/customer/{token}")
    async def customer(token: str) -> Response:
        return HTMLResponse(await desk.stored(phones.customer_page, await subject("customer", token)))

    @router.get("/driver/{token}")
    async def driver(token: str) -> Response:
        return HTMLResponse(await desk.by_reader(desk.call(), phones.driver_page, await subject("driver", token)))

    @router.get("/driver/{token}/taps")
    async def statuses(token: str) -> Response:
        return reply(await desk.stored(_statuses, await subject("driver", token)))

    @router.post("/driver/{token}/taps")
    async def tap(token: str, request: Request) -> Response:
        vehicle = await subject("driver", token)
        async with intake.body(request, LARGEST_TAP) as body:
            if not await desk.stored(visits.take_tap, vehicle, tap_in(body), office.now()):
                raise Refusal(409, "that job is not one of yours.")
        return reply(await desk.stored(_statuses, vehicle))

    return router


def tap_in(body: bytes) -> visits.Tap:
    try:
        return msgspec.json.decode(body, type=visits.Tap)
    except (msgspec.MsgspecError, RecursionError, UnicodeError) as error:
        raise InputError(f"this is no tap. {str(error)[:200]}.") from None


def _statuses(store: Store, vehicle: str) -> dict[str, Any]:
    return {"plan": (plan := store.head().published), "statuses": visits.statuses_for(store, plan, vehicle)}
