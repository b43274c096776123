"""The ids of a table's stops."""

from collections import Counter
from collections.abc import Iterable

from minlat.errors import InputError
from minlat.io.tables import headings
from minlat.io.tables.cells import ErrorCell, check_not_error, is_number, label, listing, quoted
from minlat.io.tables.roles import Column, Roles, choice
from minlat.io.tables.table import Table
from minlat.model.stops import StopId

DEPOT = "Depot"  # the id of a depot that has none, as it has no job number


def id_column(roles: Roles, depot: int | None) -> Column | None:
    """A column headed id, else the best that tells the stops apart, else the best of names, which may repeat."""
    if "id" in roles.chosen:
        return roles.taken.get("id")
    filled_in = [heading for heading in roles.free() if roles.column(heading).sample()]  # a template leaves some empty
    if (column := roles.sure("id", filled_in)) is not None:
        return column
    name = roles.sure("name", filled_in)
    numbers, names = ([roles.column(heading, False) for heading in _likely(roles, kind)] for kind in ("id", "name"))
    if name is not None:
        # A sheet that needs another column to tell its stops apart had no ids to be stored, so that one is sure too.
        numbers, names = [name, *(column._replace(is_sure=True) for column in numbers)], [name]
    filled = [column for column in numbers + names if _is_filled(column, depot)]
    distinct = (column for column in filled if len(set(_labels(column, depot))) == len(column.cells))
    return next(distinct, None) or next((column for column in names if column in filled), name)


def repeated_numbers(roles: Roles, found: Column | None, depot: int | None) -> Column | None:
    """The job numbers, if they would be the ids but for some that repeat, and `found` cannot tell the rows apart."""
    if "id" in roles.chosen or (found is not None and len(set(found.cells)) == len(found.cells)):
        return None
    numbers = (roles.column(name, False) for name in _likely(roles, "id") if headings.is_job_number(name))
    return next((column for column in numbers if _is_filled(column, depot)), None)


def naming_homes(roles: Roles, fleet: Roles, depot: int | None) -> Column | None:
    """For a table with no ids under a usual heading: the column by which the fleet says where its vehicles start."""
    homes = (column for role in ("home", "start", "end") for column in fleet.all(role, f"fleet {role}"))
    named = {label(cell) for column in homes for cell in column.sample() if not is_number(cell)}
    found = (roles.column(heading) for heading in roles.free() if not named.isdisjoint(roles.columns[heading]))
    return next((each for each in found if _is_filled(each, depot) and len(set(each.cells)) == len(each.cells)), None)


def ids_of(table: Table, column: Column | None, depot: int | None) -> tuple[tuple[StopId, ...], list[str]]:
    """And a note for the account, if some had to be told apart."""
    if column is None:
        return tuple(range(len(table.lines))), []
    labels, may_repeat = _labels(column, depot), not column.is_sure or bool(headings.matching("name", [column.heading]))
    rows: dict[str, int] = {}
    for row, stop in enumerate(labels):
        if isinstance(column.cells[row], ErrorCell):
            check_not_error(column.cells[row], table.place(row), "id")
        if not stop or (rows.setdefault(stop, row) != row and not may_repeat):
            cause = f"the {quoted(column.heading)} cell is empty"
            if stop:
                cause = f"the id {stop!r} is already used in {table.unit} {table.lines[rows[stop]]}"
            cure = f"Give each stop its own id, or choose another column with {choice('id')}."
            raise InputError(f"{table.place(row)}: {cause}. {cure}")
    if len(rows) == len(labels):
        return tuple(labels), []
    ids = distinct(labels)
    renamed = [stop for stop in ids if stop not in rows]
    return tuple(ids), [f"Stops that share a name are numbered: {listing(renamed, 3)}."]


def distinct(names: list[str]) -> list[str]:
    """A repeat of Smith becomes Smith (2), or the next such name that nobody has."""
    taken, uses, result = set(names), Counter[str](), []
    for name in names:
        unique = name
        while uses[name] and unique in taken:
            uses[name] += 1
            unique = f"{name} ({uses[name]})"
        uses[name] = uses[name] or 1
        taken.add(unique)
        result.append(unique)
    return result


def _likely(roles: Roles, meaning: str) -> Iterable[str]:
    return (heading for group in headings.likely(meaning, roles.free()) for heading in group)


def _labels(column: Column, depot: int | None) -> list[str]:
    labels = list(map(label, column.cells))
    if depot is not None and not labels[depot]:
        labels[depot] = DEPOT
    return labels


def _is_filled(column: Column, depot: int | None) -> bool:
    return all(_labels(column, depot)) and not any(isinstance(cell, ErrorCell) for cell in column.cells)
