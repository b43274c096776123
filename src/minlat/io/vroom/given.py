"""What a VROOM problem says that no plan depends on, and that its solution repeats."""

from typing import Any, NamedTuple

import msgspec
import numpy as np

from minlat.errors import InputError
from minlat.io.document.form import Amount, Time
from minlat.io.vroom.entries import Place
from minlat.io.vroom.vehicles import Break
from minlat.model.problem import Problem


class Given(NamedTuple):
    """The lists and arrays have an entry for each row. The place of a start that may be anywhere is None.

    An answer stores these fields, under the problem's `vroom`.
    """

    places: list[Place | None]
    descriptions: list[str]
    setups: list[float]
    priorities: list[float]
    deliveries: np.ndarray
    pickups: np.ndarray
    distances: np.ndarray | None
    vehicles: dict[str, tuple[str, list[Break]]]  # by name, each one's description and the breaks of all its shifts
    profile_distances: dict[str, np.ndarray]  # for the shifts that name a profile


class _Stored(msgspec.Struct):
    places: list[Place | None]
    descriptions: list[str]
    setups: list[Amount]
    priorities: list[Amount]
    vehicles: dict[str, tuple[str, list[tuple[int, str, Amount, tuple[Time, Time] | None]]]]


def given_of(problem: Problem) -> Given | None:
    """None if it is from another format, or if replanning gave it rows that its file no longer has."""
    if (fields := problem.details.vroom) is None:
        return None
    count, distances = len(problem.ids), fields.get("distances")
    try:
        stored = msgspec.convert({name: fields.get(name) for name in _Stored.__struct_fields__}, _Stored)
        deliveries, pickups = (np.asarray(fields.get(name), np.float64) for name in ("deliveries", "pickups"))
        by_profile = msgspec.convert(fields.get("profile_distances", {}), dict[str, Any])
        tables = [np.asarray(each, np.float64) for each in (distances, *map(by_profile.get, problem.places.profiles))]
    except (msgspec.ValidationError, ValueError, TypeError, OverflowError) as error:
        raise InputError(f'the problem\'s "vroom" is damaged: {str(error)[:200]}. Remove it.') from None
    lists = (stored.places, stored.descriptions, stored.setups, stored.priorities)
    is_whole = deliveries.ndim == 2 and deliveries.shape == pickups.shape and np.isfinite([deliveries, pickups]).all()
    if not is_whole or any(len(each) != count for each in (*lists, deliveries)):
        return None
    has_distances = all(each.shape == (count, count) and np.isfinite(each).all() for each in tables)
    vehicles = {name: (text, [Break(*each) for each in own]) for name, (text, own) in stored.vehicles.items()}
    return Given(
        *lists,
        deliveries,
        pickups,
        tables[0] if has_distances else None,
        vehicles,
        dict(zip(problem.places.profiles, tables[1:], strict=True)),
    )
