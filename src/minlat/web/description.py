"""The OpenAPI description. FastAPI gives the routes and their parameters, and msgspec the bodies that it checks."""

from typing import Any

import msgspec
from fastapi import FastAPI, Response

from minlat.io import vroom_requests
from minlat.io.document import form
from minlat.web import orders, replies
from minlat.web.orders import Kind

MEDIA_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
    "png": "image/png",
    "svg": "image/svg+xml",
    "geojson": "application/geo+json",
    "gpx": "application/gpx+xml",
    "json": "application/json",
    "sol": "text/plain",
    "tour": "text/plain",
}
_MEANINGS = {
    200: "Here it is.",
    202: "It is on disk, and will be finished even if the service is ended meanwhile.",
    204: "It is deleted.",
    400: "The Host is not the service's. Under /vroom, also a fault in the problem.",
    401: "The key is missing or wrong.",
    403: "Pages of this origin may not call the service.",
    404: "There is no such plan.",
    408: "The body stopped coming.",
    409: "The plan has no answer.",
    413: "It is too large.",
    422: "The request is wrong, is past a limit, or leaves questions open.",
    429: "The queue is full. Try again later.",
    500: "The router or a worker failed.",
    503: "A worker died, or took too long.",
    507: "The disk is full.",
}
_REFERENCE = "#/components/schemas/{name}"
_CHOICES = {
    "type": ["array", "null"],
    "items": {"type": "object"},
    "description": "The `options` of each choice that answers a question. They are added to the others, in turn.",
}
_EXAMPLE = {
    "travel": {"times": [[0, 10, 30], [10, 0, 20], [30, 20, 0]]},
    "depots": [{"id": "Yard", "place": 0}],
    "jobs": [{"id": "Boiler", "place": 1, "service": 15}, {"id": "School", "place": 2}],
}


class VroomProblem(msgspec.Struct):
    """As VROOM's own manual has it. It needs jobs or shipments."""

    vehicles: list[dict[str, Any]]
    jobs: list[dict[str, Any]] | None = None
    shipments: list[dict[str, Any]] | None = None
    matrices: dict[str, dict[str, list[list[float | None]]]] | None = None
    matrix: list[list[float | None]] | None = None
    options: vroom_requests.VroomOptions | None = None


def _reference(kind: type) -> dict[str, str]:
    return {"$ref": _REFERENCE.format(name=kind.__name__)}


VROOM = {
    "application/json": {
        "schema": _reference(VroomProblem),
        "example": {
            "vehicles": [{"id": 1, "start_index": 0}],
            "jobs": [{"id": 1, "location_index": 1}],
            "matrices": {"car": {"durations": [[0, 60], [60, 0]]}},
        },
    }
}


def described(
    gives: dict[int, Any], *refusals: int, takes: Any = None, error: type = replies.Error, is_open: bool = False
) -> dict[str, Any]:
    """The keywords of a route. It `gives` a class of reply, files of several types, or nothing."""
    statuses = (400, 403, *[401] * (not is_open), *[408, 413] * (takes is not None), *refusals)
    responses: dict[int, dict[str, Any]] = {}
    for status, kind in sorted((gives | dict.fromkeys(statuses, error)).items()):
        responses[status] = {"description": _MEANINGS[status]}
        if isinstance(kind, dict):
            responses[status]["content"] = {each: {} for each in kind.values()}
        elif kind is not None:
            responses[status]["content"] = {"application/json": {"schema": _reference(kind)}}
    extra: dict[str, Any] = {"security": []} if is_open else {}
    if takes is not None:
        extra["requestBody"] = {"required": True, "content": _bodies(takes) if isinstance(takes, Kind) else takes}
    return {"status_code": min(gives), "responses": responses, "openapi_extra": extra, "response_class": Response}


def _bodies(kind: Kind) -> dict[str, Any]:
    options = msgspec.json.schema(kind.options)["$defs"][kind.options.__name__]
    required = [*options["required"], *filter(None, [kind.needs])]

    def whole(files: dict[str, Any]) -> dict[str, Any]:
        about = {name: schema | {"description": kind.files[name]} for name, schema in files.items()}
        return options | {
            "properties": about | options["properties"] | {orders.CHOICES: _CHOICES},
            "required": required,
        }

    inline: dict[str, Any] = {
        name: {"type": ["object", "array", *["null"] * (name != kind.needs)]} for name in kind.files if name != "layout"
    }
    inline["problem"] = {"anyOf": [_reference(form.Problem), _reference(VroomProblem), inline["problem"]]}
    examples = {
        "problem": {"problem": _EXAMPLE, "time_limit": 1},
        "answer": {"problem": _EXAMPLE, "answer": [["Boiler", "School"]]},
        "": {"now": 5},
    }
    return {
        "application/json": {"schema": whole(inline), "example": examples[kind.needs]},
        "multipart/form-data": {"schema": whole({name: {"type": "string", "format": "binary"} for name in kind.files})},
    }


def description_of(app: FastAPI) -> dict[str, Any]:
    kinds = (replies.Health, replies.Plans, replies.Deleted, replies.Verdict, replies.Answer, replies.Error)
    _, schemas = msgspec.json.schema_components(
        (*kinds, replies.VroomError, replies.VroomSolution, VroomProblem, form.Problem), ref_template=_REFERENCE
    )
    schemas["Problem"]["required"].remove("format")  # the reader fills it in
    keys = {
        "bearer": {"type": "http", "scheme": "bearer"},
        "bare": {"type": "apiKey", "in": "header", "name": "Authorization"},
    }
    return app.openapi() | {
        "components": {"schemas": schemas, "securitySchemes": keys},
        "security": [{name: []} for name in keys],
    }
