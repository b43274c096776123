"""The arguments that commands share."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Annotated, Any

from typer import Argument, Exit, Option

import minlat
from minlat.cli import console
from minlat.errors import InputError
from minlat.io.roles import FLEET_ROLES, SEVERAL, STOP_ROLES

Account = Annotated[bool, Option("--account", help="Show how each column was read, even if a layout knows them.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object instead of the summary.")]
Outputs = Annotated[
    list[str] | None,
    Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Write the answer as .csv, .xlsx, .html, .png, .svg, .geojson, .gpx, .json, .sol, .tour, .vroom.json for "
        "VROOM, .customers.csv for a mail merge or .lkh.tour for LKH-3. "
        '"drivers/{vehicle}.html" gives each driver a page. Repeatable.',
    ),
]
TimeLimit = Annotated[float | None, Option(metavar="S", help="Search for at most this many seconds.")]
ExtraWait = Annotated[
    str | None,
    Option(
        metavar="PERCENT",
        help="Drive least, for at most this much more waiting than the best plan has, as in 5%. any: just drive least.",
    ),
]
Seed = Annotated[int, Option(metavar="N", help="Without a time limit, one seed always gives one answer.")]
Workers = Annotated[int | None, Option(metavar="N", help="Threads to use; by default, one for each core.")]
Iterations = Annotated[
    int | None, Option(metavar="N", help="The kicks of memetic, or the restarts of gils, dm and mdm.")
]
Map = Annotated[
    str | None,
    Option(metavar="FILE.osm.pbf", help="Find addresses, road times and road shapes in this OpenStreetMap file."),
]
Osrm = Annotated[str | None, Option(metavar="URL", help="Ask this OSRM server for road times and shapes.")]
Speed = Annotated[
    float | None, Option(metavar="KMH", help="Speed in a straight line, for stops with latitude and longitude.")
]
Columns = Annotated[
    list[str] | None,
    Option(
        "--column",
        metavar="ROLE=HEADING",
        help=f"Give a column of the stops a role, or turn one off with no heading. Repeatable. The roles are "
        f"{', '.join(STOP_ROLES)}.",
    ),
]
Sheet = Annotated[str | None, Option(metavar="NAME", help="The worksheet to read from FILE.")]
Answers = Annotated[
    list[str] | None,
    Option("--answer", metavar="QUESTION=WORD", help="Answer a question, as its choices show. Repeatable."),
]
Layout = Annotated[
    str | None,
    Option(metavar="FILE", help="The file that keeps your answers. The default is minlat.toml beside FILE."),
]
Places = Annotated[
    str | None,
    Option(
        metavar="FILE",
        help="Your own list of addresses or postcodes with coordinates. It beats the map, and keeps your corrections.",
    ),
]
Geocoder = Annotated[
    str | None,
    Option(
        metavar="NAME=URL",
        help="Send the addresses that are still not found to this nominatim, photon or opencage server.",
    ),
]
GeocoderRate = Annotated[
    float | None, Option(metavar="N", help="The most requests that the geocoder takes in a second. The default is 1.")
]


@dataclass(frozen=True)
class Source:
    """A file and the problem options, which are the keywords of `minlat.read`."""

    file: Annotated[
        str,
        Argument(
            metavar="FILE",
            help="The problem: a table of stops, a matrix, a benchmark file such as TSPLIB's, or VROOM's JSON.",
        ),
    ]
    objective: Annotated[
        str | None,
        Option(
            metavar="path|circuit",
            help="With circuit, the return to the depot counts as one more arrival. "
            "The default is circuit for TSPLIB's TSP, ATSP and MLP, else path.",
        ),
    ] = None
    rounding: Annotated[
        str | None,
        Option(metavar="nearest|floor|ceil|dimacs|none", help="Round travel times this way instead of the file's."),
    ] = None
    depot: Annotated[
        list[str] | None,
        Option(
            metavar="ID|LAT,LON",
            help="Where routes start. The default is the rows that say so, else the first. "
            "Repeat it, and each vehicle starts at whichever serves best.",
        ),
    ] = None
    open_depots: Annotated[
        int | None, Option(metavar="N", help="Start from at most N of the depots, or of the fleet's starts.")
    ] = None
    end: Annotated[str | None, Option(metavar="ID", help="The stop that must come last.")] = None
    vehicles: Annotated[
        int | None,
        Option(
            metavar="K",
            help="Share the stops among at most K vehicles. The default is the fleet's or the file's, else 1.",
        ),
    ] = None
    capacity: Annotated[float | None, Option(metavar="Q", help="The most demand that one vehicle may carry.")] = None
    matrix: Annotated[str | None, Option(metavar="FILE", help="Travel times between the stops of a table.")] = None
    map: Map = None
    profile: Annotated[
        str | None, Option(metavar="car|bike|foot", help="How the vehicles travel on --map. The default is car.")
    ] = None
    closed: Annotated[
        list[str] | None,
        Option(metavar="LAT,LON", help="That stretch of road on --map is shut, between two junctions. Repeatable."),
    ] = None
    places: Places = None
    geocoder: Geocoder = None
    geocoder_rate: GeocoderRate = None
    osrm: Osrm = None
    speed: Speed = None
    columns: Columns = None
    units: Annotated[
        list[str] | None,
        Option(
            "--unit",
            metavar="OF=UNIT",
            help="The unit of bare numbers in the service, matrix, windows, shifts, break, penalty, sla, ride or "
            "reload, as in service=min. Repeatable.",
        ),
    ] = None
    priority: Annotated[
        str | None,
        Option(metavar="weight|rank", help="With rank, 1 is the most urgent. By default a higher number is."),
    ] = None
    sheet: Sheet = None
    matrix_sheet: Annotated[str | None, Option(metavar="NAME", help="The worksheet to read from --matrix.")] = None
    fleet: Annotated[
        str | None,
        Option(
            metavar="FILE",
            help="A table of vehicles: their homes, shifts, skills, capacities and breaks. "
            "It may be a sheet of the stops' own workbook.",
        ),
    ] = None
    start: Annotated[
        str | None,
        Option(
            metavar="TIME",
            help="When the day starts, its date, or both. The default is the earliest shift, else window.",
        ),
    ] = None
    days: Annotated[
        int | None,
        Option(metavar="N", help="Plan so many days. The default is the dates that the fleet covers, else one."),
    ] = None
    promise: Annotated[
        str | None, Option(metavar="TIME", help="Give each customer an arrival window of this length, such as 2h.")
    ] = None
    traffic: Annotated[
        list[str] | None,
        Option(
            metavar="SPAN=FACTOR", help="Driving takes so many times as long then, as in 7:30-9:30=1.6. Repeatable."
        ),
    ] = None
    collected: Annotated[
        bool | None,
        Option(
            "--collected/--delivered",
            help="Whether loads are collected from the stops, where a row does not say. By default they are delivered.",
        ),
    ] = None
    driving_weight: Annotated[
        float | None, Option(metavar="W", help="Each unit of driving costs as much as W customers' waiting.")
    ] = None
    allow_late: Annotated[
        bool | None, Option("--allow-late", help="Serve a stop after its window rather than leave it out.")
    ] = None
    ignore: Annotated[
        list[str] | None,
        Option(
            metavar="RULE",
            help="Plan without the file's windows, service, skills, penalties, depots or fleet. Repeatable.",
        ),
    ] = None

    fleet_columns: Annotated[
        list[str] | None,
        Option(
            "--fleet-column",
            metavar="ROLE=HEADING",
            help=f"The same for the fleet. The roles are {', '.join(FLEET_ROLES)}.",
        ),
    ] = None
    other_columns: Annotated[
        str | None, Option(metavar="private", help="Ask about no unknown column, and plan without them all.")
    ] = None
    words: Annotated[
        list[str] | None,
        Option(
            "--word",
            metavar="MEANING=WORD",
            help='What one of your words means, as in on-hold="Awaiting parts". Repeatable.',
        ),
    ] = None
    answers: Answers = None
    zone: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="The local time zone, such as Europe/Paris, for times in UTC and changes of the clocks.",
        ),
    ] = None
    layout: Layout = None

    def keywords(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if name != "file"} | {
            "columns": _by_key("--column", self.columns, "ROLE=HEADING", "weight=Urgency"),
            "fleet_columns": _by_key("--fleet-column", self.fleet_columns, "ROLE=HEADING", "skills=Trade"),
            "words": _by_key("--word", self.words, "MEANING=WORD", "done=Fixed"),
            "answers": answers_in(self.answers),
            "units": _by_key("--unit", self.units, "OF=UNIT", "service=min"),
            "depot": self.depot or None,
            "ignore": self.ignore or None,
            "traffic": self.traffic or None,
            "closed": self.closed or None,
            "allow_late": self.allow_late or None,
        }


def with_source(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of a Source in place of the command's first parameter."""
    shared = inspect.signature(Source).parameters
    _, *own = inspect.signature(command).parameters.values()

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        source = Source(**{name: arguments.pop(name) for name in shared})
        command(source, **arguments)

    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in (*shared.values(), *own)]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return run


def show_version(wanted: bool) -> None:
    if wanted:
        console.out(f"minlat {minlat.__version__}")
        raise Exit


def answers_in(arguments: list[str] | None) -> dict[str, Any] | None:
    return _by_key("--answer", arguments, "QUESTION=WORD", "hidden-rows=skip")


def _by_key(flag: str, arguments: list[str] | None, shape: str, example: str) -> dict[str, Any] | None:
    """The KEY=VALUE arguments of a repeatable flag. A question's key may hold a stop's id, with any sign in it."""
    found: dict[str, list[str]] = {}
    is_answer = flag == "--answer"
    for argument in arguments or ():
        key, equals, value = (part.strip() for part in (argument.rpartition if is_answer else argument.partition)("="))
        if not key or not equals:
            raise InputError(f"{flag} {argument!r} is not {shape}. An example is {flag} {example}.")
        values = found.setdefault(key := key if is_answer else key.lower(), [])
        values += [value] * (value not in values)
        if values[1:] and flag != "--word" and key not in SEVERAL:
            raise InputError(f"{flag} gives two {shape.partition('=')[2].lower()}s for {key}. Keep one.")
    return {key: values if values[1:] else values[0] for key, values in found.items()} or None
