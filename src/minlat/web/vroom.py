"""The routes of vroom-express and of openrouteservice's optimization, under /vroom. Nothing of them is stored."""

import asyncio
from typing import cast

from fastapi import APIRouter, Request, Response
from starlette.requests import ClientDisconnect

from minlat.web import replies, tasks
from minlat.web.description import VROOM, described
from minlat.web.intake import Intake
from minlat.web.routes import reply
from minlat.web.tasks import Job
from minlat.web.workforce import Watch, Workforce

# openrouteservice's client adds /optimization to its address up to version 2.3, and /vroom/v0 from 2.4 on.
PATHS = ("", "/", "/optimization", "/vroom/v0", "/v0")


def vroom(intake: Intake, workforce: Workforce) -> APIRouter:
    router = APIRouter(prefix="/vroom")

    async def solved(body: bytes) -> bytes:
        async def read() -> Job:
            return cast(Job, await workforce.read(tasks.vroom_job, body, size=len(body), is_owed=True))

        if isinstance(job := await read(), bytes):
            return job
        request, search = job.request, workforce.search(job, read, Watch())
        del job  # so that a large problem that has to wait can be let go
        found = (await search).content
        return await workforce.read(tasks.vroom_reply, request, found, size=len(body), is_owed=True)

    async def solve(request: Request) -> Response:
        """Solve a problem in VROOM's JSON, and wait for its solution. To hang up ends the search."""
        with workforce.queue.passed():
            async with intake.body(request) as body:
                work, hang_up = asyncio.create_task(solved(body)), asyncio.ensure_future(request.receive())
                try:
                    if work not in (await asyncio.wait([work, hang_up], return_when=asyncio.FIRST_COMPLETED))[0]:
                        raise ClientDisconnect
                    return reply(work.result())
                finally:
                    work.cancel()
                    hang_up.cancel()

    for number, path in enumerate(PATHS):
        about = described({200: replies.VroomSolution}, 429, 500, takes=VROOM, error=replies.VroomError)
        router.post(path, operation_id=f"solve_vroom_{number}", **about)(solve)

    @router.get("/health", **described({200: None}, error=replies.VroomError, is_open=True))
    async def vroom_health() -> Response:
        return Response()

    return router
