"""Put the stops' rules and the fleet together, as the keywords of a Problem's constructors."""

from collections.abc import Sequence
from typing import Any

from minlat.errors import InputError
from minlat.io.tables import demands, headings, summaries
from minlat.io.tables.cells import listing
from minlat.io.tables.day import capacities, deadlines, goods, homes, needs, penalties, profiles, reloads, windows
from minlat.io.tables.day.clock import Moment, shown
from minlat.io.tables.day.crews import Crews
from minlat.io.tables.day.dates import Dated
from minlat.io.tables.day.hours import Hours
from minlat.io.tables.day.pickups import Pickups
from minlat.io.tables.day.timeline import Days, Timeline, Times, timeline_of
from minlat.io.tables.day.timetable import Timetable, start_of
from minlat.io.tables.reading import Reading
from minlat.io.tables.service import Travel, ask_travel_unit
from minlat.model.clock import Clock
from minlat.model.shifts import HOME, Vehicle
from minlat.model.stops import StopId
from minlat.spelling import option


class WorkingDay:
    """The vehicles' places are read first, since they say which rows are customers. The rest waits for the unit."""

    def __init__(self, reading: Reading, crews: Crews | None, dated: Dated, pickups: Pickups) -> None:
        self._reading, self._options, self.crews, self._dated = reading, reading.roles.options, crews, dated
        self._pickups, self._reload_times = pickups, list[float | None]()
        self.rows: list[int] = []  # of the fleet's table, for each Vehicle
        self.currents: dict[str, StopId] = {}
        self.clock = Clock()
        self.has_capacity = self._options.capacity is not None
        self.notes: list[str] = []
        self._capacities: list[capacities.Capacity] = [None] * len(crews.ids if crews else ())

    def find_homes(self, site: homes.Site) -> None:
        if self.crews is not None and self._options.ignores("depots"):
            homes.pass_over(self.crews)
        elif self.crews is not None:
            self.crews.starts, self.crews.ends = homes.homes_of(self.crews, site)
        if self.crews is not None:
            self.crews.currents = homes.currents_of(self.crews, site)
            places = reloads.places_of(self.crews, site)
            self.crews.reloads = [each and True for each in places] if self._options.ignores("depots") else places

    def bases(self) -> list[int]:
        """The rows where a vehicle starts, ends, is now or reloads."""
        reloads = (each for each in (self.crews.reloads if self.crews else ()) if isinstance(each, list))
        return [*self._ends(), *(row for rows in reloads for row in rows)]

    def _ends(self) -> list[int]:
        rows = (*self.crews.starts, *self.crews.ends, *self.crews.currents.values()) if self.crews else ()
        return [row for row in rows if row is not None]

    def homeless(self) -> list[int]:
        """The fleet's rows that need a depot."""
        starts = enumerate(self.crews.starts if self.crews else ())
        return [row for row, start in starts if start is None and self.crews and row not in self.crews.absent]

    def read_loads(self) -> Any:
        """The demands, if there are any."""
        if self.crews is not None and (columns := capacities.capacity_columns(self.crews)):
            self.has_capacity = True
            loads, self._capacities = capacities.loads_of(self._reading, self.crews, columns)
            return loads
        return demands.demands_of(self._reading, self.has_capacity)

    def read_rules(self, travel: Travel, ids: Sequence[StopId], service: list[float] | None) -> dict[str, Any]:
        """Empty if there are none. The lists lack the rows that were added to the table, which `ids` has."""
        reading, options, crews = self._reading, self._options, self.crews
        ready = self._pickups.ready_column()
        free = summaries.not_ours(reading.roles)
        of_stops = Timetable(reading.table.source, "windows", reading.describe, reading.numerals, options, travel)
        of_fleet = Timetable("", "shifts", reading.describe, reading.numerals, options, travel)
        limits = deadlines.Deadlines(reading, free, ready)
        windows.read_windows(reading, free, of_stops)
        limits.add_to(of_stops)
        self._pickups.add_windows(of_stops)
        if crews is not None:
            of_fleet = Timetable(crews.table.source, "shifts", crews.describe, crews.numerals, options, travel)
            hours = Hours(crews, of_fleet)
        plain = of_fleet.settle(of_stops)
        of_stops.settle(of_fleet)
        start, why = start_of(options.start), "as the start option says"
        if (earlier := options.continued.clock).start is not None and travel.in_seconds and not (start and start.dates):
            dates = (day[0], day[-1]) if (day := self._dated.day) else None
            why = why if start else "as in the earlier plan"
            start = (start or Moment(earlier.start))._replace(dates=dates, zone=earlier.zone)
        own = self._dated.days
        owners = enumerate(self._pickups.owners if of_stops.rows else (), len(reading.ids))
        dated = {**own, **{at: own[row] for at, row in owners if row in own}}
        days = Days(self._dated.day, crews.rota.length if crews else options.days, dated)
        if crews is None and (options.days or 1) > 1:
            raise InputError(f"{option('days', options.days)} needs shifts. Give them with {option('fleet')}.")
        line = timeline_of(of_fleet, of_stops, start, days, reading.bases)
        if line.clock.days > 1 and line.clock.start is None:
            raise InputError(
                f"{of_fleet.source}: a plan of several days needs shifts by the clock, such as 8:00-17:00."
            )
        notes = line.notes if start is None else [f"The day starts at {shown(start.value)}, {why}."]
        self.clock, self.notes = line.clock, [*of_stops.notes, *of_fleet.notes, *notes]
        is_real = travel.geographic or self.clock.start is not None
        found: dict[str, Any] = {"penalties": penalties.penalties_of(reading, free, travel, is_real=is_real)}
        found |= windows.counted_rules(reading, line, service, dated) | limits.rules(line.deadlines)
        found["max_ride"] = goods.rides_of(reading, travel, is_real=is_real)
        depots = (
            {*self._ends(), reading.depot}
            if crews and any(isinstance(each, list) for each in crews.reloads)
            else reading.bases
        )
        for row in line.daily & reading.bases - depots:  # a place that is only for reloading keeps its hours
            line.windows[row] = list(windows.each_day(line, line.windows[row]))
            line.daily.remove(row)
        if bounding := [
            reading.ids[row] for row in sorted(reading.bases & depots) if line.windows and line.windows[row]
        ]:
            self.notes.append(f"Shifts that start or end at {listing(bounding)} keep within its window.")
        if line.daily - set(reading.bases):
            self.notes.append("A window with no date holds on every day.")
        if crews is not None:
            self._reload_times = reloads.times_of(crews, travel, is_real=is_real)
            found |= self._with_fleet(crews, free, ids, hours.shifts(line, plain, self._daily_hours(crews, line)))
        self._refuse_spare_options(travel, bool(of_stops.columns), bool(of_fleet.columns))
        return {name: rule for name, rule in found.items() if rule is not None}

    def _with_fleet(
        self, crews: Crews, free: list[str], ids: Sequence[StopId], shifts: list[tuple[int, dict[str, Any] | None]]
    ) -> dict[str, Any]:
        reading = self._reading
        needed = needs.skills_of(reading.roles, free, reading.table)
        offered = needs.skills_of(crews.roles, crews.roles.free(), crews.table)
        offered = needs.with_synonyms(needed, offered, reading.roles, crews.roles)
        needed, offered = needs.as_words(needed, needs.without_lacking(needed, offered, crews.describe))
        most, trips = crews.whole_numbers("max_stops"), crews.whole_numbers("max_trips")
        if not any(times for _, times in shifts) and not self._options.continued.vehicles:
            why = "".join(f" {each.described()}." for each in crews.skipped()[-1:])
            raise InputError(f"{crews.table.source}: no vehicle is at work{' on those days' * (not why)}.{why}")
        speeds, paces = crews.factors("speed_factor"), crews.factors("pace")
        ways = profiles.profiles_of(crews)
        until = crews.roles.taken.get("until")
        is_back = until is not None and not {"back", "return"}.isdisjoint(headings.words_of(until.heading))
        way_back = HOME if is_back and not self._options.ignores("depots") else None
        fleet = [
            Vehicle(
                self._name(crews, row, is_rota=len(shifts) > len(crews.ids) or any(crews.rota.labels)),
                count=crews.counts[row] if times else 0,
                start=None if (start := crews.starts[row]) is None else ids[start],
                end=way_back if (end := crews.ends[row]) is None else ids[end],
                capacity=self._capacities[row],
                skills=offered[row],
                max_stops=most[row],
                speed_factor=speeds[row],
                pace=paces[row],
                profile=ways[row],
                reload=[ids[each] for each in own] if isinstance(own := crews.reloads[row], list) else own,
                reload_time=self._reload_times[row],
                max_trips=trips[row],
                **(times or {}),
            )
            for row, times in shifts
        ]
        self.rows = [row for row, _ in shifts]
        self.currents = {str(crews.ids[row] or row + 1): ids[place] for row, place in crews.currents.items()}
        names = needs.names_of(crews.ids, [min(count, len(ids)) for count in crews.counts], crews.naming[1:])
        gone = {name: name for name in self._options.continued.vehicles if name not in names}
        fleet, names = [*fleet, *(Vehicle(name, count=0) for name in gone)], names | gone
        fleet += [Vehicle(count=0, start=place) for place in self.currents.values()]
        heading = crews.naming[0].heading if crews.naming else ""
        lists = {role: needs.listed_vehicles(reading, free, names, role) for role in ("barred", "allowed")}
        free = [name for name in free if reading.roles.used.get(name, {}).keys().isdisjoint(lists)]
        return {"fleet": fleet, "skills": needed, "assigned": needs.assigned_of(reading, free, names, heading), **lists}

    @staticmethod
    def _name(crews: Crews, row: int, *, is_rota: bool) -> StopId | None:
        """The model numbers those that have none, but cannot know which shifts are of one vehicle."""
        if crews.ids[row] is not None or not is_rota:
            return crews.ids[row]
        return 1 + list(dict.fromkeys(crews.table.lines)).index(crews.table.lines[row])

    def _daily_hours(self, crews: Crews, line: Timeline) -> list[Times]:
        """By the fleet's row, what the windows of its depots allow on each day. Those windows are then spent."""
        reading = self._reading
        own = {row: line.windows[row] for row in reading.bases if row in line.daily}
        if not own:
            return [(None, None)] * len(crews.ids)
        usual = {tuple(own.get(row, ())) for row in reading.bases if row not in reading.homes or row == reading.depot}
        for row in (row for row in own if own[row][1:] or (len(usual) > 1 and self.homeless())):
            cause = "over several days a depot has one window, and those that vehicles choose from all have the same"
            raise InputError(f"{reading.describe(row)}: {cause}. Give the hours in the fleet instead.")

        def hours(row: int | None) -> Times:
            spans = next(iter(usual), ()) if row is None else own.get(row, ())
            return spans[0] if spans else (None, None)

        for row in own:
            line.windows[row] = []
        pairs = zip(crews.starts, crews.ends, strict=True)
        return [(hours(start)[0], hours(start if end is None else end)[1]) for start, end in pairs]

    def _refuse_spare_options(self, travel: Travel, has_windows: bool, has_shifts: bool) -> None:
        options, reading = self._options, self._reading
        if start_of(options.start) is not None and not travel.in_seconds:
            ask_travel_unit(reading.table.source, f"{option('start')} gives a clock time", travel)
        has = {
            "windows": has_windows or options.ignores("windows"),
            "sla": "sla" in reading.roles.taken or options.ignores("windows"),
            "penalty": "penalty" in reading.roles.taken or options.ignores("penalties"),
            "shifts": has_shifts or options.ignores("fleet"),
            "ride": "max_ride" in reading.roles.taken,
            "reload": self.crews is not None or options.ignores("fleet"),
            "break": self.crews is not None or options.ignores("fleet"),
        }
        for of in (of for of in has if not has[of]):
            options.refuse_unit(of, because=f"no column gives the {of}")
        if self.crews is None and not options.ignores("fleet"):
            options.refuse("fleet_columns", because="no fleet is given")
            for role in (role for role in ("skills", "vehicle", "allowed", "barred") if role in reading.roles.taken):
                cause = f"the column for the {role} needs a fleet"
                raise InputError(f"{reading.table.source}: {cause}. Give one with {option('fleet')}.")
