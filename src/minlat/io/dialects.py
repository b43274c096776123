"""Tell the formats that state a whole problem from each other, and from tables and matrices."""

import re
from collections.abc import Sequence
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.io import finding, sources
from minlat.io.benchmarks import pairs as pair_files
from minlat.io.benchmarks import solomon, trp, tsplib
from minlat.io.matrices import matrix as matrices
from minlat.io.matrices import pairs
from minlat.io.matrices import sheet as matrix_sheet
from minlat.io.matrices.matrix import Matrix
from minlat.io.options import TRAVEL_OPTIONS, ReadOptions
from minlat.io.tables import sheets, table
from minlat.io.tables.table import Table
from minlat.io.text import suffix_of
from minlat.model.labels import is_frame
from minlat.model.problem import Problem
from minlat.model.stops import StopId

_OBJECT = re.compile(r"\s*\{")


def whole_problem(text: str | dict[str, Any], source: str, options: ReadOptions) -> Problem | None:
    """None if the text, or the JSON that was parsed from it, is in no such format."""
    if isinstance(text, dict) or sources.JSON_START.match(text):
        return _json_problem(text, source, options)
    if (benchmark := _benchmark_format(text, source, options)) is None:
        return None
    options.refuse(
        *TRAVEL_OPTIONS,
        "columns",
        "units",
        "priority",
        "fleet_columns",
        "words",
        "zone",
        because=f"{source} is a benchmark file",
    )
    options.refuse("fleet", because=f"{source} is a benchmark file, which states its own vehicles")
    options.refuse("start", because=f"{source} is a benchmark file, whose times are plain numbers")
    return benchmark.parse(text, source, options)


def matrix_for(stops: Sequence[StopId], options: ReadOptions) -> Matrix:
    """What the matrix option names, in its unit. Its labels, if it has any, may be those of `stops`."""
    with limits.lowered_to(None):  # a list of legs has a row for each pair of stops
        content, source = sources.load(options.matrix, options.matrix_sheet, "matrix ")
        return _as_matrix(sources.parsed(content, source), source, set(map(str, stops)), options).in_unit(options)


def _as_matrix(content: Any, source: str, ids: set[str], options: ReadOptions) -> Matrix:
    unit = options.unit("matrix")
    if isinstance(content, Matrix):
        return content
    if isinstance(content, np.ndarray):
        return matrices.from_array(content, source)
    if is_frame(content):
        sheet = matrix_sheet.frame_sheet(content, source)
        if finding.lists_pairs(sheet):
            return pairs.parse(table.from_frame(content, source), unit)
        return matrix_sheet.parse(sheet, ids, unit)
    if isinstance(content, Table) and pairs.recognises(content.columns):
        return pairs.parse(content, unit)
    book = [] if isinstance(content, Table) else content
    others = [sheet for sheet in book if finding.lists_pairs(sheet) or len(finding.sure_roles(sheet, {})) < 2]
    if not others:
        raise InputError(f"{source} is a table of stops, not a matrix. Give it as the main file, and the times here.")
    sheet = finding.times_sheet(others, "matrix_sheet")
    return pairs.from_sheet(sheet, unit) if finding.lists_pairs(sheet) else matrix_sheet.parse(sheet, ids, unit)


def _json_problem(document: Any, source: str, options: ReadOptions) -> Problem | None:
    """Ours, or VROOM's. Other JSON is told apart by its words if it can be, so that it is not parsed twice."""
    if isinstance(document, str):
        if not _OBJECT.match(document) or not any(word in document for word in ('"vehicles"', '"travel"', '"trace"')):
            return None
        document = sources.json_document(document, source)
    from minlat.io.document import reading
    from minlat.io.vroom import problem as vroom

    if (held := reading.problem_in(document)) is not None:
        return reading.parse(held, source, options, partial(matrix_for, options=options))
    if vroom.recognises(document):
        return vroom.parse(document, source, options, partial(matrix_for, options=options))
    if {"format", "routes"} <= document.keys():
        raise InputError(f"{source}: this answer does not hold its problem. Name the file of the stops.")
    return None


def _benchmark_format(text: str, source: str, options: ReadOptions) -> ModuleType | None:
    if pair_files.recognises(text):
        return pair_files
    if solomon.recognises(text) and not (options.columns and "\t" in text):  # with tabs it is a table as well
        return solomon
    found = tsplib if tsplib.recognises(text) else trp if trp.recognises(text) else None
    if found is trp or (found and suffix_of(source) in (".csv", ".tsv")):
        # A table of whole numbers looks like a TRP file, and a title or a note may hold a TSPLIB keyword.
        sheet = sheets.text_sheet(text, source)
        return None if len(finding.sure_roles(sheet, options.chosen)) > 1 else found
    return found
