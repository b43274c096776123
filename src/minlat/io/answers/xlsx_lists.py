"""A workbook's sheet for each vehicle: its driver's list, to read and to print."""

from collections.abc import Callable
from itertools import accumulate
from typing import Any, NamedTuple

from minlat.io.answers import names
from minlat.io.answers.xlsx_cells import (
    DATED,
    ELAPSED,
    HEADING,
    LONGEST_TEXT,
    clock_format,
    fit_row,
    is_dated,
    set_up_to_print,
    time_of_day,
    write_cell,
)
from minlat.limits import MOST_DAY_STOPS
from minlat.model.clock import DAY
from minlat.result import Result
from minlat.views.columns import Cell
from minlat.views.itineraries import Card, Driver, Itineraries
from minlat.views.wording import counted

MOST_VEHICLES, MOST_STOPS = 500, 1000  # nobody leafs through more sheets, or drives to more stops
HEADING_ROW = 3
_FILLS = dict.fromkeys(("start", "reload", "return", "end"), "#F2F3F6") | {"break": "#FBF3DD"}
_PLACES = {"start": "Start", "reload": "Reload", "return": "Back", "end": "End"}


class _Column(NamedTuple):
    heading: str
    width: float
    cell: Callable[[Card], Cell]
    number_format: str = "General"


def add_lists(book: Any, result: Result, taken: tuple[str, ...]) -> None:
    """`taken` are the names of the workbook's other sheets."""
    if (
        len({route.vehicle for route in result.routes}) > MOST_VEHICLES
        or max(len(route.stops) for route in result.routes) > MOST_STOPS
    ):
        return
    if len(result.problem.ids) > MOST_DAY_STOPS:
        return
    lists, styles = Itineraries(result), dict[tuple[str, str, bool], Any]()
    columns = _columns(lists)

    def style(column: _Column, line: Card) -> Any:
        if (key := (column.heading, line.kind, line.is_past)) not in styles:
            look = {"num_format": column.number_format, "bold": column is columns[0] or column.heading == "Stop"}
            look |= {"text_wrap": True, "valign": "top", "align": "left", "bottom": 1, "bottom_color": "#C9CFD9"}
            look |= {"font_color": "#6A7484"} if line.is_past else {}
            styles[key] = book.add_format(look | ({"bg_color": _FILLS[line.kind]} if line.kind in _FILLS else {}))
        return styles[key]

    heading, title = book.add_format(HEADING), book.add_format({"bold": True, "font_size": 16})
    order = {each.duty.vehicle: each.duty.number for each in lists.used[::-1]}
    drivers = sorted((each for each in lists.drivers() if each.itineraries), key=lambda each: order[each.vehicle])
    for driver, name in zip(drivers, names.sheet_names((each.title for each in drivers), taken), strict=True):
        sheet = book.add_worksheet(name)
        _add_title(sheet, lists, driver, title)
        for at, column in enumerate(columns):
            sheet.set_column(at, at, column.width)
            write_cell(sheet, HEADING_ROW, at, column.heading, heading)
        lines = [line for each in driver.itineraries for line in each.lines]
        firsts = accumulate((len(each.lines) for each in driver.itineraries[:-1]), initial=HEADING_ROW + 1)
        sheet.set_h_pagebreaks(list(firsts)[1:])
        for row, line in enumerate(lines, HEADING_ROW + 1):
            cells = [column.cell(line) for column in columns]
            for at, (column, cell) in enumerate(zip(columns, cells, strict=True)):
                sheet.write_blank(row, at, None, look := style(column, line))
                write_cell(sheet, row, at, cell[:LONGEST_TEXT] if isinstance(cell, str) else cell, look)
            fit_row(sheet, row, zip(cells, (column.width for column in columns), strict=True))
        set_up_to_print(sheet, HEADING_ROW)


def _add_title(sheet: Any, lists: Itineraries, driver: Driver, style: Any) -> None:
    (first, *others), clock = driver.itineraries, lists.clock
    stops = counted(sum(each.duty.stops for each in driver.itineraries), "stop")
    about = f"{stops} in {len(others) + 1} shifts" if others else lists.described(first)
    about = f"{clock.day_name(first.duty.day)}: {about}" if clock.date and not others else about
    replanned = "" if lists.now is None else f" Replanned at {lists.moment(lists.now)}."
    write_cell(sheet, 0, 0, driver.title, style)
    write_cell(sheet, 1, 0, f"{about}.{replanned} To change the plan, edit the sheet Stops.")
    sheet.set_tab_color(driver.colour)
    sheet.hide_gridlines(2)


def _columns(lists: Itineraries) -> list[_Column]:
    """Together they are no wider than a page at a size that can be read."""
    clock, contacts = lists.clock, lists.contacts
    lines = [line for each in lists.used for line in each.lines]

    def time(heading: str, of: Callable[[Card], float | None]) -> _Column:
        def cell(line: Card) -> Cell:
            if (time := of(line)) is None or not clock.in_seconds:
                return time
            return time / DAY if clock.start is None else time_of_day(lists.problem, time)

        if not clock.in_seconds:
            is_whole = all((of(line) or 0) % 1 == 0 for line in lines)
            return _Column(heading, 13, cell, "#,##0" if is_whole else "#,##0.00")
        has_clock = clock.start is not None
        if is_dated(lists.problem):
            return _Column(heading, 7, cell, "hh:mm") if heading == "Until" else _Column(heading, 17, cell, DATED)
        return _Column(heading, 7 if has_clock else 9, cell, clock_format(lists.result) if has_clock else ELAPSED)

    def about(line: Card) -> Cell:
        others = line.contact.others if line.contact and line.kind == "stop" else []
        loading = ", ".join(f"{stop} ({amount})" if amount else str(stop) for stop, amount in line.loading)
        parts = [*(line.contact.notes if line.contact else ()), "; ".join(map(": ".join, others))]
        return "\n".join(filter(None, [*parts, loading and f"Load: {loading}"]))

    def whom(line: Card) -> Cell:
        return line.contact and "\n".join(filter(None, (line.contact.name, line.contact.address)))

    remarks = "Window" if lists.has_windows else "Remark"
    columns = [
        time("Start" if lists.has_work else "Arrival", lambda line: line.time),
        *[time("Until", lambda line: None if line.start is None else line.leave)] * lists.has_work,
        _Column("Order", 6.5, lambda line: line.order or _PLACES.get(line.kind)),
        _Column("Do", 9, lambda line: line.action or (line.contact and line.label)),
        _Column("Stop", 16, lambda line: line.label if line.kind == "break" else str(line.stop), "@"),
        _Column(
            remarks, 20, lambda line: "\n".join(filter(None, [line.window, *(each.text for each in line.remarks)]))
        ),
        _Column("Address" if contacts.has("address") else "Name", 28, whom),
        _Column("Phone", 17, lambda line: line.contact and line.contact.phone, "@"),
        _Column("Details", 38, about),
        _Column("Aboard", 12, lambda line: line.aboard),
        _Column("km", 5.5, lambda line: None if line.metres is None else line.metres / 1000, "0.0"),
    ]
    return [column for column in columns if any(column.cell(line) not in (None, "") for line in lines)]
