"""A plan's record as JSON holds it. A field that has its default is left out."""

import types
import typing
from functools import cache
from typing import Any

from minlat import limits
from minlat.errors import InputError
from minlat.model.day.values import LARGEST
from minlat.model.problem import day_of, details_of
from minlat.model.replan.record import FORMAT, Record, record_of
from minlat.model.result import Result
from minlat.model.scorer import plan_of

FIELD = "record"


class _Damage(Exception):
    """Its arguments are the path to the fault."""


def stored(result: Result) -> dict[str, Any] | None:
    """None for a plain benchmark or matrix, whose rows do not come and go, and for what is too large to replan."""
    problem = result.problem
    if day_of(problem) is None and (not details_of(problem).columns or len(problem.ids) > limits.MOST_DAY_STOPS):
        return None
    return _encoded(record_of(problem, plan_of(problem, result)))


def is_replanned(said: dict[str, Any]) -> bool:
    """Any other answer can be checked without its record."""
    return isinstance(fields := said.get(FIELD), dict) and "now" in fields and fields["now"] is not None


def parsed(said: dict[str, Any], source: str) -> Record | None:
    if (fields := said.get(FIELD)) is None:
        return None
    if isinstance(fields, dict) and type(version := fields.get("format")) is int and version > FORMAT:
        cause = f"its record is in format {version}, and this minlat reads up to format {FORMAT}"
        raise InputError(f"{source}: {cause}. Upgrade minlat.")
    try:
        _check(record := _decoded(Record, fields))
    except _Damage as damage:
        place = ".".join(map(str, (FIELD, *damage.args)))
        raise InputError(f"{source}: it is damaged at {place[:80]!r}. Use the file as minlat wrote it.") from None
    return record


def _encoded(value: Any) -> Any:
    if hasattr(value, "_fields"):
        fields = (
            (name, each) for name, each in value._asdict().items() if each != value._field_defaults.get(name, ...)
        )
        return {name: _encoded(each) for name, each in fields}
    return list(map(_encoded, value)) if isinstance(value, tuple) else value


@cache
def _kinds_in(record: type) -> dict[str, Any]:
    return typing.get_type_hints(record)


def _decoded(kind: Any, value: Any) -> Any:
    """By the annotations of the record's own classes."""
    parts, origin = typing.get_args(kind), typing.get_origin(kind)
    if origin in (types.UnionType, typing.Union):
        return _decoded(type(value) if type(value) in parts else parts[0], value)
    if origin is tuple and isinstance(value, list) and (parts[-1] is ... or len(parts) == len(value)):
        kinds = [parts[0]] * len(value) if parts[-1] is ... else parts
        return tuple(_at(index, *pair) for index, pair in enumerate(zip(kinds, value, strict=True)))
    if hasattr(kind, "_fields") and isinstance(value, dict):
        for missing in (name for name in kind._fields if name not in value and name not in kind._field_defaults):
            raise _Damage(missing)
        return kind(**{name: _at(name, each, value[name]) for name, each in _kinds_in(kind).items() if name in value})
    if (kind is float and type(value) in (int, float) and abs(value) <= LARGEST) or (type(value) is kind is not float):
        return value
    raise _Damage


def _at(key: object, kind: Any, value: Any) -> Any:
    try:
        return _decoded(kind, value)
    except _Damage as damage:
        raise _Damage(key, *damage.args) from None


def _check(record: Record) -> None:
    """What the types cannot say."""
    facts = {str(each.id): each for each in record.stops}
    unvisited = {key for key, each in facts.items() if not each.is_base}
    if len(facts) < len(record.stops) or len(facts) > 2 * limits.MOST_DAY_STOPS:
        raise _Damage("stops")
    if len({str(log.name) for log in record.vehicles}) < len(record.vehicles) or (record.now or 0) < 0:
        raise _Damage("vehicles")
    for index, each in enumerate(record.stops):
        if min(each.weight, each.since or 0, *each.loads, *filter(None, each.onward)) < 0:
            raise _Damage("stops", index)
    for index, log in enumerate(record.vehicles):
        bases = [facts.get(str(base)) for base in (log.start, log.end) if base is not None]
        stops = {str(visit.stop) for visit in log.visits}
        amounts = [
            log.opens,
            log.last_leg,
            log.finish,
            *(log.rest or ()),
            *(x for each in log.visits for x in each[1:]),
        ]
        if (
            not all(base and base.is_base for base in bases)
            or not (stops <= unvisited and 0 <= log.fixed <= len(stops) == len(log.visits))
            or min(amounts) < 0
            or any(visit.leave < visit.start for visit in log.visits)
        ):
            raise _Damage("vehicles", index)
        unvisited -= stops
