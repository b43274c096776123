"""Ask where routes start when no row says so, and about rows that may be depots or the route's end."""

import re
from collections.abc import Callable

import numpy as np

from minlat.io.tables import depot
from minlat.io.tables.cells import folded, listing
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column, Roles
from minlat.questions import Choice, ask, decide
from minlat.spelling import Blank

_END = re.compile(r"end|finish|return|ziel|ende|fin|fim|arriv[ée]e")


def check_first_row(
    reading: Reading, homeless: str, *, has_work: Callable[[int], bool], is_real: bool, can_place: bool
) -> None:
    """For a table in which nothing marks a depot. `homeless` says which vehicle has no start, if there is a fleet.

    A depot's name will do for a mark, unless the row `has_work`. It `is_real` beside latitudes or a clock.
    """
    roles, first = reading.roles, reading.ids[0]
    is_named_so = depot.is_named_so(roles)
    rival = _rival(roles, is_named_so)
    rival = None if rival is None or has_work(rival) else rival
    if rival is None and (not is_real or (is_named_so and not has_work(0))):
        return
    choices = [Choice(f"At {first!r}, which then gets no visit", {"depot": first})]
    if can_place:
        place = Blank("X,Y" if "x" in roles.taken else "LAT,LON")
        choices.insert(is_named_so, Choice("At a place that has no row", {"depot": place}))
    if rival is not None:
        choices.insert(0, Choice(f"At {reading.ids[rival]!r}, which looks like a depot", {"depot": reading.ids[rival]}))
    choices.append(Choice("At another row", {"depot": Blank("ID")}))
    evidence = f"no row is marked as the depot{homeless}. Where {'does it' if homeless else 'do the routes'} start?"
    ask("depot", roles.source, evidence, *choices)


def check_claim(reading: Reading, claim: depot.Claim, *, has_work: Callable[[int], bool], are_used: bool) -> None:
    """Among shops and offices, a depot may be one more kind of customer. `are_used` if some vehicle needs a depot."""
    roles, column = reading.roles, claim.column
    if "depot" in roles.chosen or column not in roles.meaning("type") or depot.bases_among_jobs(column):
        return
    if busy := [reading.ids[row] for row in claim.rows if has_work(row) and (row or not are_used)]:
        choices = [
            Choice("Such rows are jobs", {"columns": {"depot": ""}}),
            roles.giving("They are depots, and get no visit", depot=column.heading),
        ]
        evidence = f"{column.shown()} calls {listing(busy, 3)} a depot, but there is work to do there. Which is it?"
        roles.ask("depot", evidence, choices, [column.heading])


def check_other_depots(reading: Reading, claim: depot.Claim | None, spare: int | None) -> None:
    """Rows that would be visited as customers, though they look like depots. `spare` is the route's end."""
    roles, options, rows = reading.roles, reading.roles.options, set(claim.rows if claim else ())
    if options.depot is None:
        rows.update([0] * bool(claim and depot.is_named_so(roles)))
        for column in roles.naming:
            rows.update(column.rows(lambda text: depot.IS_BASE.fullmatch(text) and depot.HAS_DEPOT.search(text)))
        for column in roles.meaning("type"):
            rows.update(column.rows(depot.HAS_DEPOT.search), depot.bases_among_jobs(column))
    if not (rivals := [reading.ids[row] for row in sorted(rows - reading.bases - {spare})]):
        return
    if options.depot is not None and len(rows) == 1:
        reading.notes.append(f"{rivals[0]!r} is marked as a depot, but is visited as a customer.")
        return
    own = [reading.ids[row] for row in ([] if reading.depot is None else sorted(reading.bases))]
    choices = [Choice("They are depots too", {"depot": [*(options.depots or own), *rivals]})]
    evidence = f"some rows look like depots, but would be visited: {listing(rivals)}."
    decide("other-depots", roles.source, evidence, "They are customers", subject=rivals[0], likelier=choices)


def is_way_back(reading: Reading, points: np.ndarray | None, first: int) -> bool:
    """Whether the last row lies where the depot in row `first` does, or is called the end."""
    return (points is not None and bool((points[-1] == points[first]).all())) or _is_called_end(reading.roles)


def check_last_row(reading: Reading, points: np.ndarray | None, *, has_work: bool) -> bool:
    """Whether it may be where the route ends."""
    last = len(reading.ids) - 1
    if reading.depot is None or last in reading.bases or last < 2:
        return False
    there = [] if points is None else np.flatnonzero((points == points[reading.depot]).all(axis=1)).tolist()
    if not (_is_called_end(reading.roles) or (there == [reading.depot, last] and not has_work)):
        return False
    stop, options = reading.ids[last], reading.roles.options
    evidence = f"the last row, {stop!r}, looks like the route's end. For a fleet, remove it and give each an end."
    ending = [Choice("The route ends there", {"end": stop})] * (options.fleet is None and (options.vehicles or 1) == 1)
    decide("last-row", reading.table.place(last), evidence, "It is a customer", subject=stop, likelier=ending)
    return True


def _is_called_end(roles: Roles) -> bool:
    return any(_END.fullmatch(folded(column.cells[-1])) for column in _naming_or_typing(roles))


def _rival(roles: Roles, is_named_so: bool) -> int | None:
    """The one other row that says depot in any column, or has a depot's name or number when the first has none."""
    worded = [roles.column(heading) for heading in roles.free()] + roles.naming
    tests = [(worded, depot.IS_DEPOT.fullmatch)]
    if not is_named_so:
        tests += [(_naming_or_typing(roles), test) for test in (depot.HAS_BASE.search, depot.IS_PREMISES.fullmatch)]
        tests.append(([roles.taken["id"]] if "id" in roles.taken else [], re.compile("0").fullmatch))
    for columns, test in tests:
        if len(rows := {row for column in columns for row in column.rows(test)}) == 1:
            return rows.pop() or None
    return None


def _naming_or_typing(roles: Roles) -> list[Column]:
    return [*roles.naming, *roles.meaning("type")]
