"""Questions and faults, as the desk shows them."""

import re
from collections.abc import Sequence
from dataclasses import replace

from minlat.desk.actions.answering import is_possible
from minlat.desk.screens.rendering import Values
from minlat.desk.sheets import TITLES
from minlat.questions import Question

_ROW = re.compile(rf"({'|'.join(TITLES.values())}), row (\d+)")
FIELDS = {"YYYY-MM-DD": ("date", ""), "TIME": ("time", ""), "LAT,LON": ("text", "52.2053, 0.1218")}  # by blank


def possible(questions: Sequence[Question]) -> list[Question]:
    """With the choices that the desk can take."""
    return [
        replace(question, choices=tuple(each for each in question.choices if is_possible(dict(each.options))))
        for question in questions
    ]


def doubts_of(questions: Sequence[Question], fault: str) -> Values:
    return {"questions": possible(questions), "fault": fault, "row_link": row_link, "fields": FIELDS}


def row_link(text: str) -> str:
    """To the row that a message names, if it names one."""
    found = _ROW.search(text)
    return f"/desk/{found[1].lower()}?line={found[2]}" if found else ""
