"""Put the service together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from typing import Any

from fastapi import Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware

from minlat.errors import InputError
from minlat.web import replies
from minlat.web.description import described, description_of
from minlat.web.desk.access import Access
from minlat.web.desk.office import Office
from minlat.web.desk.phones import linked
from minlat.web.desk.routes import dispatchers, entrance
from minlat.web.guard import Guard, reply_to
from minlat.web.intake import Intake
from minlat.web.plans import Plans
from minlat.web.refusals import Refusal
from minlat.web.routes import api, reply
from minlat.web.settings import Settings
from minlat.web.store import Store
from minlat.web.tasks import VERSION
from minlat.web.vroom import vroom
from minlat.web.workforce import Workforce


def app_of(settings: Settings, key: str, store: Store, workforce: Workforce, desk: Office, ticket: str = "") -> FastAPI:
    """The `ticket` signs one browser in."""
    plans, intake = Plans(store, workforce), Intake(settings.limits)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        following = asyncio.create_task(workforce.follow_cluster())
        await plans.resume()
        yield
        following.cancel()
        desk.cancel()
        await plans.close()

    app = FastAPI(
        title="minlat",
        summary="Routes for the least waiting.",
        version=VERSION,
        lifespan=lifespan,
        openapi_url=None,  # FastAPI's own comes with pages that load scripts from other sites
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
        exception_handlers={HTTPException: _unrouted, RequestValidationError: _wrong_parameter},
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
    )
    whole_description = cache(lambda: description_of(app))

    @app.get("/health", **described({200: replies.Health}, is_open=True))
    async def health() -> Response:
        return reply(replies.Health("ok", workforce.is_ready))

    @app.get("/openapi.json", **described({200: {"json": "application/json"}}))
    async def describe() -> Response:
        return reply(whole_description())

    for router in (api(intake, plans, workforce), vroom(intake, workforce)):
        app.include_router(router, dependencies=[Depends(_check_query)])
    access = Access(desk, key, ticket)
    for router in (linked(desk, intake), entrance(access, intake), dispatchers(desk, access, intake)):
        app.include_router(router)
    app.add_middleware(Guard, settings, key)
    if settings.origins:
        allowed: dict[str, Any] = {"allow_methods": ["GET", "POST", "DELETE"], "allow_headers": ["Authorization"]}
        app.add_middleware(CORSMiddleware, settings.origins, expose_headers=["Location", "Retry-After"], **allowed)
    return app


def _operations(request: Request) -> dict[str, Any]:
    """By method, those that the description has for its path."""
    return request.app.openapi()["paths"].get(getattr(request.scope.get("route"), "path", None), {})


async def _check_query(request: Request) -> None:
    """A filter that was passed over could delete too much, or give a driver the dispatcher's page."""
    parameters = _operations(request).get(request.method.lower().replace("head", "get"), {}).get("parameters", ())
    known = [each["name"] for each in parameters if each["in"] == "query"]
    for name in (name for name in request.query_params if name not in (*known, "api_key")):  # openrouteservice's
        cure = f"This route takes {' and '.join(known)}." if known else "Options go in the body."
        raise InputError(f"the address has the parameter {name[:40]!r}, which is not known here. {cure}")


async def _unrouted(request: Request, error: Any) -> Response:
    refusal = Refusal(error.status_code, f"{error.detail}. /openapi.json lists the routes.")
    # Starlette would name only the methods of the first route that has this path.
    methods = _operations(request)
    return reply_to(request.scope, refusal, {"Allow": ", ".join(methods).upper()} if methods else None)


async def _wrong_parameter(request: Request, error: Any) -> Response:
    faults = (f'"{each["loc"][-1]}": {each["msg"].removeprefix("Value error, ")}.' for each in error.errors())
    return reply_to(request.scope, Refusal(422, " ".join(faults)))
