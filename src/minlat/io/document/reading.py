"""minlat's own form as a source of `read`, under its options."""

from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any

import msgspec

from minlat.errors import InputError
from minlat.io.document import form, parsing
from minlat.io.document.writing import checksum_of
from minlat.io.matrices.matrix import Matrix
from minlat.io.options import ReadOptions
from minlat.model.problem import Problem, with_notes
from minlat.model.stops import StopId
from minlat.model.travel import MatrixTravel
from minlat.spelling import option

_OVERRIDING = ("objective", "vehicles", "capacity", "open_depots", "driving_weight", "allow_late")
_FOR_TIMES = ("matrix", "matrix_sheet", "units", "rounding")


def problem_in(document: Any) -> Any:
    """The fields of the problem that this is, or that this answer holds. None if it is neither."""
    held = document.get("problem") if isinstance(document, dict) and "routes" in document else document
    return held if form.recognises(held) else None


def parse(held: Any, source: str, options: ReadOptions, load_matrix: Callable[[Sequence[StopId]], Matrix]) -> Problem:
    given = parsing.checked(held, source)
    lacks_times = given.travel.metric is None and given.travel.times is None
    allowed = (
        *_OVERRIDING,
        *_FOR_TIMES * lacks_times,
        "continued",
        "promise",
        "traffic",
        "collected",
        "answers",
        "layout",
        "other_columns",
        *options.continued.remembered,
    )
    options.refuse(
        *(each.name for each in fields(options) if each.name not in allowed), because=f"{source} holds a whole problem"
    )
    if given.past is not None:
        options.refuse("objective", because=f"{source} holds a day that is under way")
    changes = {name: value for name in _OVERRIDING if (value := getattr(options, name)) is not None}
    problem = parsing.parse(given := msgspec.structs.replace(given, **changes), source).problem
    if lacks_times:
        problem = _with_times(given, problem, source, options, load_matrix)
    return with_notes(problem, f"The problem is the one that {source} holds.")


def _with_times(
    given: form.Problem, outline: Problem, source: str, options: ReadOptions, load: Callable[[Sequence[StopId]], Matrix]
) -> Problem:
    if given.travel.checksum is None:
        raise InputError(
            f'{source}: it has no travel times. Give "travel" a metric or times, or name the stops\' file.'
        )
    if options.matrix is None or given.profiles:
        cure = "Name the file of the stops too" + f", or give the times with {option('matrix')}" * (not given.profiles)
        raise InputError(f"{source}: its table of travel times was too large to hold. {cure}.")
    ids = outline.ids
    matrix = load(ids).for_stops(ids, [list(map(str, ids))], lambda _: source)
    travel = form.Travel(times=matrix.times, rounding=options.rounding or "none")
    problem = parsing.parse(msgspec.structs.replace(given, travel=travel), source).problem
    if not isinstance(found := problem.places.travel, MatrixTravel) or checksum_of(found) != given.travel.checksum:
        cure = "Give the same unit and rounding as then, or name the file of the stops."
        raise InputError(f"{matrix.source}: these are not the times that {source} was planned with. {cure}")
    return problem
