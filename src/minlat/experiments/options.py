"""The problem options that a manifest may set besides the objective, the rounding and the vehicles."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, get_args

from minlat.errors import InputError
from minlat.io.options import IGNORABLE, Priority, Profile, ReadOptions
from minlat.io.tables.cells import folded, label, quoted
from minlat.io.tables.day.timetable import start_of
from minlat.model import checks
from minlat.spelling import flag_of

Number = Callable[[], float]  # reads the cell as one
FILES = ("fleet", "map")
_FLAGS = dict.fromkeys(("yes", "true", "1"), True) | dict.fromkeys(("no", "false", "0"))


def _depot(cell: Any, _: Number) -> list[str]:
    return [name for part in label(cell).split(";") if (name := part.strip())]


def _file(cell: Any, _: Number) -> str:
    if not re.search(r"\.[A-Za-z]\w*$", path := label(cell)):
        raise InputError(f"{quoted(cell)} is not the name of a file.")
    return path


def _start(cell: Any, _: Number) -> str:
    start_of(text := label(cell))
    return text


def _allow_late(cell: Any, _: Number) -> bool | None:
    checks.one_of("the allow_late", folded(cell), _FLAGS)
    return _FLAGS[folded(cell)]


def _word(name: str, choices: Iterable[str], cell: Any, _: Number) -> str:
    checks.one_of(f"the {name}", folded(cell), choices)
    return folded(cell)


def _ignore(cell: Any, number: Number) -> list[str]:
    return [_word("rule to ignore", IGNORABLE, word, number) for word in re.findall(r"[^\s,;]+", label(cell))]


def _units(cell: Any, _: Number) -> dict[str, str]:
    units = dict(word.partition("=")[::2] for word in re.findall(r"[^\s,;]+", folded(cell)))
    return dict(ReadOptions(units=units).units or {})


READERS: Mapping[str, Callable[[Any, Number], Any]] = {
    "depot": _depot,
    "open_depots": lambda _, number: checks.whole_number("open_depots", number(), 1),
    "fleet": _file,
    "start": _start,
    "driving_weight": lambda _, number: number(),
    "allow_late": _allow_late,
    "ignore": _ignore,
    "units": _units,
    "priority": partial(_word, "priority", get_args(Priority)),
    "map": _file,
    "profile": partial(_word, "profile", get_args(Profile)),
}


def as_arguments(options: Mapping[str, Any]) -> list[str]:
    """The arguments of the command."""
    flags = []
    for name, value in options.items():
        flag = flag_of(name)
        values = [f"{of}={unit}" for of, unit in value.items()] if isinstance(value, dict) else value
        for each in values if isinstance(values, list) else [values]:
            flags += [flag] if each is True else [flag, str(each)]
    return flags
