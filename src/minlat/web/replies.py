"""What the service replies. These classes also make its description."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

StopId = str | int
_ANSWER = Meta(extra_json_schema={"anyOf": [{"$ref": "#/components/schemas/Answer"}, {"type": "null"}]})


class Health(Struct):
    """It is ready once its searches are compiled and its map is prepared. It takes requests before that, too."""

    status: Literal["ok"]
    ready: bool


class Progress(Struct):
    """`done` runs from 0 to 1. The cost is the best so far."""

    seconds: float
    done: float
    cost: float | None
    lower_bound: float | None


class Plan(Struct, kw_only=True):
    """It has `progress` while it runs, an `answer` when it is done, and an `error` if it has failed."""

    id: str
    name: str
    status: Literal["queued", "running", "done", "failed", "cancelled"]
    created: str
    finished: str | None
    progress: Progress | None = None
    cost: float | None
    error: str | None
    answer: Annotated[Any, _ANSWER] = None


class Plans(Struct):
    """The latest first, without their answers."""

    plans: list[Plan]


class Deleted(Struct):
    deleted: int


class Verdict(Struct):
    """An answer that breaks rules still has its times. One that names unknown stops has none."""

    valid: bool
    faults: list[str]
    answer: Annotated[Any, _ANSWER]


class Route(Struct):
    vehicle: StopId
    depot: StopId
    stops: list[StopId]
    arrivals: list[float]
    starts: list[float]
    finish: float


class Unserved(Struct):
    stop: StopId
    reason: str
    can_wait: bool


class Answer(Struct):
    """What `minlat solve --json` prints. These are its main fields, and docs/reference/output.md has all."""

    format: int
    cost: float
    seconds: float
    routes: list[Route]
    unserved: list[Unserved]
    notes: list[str]
    warnings: list[str]


class Choice(Struct):
    """Add its `options` to the request's `choices`. A `blank` is a word in them that is still to be filled in."""

    label: str
    options: dict[str, Any]
    blank: str | None


class Question(Struct):
    """The likeliest choice comes first."""

    code: str
    place: str
    evidence: str
    columns: list[str]
    choices: list[Choice]


class Error(Struct):
    error: str
    questions: list[Question] = []


class VroomError(Error, kw_only=True):
    """The code is 1 for a fault of the service, 2 for one of the request, 3 of the router, and 4 if it is too large."""

    code: int


class VroomSolution(Struct):
    """As VROOM's own manual has it. docs/reference/vroom.md lists what differs."""

    code: Literal[0]
    summary: dict[str, Any]
    unassigned: list[dict[str, Any]]
    routes: list[dict[str, Any]]
    warnings: list[str] = []
