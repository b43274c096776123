"""What a table says about its stops, and an account of how that was read."""

from functools import partial
from typing import Any

import numpy as np

from minlat.errors import InputError, warn
from minlat.io.options import ReadOptions
from minlat.io.tables import coordinates, depot, depot_doubts, ids, kinds, priorities, rules, service, summaries
from minlat.io.tables.bases import Bases
from minlat.io.tables.cells import Numerals, degrees, label, listing, quoted
from minlat.io.tables.day.working_day import WorkingDay
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import DAY_ROLES, PLACE_ROLES, Roles, choice
from minlat.io.tables.table import Table
from minlat.model.details import Kind
from minlat.spelling import Blank, option

_AXES = {"lat": "latitude", "lon": "longitude", "x": "x", "y": "y", "z": "z"}


class Stops:
    """The ids and places are read at once. The amounts wait for `read_amounts`, since the matrix may name a unit.

    A depot or a vehicle's home that was given by its coordinates is a last row, which the file does not have.
    `depot` is as a Problem's constructors take it: an id, several, or None.
    """

    def __init__(self, table: Table, options: ReadOptions, fleet: Table | None = None) -> None:
        self._options = options
        if fleet is not None:
            table.check_day()
        roles = _roles(table := rules.without_breaks(table), options)
        self._claim = depot.find_claim(roles)
        marked = self._claim.rows[0] if self._claim else None
        self.closes_loop = depot.is_repeated(roles, marked or 0)
        if self.closes_loop:
            cure = "" if options.objective == "circuit" else f" To return there, give {option('objective', 'circuit')}."
            warn(f"{table.place(len(table.lines) - 1)} is the depot again, so it was passed over.{cure}")
            roles = _roles(table := table.of_rows(range(len(table.lines) - 1)), options)
            self._claim = depot.find_claim(roles)
        roles.take("id", column := ids.id_column(roles, marked))
        self.table, self._has_sure_ids = table, column is None or column.is_sure
        self.ids, notes = ids.ids_of(table, column, marked)
        numeric = [column.cells for role, column in roles.taken.items() if role not in ("id", *DAY_ROLES)]
        if options.capacity is not None and "demand" not in roles.chosen and (loads := roles.sure("demand")):
            numeric.append(loads.cells)  # they are taken later, but help to settle every column's decimal mark
        numerals = Numerals(table.source, [*numeric, *(table.coordinates or {}).values()], table.delimiter)
        self._reading = Reading(table, roles, self.ids, marked or 0, numerals, {"id": "ids"}, notes)
        kinds.take_done(self._reading)
        self.geographic, self.points = self._points()
        self._bases = bases = Bases(self._reading, self._claim, self.namings(), self.points, options)
        self.day = WorkingDay(self._reading, fleet, options)
        if fleet is not None:
            bases.find_homes(self.day, self.geographic)
        if bases.added:
            places, _, origins = zip(*bases.added, strict=True)
            self.ids, self.table = bases.ids(), table.with_added(origins)
            self.points = None if self.points is None else np.vstack([self.points, places])
        self.depot, self.end = bases.for_model(self.ids), bases.end

    @property
    def depot_row(self) -> int:
        """With no depot, where the first vehicle starts."""
        return self._bases.depots[0] if self._bases.depots else self.day.starts[0] or 0

    def headings_of(self, *roles: str) -> list[str]:
        return [column.heading for role in roles if (column := self._reading.roles.taken.get(role))]

    def kinds(self) -> dict[str, Kind]:
        return kinds.kinds_of(self._reading)

    def namings(self) -> list[list[str]]:
        """The ways in which an option or a fleet may name the stops, their ids first."""
        others = [list(map(label, column.cells)) for column in self._reading.roles.naming]
        return [list(map(str, self.ids)), *others]

    def matrix_namings(self) -> list[list[str]]:
        """Unless a column is headed id or name, a matrix may also count the rows from 0, as pandas does."""
        own, *others = self.namings()
        return [own, *[list(map(str, range(len(self.ids))))] * (not self._has_sure_ids), *others]

    def read_amounts(self, travel: service.Travel) -> tuple[dict[str, Any], dict[str, Any], bool]:
        """The weights, service times and demands; a working day's rules; and whether all times are now seconds."""
        reading, options, taken = self._reading, self._options, self._reading.roles.taken
        found: dict[str, Any] = {}
        in_seconds = travel.in_seconds
        if "weight" in taken:
            found["weights"] = priorities.weights_of(reading, taken["weight"], options.priority)
            reading.said["weight"] = "priorities"
        else:
            options.refuse("priority", because=f"no column of {self.table.source} gives priorities")
        if "service" in taken:
            found["service"], in_seconds = service.service_of(
                reading, taken["service"], options.unit("service"), travel
            )
        elif not options.ignores("service"):
            options.refuse_unit("service", because=f"no column of {self.table.source} gives service times")
        if (loads := self.day.read_loads()) is not None:
            found["demands"] = loads
        of_day = self.day.read_rules(travel._replace(in_seconds=in_seconds), self.ids)
        self._check(found)
        of_day |= {name: self._padded(rule, None) for name, rule in of_day.items() if name != "fleet"}
        return {name: self._padded(values, 0) for name, values in found.items()}, of_day, in_seconds

    def _padded(self, values: Any, blank: Any) -> Any:
        """With an entry for each added row."""
        if isinstance(values, dict):
            return {kind: self._padded(each, blank) for kind, each in values.items()}
        return values + [blank] * len(self._bases.added)

    def account_of_columns(self, kinds: dict[str, Kind]) -> list[str]:
        """Which column became what, and which were only carried along."""
        sentences = []
        if used := self._used():
            sentences.append(f"Columns read: {', '.join(f'{quoted(name)} as {said}' for name, said in used.items())}.")
        if carried := [heading for heading in self.table.columns if heading not in used]:
            private = [heading for heading in carried if heading not in kinds]
            hidden = f" Drivers are not shown {listing(private, 3)}." * bool(private)
            sentences.append(f"Only carried along: {listing(carried, len(carried))}.{hidden}")
        return sentences

    def account(self) -> list[str]:
        """Which row is the depot, and how the rest was read."""
        reading, taken = self._reading, self._reading.roles.taken
        sentences = []
        if "id" not in taken:
            sentences.append("The stops are numbered from 0, in the input's order.")
        sentences += self._bases.account(self.ids)
        if self._bases.depots[1:] and self._options.vehicles is None and self.day.crews is None:
            sentences.append(
                f"There is one vehicle, so one depot is used. For more, give {option('vehicles', Blank('K'))}."
            )
        return [*sentences, *reading.notes, *self.day.account()]

    def _used(self) -> dict[str, str]:
        """What each column that was read became."""
        taken, fixed = self._reading.roles.taken, self.table.coordinates or {}
        used = {taken[role].heading: said for role, said in self._reading.said.items() if role in taken}
        used |= self._reading.used
        if self._claim is not None:
            used.setdefault(self._claim.column.heading, "the depot's mark")
        return used | {name: coordinates.SAID.get(name, name) for name in fixed if name in self.table.columns}

    def _check(self, found: dict[str, Any]) -> None:
        reading, options, taken = self._reading, self._options, self._reading.roles.taken
        if "weights" in found and options.priority is None:
            priorities.check_not_a_load(reading, taken["weight"], found["weights"], self.day.has_capacity)
        names = {"service": "service", "demand": "demands"}
        amounts = {role: found[name] for role, name in names.items() if name in found and role in taken}
        last = len(reading.ids) - 1
        has_doubt, spare = False, self._bases.end_row
        if self.end is None and depot_doubts.check_last_row(reading, self.points, amounts):
            spare = last
        if self._claim is not None and not options.ignores("depots"):
            depot_doubts.check_other_depots(reading, self._claim, spare, is_given=options.depot is not None)
        elif self._claim is None and options.depot is None and last and reading.depot == 0 and 0 not in reading.homes:
            has_doubt = depot_doubts.check_first_row(reading, amounts, self.geographic)
        if (
            not has_doubt
            and (self._claim is not None or depot.is_named_so(reading.roles))
            and options.depot is None
            and not options.ignores("depots")
            and not self.day.crews
        ):
            depot_doubts.check_unmarked_depots(reading, self._claim, spare)
        for row in summaries.rows_of_totals(reading.table.columns)[:1]:
            place = f"{self.table.source}, {self.table.unit} {self.table.lines[row]}"
            warn(f"{place} was read as a stop. If it is a row of totals, remove it.")
        # A column of types may mark the depot, and still hold pickups.
        used = self._used().keys() - {column.heading for column in reading.roles.meaning("type")}
        unused = [name for name in reading.roles.free() if name not in used]
        if self._bases.depots[1:]:
            depot_doubts.check_counts_of_vehicles(reading, unused)
        reading.notes += rules.warn_of_unused(reading.roles, unused, options, self.points)
        for role, column in taken.items():
            if column.heading in reading.table.merged:
                reading.notes.append(f"Each row of a merged cell in {quoted(column.heading)} has its whole value.")
                if role in ("service", "demand"):
                    cause = f"each row of a merged cell in {quoted(column.heading)} was given its whole value"
                    warn(f"{self.table.source}: {cause}. If it is their total, unmerge the cell and share it out.")

    def _points(self) -> tuple[bool, np.ndarray | None]:
        reading = self._reading
        cells, said = coordinates.axes_of(reading.roles, reading.describe)
        reading.said |= said
        cells |= self.table.coordinates or {}
        parsers = {"lat": partial(degrees, hemispheres="NS"), "lon": partial(degrees, hemispheres="EW")}
        axes = [
            reading.parsed(cells[role], name, parsers.get(role, reading.numerals.number))
            for role, name in _AXES.items()
            if role in cells
        ]
        if (
            len(names := self.headings_of("lat", "lon")) == 2
            and max(map(abs, axes[1])) <= 90 < min(map(abs, axes[0])) <= 180
        ):
            raise InputError(
                f"{reading.describe(0)}: latitude {axes[0][0]:g} is outside -90..90. Are lat and lon swapped? "
                f"If so, give {choice(lat=names[1], lon=names[0])}."
            )
        return "lat" in cells, np.column_stack(axes) if axes else None


def _roles(table: Table, options: ReadOptions) -> Roles:
    chosen = options.columns or {}
    roles = Roles(table.columns, chosen, table.source)
    if table.coordinates:
        for role in (role for role in PLACE_ROLES if role in chosen):
            raise InputError(f"{table.source}: the format fixes the coordinates, so choose no column for {role}.")
    else:
        coordinates.take_columns(roles, are_needed=options.matrix is None)
    priorities.take_column(roles)
    if options.ignores("service"):
        roles.taken.pop("service", None)
    else:
        service.take_column(roles)
    return roles
