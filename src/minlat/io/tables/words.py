"""A firm's own words: those that the options explain, and a question about each of the others."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from minlat.io.tables.cells import ErrorCell, folded, is_number, label, quoted
from minlat.io.tables.roles import Column, Roles
from minlat.questions import Choice, listed

MOST_WORDS = 12  # that are unknown in one column. With more, it holds something else
_LABELS = {
    "open": "It is still to do",
    "done": "It is done",
    "cancelled": "It is cancelled",
    "on-hold": "It is on hold, and not to be planned yet",
    "in-progress": "Someone is working on it now",
    "no-access": "Someone went, but could not do it",
    "working": "At work",
    "off": "Not at work",
}
_HINTS = {"cancelled": "cancel+(ed|at|ad)|an+ul+(e|é|at|ad|ow)|storn", "on-hold": "hold|await|waiting (for|on)"}


def hints_at_no_visit(text: str) -> bool:
    """A sentence does not."""
    return text.count(" ") < 2 and bool(re.search(rf"\b({_HINTS['cancelled']})", text))


def is_one(cell: Any) -> bool:
    return isinstance(cell, str) and not is_number(cell) and not isinstance(cell, ErrorCell)


def meanings(
    roles: Roles,
    column: Column,
    cells: Iterable[Any],
    family: Sequence[str],
    is_known: Callable[[Any], object],
    cure: str = "",
) -> dict[Any, str]:
    """By cell, for those that the words option explains. One that is asked about stands for the family's first."""
    given = roles.options.words or {}
    own = {folded(word): meaning for meaning in family for word in listed(given.get(meaning, ""))}
    found = {cell: own[folded(cell)] for cell in cells if folded(cell) in own}
    unknown = {cell for cell in cells if cell not in found and not is_known(cell) and not isinstance(cell, ErrorCell)}
    if len(spelt := {folded(cell): label(cell) for cell in sorted(unknown, key=label)}) > MOST_WORDS:
        return found
    for word in spelt.values():
        likely = sorted(family, key=lambda each: not re.search(_HINTS.get(each, "$^"), folded(word)))
        choices = [Choice(_LABELS.get(each, each.capitalize()), {"words": {each: word}}) for each in likely]
        choices.append(roles.giving("Plan without the column", private=column.heading))
        evidence = f"what does {quoted(word)} mean in {quoted(column.heading)}? {cure}".rstrip()
        roles.ask("word", evidence, choices, [column.heading])
    return found | dict.fromkeys(unknown, family[0])
