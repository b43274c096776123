"""What the workers do while they have nothing else to, so that no request has to wait for it."""

from collections.abc import Callable
from functools import partial

from minlat.io.text import Upload
from minlat.pools.pool import Task
from minlat.web import tasks
from minlat.web.orders import Order
from minlat.web.settings import Settings

COMPILING_STEPS = 9  # as many as algorithms/everything.py has, which only a worker can afford to import
OF_SEARCHERS: list[Task] = [partial(tasks.compile_step, step) for step in range(COMPILING_STEPS)]
_STOPS = b"id,lat,lon,window,duration (min),depot\nYard,52.2,0.1,,,yes\nMill,52.21,0.11,9:00-12:00,5,no\n"


def of_readers(settings: Settings) -> list[Task]:
    steps: list[Callable[[Settings], None]] = [
        _read_a_sheet,
        *[_prepare_roads, _index_addresses] * ("map" in settings.routers),
    ]
    return [partial(tasks.read_with, settings, step, ()) for step in steps]


def _read_a_sheet(settings: Settings) -> None:
    """That imports all that reading needs. With a speed, it asks no router."""
    tasks.job_of(settings, Order({"speed": 30}, {"problem": Upload("stops.csv", _STOPS)}))


def _prepare_roads(settings: Settings) -> None:
    from minlat.io.roads.map_router import map_router

    if "osrm" not in settings.routers:
        map_router(settings.routers["map"], "car", [])


def _index_addresses(settings: Settings) -> None:
    from minlat.geo.addresses.gazetteer import gazetteer_of
    from minlat.geo.map_file import MapFile

    gazetteer_of(MapFile(settings.routers["map"]))
