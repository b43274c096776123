"""What a table's columns say about its stops: ids, coordinates, weights, service times and demands."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from minlat.errors import InputError
from minlat.io.tables import roles
from minlat.io.tables.cells import (
    CellError,
    Numerals,
    check_not_error,
    degrees,
    is_duration,
    label,
    listing,
    parse_cells,
    quoted,
)
from minlat.io.tables.table import Table
from minlat.model.stops import StopId

_AXES = {"lat": "latitude", "lon": "longitude", "x": "x", "y": "y", "z": "z"}
_LARGEST_LIKELY_DEMAND = 1e12  # above this a column headed "load" holds reference numbers
_UNIT_NAMES = {1: "seconds", 60: "minutes", 3600: "hours"}


class Stops:
    """`notes` gathers the assumptions made as each part is read."""

    def __init__(self, table: Table, chosen: Mapping[str, str], *, needs_demands: bool = False) -> None:
        self.table = table
        self.notes: list[str] = []
        if table.coordinates:
            for role in sorted(_AXES.keys() & chosen.keys())[:1]:
                raise InputError(f"{table.source}: the format fixes the coordinates, so choose no column for {role}.")
            chosen = {**chosen, **{role: "" for pair in roles.PAIRS for role in pair}}
        self._needs_demands = needs_demands
        self._demands_are_a_guess = not needs_demands and "demand" not in chosen
        if self._demands_are_a_guess:
            chosen = {**chosen, "demand": ""}
        self._headings = roles.find_roles(table.columns, chosen, table.source)
        self._cells = {role: table.columns[heading] for role, heading in self._headings.items()}
        self._cells.update(table.coordinates or {})
        numeric = [cells for role, cells in self._cells.items() if role != "id"]
        self._numerals = Numerals(table.source, numeric, table.delimiter)
        self.ids = self._ids()
        self.geographic = "lat" in self._cells
        self.points = self._points()

    def weights(self) -> list[float] | None:
        if "weight" not in self._cells:
            return None
        heading = quoted(self._headings["weight"])
        self.notes.append(f"The column {heading} weights each stop's wait: a higher number means earlier.")
        return self._amounts("weight", "weight", self._numerals.number, blank=1)

    def service(self, in_seconds: bool) -> tuple[list[float] | None, bool]:
        """The service times, and whether all times are now known to be in seconds."""
        if "service" not in self._cells:
            return None, in_seconds
        heading = self._headings["service"]
        stated = [is_duration(cell) for cell in self._cells["service"] if cell not in ("", "0", 0)]
        timed = in_seconds or any(stated)
        unit = (roles.unit_of(heading) or 1) if timed else 1
        if not all(stated):
            taken_in = _UNIT_NAMES[unit] if timed else "the same unit as the travel times"
            self.notes.append(f"Numbers in the column {quoted(heading)} are taken as service times in {taken_in}.")
        elif stated:
            self.notes.append(f"Service times in the column {quoted(heading)} are converted to seconds.")
        if timed and not in_seconds:
            self.notes.append("Travel times are taken to be in seconds, like the service times.")
        parse = partial(self._numerals.time, unit=unit)
        return self._amounts("service", "service time", parse, blank=0), timed

    def demands(self) -> list[float] | None:
        if self._demands_are_a_guess:
            self._guess_demands()
        if "demand" in self._cells:
            self.notes.append(f"The column {quoted(self._headings['demand'])} gives each stop's demand.")
            return self._amounts("demand", "demand", self._numerals.number, blank=0)
        if self._needs_demands:
            raise InputError(
                f"{self.table.source}: a capacity needs demands, and none of the columns {listing(self.table.columns)} "
                "gives them. Add one headed demand, or name it with --column demand=HEADING."
            )
        return None

    def _guess_demands(self) -> None:
        """With no capacity, demands are only shown, so a column that merely looks like them must break nothing."""
        free = (heading for heading in self.table.columns if heading not in self._headings.values())
        found = roles.usual_headings("demand", free)
        if len(found) == 1:
            cells = self.table.columns[found[0]]
            numerals = self._numerals.including(cells)
            with suppress(CellError):
                if all(cell == "" or 0 <= numerals.number(cell) < _LARGEST_LIKELY_DEMAND for cell in cells):
                    self._headings["demand"], self._cells["demand"], self._numerals = found[0], cells, numerals
                    return
        if found:
            cause = "could each give the demands" if len(found) > 1 else "does not hold only amounts"
            self.notes.append(f"No loads are shown, because {listing(found)} {cause}.")

    def _ids(self) -> tuple[StopId, ...]:
        if "id" not in self._cells:
            return tuple(range(len(self.table.lines)))
        rows: dict[StopId, int] = {}
        for row, stop in enumerate(map(label, self._cells["id"])):
            check_not_error(self._cells["id"][row], self.table.place(row), "id")
            if not stop or stop in rows:
                cause = f"the {quoted(self._headings['id'])} cell is empty"
                if stop:
                    cause = f"the id {stop!r} is already used in {self.table.unit} {self.table.lines[rows[stop]]}"
                cure = "Give each stop its own id, or choose another column with --column id=HEADING."
                raise InputError(f"{self.table.place(row)}: {cause}. {cure}")
            rows[stop] = row
        return tuple(rows)

    def _points(self) -> np.ndarray | None:
        parsers = {"lat": partial(degrees, hemispheres="NS"), "lon": partial(degrees, hemispheres="EW")}
        axes = [
            self._parsed(role, name, parsers.get(role, self._numerals.number))
            for role, name in _AXES.items()
            if role in self._cells
        ]
        return np.column_stack(axes) if axes else None

    def _amounts(self, role: str, name: str, parse: Callable[[Any], float], blank: int) -> list[float]:
        if empty := [stop for stop, cell in zip(self.ids, self._cells[role], strict=True) if cell == ""]:
            self.notes.append(f"An empty {name} counts as {blank}: {listing(empty, 3)}.")
        return self._parsed(role, name, lambda cell: blank if cell == "" else parse(cell))

    def _parsed(self, role: str, name: str, parse: Callable[[Any], float]) -> list[float]:
        return parse_cells(
            self._cells[role], parse, lambda row: f"{self.table.place(row)}: stop {self.ids[row]!r}: the {name}"
        )
