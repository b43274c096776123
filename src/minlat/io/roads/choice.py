"""Road times from the router that the options name. Only that one is imported."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from minlat.io.matrices.matrix import Matrix
from minlat.io.options import ReadOptions
from minlat.model.places import USUAL_PROFILE


def road_times(
    options: ReadOptions, points: np.ndarray, place: Callable[[int], str], profile: str = "", others: Sequence[str] = ()
) -> Matrix:
    """`points` are (latitude, longitude), and `place` finds each in its file. The `others` are further profiles."""
    if options.osrm is not None:
        from minlat.io.roads.osrm import OsrmServer

        return OsrmServer(options.osrm).matrix(points[:, ::-1], place)
    from minlat.io.roads.map_router import MapRouter

    router = MapRouter(os.fspath(options.map), profile or options.profile or USUAL_PROFILE)
    main, *rest = (router.by(each).matrix(points[:, ::-1], place) for each in ("", *others))
    profiles = {name: each.times for name, each in zip(others, rest, strict=True)}
    return replace(main, profiles=profiles, notes=tuple(note for each in (main, *rest) for note in each.notes))
