"""Which member of an .xlsx holds what."""

import posixpath
from typing import NamedTuple
from zipfile import ZipFile

from minlat.io import xml_text


class Parts(NamedTuple):
    """`sheets` gives the member for each name, and `calculation` is the attributes of <calcPr>."""

    sheets: dict[str, str]
    visible: list[str]
    styles: str | None
    calculation: dict[str, str]


def find(archive: ZipFile, source: str) -> Parts | None:
    """None for any other kind of workbook."""
    members = {_key(member): member for member in archive.namelist()}

    def elements(path: str) -> list[tuple[str, dict[str, str]]]:
        found = xml_text.events(archive.read(members[path]), f"{source}, {path}") if path in members else ()
        return [(element.tag, element.attrib) for event, element in found if event == "end"]

    starts = (link for _, link in elements("_rels/.rels") if link.get("Type", "").endswith("/officeDocument"))
    book = _key(next(starts, {}).get("Target", ""))
    book = book if book in members else "xl/workbook.xml"
    if book not in members or book.endswith(".bin"):
        return None
    folder, file = posixpath.split(book)
    links = elements(posixpath.join(folder, "_rels", f"{file}.rels"))
    targets = {link.get("Id"): _member(link.get("Target", ""), folder, members) for _, link in links}
    return _parts(elements(book), targets, _member("styles.xml", folder, members))


def _parts(book: list[tuple[str, dict[str, str]]], targets: dict[str | None, str | None], styles: str | None) -> Parts:
    parts = Parts({}, [], styles, next((attributes for tag, attributes in book if tag == "calcPr"), {}))
    for sheet in (attributes for tag, attributes in book if tag == "sheet"):
        link = next((value for key, value in sheet.items() if key.rpartition("}")[2] == "id"), "")
        if member := targets.get(link):
            parts.sheets.setdefault(sheet.get("name", ""), member)
            if sheet.get("state", "visible") == "visible":
                parts.visible.append(sheet.get("name", ""))
    return parts


def _member(target: str, folder: str, members: dict[str, str]) -> str | None:
    """Some programs give a path from the top, without the slash that says so."""
    return members.get(_key(posixpath.join(folder, target))) or members.get(_key(target))


def _key(path: str) -> str:
    return posixpath.normpath(path.replace("\\", "/")).lstrip("/").lower()
