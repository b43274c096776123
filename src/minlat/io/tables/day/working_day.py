"""Put the stops' rules and the fleet together, as the keywords of a Problem's constructors."""

from collections.abc import Sequence
from typing import Any

from minlat.errors import InputError
from minlat.io.options import ReadOptions
from minlat.io.tables import demands, rules
from minlat.io.tables.cells import listing
from minlat.io.tables.day import capacities, homes, needs, penalties, windows
from minlat.io.tables.day.clock import Moment, shown
from minlat.io.tables.day.crews import Crews
from minlat.io.tables.day.hours import Hours
from minlat.io.tables.day.timeline import timeline_of
from minlat.io.tables.day.timetable import Timetable, matrix_units, start_of
from minlat.io.tables.reading import Reading
from minlat.io.tables.service import Travel
from minlat.io.tables.table import Table
from minlat.model.clock import Clock
from minlat.model.shifts import Vehicle
from minlat.model.stops import StopId
from minlat.spelling import option


class WorkingDay:
    """The vehicles' places are read first, since they say which rows are customers. The rest waits for the unit."""

    def __init__(self, reading: Reading, fleet: Table | None, options: ReadOptions) -> None:
        self._reading, self._options = reading, options
        self.crews = None if fleet is None else Crews(fleet)
        self.starts: list[int | None] = [None] * len(self.crews.ids if self.crews else ())
        self.ends = list(self.starts)
        self.clock = Clock()
        self.has_capacity = options.capacity is not None
        self._capacities: list[capacities.Capacity] = [None] * len(self.starts)
        self._notes: list[str] = []

    def find_homes(self, site: homes.Site) -> None:
        if self.crews is not None and self._options.ignores("depots"):
            homes.pass_over(self.crews)
        elif self.crews is not None:
            self.starts, self.ends = homes.homes_of(self.crews, site)

    def bases(self) -> set[int]:
        """The rows where a vehicle starts or ends."""
        return {row for row in (*self.starts, *self.ends) if row is not None}

    def needs_depot(self) -> bool:
        return not self.starts or None in self.starts

    def read_loads(self) -> Any:
        """The demands, if there are any."""
        if self.crews is None or not (columns := capacities.capacity_columns(self.crews)):
            return demands.demands_of(self._reading, self.has_capacity)
        self.has_capacity = True
        loads, self._capacities = capacities.loads_of(self._reading, self.crews, columns)
        return loads

    def read_rules(self, travel: Travel, ids: Sequence[StopId]) -> dict[str, Any]:
        """Empty if there are none. The lists lack the rows that were added to the table, which `ids` has."""
        reading, options, crews = self._reading, self._options, self.crews
        free = [name for name in rules.not_ours(reading.roles, reading.roles.free()) if name not in reading.used]
        of_stops = Timetable(reading.table.source, "windows", reading.describe, reading.numerals, options, travel)
        of_fleet = Timetable("", "shifts", reading.describe, reading.numerals, options, travel)
        found: dict[str, Any] = {}
        if not options.ignores("windows"):
            windows.read_windows(reading, free, of_stops)
        if not options.ignores("penalties"):
            found["penalties"] = penalties.penalties_of(reading, free, options.unit("penalty"), travel)
        if crews is not None:
            of_fleet = Timetable(crews.table.source, "shifts", crews.describe, crews.numerals, options, travel)
            hours = Hours(crews, of_fleet)
        plain = of_fleet.settle(of_stops)
        of_stops.settle(of_fleet)
        start, why = start_of(options.start), "as the start option says"
        if (earlier := options.continued.clock).start is not None and travel.in_seconds and not (start and start.dates):
            dates = (earlier.dates[0], earlier.dates[-1]) if earlier.dates else None
            why = why if start else "as in the earlier plan"
            start = (start or Moment(earlier.start))._replace(dates=dates, zone=earlier.zone)
        line = timeline_of(of_fleet, of_stops, start, reading.bases)
        notes = line.notes if start is None else [f"The day starts at {shown(start.value)}, {why}."]
        self.clock, self._notes = line.clock, [*of_stops.notes, *of_fleet.notes, *notes]
        if any(line.windows):
            found["windows"] = line.windows
            if bounding := [reading.ids[row] for row in sorted(reading.bases) if line.windows[row]]:
                subject = (
                    f"window of {bounding[0]!r} bounds" if not bounding[1:] else f"windows of {listing(bounding)} bound"
                )
                self._notes.append(f"The {subject} the shifts that start or end there.")
        if crews is not None:
            found |= self._with_fleet(crews, free, ids, hours.keywords(line.shifts, plain))
        self._refuse_spare_options(travel, bool(of_stops.columns), bool(of_fleet.columns))
        return {name: rule for name, rule in found.items() if rule is not None}

    def account(self) -> list[str]:
        return self._notes

    def _with_fleet(
        self, crews: Crews, free: list[str], ids: Sequence[StopId], times: list[dict[str, Any]]
    ) -> dict[str, Any]:
        reading = self._reading
        asking = [] if self._options.ignores("skills") else needs.skill_columns(reading.roles, free)
        offering = needs.skill_columns(crews.roles, crews.free())
        reading.used |= {column.heading: "skills" for column in asking}
        crews.used |= {column.heading: "skills" for column in offering}
        needed, offered = needs.as_words(needs.skills_in(asking, reading.table), needs.skills_in(offering, crews.table))
        most = crews.whole_numbers("max stops", "the most stops")
        self._notes = [*crews.account(), *self._notes]
        fleet = [
            Vehicle(
                name,
                count=crews.counts[row],
                start=None if (start := self.starts[row]) is None else ids[start],
                end=None if (end := self.ends[row]) is None else ids[end],
                capacity=self._capacities[row],
                skills=offered[row],
                max_stops=most[row],
                **times[row],
            )
            for row, name in enumerate(crews.ids)
        ]
        names = needs.names_of(crews.ids, [min(count, len(ids)) for count in crews.counts], crews.naming[1:])
        gone = {name: name for name in self._options.continued.vehicles if name not in names}
        fleet, names = [*fleet, *(Vehicle(name, count=0) for name in gone)], names | gone
        heading = crews.naming[0].heading if crews.naming else ""
        return {"fleet": fleet, "skills": needed, "assigned": needs.assigned_of(reading, free, names, heading)}

    def _refuse_spare_options(self, travel: Travel, has_windows: bool, has_shifts: bool) -> None:
        options, reading = self._options, self._reading
        if options.start is not None and not travel.in_seconds:
            cause = f"{option('start')} gives a clock time, but {travel.source} has no unit"
            raise InputError(f"{reading.table.source}: {cause}. Give {matrix_units()}, or leave the start out.")
        has = {
            "windows": has_windows or options.ignores("windows"),
            "penalty": "penalties" in reading.used.values() or options.ignores("penalties"),
            "shifts": has_shifts or options.ignores("fleet"),
            "break": self.crews is not None or options.ignores("fleet"),
        }
        for of in (of for of in has if not has[of]):
            options.refuse_unit(of, because=f"no column gives the {of}")
        for role, rule in (("skills", "skills"), ("vehicle", "fleet")):
            if role in reading.roles.taken and self.crews is None and not options.ignores(rule):
                cause = f"the column for the {role} needs a fleet"
                raise InputError(f"{reading.table.source}: {cause}. Give one with {option('fleet')}.")
