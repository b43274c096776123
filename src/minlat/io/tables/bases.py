"""The rows of a table that are no customers: its depots, and the vehicles' homes."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from minlat.errors import InputError
from minlat.io.tables import addresses, coordinates, depot_doubts, ids
from minlat.io.tables.cells import folded, listing
from minlat.io.tables.day.homes import Point, Site
from minlat.io.tables.day.working_day import WorkingDay
from minlat.io.tables.depot import Claim
from minlat.io.tables.placing import Placing
from minlat.io.tables.reading import Reading
from minlat.model.depots import Shortlist
from minlat.model.stops import StopId


class Bases:
    """A base that is given by its coordinates is `added`, and gets a row after those of the table.

    `depots` is empty if every vehicle has a start of its own, and nothing else names a depot. `closed` has the rows
    that are marked as depots, but that the depot option passes over.
    """

    def __init__(
        self, reading: Reading, claim: Claim | None, namings: list[list[str]], points: Any, finder: Placing
    ) -> None:
        options, self._finder = reading.roles.options, finder
        self._reading, self._claim, self._namings, self._points, self._options = (
            reading,
            claim,
            namings,
            points,
            options,
        )
        self.added: list[tuple[Point, str, str]] = []  # each row's place, name and origin
        self.unknown: list[Any] = []  # ids that are left for the model to refuse
        self.end_row = self._row_named(options.end)
        self.end = options.end if self.end_row is None else reading.ids[self.end_row]
        marked = self._marked()
        given = [row for each in options.depots if (row := self._given(each)) is not None]
        self.depots = list(dict.fromkeys(given)) or marked or [0]
        self.closed = [row for row in marked if row not in self.depots] if set(given) <= set(marked) else []
        self._settle(frozenset())

    def ids(self) -> tuple[StopId, ...]:
        own, names = self._reading.ids, [name for _, name, _ in self.added]
        return (*own, *ids.distinct([*map(str, own), *names])[len(own) :]) if names else own

    def for_model(self, stops: Sequence[StopId]) -> Any:
        """The `depot` of a Problem's constructors."""
        if self.unknown or len(self.depots) + len(self.closed) <= 1:
            return next(iter([*self.unknown, *(stops[row] for row in self.depots)]), None)
        return Shortlist([stops[row] for row in self.depots], [stops[row] for row in self.closed])

    def find_homes(self, day: WorkingDay, geographic: bool) -> None:
        """A marked row stays a depot. The first row is one only if some vehicle has no other start."""
        day.find_homes(
            Site(
                self._reading.ids, None if self._points is None else geographic, self._row_like, self._add, self._finder
            )
        )
        homes = frozenset(day.bases())
        if not self._options.depots and not day.homeless():
            rows = self._claim.rows if self._claim else []
            self.depots = sorted(self.depots if len(self.depots) > 1 else rows, key=lambda row: row in homes)
            self.depots = self.depots[: max(1, len(self._marked()))]
        self.closed = [row for row in self.closed if row not in homes]
        self._settle(homes)

    def account(self, stops: Sequence[StopId]) -> list[str]:
        closed = (
            f"Marked as depots, but not named by the depot option, so not used: {self._listed(self.closed, stops)}."
        )
        return [self._sentence(stops), *[closed] * bool(self.closed)]

    def _sentence(self, stops: Sequence[StopId]) -> str:
        table, count = self._reading.table, len(self._reading.ids)
        if not self.depots:
            return "Each vehicle starts where the fleet says. Every row where none starts or ends is a customer."
        if len(self.depots) > 1:
            why = self._claim.column.heading if self._claim and not self._options.depots else None
            why = "the depot option names them" if why is None else f"the column {why!r} marks them"
            return f"The depots are {self._listed(self.depots, stops)}, because {why}. None is visited."
        if (row := self.depots[0]) >= count:
            place = ", ".join(f"{axis:.10g}" for axis in self.added[row - count][0])
            return f"The depot is at {place}, as the depot option says."
        why = "it is the first row"
        if self._options.depots:
            why = "the depot option names it"
        elif self._claim is not None:
            why = self._claim.because()
        return f"The depot is {stops[row]!r} ({table.unit} {table.lines[row]}), because {why}."

    @staticmethod
    def _listed(rows: list[int], stops: Sequence[StopId]) -> str:
        return listing((stops[row] for row in rows), 10)

    def _settle(self, homes: frozenset[int]) -> None:
        reading, count = self._reading, len(self._reading.ids)
        reading.depot = next((row for row in self.depots[:1] if row < count), None)
        reading.homes = frozenset(row for row in (*homes, *self.depots[1:], *self.closed) if row < count)

    def _marked(self) -> list[int]:
        """A last row that only says where the route ends is none of them, and nor is the end."""
        if self._claim is None:
            return []
        reading, (first, *others) = self._reading, self._claim.rows
        if self._options.ignores("depots"):
            return [first]
        others = [row for row in others if row != self.end_row]
        if others[-1:] == [len(reading.ids) - 1] and depot_doubts.is_way_back(reading, self._points, first):
            others.pop()
        return [first, *others]

    def _row_named(self, stop: object) -> int | None:
        if stop is None:
            return None
        return next((names.index(str(stop)) for names in self._namings if names.count(str(stop)) == 1), None)

    def _given(self, given: Any) -> int | None:
        if (row := self._row_named(given)) is not None:
            return row
        place = coordinates.given_place(given)
        if place is None and self._finder and self._points is not None and addresses.may_be_one(given):
            place = self._finder.place(given, "the depot option")
        if place is None:
            self.unknown.append(given)
            return None
        self._check_placed(self._reading.table.source, "depot")
        name = ids.DEPOT if len(self._options.depots) == 1 else f"{ids.DEPOT} {len(self.added) + 1}"
        return self._add(place, name, "the depot option")

    def _check_placed(self, origin: str, what: str) -> None:
        if self._points is None or self._options.matrix is not None or np.shape(self._points)[1] != 2:
            cause = f"a {what} can be given by its place only if the travel times come from the stops' two coordinates"
            where = "" if what == "depot" else " among the stops and in the matrix"
            raise InputError(f"{origin}: {cause}. Give the {what} a row{where}, and name it by its id.")

    def _add(self, place: Point, name: str, origin: str) -> int:
        """Bases at one place share its row."""
        self._check_placed(origin, "start or end")
        if place not in (places := [each for each, _, _ in self.added]):
            self.added.append((place, name, origin))
        return len(self._reading.ids) + [*places, place].index(place)

    def _row_like(self, name: str) -> int | None:
        """As a fleet may name it: in any case, if only one row then fits."""
        found = (self._rows_by_name.get(key, []) for key in (name, (folded(name),)))
        return next((rows[0] for rows in found if len(rows) == 1), None)

    @cached_property
    def _rows_by_name(self) -> dict[str | tuple[str], list[int]]:
        """A tuple holds a folded name. An earlier naming beats a later one."""
        found: dict[str | tuple[str], list[int]] = {}
        for names in reversed([list(map(str, self.ids())), *self._namings[1:]]):
            rows: dict[str | tuple[str], list[int]] = {}
            for row, name in enumerate(names):
                rows.setdefault(name, []).append(row)
                rows.setdefault((folded(name),), []).append(row)
            found |= rows
        return found
