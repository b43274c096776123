"""Files of pickups with deliveries: Li and Lim's, and Sartori and Buriol's. A node is a row of nine numbers."""

import re
from dataclasses import replace

from minlat.io.benchmarks import tsplib
from minlat.io.benchmarks.sections import HEAD, Document, Line, Section, error_at, lines_of
from minlat.io.benchmarks.stop_rules import PICKUPS
from minlat.io.options import ReadOptions
from minlat.io.tables.sheets import check_lines
from minlat.model.problem import Problem, with_notes, with_positions

_NUMBER = r"-?\d{1,15}(?:\.\d{0,20})?"
_LI_LIM = re.compile(rf"\s*+{_NUMBER}(?:[ \t]++{_NUMBER}){{2}}[ \t]*+\n\s*+0(?:[ \t]++{_NUMBER}){{8}}[ \t]*+$", re.M)
_SARTORI = re.compile(r"^[ \t]*+TYPE[ \t]*+:[ \t]*+PDPTW\b", re.IGNORECASE | re.MULTILINE)
_NODES = re.compile(r"^[ \t]*+NODES[ \t]*+$", re.IGNORECASE | re.MULTILINE)
_COLUMNS = ("x", "y", "demand", "earliest", "latest", "service time", "pickup", "delivery")


def recognises(text: str) -> bool:
    return bool(_LI_LIM.match(text, 0, HEAD) or (_SARTORI.search(text, 0, HEAD) and _NODES.search(text, 0, HEAD)))


def parse(text: str, source: str, options: ReadOptions) -> Problem:
    """It is restated as the VRPLIB file that says the same, on the same lines."""
    check_lines(text, source)
    lines = [line for line in lines_of(text) if line.text.upper() not in ("EOF", "\x1a")]
    if _LI_LIM.match(text, 0, HEAD):
        (start, fleet), *rows = lines
        headers = {key: Line(start, word) for key, word in zip(("VEHICLES", "CAPACITY"), fleet.split(), strict=False)}
        document = _document(source, headers | {"EDGE_WEIGHT_TYPE": Line(start, "EXACT_2D")}, start, rows)
        document.sections["NODE_COORD_SECTION"] = _section(source, "NODE_COORD_SECTION", start, rows, 1, 2)
        return tsplib.from_document(document, options, last_line=lines[-1].number)
    return _with_times(lines, source, options)


def _with_times(lines: list[Line], source: str, options: ReadOptions) -> Problem:
    """Such a file has a table of times, and sets no limit on the fleet."""
    names = [line.text.upper() for line in lines]
    if "NODES" not in names or "EDGES" not in names[names.index("NODES") :]:
        raise error_at(source, lines[-1].number, "the file ends with no NODES and EDGES. Is it cut short?")
    nodes = names.index("NODES")
    edges, stated = names.index("EDGES", nodes), ((line, line.text.partition(":")) for line in lines[:nodes])
    given = {key.strip().upper(): Line(line.number, value.strip()) for line, (key, _, value) in stated}
    start, rows = lines[nodes].number, lines[nodes + 1 : edges]
    headers: dict[str, Line] = {key: given[key] for key in ("NAME", "CAPACITY", "VEHICLES") if key in given}
    headers |= {"EDGE_WEIGHT_TYPE": Line(start, "EXPLICIT"), "EDGE_WEIGHT_FORMAT": Line(start, "FULL_MATRIX")}
    headers["DIMENSION"] = given.get("SIZE", Line(start, str(len(rows))))
    is_open = "VEHICLES" not in given and options.vehicles is None
    document = _document(source, {"VEHICLES": Line(start, str(max(1, len(rows) // 2)))} | headers, start, rows)
    document.sections["EDGE_WEIGHT_SECTION"] = Section(source, "EDGES", lines[edges].number, lines[edges + 1 :])
    document.sections["DISPLAY_DATA_SECTION"] = _section(source, "DISPLAY_DATA_SECTION", start, rows, 2, 1)
    problem = tsplib.from_document(document, options, last_line=lines[-1].number)
    if problem.positions is not None and (abs(problem.positions) <= (180, 90)).all():
        problem = with_positions(problem, problem.positions, geographic=True)
    if is_open:
        notes = tuple(note for note in problem.details.notes if not note.startswith("The fleet of"))
        problem = replace(problem, details=replace(problem.details, notes=notes, fleet_origin=""))
        problem = with_notes(problem, "The file sets no limit on the fleet, so there is a vehicle for each pair.")
    return problem


def _document(source: str, headers: dict[str, Line], start: int, rows: list[Line]) -> Document:
    nodes = Section(source, "the list of nodes", start, rows).nodes(*_COLUMNS)
    by_node = dict(zip(nodes.ids, nodes.values.tolist(), strict=True))
    for (node, (*_, pickup, delivery)), line in zip(by_node.items(), nodes.lines, strict=True):
        for role, other, back in (("pickup", pickup, -1), ("delivery", delivery, -2)):
            if other and other not in by_node:
                raise error_at(source, line, f"the {role} of node {node} is {other:g}, but there is no such node.")
            if other and by_node[other][back] != node:
                cause = f"the {role} of node {node} is {other:g}, whose row does not name node {node} in turn"
                raise error_at(source, line, f"{cause}. Mend one of the two.")
        if by_node[node][2] < 0 and not pickup:
            raise error_at(source, line, f"node {node} has a negative demand, but no pickup. Name its pickup.")
    document = Document(source, headers | {"TYPE": Line(start, "VRPPDTW")})
    parts = {"DEMAND_SECTION": (3,), "TIME_WINDOW_SECTION": (4, 5), "SERVICE_TIME_SECTION": (6,), PICKUPS: (7,)}
    document.sections |= {name: _section(source, name, start, rows, *columns) for name, columns in parts.items()}
    demands = document.sections["DEMAND_SECTION"].lines
    demands[:] = (line._replace(text=line.text.replace(" -", " ")) for line in demands)  # a delivery's is negative
    return document


def _section(source: str, name: str, start: int, rows: list[Line], *columns: int) -> Section:
    cells = ((line.number, line.text.split()) for line in rows)
    return Section(
        source, name, start, [Line(at, " ".join(words[each] for each in (0, *columns))) for at, words in cells]
    )
