"""Which way each job's goods go, what it hands back, and how long they may ride."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from minlat.errors import InputError
from minlat.io.tables import demands, headings, lengths
from minlat.io.tables.cells import BLANKS, CellError, flag_of, folded, label, quoted
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column, Roles
from minlat.io.tables.service import Travel
from minlat.questions import Choice

MOST_KEYS = 2  # columns that are offered as what ties a pickup to its delivery
_PICKUP = re.compile(r"pick\W?up|p|pu|collect(ion|e|ed)?|return|abholung|enl[eè]vement|recogida|coleta|recolha")
_DELIVERY = re.compile(r"deliver(y|ed)?|d|do|drop\W?(off)?|zustellung|lieferung|livraison|entrega")


def is_collected(cell: Any) -> bool | None:
    """By a word such as Pickup or Delivery, or a yes or a no. None for any other cell."""
    text = folded(cell)
    return True if _PICKUP.fullmatch(text) else False if _DELIVERY.fullmatch(text) else flag_of(cell)


def names_pickups(texts: set[str]) -> bool:
    """Whether these cells, in lower case, tell pickups from other jobs."""
    return len(texts) > 1 and (
        any(len(text) > 2 and text != "return" and _PICKUP.fullmatch(text) for text in texts) or texts == {"p", "d"}
    )


def orders_in(keys: Column, kinds: Column) -> dict[str, tuple[list[int], list[int]]]:
    """By key, the rows that are pickups and the others."""
    orders: dict[str, tuple[list[int], list[int]]] = {}
    for row, (key, kind) in enumerate(zip(keys.cells, kinds.cells, strict=True)):
        if key not in BLANKS:
            orders.setdefault(label(key), ([], []))[not is_collected(kind)].append(row)
    return orders


def choices_for(roles: Roles, column: Column) -> Iterator[Choice]:
    """For a column that tells pickups from deliveries."""

    def is_key(name: str) -> bool:
        orders = orders_in(roles.column(name), column).values()
        return 2 * sum(len(pickups) == len(deliveries) == 1 for pickups, deliveries in orders) > len(orders)

    names = [*headings.matching("id", roles.columns), *(name for name in roles.columns if name not in roles.used)]
    for name in islice(filter(is_key, dict.fromkeys(names)), 0 if "pickup" in roles.taken else MOST_KEYS):
        words = f"A pickup and a delivery with the same {quoted(name)} are a pair"
        yield roles.giving(words, collected=column.heading, pickup=name)
    yield roles.giving(
        "What is picked up goes to the depot, and what is delivered comes from there", collected=column.heading
    )


def directions_of(reading: Reading, has_pairs: bool) -> list[bool] | None:
    """By row, whether its load is collected. Beside pairs, that heading may mean that a parcel has been."""
    roles = reading.roles
    if (column := roles.first("collected", "collected", lambda each: each.is_sure and not has_pairs)) is None:
        return None

    def parse(cell: Any) -> bool:
        if (found := is_collected(cell)) is None and cell not in BLANKS:
            raise CellError(
                "is neither a pickup nor a delivery. Write one of those, yes or no, or leave the cell empty."
            )
        return bool(roles.options.collected) if found is None else found

    cells = ["" if row in reading.bases else cell for row, cell in enumerate(column.cells)]
    return reading.parsed(cells, quoted(column.heading), parse)


def returns_of(reading: Reading, loads: Any) -> list[float] | None:
    """They are of the same kind as the demands."""
    roles = reading.roles
    if (column := roles.first("returns", "returns", lambda each: each.is_sure and demands.holds_amounts(each))) is None:
        return None
    if isinstance(loads, dict):
        cause = f"the demands are of several kinds, so it is not clear which the column {quoted(column.heading)} is of"
        raise InputError(f"{roles.source}: {cause}. Give what is collected a row of its own.")
    reading.numerals = reading.numerals.including(column.cells)
    cells = column._replace(cells=tuple(0 if cell in BLANKS else cell for cell in column.cells))
    return reading.amounts("returns", cells, "amount to take back", demands.parser(column, reading.numerals), 0)


def rides_of(reading: Reading, travel: Travel, *, is_real: bool) -> list[float | None] | None:
    if reading.roles.first("max_ride", "max ride", lengths.holds_lengths) is None:
        return None
    return lengths.lengths_in(
        reading.roles, "max_ride", "ride", reading.numerals, reading.describe, travel, is_real=is_real
    )
