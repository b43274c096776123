"""Excel's number formats, which .xlsx and .xls share."""

import re

BUILT_IN = {18: "h:mm AM/PM", 20: "h:mm", 22: "m/d/yy h:mm"}  # those that `is_short`
_LITERAL = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]?')  # also a colour, a locale, or the [h] of a duration


def is_short(code: str) -> bool:
    """Whether a format shows the hour of the day, and no seconds."""
    if "[$-f400]" in code.lower():  # the system's own format, which has seconds, is shown in place of what follows
        return False
    shown = _LITERAL.sub("", code).partition(";")[0].lower()
    return "h" in shown and "s" not in shown
