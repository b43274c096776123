"""The column by which a delivery names the row of its pickup."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from minlat.errors import InputError
from minlat.io.tables import coordinates, headings
from minlat.io.tables.cells import BLANKS, check_not_error, flag_of, folded, is_number, label, quoted
from minlat.io.tables.day import clock, goods
from minlat.io.tables.roles import Column, Roles, choice
from minlat.io.tables.table import Table
from minlat.model.stops import StopId
from minlat.questions import decide

Links = dict[int, int]  # by the row of a delivery, that of its pickup


class Pairing:
    """Of the whole table. `lost` has, by id, the pickups that the plan so far had, and whose rows are gone."""

    def __init__(self, roles: Roles, table: Table, ids: Sequence[StopId], spared: Collection[int]) -> None:
        self._roles, self._table, self._ids = roles, table, ids
        self.links, self.lost = Links(), dict[str, str]()
        if (column := roles.first("pickup", "pickup", self._holds_ids)) is None:
            return
        table.check_day()
        self.links = self._by_shared_key(column) or dict(self._by_id(column, spared))

    def skipped_along(self, reasons: Mapping[int, str]) -> dict[int, str]:
        """Both rows are planned or neither, unless the goods have been collected."""
        found, ids = dict[int, str](), self._ids
        for row, pickup in self.links.items():
            if row in reasons and pickup not in reasons:
                found[pickup] = f"its delivery {ids[row]!r} is not planned"
            elif row not in reasons and reasons.get(pickup) == "it is done":
                evidence = f"the pickup of {ids[row]!r} is done, so its goods are on a vehicle. Name that in its row."
                decide("collected", self._table.place(row), evidence, "Deliver it like goods from the depot")
            elif row not in reasons and pickup in reasons:
                found[row] = f"its pickup {ids[pickup]!r} is not planned"
        return found

    def among(self, kept: Sequence[int]) -> Links:
        """In a table that has only those rows."""
        new = {row: at for at, row in enumerate(kept)} if self.links else {}
        return {new[row]: new[pickup] for row, pickup in self.links.items() if row in new and pickup in new}

    def _holds_ids(self, column: Column) -> bool:
        """The same heading may stand over a yes or a no, a time, a place, or an amount beside those to deliver."""
        known = set(map(folded, self._ids[: 10**5])).union(map(folded, self._lost_ids(column)))
        if column.mostly(is_number) and any(headings.plain(name) == "delivery" for name in self._roles.columns):
            return False
        if column.mostly(lambda cell: folded(cell) in known):
            return column.is_sure or not column.mostly(is_number)
        is_other = column.mostly(
            lambda cell: (
                flag_of(cell) is not None or clock.kind_of(cell) is clock.Kind.CLOCK or coordinates.is_point(cell)
            )
        )
        return column.is_sure and not is_other

    def _lost_ids(self, column: Column) -> list[Any]:
        continued = self._roles.options.continued
        return [cell for cell in column.sample() if continued.vehicles and label(cell) in continued.stops]

    def _by_id(self, column: Column, spared: Collection[int]) -> Iterator[tuple[int, int]]:
        exact, loose = {str(stop): row for row, stop in enumerate(self._ids)}, Counter(map(folded, self._ids))
        rows = {(folded(stop),): row for row, stop in enumerate(self._ids) if loose[folded(stop)] == 1} | exact
        continued = self._roles.options.continued
        for row, cell in enumerate(column.cells):
            check_not_error(cell, self._table.place(row), "pickup")
            name = label(cell)
            if (pickup := rows.get(name, rows.get((folded(name),)))) is not None:
                yield from [(row, pickup)] * (row not in spared)
            elif continued.vehicles and name in continued.stops:
                self.lost[str(self._ids[row])] = name
            elif cell not in BLANKS and name != "0" and row not in spared:
                raise InputError(
                    f"{self._table.place(row)}: stop {self._ids[row]!r}: its pickup {quoted(name)} is not one of the "
                    "stops. Add that row, or correct the id. "
                    f"To plan without the column, give {choice(private=column.heading)}."
                )

    def _by_shared_key(self, column: Column) -> Links:
        """Two rows have the same order number, and another column says which of them is the pickup."""
        if not (self._roles.chosen.get("collected") and self._roles.chosen.get("pickup")):
            return {}
        orders = goods.orders_in(column, self._roles.taken["collected"])
        for rows in (rows for rows in orders.values() if len(rows[0]) > 1 or (len(rows[1]) > 1 and rows[0])):
            row, cure = max(*rows[0], *rows[1]), "Give each pair a number of its own."
            cause = f"the {quoted(column.heading)} {quoted(column.cells[row])} has more than a pickup and a delivery"
            raise InputError(f"{self._table.place(row)}: {cause}. {cure}")
        return {deliveries[0]: pickups[0] for pickups, deliveries in orders.values() if pickups and deliveries}
