"""Bring a worksheet's XML to the form that nearly all programs write, so that a scan can stand in for a parse.

In that form no tag has a prefix, there are no comments, and each <row> and <c> begins with its address.
"""

import re
from collections.abc import Iterator
from functools import cache
from html import escape
from xml.etree.ElementTree import Element

from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name

from minlat.io import xml_text

_UNUSUAL = re.compile(rb'<(?:!|c(?! r="[A-Z])[\s/>]|row(?! r=")[\s/>])')
_ADDRESS = re.compile(r"([A-Z]{1,3})([1-9][0-9]{0,9})")


def usual(xml: bytes, source: str) -> bytes:
    if b"<sheetData" in xml and not _UNUSUAL.search(xml):
        return xml
    return b"".join(piece.encode() for piece in _rewritten(xml, source))


def position(address: str) -> tuple[int, int]:
    """The row and column, from 0, of an address such as B7."""
    if not (found := _ADDRESS.fullmatch(address.upper().replace("$", ""))):
        raise ValueError(f"{address!r} is not the address of a cell")
    return int(found[2]) - 1, column_number(found[1].encode())


@cache
def column_number(letters: bytes) -> int:
    return xl_cell_to_rowcol(f"{letters.decode()}1")[1]


def _rewritten(xml: bytes, source: str) -> Iterator[str]:
    """A row or a cell with no address follows the one before."""
    row = column = -1
    for event, element in xml_text.events(xml, source):
        if element.tag == "row" and event == "start":
            row, column = int(element.get("r", row + 2)) - 1, -1
            yield _start(element, f' r="{row + 1}"')
        elif element.tag == "c" and event == "end":
            at, column = position(element.attrib["r"]) if "r" in element.attrib else (row, column + 1)
            inside = (f"{_start(child)}{escape(child.text or '')}</{child.tag}>" for child in element)
            yield _start(element, f' r="{xl_col_to_name(column)}{at + 1}"') + "".join(inside) + "</c>"
        elif element.tag == "mergeCell" and event == "end":
            yield _start(element)
        elif element.tag == "row":
            element.clear()


def _start(element: Element, address: str = "") -> str:
    others = "".join(f' {key}="{escape(value)}"' for key, value in element.items() if key != "r" and key.isalpha())
    return f"<{element.tag}{address}{others}>"
