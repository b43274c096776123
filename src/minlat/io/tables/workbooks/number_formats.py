"""Excel's number formats, which .xlsx and .xls share."""

import re
from functools import lru_cache

BUILT_IN = {18: "h:mm AM/PM", 20: "h:mm", 22: "m/d/yy h:mm"}  # those that `is_short`
_LITERAL = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]?')  # also a colour, a locale, or the [h] of a duration


def is_short(code: str) -> bool:
    """Whether a format shows the hour of the day, and no seconds."""
    if "[$-f400]" in code.lower():  # the system's own format, which has seconds, is shown in place of what follows
        return False
    shown = _LITERAL.sub("", code).partition(";")[0].lower()
    return "h" in shown and "s" not in shown


@lru_cache(256)
def padding_of(code: str) -> str:
    """The pattern of a format that gives a whole number leading zeros, as 00000 or "0"#### ######. Else empty.

    In the pattern, a zero that is only text is a null character.
    """
    code = re.sub(r"\[[^\]]*\]", "", code.rpartition(";")[2] if code.startswith("[<") else code.partition(";")[0])
    pattern = _LITERAL.sub(lambda found: found[0].strip('"').removeprefix("\\").replace("0", "\0"), code)
    is_padded = re.match(r"[(+ ]*(\0|0[-0#) .])", pattern) and not re.fullmatch(r"0+\.[0#]+", pattern)
    return (
        pattern
        if is_padded
        and re.fullmatch(r"[-+ ().0#\0/]{2,40}", pattern)
        and re.search("[0#]", pattern)
        and pattern.strip() != "0"
        else ""
    )
