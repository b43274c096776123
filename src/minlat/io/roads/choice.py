"""Road times from the router that the options name. Only that one is imported."""

import os
from collections.abc import Callable

import numpy as np

from minlat.io.matrices.matrix import Matrix
from minlat.io.options import ReadOptions


def road_times(options: ReadOptions, points: np.ndarray, place: Callable[[int], str]) -> Matrix:
    """`points` are (latitude, longitude), and `place` finds each in its file."""
    if options.osrm is not None:
        from minlat.io.roads.osrm import OsrmServer

        return OsrmServer(options.osrm).matrix(points[:, ::-1], place)
    from minlat.io.roads.map_router import MapRouter

    return MapRouter(os.fspath(options.map), options.profile or "car").matrix(points[:, ::-1], place)
