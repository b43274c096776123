"""Road times from the router that the options name. Only that one is imported."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from minlat import limits
from minlat.errors import InputError, RoutingError
from minlat.io.matrices.matrix import Matrix
from minlat.io.options import ReadOptions
from minlat.io.tables.coordinates import given_place, is_on_earth
from minlat.model.places import USUAL_PROFILE
from minlat.spelling import option


def road_times(
    options: ReadOptions, points: np.ndarray, place: Callable[[int], str], profile: str = "", others: Sequence[str] = ()
) -> Matrix:
    """`points` are (latitude, longitude), and `place` finds each in its file. The `others` are further profiles."""
    limits.check_lowered(len(points))
    closed = list(map(_place, options.closed or ()))
    try:
        return _asked(options, closed, points, place, profile, others)
    except InputError as error:
        raise RoutingError(str(error)) from None


def _asked(
    options: ReadOptions,
    closed: list[tuple[float, float]],
    points: np.ndarray,
    place: Callable[[int], str],
    profile: str,
    others: Sequence[str],
) -> Matrix:
    if options.osrm is not None:
        from minlat.io.roads.osrm import OsrmServer

        return OsrmServer(options.osrm).matrix(points[:, ::-1], place)
    from minlat.io.roads.map_router import map_router

    router = map_router(os.fspath(options.map), profile or options.profile or USUAL_PROFILE, closed)
    main, *rest = (router.by(each).matrix(points[:, ::-1], place) for each in ("", *others))
    profiles = {name: each.times for name, each in zip(others, rest, strict=True)}
    notes = dict.fromkeys(note for each in (main, *rest) for note in each.notes)
    return replace(main, profiles=profiles, notes=tuple(notes))


def _place(text: str) -> tuple[float, float]:
    with suppress(InputError):
        if (place := given_place(text)) is not None and is_on_earth(place):
            return place
    raise InputError(f"{option('closed', text[:40])} is no latitude and longitude. Write it as 43.7384,7.4246.")
