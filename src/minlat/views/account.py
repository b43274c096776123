"""The account: what became of each column, and the notes on how the rest was read."""

from minlat.model.answer import Answer
from minlat.model.details import Details


def other_notes(answer: Answer) -> list[str]:
    """Those that a table of the columns does not replace."""
    replaced = answer.problem.details.account_in_sentences()
    return [note for note in answer.notes if note not in replaced]


def by_role(details: Details, table: str) -> list[tuple[str, str]]:
    """A line for each role that has a meaning of its own, and fewer for the rest."""
    lines: dict[str, list[str]] = {}
    for use in (use for use in details.account if use.table == table):
        lines.setdefault(use.described(), []).append(use.column)
    return [(", ".join(names), role) for role, names in lines.items()]
