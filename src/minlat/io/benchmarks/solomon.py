"""Solomon's files, and Gehring and Homberger's: a fleet, then a row for each node with its demand and its window."""

import re

from minlat.io.benchmarks import tsplib
from minlat.io.benchmarks.sections import HEAD, Document, Line, Section, error_at, is_number, lines_of
from minlat.io.options import ReadOptions
from minlat.io.tables.sheets import check_lines
from minlat.model.problem import Problem

_WORDS = ("CUST", "NO", "XCOORD", "YCOORD", "DEMAND", "READY", "TIME", "DUE", "DATE", "SERVICE", "(?:TIME)?")
_HEADING = re.compile("^" + "".join(rf"[._ \t\xa0]*+{word}" for word in _WORDS) + r"[ \t\xa0]*+$", re.I | re.M)
_FLEET = re.compile(r"^[ \t]*VEHICLES?\b", re.IGNORECASE | re.MULTILINE)
_COLUMNS = ("x", "y", "demand", "ready time", "due date", "service time")
_SECTIONS = {
    "NODE_COORD_SECTION": slice(1, 3),
    "DEMAND_SECTION": slice(3, 4),
    "TIME_WINDOW_SECTION": slice(4, 6),
    "SERVICE_TIME_SECTION": slice(6, 7),
}
_LABELS = {"NUMBER": "VEHICLES", "CAPACITY": "CAPACITY"}
_TITLES = ("VEHICLE", "VEHICLES", "CUSTOMER", "CUSTOMERS")


def recognises(text: str) -> bool:
    """Rows that tabs part, with no fleet above them, are an ordinary table."""
    heading = _HEADING.search(text, 0, HEAD)
    return heading is not None and ("\t" not in heading[0] or _FLEET.search(text, 0, heading.start()) is not None)


def parse(text: str, source: str, options: ReadOptions) -> Problem:
    """It is restated as the VRPLIB file that says the same, on the same lines."""
    check_lines(text, source)
    heading = _HEADING.search(text, 0, HEAD)
    assert heading is not None
    start = text.count("\n", 0, heading.start()) + 1
    lines = [line for line in lines_of(text) if line.text.upper() not in ("EOF", "\x1a")]
    rows = [line for line in lines if line.number > start]
    Section(source, "the list of customers", start, rows).nodes(*_COLUMNS)
    headers = _headers([line for line in lines if line.number < start], source)
    document = Document(source, headers | {"TYPE": Line(start, "VRPTW"), "EDGE_WEIGHT_TYPE": Line(start, "EXACT_2D")})
    cells = [(line.number, line.text.split()) for line in rows]
    for name, columns in _SECTIONS.items():
        own = [Line(number, " ".join([words[0], *words[columns]])) for number, words in cells]
        document.sections[name] = Section(source, name, start, own)
    return tsplib.from_document(document, options, last_line=rows[-1].number)


def _headers(lines: list[Line], source: str) -> dict[str, Line]:
    """The name, then NUMBER and CAPACITY, each with its value after it or under it."""
    headers: dict[str, Line] = {}
    waiting: list[str] = []
    for line in lines:
        words = line.text.upper().replace(":", " ").split()
        if not all(word in _LABELS or word in _TITLES or is_number(word) for word in words):
            if headers or waiting:
                raise error_at(source, line.number, f"expected NUMBER and CAPACITY here, not {line.text[:40]!r}.")
            headers["NAME"] = line
            continue
        for word in words:
            if word in _LABELS:
                waiting.append(_LABELS[word])
            elif is_number(word) and waiting:
                headers[waiting.pop(0)] = Line(line.number, word)
            elif is_number(word) and line is not lines[0]:  # there it is the file's name
                raise error_at(source, line.number, f"{word[:40]} is under neither NUMBER nor CAPACITY. Remove it.")
    if waiting:
        raise error_at(source, lines[-1].number, "NUMBER and CAPACITY each need a number. Put them on the next line.")
    return headers
