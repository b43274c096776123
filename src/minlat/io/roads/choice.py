"""Road times from the router that the options name. Only that one is imported."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from minlat import limits
from minlat.errors import InputError, RoutingError
from minlat.io.matrices.matrix import Matrix
from minlat.io.options import ReadOptions
from minlat.io.tables.coordinates import given_place, is_on_earth
from minlat.model.places import USUAL_PROFILE
from minlat.spelling import option

if TYPE_CHECKING:
    from minlat.io.roads.router import Router

_shared: ContextVar[dict[object, "Router"] | None] = ContextVar("shared", default=None)


def road_times(
    options: ReadOptions, points: np.ndarray, place: Callable[[int], str], profile: str = "", others: Sequence[str] = ()
) -> Matrix:
    """`points` are (latitude, longitude), and `place` finds each in its file. The `others` are further profiles."""
    limits.check_lowered(len(points))
    try:
        router = router_of(options, profile)
        main, *rest = (router.by(each).matrix(points[:, ::-1], place) for each in ("", *others))
    except InputError as error:
        raise RoutingError(str(error)) from None
    profiles = {name: each.times for name, each in zip(others, rest, strict=True)}
    notes = dict.fromkeys(note for each in (main, *rest) for note in each.notes)
    return replace(main, profiles=profiles, notes=tuple(notes))


@contextmanager
def sharing(routers: dict[object, "Router"]) -> Iterator[None]:
    """Readings take their routers from these, and add to them. The caller must drop them when a map changes."""
    token = _shared.set(routers)
    try:
        yield
    finally:
        _shared.reset(token)


def router_of(options: ReadOptions, profile: str = "") -> "Router":
    if (shared := _shared.get()) is None:
        return _new_router(options, profile)
    key = options.osrm, options.map, profile or options.profile or USUAL_PROFILE, *(options.closed or ())
    if key not in shared or shared[key].failure:
        shared[key] = _new_router(options, profile)
        shared[key].remembers = True
    return shared[key]


def _new_router(options: ReadOptions, profile: str) -> "Router":
    if options.osrm is not None:
        from minlat.io.roads.osrm import OsrmServer

        return OsrmServer(options.osrm)
    from minlat.io.roads.map_router import map_router

    return map_router(
        os.fspath(options.map), profile or options.profile or USUAL_PROFILE, list(map(_place, options.closed or ()))
    )


def _place(text: str) -> tuple[float, float]:
    with suppress(InputError):
        if (place := given_place(text)) is not None and is_on_earth(place):
            return place
    raise InputError(f"{option('closed', text[:40])} is no latitude and longitude. Write it as 43.7384,7.4246.")
