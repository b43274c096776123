"""What a table says about its stops, and an account of how that was read."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.io.options import ReadOptions
from minlat.io.roles import PLACE_ROLES, TELLING_ROLES
from minlat.io.tables import (
    coordinates,
    depot,
    depot_doubts,
    ids,
    kinds,
    placing,
    priorities,
    service,
    skipping,
    statuses,
    summaries,
    unexplained,
)
from minlat.io.tables.bases import Bases
from minlat.io.tables.cells import BLANKS, Numerals, folded, label, listing, quoted
from minlat.io.tables.day import dates, deadlines, goods, pickups, rota
from minlat.io.tables.day.crews import Crews
from minlat.io.tables.day.links import Pairing
from minlat.io.tables.day.pickups import Pickups
from minlat.io.tables.day.working_day import WorkingDay
from minlat.io.tables.placing import Placed, Placing
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Roles, choice
from minlat.io.tables.table import Table
from minlat.model.stops import StopId
from minlat.questions import answer_to, decide, is_open
from minlat.spelling import Blank, option

_LENGTHS = ("service", "setup", "pickup_service")
_AXES = {"lat": "latitude", "lon": "longitude", "x": "x", "y": "y", "z": "z"}


class Stops:
    """The ids and places are read at once. The amounts wait for `read_amounts`, since the matrix may name a unit.

    A depot or a vehicle's home that was given by its coordinates is a last row, which the file does not have.
    So, after those, is each pickup that was given in its order's row.
    `depot` is as a Problem's constructors take it: an id, several, or None. `kept` has the rows that were not skipped,
    out of those of the `whole` table.
    """

    ids: tuple[StopId, ...]
    kept: Sequence[int]
    marks: dict[str, Any]
    _claim: depot.Claim | None
    _dated: dates.Dated
    _placed: Placed
    _picked: dict[int, placing.Place]

    def __init__(self, table: Table, options: ReadOptions, fleet: Table | None, finder: Placing) -> None:
        self._options, self.finder = options, finder
        try:
            self._read(table, fleet)
        finally:
            finder.ask()

    def _read(self, table: Table, fleet: Table | None) -> None:
        options, crews, day = self._options, None, dates.given_day(self._options)
        if fleet is not None:
            table.check_day()
            crews = Crews(rota.rota_of(fleet, options))
            day = crews.rota.day
        self.table = self.whole = table
        self.roles, notes = self._to_plan(_roles(self.table, options, self.finder), crews, day)
        table, roles, marked = self.table, self.roles, self._claim.rows[0] if self._claim else 0
        numeric = [column.cells for role, column in roles.taken.items() if role in TELLING_ROLES[1:]]
        if options.capacity is not None and "demand" not in roles.chosen and (loads := roles.meaning("demand")):
            numeric.append(loads[0].cells)  # they are taken later, but help to settle every column's decimal mark
        numerals = Numerals(table.source, [*numeric, *(table.coordinates or {}).values()], table.delimiter)
        self._reading = Reading(table, roles, self.ids, marked, numerals, notes)
        self._reading.links = self._pairing.among(self.kept)
        self.geographic, self.points = self._points()
        self._bases = bases = Bases(self._reading, self._claim, self.namings(), self.points, self.finder)
        self._pickups = own = Pickups(self._reading, self.points, self.geographic, self._picked)
        self.day = WorkingDay(self._reading, crews, self._dated, own)
        if fleet is not None:
            bases.find_homes(self.day, self.geographic)
        if bases.added:
            places, _, origins = zip(*bases.added, strict=True)
            self.ids, self.table = bases.ids(), table.with_added(origins)
            self.points = None if self.points is None else np.vstack([self.points, places])
        if own.owners and self.points is not None:
            self.ids, self.points = (*self.ids, *own.ids(self.ids)), np.vstack([self.points, own.points])
            self.table, self.marks = (
                self.table.with_added(list(map(table.place, own.owners))),
                own.marks(self.marks, self.ids),
            )
        self.depot, self.end = bases.for_model(self.ids), bases.end

    def _to_plan(self, roles: Roles, crews: Crews | None, day: dates.Day) -> tuple[Roles, list[str]]:
        """Leaves the table with the rows that are to be planned. Their ids do not depend on which those are."""
        table, options = self.table, self._options
        marked = claim.rows[0] if (claim := depot.find_claim(roles)) else None
        last, notes = len(table.lines) - 1, []
        if depot.is_repeated(roles, marked or 0):
            cure = f" To return there, give {option('objective', 'circuit')}." * (options.objective != "circuit")
            notes.append(f"{table.place(last)} is the depot again, so it was passed over.{cure}")
            roles = roles.of_rows((table := table.without({last: ""})).columns)
        column = ids.id_column(roles, marked)
        if column is None and crews is not None and "id" not in roles.chosen:
            column = ids.naming_homes(roles, crews.roles, marked)
        if (numbers := ids.repeated_numbers(roles, column, marked)) and answer_to("repeated"):
            column = numbers
        roles.take("id", column)
        self._has_sure_ids = column is None or column.is_sure
        every, renamed = ids.ids_of(table, column, marked)
        named = {str(each) for each in (*options.depots, options.end) if each is not None}
        spared = {
            *(claim.rows if claim else ()),
            *(row for row, stop in enumerate(every if named else ()) if str(stop) in named),
        }
        spared.update([0] * (depot.is_named_so(roles) and "status" not in roles.chosen))
        self._pairing = Pairing(roles, table, every, spared)
        marking = statuses.take_columns(roles)
        marks = statuses.marks_of(roles, table, spared)
        self.marks = {str(every[row]): mark for row, mark in marks.items()}
        over = skipping.by_status(table, every, marks, options) | skipping.hidden_rows(table, spared)
        done = {row for row, mark in marks.items() if mark not in (False, "open", "in-progress")}
        excused = done.union(
            row
            for row, stop in enumerate(every if options.continued.excused else ())
            if str(stop) in options.continued.excused
        )
        is_bounded = crews is not None and bool(crews.find("until") or crews.find("shift") or (options.days or 1) > 1)
        dated = dates.days_of_jobs(roles, table, day, spared | over.keys(), excused, is_bounded=is_bounded)
        reasons = {**dated.skipped, **over}
        worded = [each.heading for each in (*roles.meaning("notes"), *roles.naming) if each.heading not in marking]
        reasons |= skipping.by_remark(
            roles, table, worded, statuses.says_cancelled, spared | reasons.keys(), "Leave it out"
        )
        reasons |= skipping.by_repeat(table, numbers, spared | reasons.keys()) if numbers else {}
        homes = crews.places_named() if crews and self.finder else ()
        needed = spared | {row for row, stop in enumerate(every if homes else ()) if str(stop) in homes}
        own, picked = placing.of_stops(self.finder, roles, table, every, reasons, needed)
        reasons |= picked.reasons | own.reasons
        reasons |= skipping.by_place(roles, table, every, spared | reasons.keys(), own.places)
        reasons |= self._pairing.skipped_along(reasons)
        self.kept = [row for row in range(len(every)) if row not in reasons] if reasons else range(len(every))
        self.table = table.without(reasons, every)
        days = {new: dated.days[row] for new, row in enumerate(self.kept) if row in dated.days} if dated.days else {}
        self._dated = dated._replace(days=days)
        self._placed, self._picked = own.among(self.kept), picked.among(self.kept).places
        self.ids = tuple(every[row] for row in self.kept) if reasons else every
        self._claim = depot.find_claim(roles := roles.of_rows(self.table.columns)) if reasons or notes else claim
        return roles, [*notes, *renamed]

    @property
    def depot_row(self) -> int:
        """With no depot, where the first vehicle starts."""
        return next(iter((*self._bases.depots, *self.day.bases())), 0)

    def headings_of(self, *roles: str) -> list[str]:
        return [column.heading for role in roles if (column := self.roles.taken.get(role))]

    def is_job(self, row: int) -> bool:
        is_pickup = row >= len(self.ids) - len(self._pickups.owners)
        return is_pickup or (row < len(self._reading.ids) and row not in self._reading.bases)

    def namings(self) -> list[list[str]]:
        """The ways in which an option or a fleet may name the stops, their ids first."""
        others = [list(map(label, column.cells)) for column in self.roles.naming]
        return [list(map(str, self.ids)), *others]

    def matrix_namings(self, labels: tuple[str, ...] | None) -> list[list[str]]:
        """Unless a column is headed id or name, a matrix may also count the rows from 0, as pandas does.

        Failing these, a column may name each stop's place, which several may share.
        """
        own, *others = self.namings()
        namings = [own, *[list(map(str, self.kept))] * (not self._has_sure_ids), *others]
        known = set(map(folded, labels or ()))
        if "place" in self.roles.chosen or (labels and not any(known >= set(map(folded, names)) for names in namings)):
            fits = lambda column: known >= set(map(folded, column.cells))  # noqa: E731
            if column := self.roles.first("place", "label", fits):
                return [list(map(label, column.cells))]
        return namings

    def read_amounts(self, travel: service.Travel) -> tuple[dict[str, Any], dict[str, Any], bool]:
        """The weights, service times and demands; a working day's rules; and whether all times are now seconds."""
        reading, options, taken = self._reading, self._options, self.roles.taken
        found: dict[str, Any] = {}
        travel, in_seconds = travel._replace(geographic=self.geographic), travel.in_seconds
        if "weight" in taken:
            found["weights"] = priorities.weights_of(reading, taken["weight"])
        elif "priority" not in options.continued.remembered:
            options.refuse("priority", because=f"no column of {self.table.source} gives priorities")
        times = {role: service.service_of(reading, role, travel) for role in _LENGTHS if role in taken}
        if times:
            found |= {role: values for role, (values, _) in times.items()}
            in_seconds = any(timed for _, timed in times.values())
        elif not options.ignores("service"):
            options.refuse_unit("service", because=f"no column of {self.table.source} gives service times")
        if (loads := self.day.read_loads()) is not None:
            found["demands"] = loads
        has_pairs = bool(reading.links or self._pickups.owners)
        of_goods = {"returns": goods.returns_of(reading, loads), "collected": goods.directions_of(reading, has_pairs)}
        of_day = self.day.read_rules(travel._replace(in_seconds=in_seconds), self.ids, found.get("service"))
        found |= {"service": of_day.pop("service")} if "service" in of_day else {}
        is_real = self.geographic or self.day.clock.start is not None
        self._check_depots(found, is_real)
        self._pickups.check_depots()
        if "weights" in found:
            has_capacity = options.capacity is not None
            column = taken["weight"]._replace(cells=self.whole.columns[taken["weight"].heading])
            priorities.check(reading, column, found["weights"], is_real=is_real, has_capacity=has_capacity)
        for role, (values, _) in times.items():
            service.check(reading, taken[role], values, travel, is_real=is_real)
        if len(self.ids) <= limits.MOST_DAY_STOPS and any(musts := self._musts(found, of_day.get("penalties"))):
            found["must"] = musts
        self._check_columns()
        for row in reading.links.values() if "weights" in found else ():
            found["weights"][row] *= taken["weight"].cells[row] not in BLANKS
        found |= {"returns": of_goods["returns"]} if of_goods["returns"] else {}
        of_day |= {"collected": of_goods["collected"]} if of_goods["collected"] else {}
        if own := found.pop("pickup_service", None):
            found["service"] = [*found.get("service", [0] * len(own)), *(own[row] for row in self._pickups.owners)]
        of_day |= {name: self._padded(rule, None) for name, rule in of_day.items() if name != "fleet"}
        found = {name: self._padded(values, 0) for name, values in found.items()}
        of_day |= {"returns": found.pop("returns")} if "returns" in found else {}
        return found, of_day | ({"pickup": self._links()} if has_pairs else {}), in_seconds

    def _links(self) -> dict[StopId, StopId]:
        """By the id of each delivery, that of its pickup."""
        ids, owners = self.ids, self._pickups.owners
        added = zip(owners, range(len(ids) - len(owners), len(ids)), strict=True)
        return {ids[row]: ids[pickup] for row, pickup in (*self._reading.links.items(), *added)}

    def _musts(self, found: dict[str, Any], penalties: list[float | None] | None) -> list[bool]:
        """A top priority makes no job urgent that has a penalty."""
        reading, count = self._reading, len(self._reading.ids)
        musts = deadlines.musts_of(reading, summaries.not_ours(self.roles)) or [False] * count
        urgent = priorities.urgent_rows(reading, self.roles.taken["weight"]) if "weights" in found else ()
        return [
            musts[row] or (row in urgent and (penalties is None or penalties[row] in (None, math.inf)))
            for row in range(count)
        ]

    def _padded(self, values: Any, blank: Any) -> Any:
        """With an entry for each added row. Those of the pickups may be there already."""
        if isinstance(values, dict):
            return {kind: self._padded(each, blank) for kind, each in values.items()}
        count = len(self._reading.ids)
        pickups = values[count:] or [blank] * len(self._pickups.owners)
        return [*values[:count], *[blank] * len(self._bases.added), *pickups]

    def details(self) -> dict[str, Any]:
        """Those of a Problem, but for the notes."""
        crews, fixed = self.day.crews, [name for name in self.table.coordinates or () if name in self.table.columns]
        return {
            "kinds": (found := kinds.kinds_of(self.roles, fixed)),
            "columns": self._pickups.with_rows(self.table, self.ids, found).columns
            | self._placed.column(len(self.ids), self.table.columns),
            "lost_pickups": self._pairing.lost,
            "account": (*self.roles.account("stops"), *(crews.roles.account("fleet") if crews else ())),
            "skipped": (*self.table.skipped, *(crews.skipped() if crews else ())),
            "marks": self.marks,
            "currents": self.day.currents,
        }

    def notes(self) -> list[str]:
        """Which row is the depot, and how the rest was read."""
        sentences = ["The stops are numbered from 0, in the input's order."] * ("id" not in self.roles.taken)
        sentences += [*self._bases.account(self.ids), *self.finder.notes()]
        if self._bases.depots[1:] and self._options.vehicles is None and self.day.crews is None:
            more = option("vehicles", Blank("K"))
            sentences.append(f"There is one vehicle, so one depot is used. For more, give {more}.")
        sentences += (
            f"The plan is made without the {rule}, as the ignore option says." for rule in self._options.ignore or ()
        )
        return [*sentences, *self._reading.notes, *self.day.notes]

    def _check_depots(self, found: dict[str, Any], is_real: bool) -> None:
        reading, options, crews, last = self._reading, self._options, self.day.crews, len(self._reading.ids) - 1
        work = [values for name in ("service", "demands") if isinstance(values := found.get(name), list)]

        def has_work(row: int) -> bool:
            return any(values[row] for values in work)

        spare, has_load = self._bases.end_row, isinstance(loads := found.get("demands"), list) and bool(loads[-1])
        if self.end is None and depot_doubts.check_last_row(reading, self.points, has_work=has_load):
            spare = last
        is_assumed = self._claim is None and options.depot is None and reading.depot == 0 and 0 not in reading.homes
        if is_assumed and last and self.table.columns is not self.table.coordinates:
            names = (
                [row + 1 if crews.ids[row] is None else crews.ids[row] for row in self.day.homeless()] if crews else []
            )
            homeless = f", and {listing(names, 3)} {'have' if names[1:] else 'has'} no start" * bool(names)
            can_place = options.matrix is None and self.points is not None and self.points.shape[1] == 2
            depot_doubts.check_first_row(reading, homeless, has_work=has_work, is_real=is_real, can_place=can_place)
        if self._claim is not None and not set(self._claim.rows) & set(self.day.bases()):
            are_used = options.depot is None and (crews is None or bool(self.day.homeless()))
            depot_doubts.check_claim(reading, self._claim, has_work=has_work, are_used=are_used)
        is_plain = self._claim or (is_assumed and depot.is_named_so(self.roles))
        if is_open("depot"):
            reading.depot = None  # so that the first row's cells count for the other questions
        elif is_plain and not options.ignores("depots"):
            depot_doubts.check_other_depots(reading, self._claim, spare)

    def _check_columns(self) -> None:
        reading, roles, crews = self._reading, self.roles, self.day.crews
        if self._options.capacity is not None and "demand" not in roles.taken:
            cause = f"a capacity needs demands, and none of the columns {listing(roles.columns)} gives them"
            raise InputError(f"{roles.source}: {cause}. Add one headed demand, or name it with {choice('demand')}.")
        if self._claim is not None and self._claim.column.heading not in roles.used:
            roles.take("depot", self._claim.column)
        for axis in (axis for axis in self.table.coordinates or () if axis in roles.free()):
            roles.take(axis, roles.column(axis))
        kinds.take_carried(roles)
        unexplained.ask_of_stops(reading, crews, self.points)
        if crews is not None:
            unexplained.ask_of_fleet(crews, roles)
            if not crews.roles.used and not any(map(crews.roles.is_asked, crews.table.columns)):
                cause = f"none of the columns {listing(crews.table.columns)} describes a vehicle"
                cure = f"Give one a role, as with {option('fleet_columns', {'id': Blank('HEADING')})}."
                raise InputError(f"{crews.table.source}: {cause}. {cure}")
        for role in ("service", "demand"):
            if role in roles.taken and (name := roles.taken[role].heading) in self.table.merged:
                evidence = f"a cell in {quoted(name)} is merged over several rows. If it is their total, share it out."
                decide("merged", roles.source, evidence, "Each row has its whole value", subject=name, columns=[name])

    def _points(self) -> tuple[bool, np.ndarray | None]:
        reading = self._reading
        cells = coordinates.axes_of(reading.roles, reading.describe, self._placed.places)
        cells |= self.table.coordinates or {}
        axes = [
            reading.parsed(cells[role], name, coordinates.PARSERS.get(role, reading.numerals.number))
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


def _roles(table: Table, options: ReadOptions, finder: Placing) -> Roles:
    roles = Roles(table.columns, table.source, options, "columns")
    pickups.take_columns(roles, can_find=bool(finder))
    if table.coordinates:
        for role in (role for role in PLACE_ROLES if role in roles.chosen):
            raise InputError(f"{table.source}: the format fixes the coordinates, so choose no column for {role}.")
    else:
        coordinates.take_columns(roles, are_needed=options.matrix is None)
    priorities.take_column(roles)
    service.take_column(roles)
    return roles
