"""Tell which sheet holds the stops, and which the travel times."""

from collections.abc import Mapping
from typing import Any

from minlat.errors import warn
from minlat.io.answers import remembered
from minlat.io.matrices import pairs
from minlat.io.matrices import sheet as matrix_sheet
from minlat.io.options import TRAVEL_OPTIONS, ReadOptions
from minlat.io.tables import headings, roles, table
from minlat.io.tables.sheets import Sheet
from minlat.spelling import option


def stops_sheet(book: list[Sheet], options: ReadOptions) -> Sheet | None:
    """One with coordinates, if they are needed, beats one with several roles. Sure headings come first."""
    if book[0].name == remembered.FIRST_SHEET and book[-1].name == remembered.SHEET:
        book = book[:1]  # our own workbook, whose other sheets repeat it
    found = {sheet: filled for sheet in book if (filled := _table_roles(sheet, options))}
    several = [sheet for sheet in found if len(found[sheet]) > 1]
    placed = [sheet for sheet in several if options.matrix is None and not found[sheet].isdisjoint(roles.PLACE_ROLES)]
    tables = placed or several or list(found)
    if len(tables) > 1:
        sure = [sheet for sheet in tables if len(sure_roles(sheet, options.columns or {})) > 1]
        tables = sure + sorted((sheet for sheet in tables if sheet not in sure), key=lambda sheet: -len(found[sheet]))
    if not tables:
        return None
    _check_others([sheet for sheet in book if sheet is not tables[0]], options)
    return _first(tables, "sheet")


def times_sheet(book: list[Sheet], keyword: str) -> Sheet:
    """`keyword` is the option that would choose another."""
    for test in (matrix_sheet.is_labelled, lists_pairs, matrix_sheet.recognises):
        if len(book) > 1 and (found := list(filter(test, book))):
            return _first(found, keyword)
    return book[0]


def lists_pairs(sheet: Sheet) -> bool:
    if pairs.heading_row(sheet) is None:
        return False
    return not matrix_sheet.is_labelled(sheet) and not matrix_sheet.is_square(sheet)


def sure_roles(sheet: Sheet, chosen: Mapping[str, str]) -> set[str]:
    """Those that its sure and chosen headings fill, if it is a table of stops."""
    return roles.roles_in(_headings(sheet, chosen), chosen, surely=True)


def _headings(sheet: Sheet, chosen: Mapping[str, str]) -> list[Any]:
    """Empty if it has none, or is a labelled matrix."""
    start = table.heading_row(sheet, chosen)
    return [] if start is None or matrix_sheet.is_labelled(sheet) else sheet.rows[start].cells


def _table_roles(sheet: Sheet, options: ReadOptions) -> set[str]:
    """A matrix, too, may have a title such as Duration, or a stop called Customer."""
    chosen = options.columns or {}
    cells = _headings(sheet, chosen)
    filled = roles.roles_in(cells, chosen)
    if options.matrix is not None or roles.roles_in(cells, chosen, surely=True):
        return filled
    return filled if len(filled) > 1 and not matrix_sheet.is_square(sheet) else set()


def _first(candidates: list[Sheet], keyword: str) -> Sheet:
    for other in candidates[1:2]:
        warn(f"{candidates[0].source} was read, and not {other.source}. To choose, give {option(keyword, other.name)}.")
    return candidates[0]


def _check_others(others: list[Sheet], options: ReadOptions) -> None:
    if any(sheet.name == remembered.SHEET for sheet in others):
        return  # our own workbook, whose sheet of vehicles sets no rule
    has_times = any(getattr(options, name) is not None for name in TRAVEL_OPTIONS)
    for sheet in others:
        subject = f"{sheet.source} is not used, though it looks like"
        if not has_times and (matrix_sheet.is_labelled(sheet) or lists_pairs(sheet)):
            warn(f"{subject} travel times. To use them, give {option('matrix')}.")
        elif headings.matching("fleet sheet", [sheet.name]):
            if "depot" in headings.plain(sheet.name) and not options.ignores("depots"):
                cure = f"Copy its rows to the stops, marked as depots, or give their places with {option('depot')}."
                warn(f"{subject} the fleet or its depots. {cure}")
            elif "depot" not in headings.plain(sheet.name) and options.fleet is None and not options.ignores("fleet"):
                warn(f"{subject} the fleet or its depots. To use it, name this workbook again with {option('fleet')}.")
