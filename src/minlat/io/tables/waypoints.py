"""Stops from a map's XML: tell KML from GPX, and both from other markup."""

import re
from itertools import chain

from minlat.errors import InputError
from minlat.io import xml_text
from minlat.io.tables import gpx, kml
from minlat.io.tables.cells import quoted
from minlat.io.tables.kmz import unpacked
from minlat.io.tables.table import Table
from minlat.io.text import decode

__all__ = ["parse", "recognises", "unpacked"]

_SAMPLE = 2**16  # bytes
_PROLOG = re.compile(rb"<(\?[a-z]|!--|!doctype\s|(\w+:)?(kml|gpx|html)\s+[\w:]+\s*=)", re.IGNORECASE)
_TAG_THEN_TAG = re.compile(rb"<[A-Za-z_][^<>]*+>\s*+(<|\Z)")
_HTML = re.compile(
    rb"(?:<\?[^>]*+>|<!--.*?-->|\s)*+<(!doctype\s+html|html|head|body|meta|style|div|table)[\s>]",
    re.IGNORECASE | re.DOTALL,
)
_DECLARATION = re.compile(r"\s*<\?xml\s[^<>]*\?>")
_OTHER_ROOTS = {
    "Workbook": "this is an Excel 2003 XML spreadsheet. Open it in Excel, and save it as .xlsx or CSV.",
    "DistanceMatrixResponse": "this is a reply of Google's in XML. Ask for it as JSON.",
}


def recognises(data: bytes) -> bool:
    """A table's headings may look like tags, as <name> does, but nothing closes them."""
    head = _head(data)
    return bool(_PROLOG.match(head) or (_TAG_THEN_TAG.match(head) and (b"</" in head or b"/>" in head)))


def parse(data: bytes, source: str) -> Table:
    if _HTML.match(_head(data)):
        raise InputError(
            f"{source}: this is a web page (HTML). If it holds the stops, open it in a spreadsheet and save it as "
            ".xlsx or CSV. If it came in place of a download, download the file again."
        )
    events = xml_text.events(_as_utf8(data, source), source)
    start = next(events)
    root = start[1].tag
    for reader in (kml, gpx):
        if root in reader.ROOTS:
            return reader.parse(chain([start], events), source)
    unknown = f"this XML is neither KML nor GPX: its root is {quoted(root)}. Export the stops as CSV, KML or GPX."
    raise InputError(f"{source}: {_OTHER_ROOTS.get(root, unknown)}")


def _head(data: bytes) -> bytes:
    """Without its zero bytes and its byte-order mark, markup reads the same in UTF-8, UTF-16 and UTF-32."""
    return data[:_SAMPLE].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")


def _as_utf8(data: bytes, source: str) -> bytes:
    """Expat knows few encodings, and allows nothing before the declaration. So that goes, and its lines stay."""
    text = decode(data, source)
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    return text.encode() or b"\n"
