"""How a message names an option: as the command's flag, Python's keyword, a request's field, or in words."""

import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

Style = Literal["keywords", "flags", "fields", "words"]
_style: ContextVar[Style] = ContextVar("style", default="keywords")
_OF_SERVICE = {"map", "osrm"}  # its command line gives these, and no request can
# A flag gives one at a time.
_FLAGS = {"columns": "column", "fleet_columns": "fleet_column", "units": "unit", "words": "word", "answers": "answer"}
_IN_WORDS = {
    "start": "another first day, or other shifts",
    "days": "another number of days",
    "fleet": "a team",
    **{name: f"a {name} on the page Import" for name in ("map", "speed", "zone")},
}
_BARE = re.compile(r"[\w.,:/+-]*")


class Blank(str):
    """A word such as HEADING, which stands for a value that the user is to fill in."""


class Offered(str):
    """A map or a server that a service has for all its requests. A problem that it cannot serve goes without it."""


def map_name(path: str | os.PathLike[str]) -> str:
    """A service's callers are told nothing of its folders."""
    return os.path.basename(path) if isinstance(path, Offered) else os.fspath(path)


@contextmanager
def spelt_as(style: Style) -> Iterator[None]:
    token = _style.set(style)
    try:
        yield
    finally:
        _style.reset(token)


def flag_of(keyword: str) -> str:
    return f"--{_FLAGS.get(keyword, keyword).replace('_', '-')}"


def option(keyword: str | Mapping[str, object], value: object = None) -> str:
    """As it would be typed: `--column lat=Y --column lon=X`, or `columns={"lat": "Y", "lon": "X"}`.

    It takes one keyword and its value, or several as a mapping.
    """
    options = {keyword: value} if isinstance(keyword, str) else keyword
    if _style.get() == "words":
        return " and ".join(words for name, each in options.items() for words in _in_words(name, each))
    if _style.get() == "fields" and _OF_SERVICE.isdisjoint(options):
        return ", ".join(
            f'"{name}"' + f": {json.dumps(each, ensure_ascii=False, default=str)}" * (each is not None)
            for name, each in options.items()
        )
    if _style.get() == "fields":
        return f"the service's {' '.join(map(flag_of, options))}"
    if _style.get() == "keywords":
        return ", ".join(f"{name}={_in_python(each)}" for name, each in options.items())
    return " ".join(
        " ".join([flag, *["=".join(map(_in_shell, parts))] * bool(parts)]) for flag, parts in _uses(options)
    )


def arguments(options: Mapping[str, object]) -> list[str]:
    """The words of a command line, as a program would pass them."""
    return [word for flag, parts in _uses(options) for word in [flag, *["=".join(parts)] * bool(parts)]]


def _uses(options: Mapping[str, object]) -> Iterator[tuple[str, list[str]]]:
    """Each use of a flag, with its value, or its key and its value."""
    for keyword, value in options.items():
        for *key, values in value.items() if isinstance(value, Mapping) else [(value,)]:
            for each in values if isinstance(values, list) else [values]:
                text = ",".join(map(str, each)) if isinstance(each, tuple) else str(each)
                yield flag_of(keyword), [] if each is None or each is True else [*key, text]


def _in_words(keyword: str, value: object) -> list[str]:
    """For the desk, whose pages have a field or a list for each."""
    if keyword in ("columns", "fleet_columns") and isinstance(value, Mapping):
        named = (("a column" if isinstance(each, Blank) else repr(each), role) for role, each in value.items())
        return [f"{name} the role {role!r} on the page Import" for name, role in named]
    return [_IN_WORDS.get(keyword, "another answer on the page Import")]


def _in_python(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_in_python(key)}: {_in_python(each)}" for key, each in value.items()) + "}"
    if isinstance(value, tuple | list):
        return ("({})" if isinstance(value, tuple) else "[{}]").format(", ".join(map(_in_python, value)))
    if isinstance(value, str) and not isinstance(value, Blank):
        return json.dumps(value, ensure_ascii=False)
    return "" if value is None else str(value)


def _in_shell(text: str) -> str:
    """Double quotes serve on Windows too. Only single ones keep a Unix shell from running what is inside."""
    if _BARE.fullmatch(text):
        return text
    return f'"{text}"' if not re.search(r'["$`\\!]', text) else "'" + text.replace("'", "'\\''") + "'"
