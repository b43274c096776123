"""Service times, and how their unit is settled against that of the travel times."""

import re
from statistics import median
from typing import Any, NamedTuple

from minlat.errors import warn
from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, is_duration, quoted
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column, Roles
from minlat.io.units import SECONDS, TimeUnit
from minlat.spelling import option

SHORTEST_USUAL, LONGEST_USUAL, LONGEST = 30, 4 * 3600, 8 * 3600  # seconds
_LONE_M = re.compile(r"(?<=\d)\s*[mM'\u2032]$")  # minutes here, though in a matrix it would be metres


class Travel(NamedTuple):
    """What is known of the travel times. `stated` is the unit that their source or the user gave them."""

    source: str
    in_seconds: bool
    stated: TimeUnit | None = None


def take_column(roles: Roles) -> None:
    """A column headed just Service may name the kind of job."""
    if "service" not in roles.chosen:
        kinds = [heading for heading in roles.free() if names_kinds(roles.column(heading))]
        sure = roles.sure("service", among=(heading for heading in roles.free() if heading not in kinds))
        roles.take("service", sure or next(iter(roles.likely("service", _holds_times)), None))


def names_kinds(column: Column) -> bool:
    is_bare = headings.plain(column.heading) in ("service", "services", "servicio", "servico", "serviço")
    return is_bare and column.mostly(lambda cell: type(cell) is str and cell[:1].isalpha() and not is_duration(cell))


def service_of(reading: Reading, column: Column, given: TimeUnit | None, travel: Travel) -> tuple[list[float], bool]:
    """The service times, and whether all times are now in seconds. `given` is the unit option."""
    own = given or headings.heading(column.heading).time_unit
    kinds = {is_duration(spelt_out(cell)) for cell in set(column.cells) if cell not in (*BLANKS, "0", 0)}
    has_bare, has_units = False in kinds, True in kinds
    timed = travel.in_seconds or has_units
    unit = (own or travel.stated or SECONDS) if timed else SECONDS
    times = reading.amounts("service", "service time", lambda cell: reading.numerals.time(spelt_out(cell), unit), 0)

    taken_in = "the units that its cells name" if has_units and not (has_bare or own) else unit.name
    reading.said["service"] = f"service times in {taken_in if timed else 'the same unit as the travel times'}"
    if not any(times):
        return times, timed
    subject, state = f"{reading.table.source}: the column {quoted(column.heading)}", option("units", {"service": "min"})
    if not travel.in_seconds and (own or has_units):
        assumed = "seconds" if own is None or timed else f"{own.name} too"
        cure = " or ".join(option("units", {"matrix": word}) for word in ("s", "min"))
        warn(f"{subject} states a unit, but {travel.source} does not, and was taken in {assumed}. Give {cure}.")
    if has_bare and own is None and (has_units or travel.stated):
        other = "some of its cells state one" if has_units else f"{travel.source} states one"
        warn(
            f"{subject} has numbers with no unit, though {other}. They were taken in {unit.name}. State it, as {state}."
        )
    elif timed and given is None:
        _check_plausible(reading, times, subject, are_bare=has_bare and own is None)
    return times, timed


def _check_plausible(reading: Reading, times: list[float], subject: str, *, are_bare: bool) -> None:
    usual, longest = median(time for time in times if time), max(times)
    minutes, seconds = (option("units", {"service": word}) for word in ("min", "s"))
    # Most route planners' durations are minutes. Under minlat's own heading, minutes would have to fit into a day.
    is_duration_heading = not reading.roles.taken["service"].is_sure
    like_minutes = usual < 60 or (usual < 120 and sum(times) <= 24 * 60) or (usual < 300 and is_duration_heading)
    if usual > 0 and (usual < SHORTEST_USUAL or (are_bare and like_minutes)):
        warn(
            f"{subject} makes the usual service only {usual:g} seconds long. If its numbers are minutes, give "
            f"{minutes}. If they are seconds, say so with {seconds}."
        )
    elif usual >= LONGEST_USUAL or longest > LONGEST:
        warn(
            f"{reading.describe(times.index(longest))}: the service takes {longest / 3600:.3g} hours. Check the cell, "
            f"and state the column's unit, as with {seconds}, {minutes} or {option('units', {'service': 'h'})}."
        )


def _holds_times(column: Column) -> bool:
    return column.mostly(lambda cell: is_duration(cell) or re.fullmatch(r"'?[-\d.,]+\s*[^\W\d_]*\W?|[#=].*", str(cell)))


def spelt_out(cell: Any) -> Any:
    return _LONE_M.sub(" min", cell) if type(cell) is str else cell
