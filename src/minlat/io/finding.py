"""Tell which sheet holds the stops, and which the travel times."""

from typing import Any

from minlat.io.answers import remembered
from minlat.io.matrices import pairs
from minlat.io.matrices import sheet as matrix_sheet
from minlat.io.options import ReadOptions
from minlat.io.roles import PLACE_ROLES, Chosen
from minlat.io.tables import headings, roles, table
from minlat.io.tables.sheets import Sheet
from minlat.questions import Choice, ask, decide

MOST_OFFERED = 12  # sheets


def stops_sheet(book: list[Sheet], options: ReadOptions) -> Sheet | None:
    """One with coordinates, if they are needed, beats one with several roles. Sure headings come first."""
    if book[0].name == remembered.FIRST_SHEET and book[-1].name == remembered.SHEET:
        book = book[:1]  # our own workbook, whose other sheets repeat it
    found = {sheet: filled for sheet in book if (filled := _table_roles(sheet, options))}
    several = [sheet for sheet in found if len(found[sheet]) > 1]
    placed = [sheet for sheet in several if options.matrix is None and not found[sheet].isdisjoint(PLACE_ROLES)]
    tables = placed or several or list(found)
    if len(tables) > 1:
        sure = [sheet for sheet in tables if len(sure_roles(sheet, options.chosen)) > 1]
        tables = sure + sorted((sheet for sheet in tables if sheet not in sure), key=lambda sheet: -len(found[sheet]))
    if not tables:
        return None
    rivals = [
        sheet for sheet in tables[1:] if not headings.matching("fleet sheet", [sheet.name]) and len(found[sheet]) > 1
    ]
    _check_others({sheet: found.get(sheet, set()) for sheet in book if sheet not in (tables[0], *rivals)}, options)
    return _first([tables[0], *rivals], "sheet")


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


def sure_roles(sheet: Sheet, chosen: Chosen) -> set[str]:
    """Those that its sure and chosen headings fill, if it is a table of stops."""
    return roles.roles_in(_headings(sheet, chosen), chosen, surely=True)


def _headings(sheet: Sheet, chosen: Chosen) -> list[Any]:
    """Empty if it has none, or is a labelled matrix."""
    start = table.heading_row(sheet, chosen)
    return [] if start is None or matrix_sheet.is_labelled(sheet) else sheet.rows[start].cells


def _table_roles(sheet: Sheet, options: ReadOptions) -> set[str]:
    """A matrix, too, may have a title such as Duration, or a stop called Customer."""
    chosen = options.chosen
    cells = _headings(sheet, chosen)
    filled = roles.roles_in(cells, chosen)
    if options.matrix is not None or roles.roles_in(cells, chosen, surely=True):
        return filled
    return filled if len(filled) > 1 and not matrix_sheet.is_square(sheet) else set()


def _first(candidates: list[Sheet], keyword: str) -> Sheet:
    if candidates[1:]:
        choices = (Choice(repr(sheet.name), {keyword: sheet.name}) for sheet in candidates[:MOST_OFFERED])
        ask("sheet", candidates[0].source, "other sheets look like this one. Which is to be read?", *choices)
    return candidates[0]


def _check_others(others: dict[Sheet, set[str]], options: ReadOptions) -> None:
    """Each has the roles that its headings fill."""
    if any(sheet.name == remembered.SHEET for sheet in others):
        return  # our own workbook, whose sheet of vehicles sets no rule
    for sheet in others:
        name = headings.plain(sheet.name)
        is_fleet, is_matrix = (
            headings.matching("fleet sheet", [name]),
            matrix_sheet.is_labelled(sheet) or lists_pairs(sheet),
        )
        if not options.states_times and is_matrix:
            labels = {"use": "Take the travel times from it", "ignore": "Plan without it"}
            decide("matrix-sheet", sheet.source, "this sheet looks like travel times.", labels)
        elif "depot" in name and not options.ignores("depots") and options.depot is None:
            evidence = "this sheet looks like depots. To use them, copy its rows to the stops, marked as depots."
            decide("depot-sheet", sheet.source, evidence, "Plan without it")
        elif is_fleet and "depot" not in name and options.fleet is None and not options.ignores("fleet"):
            labels = {"use": "It is the fleet", "ignore": "Plan without it"}
            decide("fleet-sheet", sheet.source, "this sheet looks like the fleet.", labels)
        elif len(others[sheet]) > 1 and sheet.rows[2:] and not (is_fleet or is_matrix):
            evidence = "this sheet looks like more about the jobs, but minlat reads them from one sheet."
            decide("other-sheet", sheet.source, evidence, "Plan without it", subject=sheet.name)
