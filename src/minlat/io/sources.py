"""Open a file, an array or a DataFrame, and tell from its content what it holds."""

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.io import json_text
from minlat.io.matrices import matrix as matrices
from minlat.io.roads import replies
from minlat.io.tables import geojson, sheets, table, waypoints
from minlat.io.tables.table import Table
from minlat.io.text import FILE_TYPES, decode, name_of, read_bytes, suffix_of, unpacked
from minlat.model.labels import is_frame
from minlat.spelling import option

JSON_START = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{\]])')
_FIRST_ROW = re.compile(r'\s*\[\s*\[([^\]"]*)')
_SURROGATE = re.compile(r"\\u[dD]")


def load(source: Any, sheet: str | None, kind: str = "") -> tuple[Any, str]:
    """Text, a workbook's sheets, a Table, an array, a DataFrame or a dict; and what messages call it."""
    content, called = _load(source, sheet, kind)
    if sheet is not None and not isinstance(content, list):
        chosen = option("matrix_sheet" if kind == "matrix " else "sheet", sheet)
        raise InputError(f"{chosen} does not apply, because {called} is not a workbook. Leave it out.")
    return content, called


def parsed(content: Any, source: str) -> Any:
    """Text becomes sheets, an array, a Table or a Matrix. Anything else is already parsed."""
    if not isinstance(content, str | dict):
        return content
    is_named_json = suffix_of(source) in (".json", ".geojson")
    if isinstance(content, str) and not JSON_START.match(content) and not (is_named_json and content.strip()):
        return [sheets.text_sheet(content, source)]
    document = json_document(content, source) if isinstance(content, str) else content
    if geojson.recognises(document):
        return geojson.parse(document, source)
    if replies.recognises(document):
        return replies.parse(document, source)
    if not isinstance(document, list):
        raise InputError(
            f"{source}: this JSON is not a FeatureCollection, a router's matrix reply or a list of rows. "
            'Save its stops on their own, as a list with an object for each. For VROOM, it needs "vehicles" and "jobs".'
        )
    if all(isinstance(record, dict) for record in document):
        return Table(source, table.record_columns(document, source), range(len(document)))
    return matrices.list_array(document, source)


def _load(source: Any, sheet: str | None, kind: str) -> tuple[Any, str]:
    if isinstance(source, FILE_TYPES):
        return _file(read_bytes(source), name_of(source), sheet), name_of(source)
    if isinstance(source, bytes | bytearray | memoryview):
        limits.check_file(len(source), called := f"the {kind}data")
        return _file(unpacked(bytes(source), called), called, sheet), called
    if isinstance(source, Mapping) and not kind:
        return dict(source), "the dict"
    if is_frame(source):
        limits.check_shape(source.shape, f"the {kind}DataFrame", labels=1)
        return source, f"the {kind}DataFrame"
    if isinstance(source, np.ndarray):
        limits.check_shape(source.shape, f"the {kind}array")
        return np.asarray(source), f"the {kind}array"
    if isinstance(source, list | tuple) and source and isinstance(source[0], Mapping):
        limits.check_stops(len(source), called := f"the {kind}list")
        for index in (index for index, record in enumerate(source) if not isinstance(record, Mapping)):
            raise InputError(f"{called}, entry {index + 1}: this is no dict, though the first entry is one.")
        return Table(
            called, table.record_columns(list(map(dict, source)), called), range(1, len(source) + 1), "entry"
        ), called
    if isinstance(source, list | tuple):
        return matrices.list_array(source, f"the {kind}list"), f"the {kind}list"
    raise InputError(f"expected a path, bytes, an array, a DataFrame, a list or a dict, not {type(source).__name__}.")


def _file(data: bytes, source: str, sheet: str | None) -> Any:
    if data.startswith(matrices.NPY_MARK):
        return matrices.load_npy(data, source)
    if (kml := waypoints.unpacked(data, source)) is not None or waypoints.recognises(data):
        return waypoints.parse(data if kml is None else kml, source)
    if not sheets.is_workbook(data):
        return decode(data, source)
    if suffix_of(source) == ".kmz":
        raise InputError(f"{source}: this KMZ is damaged, or holds no KML. Export it again.")
    return sheets.workbook_sheets(data, source, sheet)


def json_document(text: str, source: str) -> Any:
    if row := _FIRST_ROW.match(text):
        limits.check_columns(row[1].count(",") + 1, source)
    document = json_text.load(text, source)
    if _SURROGATE.search(text):  # half of a surrogate pair could never be printed or written out
        try:
            json.dumps(document, ensure_ascii=False).encode()
        except UnicodeEncodeError:
            raise InputError(f"{source}: this JSON has a broken character. Save it again.") from None
    return document
