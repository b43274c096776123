"""Where each vehicle may refill, how long that takes, and how many trips it may make."""

import re
from typing import Any

from minlat.errors import InputError
from minlat.io.tables import headings, lengths
from minlat.io.tables.cells import BLANKS, flag_of, is_duration, is_flag, is_number, label, listing, quoted
from minlat.io.tables.day.crews import Crews
from minlat.io.tables.day.homes import Site
from minlat.io.tables.roles import Column
from minlat.io.tables.service import Travel, spelt_out

Places = list[int] | bool | None  # rows; or whether it reloads at its start


def places_of(crews: Crews, site: Site) -> list[Places]:
    """By the fleet's row. A column of times is left to be the time to reload."""

    def rows_in(cell: Any) -> list[int | None]:
        whole = site.row_named(label(cell))
        parts = [part for part in map(str.strip, re.split("[;,|]", label(cell))) if part]
        return [whole] if whole is not None else list(map(site.row_named, parts))

    def fits(column: Column) -> bool:
        if headings.heading(column.heading).time_unit or column.mostly(lambda cell: is_duration(spelt_out(cell))):
            return False
        return column.is_sure or column.mostly(
            lambda cell: is_flag(cell) or (not is_number(cell) and None not in rows_in(cell))
        )

    places: list[Places] = [None] * len(crews.ids)
    column = crews.take("reload", fits)
    for row, cell in enumerate(column.cells if column else ()):
        if cell in BLANKS:
            continue
        if type(cell) is not bool and None not in (rows := rows_in(cell)):
            places[row] = [each for each in rows if each is not None]
        elif is_flag(cell):
            places[row] = flag_of(cell)
        else:
            cure = "Give it a row there, or write yes for the vehicle's start."
            cure += " If it is a time, head the column reload_time." * is_number(cell)
            raise InputError(
                f"{crews.describe(row)}: its place to reload {quoted(label(cell))} is not one of the stops, whose ids "
                f"are {listing(site.ids, 4)}. {cure}"
            )
    return places


def times_of(crews: Crews, travel: Travel, *, is_real: bool) -> list[float | None]:
    if crews.take("reload_time", lengths.holds_lengths) is None:
        return [None] * len(crews.ids)
    return lengths.lengths_in(
        crews.roles, "reload_time", "reload", crews.numerals, crews.describe, travel, is_real=is_real
    )
