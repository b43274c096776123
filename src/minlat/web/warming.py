"""What the workers do while they have nothing else to, so that no request has to wait for it."""

from functools import partial

from minlat.geo.map_file import MapFile
from minlat.geo.shapes import Shapes
from minlat.io.roads import network
from minlat.io.text import Upload
from minlat.pools.pool import Task
from minlat.web import tasks
from minlat.web.orders import Order
from minlat.web.settings import Settings

COMPILING_STEPS = 9  # as many as algorithms/everything.py has, which only a worker can afford to import
OF_SEARCHERS: list[Task] = [partial(tasks.compile_step, step) for step in range(COMPILING_STEPS)]
_STOPS = b"id,lat,lon,window,duration (min),depot\nYard,52.2,0.1,,,yes\nMill,52.21,0.11,9:00-12:00,5,no\n"


def of_readers(settings: Settings) -> list[Task]:
    steps = [_read_a_sheet, *[_prepare_own_map] * ("map" in settings.routers)]
    return [partial(tasks.read_with, settings, step, ()) for step in steps]


def _read_a_sheet(settings: Settings) -> None:
    """That imports all that reading needs. With a speed, it asks no router."""
    tasks.job_of(settings, Order({"speed": 30}, {"problem": Upload("stops.csv", _STOPS)}))


def _prepare_own_map(settings: Settings) -> None:
    prepare_map(settings.routers)


def prepare_map(routers: dict[str, str]) -> None:
    """Its streets, its addresses, and its road times if it is to give those."""
    from minlat.geo.addresses.gazetteer import gazetteer_of
    from minlat.io.roads.map_router import map_router

    Shapes(file := MapFile(routers["map"]))
    gazetteer_of(file)
    if "osrm" not in routers and not network.why_missing():
        map_router(routers["map"], "car", [])
