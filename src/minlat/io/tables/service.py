"""Service times, and how their unit is settled against that of the travel times."""

import re
from statistics import median
from typing import Any, NamedTuple

from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, has_two_readings, is_duration, is_number, quoted
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column, Roles
from minlat.io.units import HOURS, MINUTES, SECONDS, TIME_UNITS, TimeUnit
from minlat.model.clock import in_words
from minlat.model.values import LARGEST
from minlat.questions import Choice, answer_to, answering, ask, decide

# A usual job of so many must be in seconds: under minlat's own heading, and under any other.
FEWEST_SECONDS, MOST_MINUTES = 300, 600
LONGEST = 12 * 3600  # seconds
_WORDS = {"min": "Minutes", "s": "Seconds", "h": "Hours"}
_LONE_M = re.compile(r"(?<=\d)\s*[mM'\u2032]$")  # minutes here, though in a matrix it would be metres


class Travel(NamedTuple):
    """What is known of the travel times. `stated` is the unit that their source or the user gave them."""

    source: str
    in_seconds: bool
    stated: TimeUnit | None = None
    geographic: bool = False  # the stops have latitudes


def take_column(roles: Roles) -> None:
    """A column headed just Service may name the kind of job."""
    roles.first("setup", "setup", _holds_times)
    if "service" not in roles.chosen:
        kinds = [heading for heading in roles.free() if names_kinds(roles.column(heading))]
        sure = roles.sure("service", among=(heading for heading in roles.free() if heading not in kinds))
        roles.take("service", sure or next(iter(roles.likely("service", _holds_times)), None))


def names_kinds(column: Column) -> bool:
    is_bare = headings.plain(column.heading) in ("service", "services", "servicio", "servico", "serviço")
    return is_bare and column.mostly(lambda cell: type(cell) is str and cell[:1].isalpha() and not is_duration(cell))


def service_of(reading: Reading, role: str, travel: Travel) -> tuple[list[float], bool]:
    """The times in the column of service or of setup, and whether all times are now in seconds."""
    column = reading.roles.taken[role]
    own, (has_bare, has_units) = _unit_of(reading, column), _kinds(column)
    timed = travel.in_seconds or has_units
    unit = (own or travel.stated or SECONDS) if timed else SECONDS
    if role == "service" and not has_bare and any(has_two_readings(cell, unit) for cell in column.cells):
        choices = [
            Choice(TIME_UNITS[word].name.capitalize(), {"units": {"service": word}}) for word in ("hh:mm", "mm:ss")
        ]
        evidence = f"is {column.shown()} in hours and minutes, or in minutes and seconds?"
        reading.roles.ask("unit", evidence, choices, [column.heading])
        unit = TIME_UNITS["hh:mm"]
    times = reading.amounts(
        role, column, f"{role.replace('_', ' ')} time", lambda cell: reading.numerals.time(spelt_out(cell), unit), 0
    )
    if timed and unit is HOURS and not has_units:
        times = _settled_hours(reading.roles, column, times)
    taken_in = "the units that its cells name" if has_units and not own else unit.name
    reading.roles.take(role, column, f"in {taken_in if timed else 'the same unit as the travel times'}")
    if any(times) and not travel.in_seconds and (own or has_units):
        ask_travel_unit(reading.table.source, f"the column {quoted(column.heading)} has a unit", travel)
    return times, timed


def check(reading: Reading, column: Column, times: list[float], travel: Travel, *, is_real: bool) -> None:
    """It `is_real` beside latitudes or a clock."""
    if not any(times):
        return
    roles, name, (has_bare, has_units) = reading.roles, column.heading, _kinds(column)
    usual, longest = median(time for time in times if time), max(times)
    if has_bare and _unit_of(reading, column) is None:
        # Most planners' durations are minutes. Under minlat's own heading they have the unit of the travel times.
        is_own = headings.plain(name) == "service"
        if travel.in_seconds:
            are_seconds = not travel.stated and (FEWEST_SECONDS if is_own else MOST_MINUTES) <= usual <= LONGEST
            vehicles = roles.options.vehicles or 1  # as minutes, these would keep each of them busy for days
            are_seconds |= (
                is_own and not travel.stated and roles.options.fleet is None and sum(times) > 2 * 24 * 60 * vehicles
            )
            is_doubted = (is_real and not are_seconds) or (not is_own and travel.stated not in (None, MINUTES))
        else:
            is_doubted = is_real and not is_own and answer_to("same-unit", name) is None
        if is_doubted or has_units:
            numbers = [cell for cell in column.sample() if is_number(cell)]
            typical = median(map(reading.numerals.number, numbers or [0]))
            units = sorted(_WORDS, key=lambda word: word != ("h" if typical <= 4 else "s" if typical > 240 else "min"))
            choices = [Choice(_WORDS[word], {"units": {"service": word}}) for word in units]
            choices += [answering("same-unit", "yes", "That of the travel times", [name])] * (not travel.in_seconds)
            roles.ask("unit", f"what unit are the numbers in, in {column.shown()}?", choices, [name])
            return
    if travel.in_seconds and LONGEST < usual <= longest <= LARGEST and roles.options.unit("service") is None:
        evidence = f"{column.shown()} makes the usual job {in_words(usual)} long, and the longest {in_words(longest)}."
        choices = [Choice(f"Its numbers are {_WORDS[word].lower()}", {"units": {"service": word}}) for word in _WORDS]
        decide("long-service", roles.source, evidence, "That is right", subject=name, likelier=choices * has_bare)


def ask_travel_unit(source: str, cause: str, travel: Travel) -> None:
    choices = (Choice(_WORDS[word], {"units": {"matrix": word}}) for word in _WORDS)
    ask("unit", source, f"{cause}, but {travel.source} has none. What unit are the travel times in?", *choices)


def _settled_hours(roles: Roles, column: Column, times: list[float]) -> list[float]:
    """1.30 and 0.45 are more likely hours and minutes, unless a fraction such as .75 stands beside them."""
    parts = {round(time % 3600 / 36, 6) for time in set(times)}
    if parts.isdisjoint((15, 30, 45)) or not parts <= {0, 5, 10, 15, 20, 30, 40, 45, 50}:
        return times
    labels = {"minutes": "An hour and 30 minutes", "decimal": "1.3 hours, which is 78 minutes"}
    evidence, name = f"what would 1.30 mean in {column.shown()}?", column.heading
    if decide("hours", roles.source, evidence, labels, subject=name, columns=[name]) != "minutes":
        return times
    return [time // 3600 * 3600 + round(time % 3600 / 36) * 60 for time in times]


def _unit_of(reading: Reading, column: Column) -> TimeUnit | None:
    """The option is for the service times, unless there are only setups."""
    given, stated = reading.roles.options.unit("service"), headings.heading(column.heading).time_unit
    return (
        (stated or given)
        if "service" in reading.roles.taken.keys() - reading.roles.used[column.heading]
        else (given or stated)
    )


def _kinds(column: Column) -> tuple[bool, bool]:
    """Whether it has bare numbers, and whether it has cells with a unit."""
    kinds = {is_duration(spelt_out(cell)) for cell in set(column.cells) if cell not in (*BLANKS, "0", 0)}
    return False in kinds, True in kinds


def _holds_times(column: Column) -> bool:
    return column.mostly(lambda cell: is_duration(cell) or re.fullmatch(r"'?[-\d.,]+\s*[^\W\d_]*\W?|[#=].*", str(cell)))


def spelt_out(cell: Any) -> Any:
    return _LONE_M.sub(" min", cell) if type(cell) is str else cell
