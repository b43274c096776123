"""A plan as it is kept: an answer in its stored format, with the steps as they were timed and the private columns."""

from dataclasses import replace
from typing import Any

import msgspec
import numpy as np

from minlat.desk.store import packed, unpacked
from minlat.dispatch.changes import changes_of
from minlat.io.answers import held, json
from minlat.io.options import ReadOptions
from minlat.io.roads.choice import router_of
from minlat.io.text import Upload
from minlat.model.answer import Unserved, with_warnings
from minlat.model.details import Kind, Skipped, Use
from minlat.model.places import ASSUMED_KMH, USUAL_PROFILE, Places
from minlat.model.plan.plan import Violation
from minlat.model.plan.schedule import as_timed
from minlat.model.problem import with_details
from minlat.model.travel import MetricTravel, Travel, matrix_travel
from minlat.result import Result
from minlat.views.columns import Cell, plain_cell

NAME = "the published plan"


class Record(msgspec.Struct):
    """Road times are left out, since they would be most of it."""

    answer: dict[str, Any]
    columns: dict[str, list[Cell]]
    kinds: dict[str, Kind]
    profile: str | None  # of the roads, if it goes by road


def record_of(result: Result) -> bytes:
    details, said = result.problem.details, json.as_dict(result)
    said |= held.planned_steps(result) | {"options": {}}
    if details.roads is not None:
        said["problem"] |= {
            "travel": {"checksum": ""},
            "profiles": {name: {} for name in result.problem.places.profiles},
        }
    columns = {name: list(map(plain_cell, cells)) for name, cells in details.columns.items()}
    return packed(Record(said, columns, dict(details.kinds), None if details.roads is None else details.roads.profile))


def as_upload(record: bytes) -> Upload:
    return Upload(f"{NAME}.json", msgspec.json.encode(unpacked(record, Record).answer))


def result_in(data: bytes, routers: dict[str, Any] | None = None) -> Result:
    """Its times are those that were kept, whatever has become of the map. With `routers`, it knows its roads again."""
    said = (record := unpacked(data, Record)).answer
    earlier = held.held_by(said, NAME)
    assert earlier is not None
    problem = with_details(
        earlier.problem,
        columns={name: tuple(cells) for name, cells in record.columns.items()},
        kinds=record.kinds,
        account=msgspec.convert(said["account"], tuple[Use, ...]),
        skipped=msgspec.convert(said["skipped"], tuple[Skipped, ...]),
    )
    warnings, points = [], problem.positions
    if record.profile is not None and routers is not None and points is not None:
        roads = router_of(ReadOptions(**routers), record.profile) if routers else None
        warnings = ["the map is gone, so lines and comparisons are straight. The times are by road."] * (not roads)

        def travel(profile: str) -> Travel:
            if roads is None:
                return MetricTravel(np.array(points[:, ::-1]), "great_circle", "none", ASSUMED_KMH[USUAL_PROFILE])
            return matrix_travel(roads.by(profile).times(points, points), problem.ids, "none")

        places = Places(travel(""), points, True, {name: travel(name) for name in problem.places.profiles})
        problem = with_details(replace(problem, places=places), roads=roads)
    plan = as_timed(problem, held.steps_in(said, problem, NAME))
    plan.violations.extend(msgspec.convert(said["violations"], list[Violation]))
    result = Result(
        problem=problem,
        cost=said["cost"],
        routes=(routes := plan.routes()),
        unserved=msgspec.convert(said["unserved"], list[Unserved]),
        changes=list(changes_of(problem, routes)),
        violations=plan.violations,
        promises=list(earlier.promises),
        notes=said["notes"],
        warnings=said["warnings"],
        _timed=(plan, routes),
    )
    return with_warnings(result, warnings)
