"""Parse JSON, once it is known to be within the limits."""

import json
import re
from typing import Any

import numpy as np

from minlat import limits
from minlat.errors import InputError

_CHUNK = 2**22  # characters
_NOT_MARKS = bytes(set(range(256)) - set(b'"[]{}'))
_STEPS = np.array([(byte in b"[{") - (byte in b"]}") for byte in range(256)], np.int8)
_LIST = re.compile(r"\s*\[")


def load(text: str, source: str, cure: str = "Correct it, or save it again.") -> Any:
    _check_outline(text, source)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        place, cause = f"{source}, line {error.lineno}, column {error.colno}", error.msg.removesuffix(" at")
        raise InputError(f"{place}: this is not valid JSON ({cause}). {cure}") from None
    except ValueError:
        raise InputError(f"{source}: this JSON has an endless number, of thousands of digits. {cure}") from None


def _check_outline(text: str, source: str) -> None:
    """Follow the brackets that are outside strings.

    Neither json nor msgspec takes a limit. For five million items this refuses in 0.1 s, where json first parses for
    5 s. msgspec would count them in 0.3 s, but it rejects Infinity and NaN.
    """
    item_depth = 2 if _LIST.match(text) else 3  # records and rows are in the outer list, features one level down
    depth = quotes = items = 0
    escape = b""
    for start in range(0, len(text), _CHUNK):
        chunk = escape + text[start : start + _CHUNK].encode(errors="replace")
        if b"\\" in chunk:
            chunk = chunk.replace(b"\\\\", b"").replace(b'\\"', b"")
        escape = b"\\" if chunk.endswith(b"\\") else b""
        marks = np.frombuffer(chunk.translate(None, _NOT_MARKS), np.uint8)
        is_quote = marks == ord('"')
        steps = _STEPS[marks[np.logical_xor.accumulate(is_quote) == quotes % 2]]
        depths = depth + steps.cumsum()
        if depths.max(initial=0) > limits.DEEPEST_JSON:
            cause = f"this JSON is nested too deeply: the limit is {limits.DEEPEST_JSON} levels"
            raise InputError(f"{source}: {cause}. Check that it is the file you meant.")
        items += int(np.count_nonzero((steps == 1) & (depths == item_depth)))
        limits.check_stops(items, source, "items in this JSON")
        depth, quotes = depth + int(steps.sum()), quotes + int(np.count_nonzero(is_quote))
