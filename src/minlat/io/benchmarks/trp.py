"""The TRP instances of Salehipour et al. as they circulate: rows of `index x y`, with or without a heading."""

import re
from functools import partial
from itertools import islice

from minlat import limits
from minlat.io.benchmarks import rules, tsplib
from minlat.io.benchmarks.sections import HEAD, Document, Line, Nodes, Section, error_at, is_number, lines_of
from minlat.io.options import ReadOptions
from minlat.io.tables.sheets import SAMPLE_ROWS, check_lines
from minlat.model.problem import Problem, with_notes

_HEADING = re.compile(r'^[ \t"]*No\.?[ \t,;"]+x-Coor[ \t,;"]+y-Coor[ \t,;"]*$', re.IGNORECASE | re.MULTILINE)
_COUNT = re.compile(r"Number-of-machines\W*(\d{1,9})\b", re.IGNORECASE)
_FIRST_ROW = re.compile(r'\s*"?\d.{0,80}$', re.MULTILINE)


def recognises(text: str) -> bool:
    if _HEADING.search(text, 0, HEAD):
        return True
    if not _FIRST_ROW.match(text):
        return False
    widths = [len(_spaced(line).text.split()) for line in islice(lines_of(text[:HEAD]), SAMPLE_ROWS)]
    if 3 not in widths:
        return False
    if text.count("\n") > limits.MOST_STOPS:
        text = text[:HEAD]  # enough to tell which reader is to refuse it
    cells = [row for line in lines_of(text) if (row := _spaced(line).text.split())]
    rows = [[float(cell) if is_number(cell) else None for cell in row] for row in cells if len(row) == 3]
    if any(number and not number.is_integer() for row in rows for number in row):
        return False
    if len(rows) == len(cells) == 3 and not any(row[axis] for axis, row in enumerate(rows)):
        return False  # a matrix of three stops, by its diagonal of zeros
    indices = {row[0] for row in rows} & set(range(len(cells) + 1))
    # A few rows may be faulty, so that `parse` can say what is wrong with them.
    return 0 in indices and len(indices) >= 0.8 * len(cells)


def parse(text: str, source: str, options: ReadOptions) -> Problem:
    check_lines(text, source)
    heading = _HEADING.search(text, 0, HEAD)
    start = text.count("\n", 0, heading.start()) + 1 if heading else 0
    rows = [_spaced(line) for line in lines_of(text) if line.number > start and line.text.upper() != "EOF"]
    section = Section(source, "the list of nodes", start, [row for row in rows if row.text])
    nodes = section.nodes("x", "y")
    _check_complete(nodes, section, text)
    make = partial(Problem.from_coordinates, rounding="floor" if options.rounding is None else options.rounding)
    problem, remake = tsplib.assemble(make, nodes, source, options, name="", objective="path", depots=nodes.ids[:1])
    if options.rounding is None:
        problem = with_notes(problem, tsplib.FLOORED_NOTE)
    return rules.applied(problem, remake, Document(source), options)


def _spaced(line: Line) -> Line:
    """Undo a spreadsheet's quotes and separators. A comma separates only where nothing else does."""
    cells = re.sub('[;"]', " ", line.text).split()
    if len(cells) < 3 or cells[0].endswith(","):
        cells = " ".join(cells).replace(",", " ").split()
    return Line(line.number, " ".join(cells))


def _check_complete(nodes: Nodes, section: Section, text: str) -> None:
    for expected, (node, line) in enumerate(zip(nodes.ids, nodes.lines, strict=True), start=min(nodes.ids[0], 1)):
        if node != expected:
            cause = f"there is a node {node} but no node {expected}. Is a row missing? Number the rows 0, 1, 2, ..."
            raise error_at(section.source, line, cause)
    customers = len(nodes.ids) - 1
    if (count := _COUNT.search(text)) and int(count[1]) != customers:
        cause = f"Number-of-machines is {count[1]}, but the rows hold a depot and {customers} customers"
        cure = "Is the file cut short? If not, correct" if customers < int(count[1]) else "Correct"
        raise error_at(section.source, section.last, f"{cause}. {cure} that number.")
