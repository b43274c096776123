"""`minlat.read`: tell what a source is from its content, and hand it to its reader."""

import json
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from types import ModuleType
from typing import Any

import numpy as np

from minlat import limits
from minlat.errors import InputError, warn
from minlat.io import assemble, json_text
from minlat.io.benchmarks import trp, tsplib
from minlat.io.matrices import matrix as matrices
from minlat.io.matrices import sheet as matrix_sheet
from minlat.io.matrices.matrix import Matrix
from minlat.io.options import ReadOptions
from minlat.io.roads import osrm_reply
from minlat.io.tables import geojson, roles, sheets, table
from minlat.io.tables.sheets import Sheet
from minlat.io.tables.stops import Stops
from minlat.io.tables.table import Table
from minlat.io.text import decode, read_bytes, stem_of, suffix_of
from minlat.model.problem import Problem
from minlat.model.stops import StopId

_JSON_START = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{\]])')
_FIRST_ROW = re.compile(r'\s*\[\s*\[([^\]"]*)')
_SURROGATE = re.compile(r"\\u[dD]")


def read(
    source: Any,
    *,
    objective: str | None = None,
    rounding: str | None = None,
    depot: StopId | None = None,
    end: StopId | None = None,
    vehicles: int | None = None,
    capacity: float | None = None,
    matrix: Any = None,
    osrm: str | None = None,
    speed: float | None = None,
    columns: Mapping[str, str] | None = None,
) -> Problem:
    """Read a problem from a path, a NumPy array or a pandas DataFrame.

    A file is a table of stops (CSV, TSV, XLSX, GeoJSON), a matrix of travel times (CSV, XLSX, JSON, .npy, a saved
    OSRM reply) or a benchmark (TSPLIB, CVRPLIB, TRP). A table's travel times come from one of `matrix` (a path, an
    array or a DataFrame), `osrm` (the address of a server) and `speed` (km/h in a straight line). `columns` maps a
    role (id, x, y, lat, lon, weight, service, demand) to a heading, or to "" for none. `vehicles` and `capacity`
    override a CVRPLIB file's own. An option that cannot apply is an InputError.
    """
    if columns is not None:
        roles.check_choices(columns)
    options = ReadOptions(objective, rounding, depot, end, matrix, osrm, speed, columns or None, vehicles, capacity)
    given = [option for option in ("matrix", "osrm", "speed") if getattr(options, option) is not None]
    if given:
        options.refuse(*given[1:], because=f"the {given[0]} option already gives the travel times")
    content, called = _load(source, "")
    name = stem_of(called) if isinstance(source, str | os.PathLike) else ""
    if isinstance(content, str) and (benchmark := _benchmark_format(content, called, options)):
        options.refuse("matrix", "osrm", "speed", "columns", because=f"{called} is a benchmark file")
        return benchmark.parse(content, called, options)
    found = _stops_or_matrix(_parsed(content, called), called, options)
    if isinstance(found, Matrix):
        return assemble.from_matrix(found, options, name)
    stops = Stops(found, options.columns or {}, needs_demands=capacity is not None)
    times = None if matrix is None else _matrix_for(stops, matrix)
    return assemble.from_stops(stops, times, options, name)


def _load(source: Any, kind: str) -> tuple[Any, str]:
    """Text, a workbook's sheets, an array or a DataFrame; and what messages call it."""
    if isinstance(source, str | os.PathLike):
        data, called = read_bytes(source), os.fspath(source)
        if data.startswith(matrices.NPY_MARK):
            return matrices.load_npy(data, called), called
        return (sheets.workbook_sheets(data, called) if sheets.is_workbook(data) else decode(data, called)), called
    if _is_frame(source):
        limits.check_shape(source.shape, f"the {kind}DataFrame", labels=1)
        return source, f"the {kind}DataFrame"
    if isinstance(source, np.ndarray):
        limits.check_shape(source.shape, f"the {kind}array")
        return np.asarray(source), f"the {kind}array"
    if isinstance(source, list | tuple):
        return matrices.list_array(source, f"the {kind}list"), f"the {kind}list"
    raise InputError(f"expected a path, a NumPy array or a DataFrame, not {type(source).__name__}.")


def _parsed(content: Any, source: str) -> Any:
    """Text becomes sheets, an array, a Table or a Matrix. Anything else is already parsed."""
    if not isinstance(content, str):
        return content
    if not _JSON_START.match(content) and not (content.strip() and suffix_of(source) in (".json", ".geojson")):
        return [sheets.text_sheet(content, source)]
    document = _json(content, source)
    if geojson.recognises(document):
        return geojson.parse(document, source)
    if osrm_reply.recognises(document):
        return osrm_reply.parse(document, source)
    if not isinstance(document, list):
        raise InputError(f"{source}: this JSON is not a FeatureCollection, an OSRM table reply or a list of rows.")
    if all(isinstance(record, dict) for record in document):
        return Table(source, table.record_columns(document, source), range(len(document)))
    return matrices.list_array(document, source)


def _json(text: str, source: str) -> Any:
    if row := _FIRST_ROW.match(text):
        limits.check_columns(row[1].count(",") + 1, source)
    document = json_text.load(text, source)
    if _SURROGATE.search(text):  # half of a surrogate pair could never be printed or written out
        try:
            json.dumps(document, ensure_ascii=False).encode()
        except UnicodeEncodeError:
            raise InputError(f"{source}: this JSON has a broken character. Save it again.") from None
    return document


def _stops_or_matrix(content: Any, source: str, options: ReadOptions) -> Table | Matrix:
    if isinstance(content, Table | Matrix):
        return content
    if isinstance(content, np.ndarray):
        return _from_array(content, source, options)
    chosen = options.columns or {}
    if _is_frame(content):
        return _from_frame(content, source, options)
    tables = [sheet for sheet in content if _has_headings(sheet, chosen, least=2)]
    tables = tables or [sheet for sheet in content if _has_headings(sheet, chosen)]
    sheet = _first(tables) if tables else _likeliest_matrix(content)
    return matrix_sheet.parse(sheet, set()) if _is_matrix(sheet, options) else table.from_sheet(sheet, chosen)


def _matrix_for(stops: Stops, given: Any) -> Matrix:
    content, source = _load(given, "matrix ")
    content = _parsed(content, source)
    if isinstance(content, Matrix):
        return content
    if isinstance(content, np.ndarray):
        return matrices.from_array(content, source)
    ids = set(map(str, stops.ids))
    if _is_frame(content):
        return matrix_sheet.parse(matrix_sheet.frame_sheet(content, source), ids)
    others = [] if isinstance(content, Table) else [sheet for sheet in content if not _has_headings(sheet, {}, least=2)]
    if not others:
        raise InputError(f"{source} is a table of stops, not a matrix. Give it as the main file, and the times here.")
    return matrix_sheet.parse(_likeliest_matrix(others), ids)


def _from_frame(frame: Any, source: str, options: ReadOptions) -> Table | Matrix:
    if list(frame.columns) == list(range(frame.shape[1])) and list(frame.index) == list(range(len(frame))):
        return _from_array(frame.to_numpy(), source, options)
    if frame.shape[1] - len(frame) in (0, 1) and _is_matrix(sheet := matrix_sheet.frame_sheet(frame, source), options):
        return matrix_sheet.parse(sheet, set())
    return table.from_frame(frame, source)


def _from_array(array: np.ndarray, source: str, options: ReadOptions) -> Table | Matrix:
    """A square of two or three rows could be either. A matrix has zeros on its diagonal."""
    geographic = options.osrm is not None or options.speed is not None
    if array.ndim == 2 and array.shape[0] == array.shape[1]:
        found = matrices.from_array(array, source)
        if len(array) not in (2, 3):
            return found
        if not geographic and options.matrix is None:
            size, diagonal = f"{len(array)} by {len(array)}", found.times.diagonal()
            if not diagonal[np.isfinite(diagonal)].any():
                return replace(found, notes=(f"The {size} array was read as travel times, not as coordinates.",))
            warn(f"{source} is {size}, and was read as coordinates. If it holds travel times, put 0 on its diagonal.")
    return table.from_array(array, source, geographic=geographic)


def _has_headings(sheet: Sheet, chosen: Mapping[str, str], least: int = 1) -> bool:
    start = table.heading_row(sheet, chosen)
    if start is None or roles.count_roles(sheet.rows[start].cells, chosen) < least:
        return False
    return not matrix_sheet.is_labelled(sheet)


def _is_matrix(sheet: Sheet, options: ReadOptions) -> bool:
    return not _has_headings(sheet, options.columns or {}) and matrix_sheet.recognises(sheet)


def _likeliest_matrix(book: list[Sheet]) -> Sheet:
    labelled = list(filter(matrix_sheet.is_labelled, book))
    return _first(labelled or list(filter(matrix_sheet.recognises, book)) or book[:1])


def _first(candidates: list[Sheet]) -> Sheet:
    if len(candidates) > 1:
        warn(f"{candidates[0].source} was read, and not {candidates[1].source}. To read that, save it on its own.")
    return candidates[0]


def _benchmark_format(text: str, source: str, options: ReadOptions) -> ModuleType | None:
    if _JSON_START.match(text):
        return None
    found = tsplib if tsplib.recognises(text) else trp if trp.recognises(text) else None
    if found is trp or (found and suffix_of(source) in (".csv", ".tsv")):
        # A table of whole numbers looks like a TRP file, and a title or a note may hold a TSPLIB keyword.
        sheet = sheets.text_sheet(text, source)
        return None if _has_headings(sheet, options.columns or {}, least=2) else found
    return found


def _is_frame(source: Any) -> bool:
    return hasattr(source, "iloc") and hasattr(source, "columns")
