"""How a message names an option: as the command's flag, or as Python's keyword."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

_in_command = ContextVar("in_command", default=False)
_FLAGS = {"columns": "column", "units": "unit"}  # a flag gives one at a time
_BARE = re.compile(r"[\w.,:/+-]*")


class Blank(str):
    """A word such as HEADING, which stands for a value that the user is to fill in."""


@contextmanager
def as_flags() -> Iterator[None]:
    token = _in_command.set(True)
    try:
        yield
    finally:
        _in_command.reset(token)


def flag_of(keyword: str) -> str:
    return f"--{_FLAGS.get(keyword, keyword).replace('_', '-')}"


def option(keyword: str, value: object = None) -> str:
    """As it would be typed: `--column lat=Y --column lon=X`, or `columns={"lat": "Y", "lon": "X"}`."""
    if not _in_command.get():
        return f"{keyword}={_in_python(value)}"
    flag = flag_of(keyword)
    if isinstance(value, Mapping):
        return " ".join(f"{flag} {key}={_in_shell(each)}" for key, each in value.items())
    return flag if value is None or value is True else f"{flag} {_in_shell(value)}"


def _in_python(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f'"{key}": {_in_python(each)}' for key, each in value.items()) + "}"
    if isinstance(value, tuple):
        return f"({', '.join(map(_in_python, value))})"
    if isinstance(value, str) and not isinstance(value, Blank):
        return json.dumps(value, ensure_ascii=False)
    return "" if value is None else str(value)


def _in_shell(value: object) -> str:
    """Double quotes serve on Windows too. Only single ones keep a Unix shell from running what is inside."""
    text = ",".join(map(str, value)) if isinstance(value, tuple) else str(value)
    if _BARE.fullmatch(text):
        return text
    return f'"{text}"' if not re.search(r'["$`\\!]', text) else "'" + text.replace("'", "'\\''") + "'"
