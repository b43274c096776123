"""minlat's own routes, under /api."""

import datetime
from typing import Annotated, Any

import msgspec
from fastapi import APIRouter, Path, Query, Request, Response
from pydantic import BeforeValidator

from minlat.io.write import WRITERS
from minlat.web import orders, replies, tasks
from minlat.web.description import MEDIA_TYPES, described
from minlat.web.intake import Intake
from minlat.web.plans import Plans
from minlat.web.refusals import Refusal
from minlat.web.workforce import Workforce


def _day(text: str) -> datetime.date:
    """pydantic would take a number for a timestamp."""
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise ValueError("write the day as in 2027-01-31") from None


LONGEST_WAIT = 600  # seconds
Id = Annotated[str, Path(description="As given when the plan was accepted.")]
Day = Annotated[datetime.date, BeforeValidator(_day), Query(description="In UTC.")]


def reply(content: Any, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    body = content if isinstance(content, bytes) else msgspec.json.encode(content)
    return Response(body, status, headers, "application/json")


def api(intake: Intake, plans: Plans, workforce: Workforce) -> APIRouter:
    router = APIRouter(prefix="/api")

    def accepted(plan: replies.Plan) -> Response:
        return reply(plan, 202, {"Location": f"/api/plans/{plan.id}"})

    @router.post("/plans", **described({202: replies.Plan}, 422, 429, 503, 507, takes=orders.PLAN))
    async def plan(request: Request) -> Response:
        """Read a problem, and queue its search. Once it is accepted, it is on disk."""
        async with intake.order(request, orders.PLAN) as order:
            return accepted(await plans.add(order))

    @router.get("/plans", **described({200: replies.Plans}, 422, 507))
    async def list_plans(
        limit: Annotated[int, Query(ge=1, le=1000)] = 100, offset: Annotated[int, Query(ge=0, le=10**9)] = 0
    ) -> Response:
        return reply(replies.Plans(await plans.listed(limit, offset)))

    @router.delete("/plans", **described({200: replies.Deleted}, 422, 507))
    async def delete_old_plans(before: Day) -> Response:
        """Delete the plans that had ended before that day, with their files."""
        return reply(replies.Deleted(await plans.delete_before(before)))

    @router.get("/plans/{id}", **described({200: replies.Plan}, 404, 422, 507))
    async def follow(
        id: Id, wait: Annotated[float, Query(ge=0, le=LONGEST_WAIT, description="Seconds to wait for its end.")] = 0
    ) -> Response:
        """A plan's status and progress, and its answer when it is done."""
        return reply(await plans.state(id, wait))

    @router.delete("/plans/{id}", **described({200: replies.Plan, 204: None}, 404, 422, 507))
    async def cancel_or_delete(id: Id) -> Response:
        """Cancel a plan that is queued or running, which gives 200. Delete any other wholly, which gives 204."""
        if not await plans.cancel(id) and await plans.delete(id):
            return Response(status_code=204)
        return reply(await plans.state(id))

    @router.post("/plans/{id}/stop", **described({200: replies.Plan}, 404, 422, 507))
    async def stop(id: Id) -> Response:
        """End the search early. The plan is soon done, with the best answer so far."""
        plans.stop(id)
        return reply(await plans.state(id))

    @router.post(
        "/plans/{id}/replan", **described({202: replies.Plan}, 404, 409, 422, 429, 503, 507, takes=orders.REPLAN)
    )
    async def replan(id: Id, request: Request) -> Response:
        """Plan the rest of the day as a new plan. The earlier one's files and options hold, unless others are given."""
        async with intake.order(request, orders.REPLAN) as order:
            return accepted(await plans.add(orders.following(await plans.finished(id), order)))

    @router.get("/plans/{id}/plan.{format}", **described({200: MEDIA_TYPES}, 404, 409, 422, 429, 503, 507))
    async def fetch_output(
        id: Id,
        format: Annotated[str, Path(json_schema_extra={"enum": [each[1:] for each in WRITERS]})],
        vehicle: Annotated[str | None, Query(description="With html or gpx, that driver's own file.")] = None,
    ) -> Response:
        """The answer in any format that minlat writes."""
        if (extension := f".{format}") not in WRITERS:
            raise Refusal(422, f"there is no such format. The name ends with one of {', '.join(WRITERS)}.")
        order = await plans.finished(id)
        if (extension, vehicle) == (".json", None):
            content = order.files["answer"].data
        else:
            content = await workforce.read(tasks.output_of, order, extension, vehicle, size=order.size)
        headers = {"Content-Disposition": f'attachment; filename="plan{extension}"'}
        return Response(content, headers=headers, media_type=MEDIA_TYPES[extension.rpartition(".")[2]])

    @router.post("/check", **described({200: replies.Verdict}, 422, 429, 503, takes=orders.CHECK))
    async def check(request: Request) -> Response:
        """Hold an answer to its problem, and work out its times and its cost anew. Nothing is stored."""
        async with intake.order(request, orders.CHECK) as order:
            return reply(await workforce.read(tasks.verdict_on, order, size=order.size))

    return router
