"""Keep the places that a user has given to addresses in the firm's own list."""

import csv
import io
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from minlat.errors import InputError
from minlat.io import sources
from minlat.io.addresses.places import FORMAT, VERSION, Places, entries_of, path_of, roles_of
from minlat.io.answers.csv import guarded
from minlat.io.answers.locks import locked
from minlat.io.tables import addresses, table
from minlat.io.tables.coordinates import place_in
from minlat.io.tables.placing import Place
from minlat.io.tables.roles import Roles
from minlat.io.tables.sheets import Row, Sheet
from minlat.io.text import decode, read_bytes, suffix_of
from minlat.io.write import replace_file
from minlat.spelling import Blank, option


def split(answers: Mapping[str, str] | None) -> tuple[dict[str, Place], dict[str, str]]:
    """The places that answers give to addresses, and the other answers."""
    found = {key: place_in(word) if key.startswith("address:") else None for key, word in (answers or {}).items()}
    places = {key.partition(":")[2]: place for key, place in found.items() if place is not None}
    return places, {key: word for key, word in (answers or {}).items() if found[key] is None}


def keep_beside(source: Any, given: Any, corrections: Mapping[str, Place]) -> str:
    """In the list that is `given`, or else in that beside the source. Returns its path."""
    if (path := path_of(given, source)) is None:
        raise InputError(f"there is no file to keep the corrections in. Give {option('places', Blank('FILE'))}.")
    keep(path, corrections)
    return path


def keep(path: str, corrections: Mapping[str, Place]) -> None:
    """Each takes the place of its address's row, or gets a new one. All other cells stay as they are."""
    if suffix_of(path) not in (".csv", ".tsv", ".txt") or path.endswith(".gz"):
        raise InputError(f"{path}: corrections can be kept only in a list that is saved as .csv.")
    with locked([Path(path).parent]):
        replace_file(path, _corrected(path, corrections))


def _corrected(path: str, corrections: Mapping[str, Place]) -> bytes:
    text = decode(read_bytes(path), path) if os.path.lexists(os.path.expanduser(path)) else ""
    sheet = sources.parsed(text if text.strip() else f"address,lat,lon,{VERSION}", path)
    if not isinstance(sheet, list):
        raise InputError(f"{path}: corrections can be kept only in a list that is saved as .csv.")
    sheet = sheet[0]
    start = addresses.heading_row(sheet, {})
    rows = {row.line: row.cells for row in sheet.rows}
    header, last = rows[sheet.rows[start].line], sheet.rows[-1].line
    blank = Row(last + 1, ["-"] * len(header))  # so that a list with no row is a table too
    found = table.from_sheet(Sheet(path, [*sheet.rows, blank], sheet.unit, sheet.delimiter), {}, start)
    roles = roles_of(found)
    known, columns = Places(path, list(entries_of(found, roles))), addresses.columns_of(roles)
    whole = next((each.heading for each in columns if not addresses.is_locality(each.heading)), "address")
    mark = "," if sheet.delimiter != "," and any("," in each for each in _samples(roles)) else "."
    for address, place in corrections.items():
        cells = _cells(roles, place, mark)
        lines = [found.lines[row] for row in known.rows_of(address)] or [last := last + 1]
        for line in lines:
            for heading, cell in (
                cells if line in rows else cells | {whole: guarded(address), VERSION: FORMAT}
            ).items():
                header += [heading] * (heading not in header)
                row = rows.setdefault(line, [])
                row += [""] * (len(header) - len(row))
                row[header.index(heading)] = cell
    file = io.StringIO()
    csv.writer(file, delimiter=sheet.delimiter if sheet.delimiter in ("\t", ";", "|") else ",").writerows(rows.values())
    return file.getvalue().encode("ascii" if file.getvalue().isascii() else "utf-8-sig", errors="replace")


def _samples(roles: Roles) -> list[str]:
    return [str(cell) for cell in roles.taken["lat"].sample()] if "lat" in roles.taken else []


def _cells(roles: Roles, place: Place, mark: str) -> dict[str, str]:
    north, east = (f"{axis:.6f}" for axis in place)
    if "lat" in roles.taken:
        return {
            roles.taken["lat"].heading: north.replace(".", mark),
            roles.taken["lon"].heading: east.replace(".", mark),
        }
    return {(roles.taken.get("latlon") or roles.taken["lonlat"]).heading: f"lat: {north}, lon: {east}"}
