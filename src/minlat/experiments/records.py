"""The stored form of a run: one line of JSON in a folder's runs.jsonl."""

import codecs
import json
import math
import os
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any, TypeVar

from minlat import limits
from minlat.errors import InputError
from minlat.io import json_text
from minlat.model.answer import Improvement, Restart
from minlat.spelling import option

# Rises only when a reader of the last version would misread a line. A new field does not raise it.
FORMAT = 1
RUNS = "runs.jsonl"
EQUAL_TIME = "equal-time"

Step = TypeVar("Step", Improvement, Restart)


@dataclass(frozen=True, kw_only=True)
class Record:
    """One finished run, with all that a report needs to know of its instance."""

    format: int = FORMAT
    version: str  # of minlat
    set: str  # empty if the manifest names none
    instance: str
    algorithm: str
    seed: int
    rule: str  # "own", "time", "target" or "equal-time"
    cost: float
    seconds: float
    settings: dict[str, Any]  # the rule, and the time_limit, iterations and target that this run was given, or None
    published_best: float | None
    target: float | None  # the manifest's. Under the rule "target" it is the one in use, missed if cost > target
    file: str  # as the manifest gives it
    instance_hash: str
    objective: str
    rounding: str | None  # the manifest's: None leaves it to the file
    vehicles: int
    customers: int
    routes: list[dict[str, Any]]  # each has "stops", and in a working day its "vehicle" and any "depot" it chose
    trace: list[Improvement]
    restarts: list[Restart]
    # A field with a default may be missing from a stored line, and is left out again when the line is written.
    date: str | None = None  # when the run ended, in UTC
    processor: str | None = None
    versions: dict[str, str] | None = None  # of Python and the libraries
    options: dict[str, Any] | None = None  # the manifest's other problem options
    lower_bound: float | None = None  # that the run proved. It equals the cost only if that is optimal

    @property
    def case(self) -> tuple[str, str]:
        """One instance's name may be in two sets."""
        return self.set, self.instance


_OPTIONAL: dict[str, Any] = {field.name: field.default for field in fields(Record) if field.default is None}


def as_line(record: Record) -> bytes:
    stored = asdict(record, dict_factory=lambda items: {name: None if v == math.inf else v for name, v in items})
    stored = {name: value for name, value in stored.items() if value is not None or name not in _OPTIONAL}
    return (json.dumps(stored, separators=(",", ":")) + "\n").encode()


def read_records(folder: str | os.PathLike[str]) -> list[Record]:
    """The folder's runs, in the order in which they finished. A bench may be writing to it meanwhile."""
    path = Path(os.path.expanduser(folder)) / RUNS
    try:
        data = whole_lines(path)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(
            f"{folder}: there is no {RUNS} here. Name the folder that bench was given as {option('out')}."
        ) from None
    except OSError as error:
        raise InputError(f"{path}: the file cannot be read ({error.strerror}).") from None
    return current(parse_records(data, str(path)))


def current(records: list[Record]) -> list[Record]:
    """An equal-time run is made again when a slower algorithm joins the folder, and then only the later one counts."""
    last = {(record.case, record.algorithm, record.seed, record.rule): record for record in records}
    return [
        record
        for record in records
        if record.rule != EQUAL_TIME or last[record.case, record.algorithm, record.seed, record.rule] is record
    ]


def whole_lines(path: Path) -> bytes:
    """Leave out a last line that was cut short. One that lacks only its newline is whole."""
    limits.check_file(path.stat().st_size, str(path))
    data = path.read_bytes()
    start = data.rfind(b"\n") + 1
    try:
        json.loads(data[start:])
    except (ValueError, RecursionError):
        return data[:start]
    return data


def parse_records(data: bytes, source: str) -> list[Record]:
    lines = enumerate(data.removeprefix(codecs.BOM_UTF8).split(b"\n"), 1)
    return [_record(line, f"{source}, line {number}") for number, line in lines if line.strip()]


def _record(line: bytes, place: str) -> Record:
    try:
        stored = json_text.load(line.decode("utf-8-sig"), place)
    except ValueError:
        raise _damaged(place, f"it is not valid JSON of at most {limits.DEEPEST_JSON} levels") from None
    if not isinstance(stored, dict):
        raise _damaged(place, "it is not a JSON object")
    if _is_number(version := stored.get("format", 0)) and version > FORMAT:
        cause = f"this run is in format {version}, and this minlat reads up to format {FORMAT}"
        raise InputError(f"{place}: {cause}. Upgrade minlat.")
    stored = _OPTIONAL | stored
    for field in fields(Record):
        if field.name not in stored or not _fits(stored[field.name], field.type):
            raise _damaged(place, f'its "{field.name}" is {"not valid" if field.name in stored else "missing"}')
    known = {field.name: stored[field.name] for field in fields(Record)}
    known["trace"] = [_step(Improvement, step) for step in known["trace"]]
    known["restarts"] = [_step(Restart, step) for step in known["restarts"]]
    return Record(**known)


def _fits(value: Any, kind: Any) -> bool:
    if kind in (float, float | None):
        return _is_number(value) or (value is None and kind is not float)
    if kind == dict[str, str] | None:
        return value is None or (isinstance(value, dict) and all(isinstance(each, str) for each in value.values()))
    if kind == dict[str, Any] | None:
        return value is None or isinstance(value, dict)
    if kind == list[dict[str, Any]]:
        return _are_objects(value) and all(isinstance(route.get("stops"), list) for route in value)
    if kind in (list[Improvement], list[Restart]):
        names = [field.name for field in fields(kind.__args__[0])]
        return _are_objects(value) and all(_is_cost(step.get(name, "")) for step in value for name in names)
    return isinstance(value, getattr(kind, "__origin__", kind)) and not isinstance(value, bool)


def _step(kind: type[Step], stored: dict[str, Any]) -> Step:
    values: list[Any] = [math.inf if stored[field.name] is None else stored[field.name] for field in fields(kind)]
    return kind(*values)


def _are_objects(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _is_cost(value: Any) -> bool:
    """JSON has no infinity, so a restart's tour that uses an unreachable pair costs null."""
    return value is None or _is_number(value)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300


def _damaged(place: str, cause: str) -> InputError:
    return InputError(f"{place}: this run is damaged: {cause}. Delete the line, and bench will run it again.")
