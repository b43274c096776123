"""What every output says of a vehicle: its number, its colour, its stops, its load and its last arrival."""

import colorsys
from collections.abc import Callable
from typing import NamedTuple

from minlat.model.result import Result
from minlat.views.wording import counted

# Far apart in hue or lightness, and each dark enough to bear a white number.
COLOURS = (
    *("#1f62b8", "#d4580e", "#16834a", "#b8237a", "#6a3fc0"),
    *("#8a6d00", "#0b8594", "#b01f24", "#56606e", "#5f8410"),
)
GOLDEN_TURN = 0.381966  # steps round the colour wheel that never come back to the same hue


class Vehicle(NamedTuple):
    """`number` counts from 1. `load` is None without demands, and `return_time` on a path."""

    number: int
    colour: str
    stops: int
    load: float | None
    last_arrival: float
    return_time: float | None

    def described(self, time: Callable[[float], str]) -> str:
        load = "" if self.load is None else f", load {amount(self.load)}"
        return f"{counted(self.stops, 'stop')}{load}, last arrival {time(self.last_arrival)}"


def vehicles_of(result: Result) -> list[Vehicle]:
    """One for each route, in the same order."""
    return [
        Vehicle(
            index + 1,
            colour_of(index + 1),
            len(route.stops),
            route.load,
            max(route.arrivals, default=0),
            route.return_time,
        )
        for index, route in enumerate(result.routes)
    ]


def amount(load: float) -> str:
    """Unrounded, so that a load never seems to be above a capacity that it is within."""
    return f"{load:,}" if isinstance(load, int) else f"{load:,.12g}"


def colour_of(number: int) -> str:
    if (index := number - 1) < len(COLOURS):
        return COLOURS[index]
    parts = colorsys.hsv_to_rgb(index * GOLDEN_TURN % 1, (0.9, 0.65)[index % 2], (0.48, 0.62, 0.74)[index % 3])
    return "#" + "".join(f"{round(255 * part):02x}" for part in parts)
