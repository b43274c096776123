"""`minlat serve`"""

from importlib.util import find_spec
from typing import Annotated

from typer import Option

from minlat.cli import console, options
from minlat.errors import InputError
from minlat.web.settings import MB, Limits, Settings


def serve(
    host: Annotated[
        str, Option(metavar="ADDRESS", help="Where to listen. 0.0.0.0 lets other machines in.")
    ] = Settings.host,
    port: Annotated[int, Option(metavar="N", min=0, max=65535, help="0 takes any that is free.")] = Settings.port,
    data: Annotated[
        str | None,
        Option(metavar="DIR", help="Where the plans and the key are kept. The default is your own data folder."),
    ] = None,
    map: options.Map = None,
    osrm: options.Osrm = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Search on this Dask cluster.")] = None,
    workers: Annotated[
        int | None,
        Option(metavar="N", min=1, max=256, help="Searches of one length at once. The default is the cores, up to 4."),
    ] = None,
    public_url: Annotated[
        str | None, Option(metavar="URL", help="Where phones reach it. The drivers' and customers' links begin so.")
    ] = None,
    allow_host: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="A further name that it is reached by, as behind a proxy. Repeatable."),
    ] = None,
    allow_origin: Annotated[
        list[str] | None, Option(metavar="URL", help="Another site whose pages may call it. Repeatable.")
    ] = None,
    max_body: Annotated[int, Option(metavar="MB", min=1, max=512, help="The largest request.")] = Limits.body // MB,
    max_stops: Annotated[int, Option(metavar="N", min=2, help="The most stops of a problem.")] = Limits.stops,
    max_time: Annotated[int, Option(metavar="S", min=1, max=86_400, help="The longest search.")] = Limits.seconds,
    max_queue: Annotated[int, Option(metavar="N", min=1, help="The most plans that wait or run.")] = Limits.queue,
    no_browser: Annotated[bool, Option("--no-browser", help="Open no browser.")] = False,
) -> None:
    """Open the dispatcher's desk in a browser, and serve plans over HTTP, in minlat's terms and in VROOM's."""
    if not all(find_spec(name) for name in ("fastapi", "uvicorn", "python_multipart", "segno")):
        raise InputError('the service needs the extra minlat[web]. In minlat\'s folder, run: pip install ".[web]"')
    if workers is not None and scheduler is not None:
        raise InputError("--workers starts local processes, and a scheduler has its own. Give one of the two.")
    from minlat.web import server

    routers = {name: given for name, given in {"map": map, "osrm": osrm}.items() if given is not None}
    origins = tuple(each.lower().removesuffix("/") for each in allow_origin or ())
    limits = Limits(max_body * MB, max_stops, max_time, max_queue)
    names, address = tuple(allow_host or ()), (public_url or "").lower().removesuffix("/")
    settings = Settings(host, port, data, routers, scheduler, workers, names, origins, limits, address)
    server.serve(settings, console.out, opens_browser=not no_browser)
