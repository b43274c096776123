"""An answer as one table, with the user's own columns: what a .csv, a workbook and a DataFrame hold."""

from collections.abc import Iterator

from minlat.model.problem import day_of, details_of
from minlat.model.result import Result
from minlat.views.day_sheet import DaySheet
from minlat.views.vehicles import vehicles_of
from minlat.views.visits import (
    AS_TEXT,
    CLOCK_HEADING,
    COLOUR_HEADING,
    LAST_HEADING,
    Cell,
    TimeCells,
    own_columns,
    visits,
)


def sheet_of(result: Result, forms: TimeCells = AS_TEXT) -> Iterator[list[Cell]]:
    """The headings, then a row for each customer, and in a working day for each break."""
    return _plain_sheet(result, forms) if day_of(result.problem) is None else _day_sheet(DaySheet(result, forms))


def _plain_sheet(result: Result, forms: TimeCells) -> Iterator[list[Cell]]:
    problem, totals = result.problem, _totals(result)
    clocks = {CLOCK_HEADING: forms.elapsed} if details_of(problem).in_seconds else {}
    if details_of(problem).day_start is not None:
        clocks["arrival_clock"] = lambda time: forms.clock(problem, time)
    headings = ["order", "stop", "arrival", *clocks, "vehicle", *totals]
    columns = own_columns(problem, headings)
    yield [*headings, *columns]
    for vehicle, order, stop, arrival, row in visits(result):
        times = [arrival, *(form(arrival) for form in clocks.values())]
        of_vehicle = (cells[vehicle - 1] for cells in totals.values())
        yield [order, stop, *times, vehicle, *of_vehicle, *(cells[row] for cells in columns.values())]


def _day_sheet(sheet: DaySheet) -> Iterator[list[Cell]]:
    columns = own_columns(sheet.problem, headings := sheet.headings())
    yield [*headings, *columns]
    for row, ours in sheet.lines():
        yield [*map(ours.get, headings), *(None if row is None else cells[row] for cells in columns.values())]


def _totals(result: Result) -> dict[str, list[Cell]]:
    """Columns by vehicle. No heading is a usual one for demands, so that a sheet can be read again as stops."""
    vehicles, totals = vehicles_of(result), dict[str, list[Cell]]()
    if len(vehicles) > 1:
        totals[COLOUR_HEADING] = [vehicle.colour for vehicle in vehicles]
        totals[LAST_HEADING] = [vehicle.last_arrival for vehicle in vehicles]
    if vehicles[0].load is not None:
        totals["vehicle_load"] = [vehicle.load for vehicle in vehicles]
    return totals
