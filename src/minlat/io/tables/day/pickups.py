"""Orders that have their pickup in their own row. Each such pickup becomes a row, after all the others."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from minlat.errors import InputError
from minlat.io.tables import addresses, coordinates, headings, ids
from minlat.io.tables.cells import BLANKS, quoted
from minlat.io.tables.day import clock, windows
from minlat.io.tables.day.clock import Span
from minlat.io.tables.day.timetable import Timetable
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column, Roles, choice
from minlat.io.tables.table import Table
from minlat.model.details import Kind
from minlat.model.stops import StopId
from minlat.questions import is_open
from minlat.spelling import option

_AXES = (("pickup_lat", "pickup_lon"), ("pickup_x", "pickup_y"))
_TIMES = {"pickup_earliest": clock.kind_of, "pickup_latest": clock.kind_of, "pickup_window": clock.is_span}
_OF_PICKUP = re.compile(r"(pick ?up|collection|collect|sender)\b.*")


def take_columns(roles: Roles, *, can_find: bool) -> None:
    """Before the stops' own places and times. With no other places, these are the stops' own.

    It `can_find` addresses if an option says where.
    """
    for axes in _AXES:
        found = [next(iter(roles.all(role, _meaning(role))), None) for role in axes]
        others = [name for name in roles.columns if name not in {each.heading for each in found if each}]
        has_own = any(headings.matching(meaning, others) for meaning in (axes[0][7:], "latlon"))
        if any(each and each.is_sure for each in found) or (all(found) and has_own):
            for role, column in zip(axes, found, strict=True):
                if column is None:
                    cause = f"a column gives a pickup's place, but none gives {role}"
                    raise InputError(f"{roles.source}: {cause}. Add one, or name it with {choice(role)}.")
                roles.take(role, column)
            _take_others(roles)
            return
    if can_find and (columns := _address_columns(roles)):
        others = [name for name in roles.columns if name not in {each.heading for each in columns}]
        if roles.chosen.get("address") or any(headings.matching(each, others) for each in ("address", "lat", "latlon")):
            _take_others(roles)
            return
        for column in columns:
            roles.take("address", column)
    if (column := roles.first("pickup_address", "pickup address", lambda each: each.is_sure)) and column.sample():
        cure = f"Give their places as pickup_lat and pickup_lon, or say where to find them, with {option('map')}."
        raise InputError(f"{roles.source}: the column {quoted(column.heading)} has pickups with no coordinates. {cure}")
    for role in (role for role in (*_TIMES, "pickup_service") if role in roles.taken):
        raise InputError(f"{roles.source}: {role} needs the pickups' places. Give them as pickup_lat and pickup_lon.")


def _take_others(roles: Roles) -> None:
    for role, fits in _TIMES.items():
        roles.first(role, _meaning(role), partial(windows.holds, fits=fits))
    roles.first("pickup_service", "pickup service")
    for column in _address_columns(roles):
        roles.take("pickup_address", column)


def _address_columns(roles: Roles) -> list[Column]:
    parts = [] if "pickup_address" in roles.chosen else addresses.prefixed(roles, "pickup")
    return [*roles.all("pickup_address", "pickup address"), *parts]


def _meaning(role: str) -> str:
    return role.replace("_", " ")


class Pickups:
    """`owners` are the rows that have one. The places of some were `found` by address."""

    def __init__(
        self, reading: Reading, points: np.ndarray | None, geographic: bool, found: Mapping[int, tuple[float, float]]
    ) -> None:
        self._reading, taken = reading, reading.roles.taken
        self.owners, self.points = list[int](), np.zeros((0, 2))
        if (axes := next((each for each in _AXES if each[0] in taken), _AXES[0] if found else None)) is None:
            return
        reading.table.check_day()
        first, second = (
            self._axis(taken.get(role), parse if geographic else None)
            for role, parse in zip(axes, coordinates.PARSERS.values(), strict=True)
        )
        for row, place in found.items():
            first[row], second[row] = place
        self.owners = [row for row, value in enumerate(first) if value is not None]
        if self.owners and (
            points is None
            or points.shape[1] != 2
            or reading.roles.options.matrix is not None
            or geographic != (axes is _AXES[0])
        ):
            cause = "a pickup can be given by its place only if the travel times come from places of the same kind"
            raise InputError(f"{reading.table.source}: {cause}. Give each pickup a row, and name it under pickup.")
        self._check(first, second, geographic)
        self.points = np.array([(first[row], second[row]) for row in self.owners], np.float64).reshape(-1, 2)

    def _axis(self, column: Column | None, as_degrees: Callable[[Any], float] | None) -> list[float | None]:
        reading = self._reading
        if column is None:
            return [None] * len(reading.ids)
        parse = as_degrees or reading.numerals.including(column.cells).number
        return reading.parsed(
            column.cells, quoted(column.heading), lambda cell: None if cell in BLANKS else parse(cell)
        )

    def _check(self, first: list[float | None], second: list[float | None], geographic: bool) -> None:
        reading = self._reading
        others = [column for role, column in reading.roles.taken.items() if role in (*_TIMES, "pickup_address")]
        for row, place in enumerate(zip(first, second, strict=True)):
            has_more = any(not clock.is_any_time(column.cells[row]) for column in others) and row not in reading.bases
            if None in place and (place != (None, None) or has_more):
                raise InputError(f"{reading.describe(row)}: its pickup has no place, or half of one. Fill it in.")
            if geographic and place == (0, 0):
                raise InputError(f"{reading.describe(row)}: its pickup is at latitude 0 and longitude 0. Correct it.")
            if None not in place and row in reading.links:
                raise InputError(f"{reading.describe(row)}: it names a pickup, and has the place of one too. Keep one.")

    def check_depots(self) -> None:
        for row in (row for row in self.owners if row in self._reading.bases and not is_open("depot")):
            cause = "it is taken for a depot, but it has a pickup"
            raise InputError(
                f"{self._reading.describe(row)}: {cause}. Add a row for the depot, or give each vehicle a start."
            )

    def ids(self, others: Sequence[StopId]) -> tuple[StopId, ...]:
        names = [f"{self._reading.ids[row]} pickup" for row in self.owners]
        return tuple(ids.distinct([*map(str, others), *names])[len(others) :]) if names else ()

    def ready_column(self) -> Column | None:
        """An order that is ready for its pickup has begun to wait. It takes the pickup's earliest time, too."""
        roles = self._reading.roles
        if not self.owners or {"pickup_earliest", "pickup_window"} & roles.taken.keys():
            return None
        column = roles.first("pickup_earliest", "ready", partial(windows.holds, fits=clock.kind_of))
        if column is not None and {"reported", "pickup_earliest"}.isdisjoint(roles.chosen):
            return column
        return None

    def add_windows(self, times: Timetable) -> None:
        """A row for each, after those of the table."""
        roles, count = self._reading.roles, len(self._reading.ids)
        if not self.owners or not (times.rows or roles.taken.keys() & _TIMES.keys()):
            return
        opens, closes = (
            times.moments_in(roles.taken[role]) if role in roles.taken else [None] * count for role in list(_TIMES)[:2]
        )
        cells = times.spans_in(roles.taken["pickup_window"]) if "pickup_window" in roles.taken else [[]] * count
        describe, others = times.describe, [Span()] * (times.has_finish + times.has_deadlines)
        own = (
            [*[Span(opens[row], closes[row])] * bool(opens[row] or closes[row]), *cells[row], *others]
            for row in self.owners
        )
        times.rows = [*(times.rows or ([] for _ in range(count))), *own]
        times.describe = lambda row: (
            describe(row) if row < count else f"{describe(self.owners[row - count])}: its pickup"
        )

    def with_rows(self, table: Table, stops: Sequence[StopId], kinds: Mapping[str, Kind]) -> Table:
        """The table's last rows are the pickups, with these ids. Each takes the cells that are about it."""
        columns, first, roles = dict(table.columns), len(stops) - len(self.owners), self._reading.roles
        for heading, cells in table.columns.items() if self.owners else ():
            kind, moved = kinds.get(heading), list(cells)
            is_its_own = "pickup_address" in roles.used.get(heading, ()) or (
                kind in ("name", "address", "phone", "notes") and bool(_OF_PICKUP.fullmatch(headings.worded(heading)))
            )
            for at, row in enumerate(self.owners, first):
                if kind == "id":
                    moved[at] = stops[at]
                elif is_its_own or kind in ("task", "notes"):
                    moved[at], moved[row] = cells[row], "" if is_its_own else cells[row]
            columns[heading] = tuple(moved)
        return replace(table, columns=columns)

    def marks(self, marks: Mapping[str, Any], stops: Sequence[StopId]) -> dict[str, Any]:
        """An order that is in progress has been collected. One that is still open has not."""
        found = dict(marks)
        for row, stop in zip(self.owners, stops[len(stops) - len(self.owners) :], strict=True):
            if (mark := marks.get(order := str(self._reading.ids[row]))) == "in-progress":
                found[str(stop)], found[order] = "done", False
            elif mark == "open":
                found[str(stop)] = mark
        return found
