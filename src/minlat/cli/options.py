"""The arguments that commands share."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from minlat.errors import InputError

if TYPE_CHECKING:
    from minlat.model.problem import Problem

Json = Annotated[bool, Option("--json", help="Print one JSON object instead of the summary.")]
Iterations = Annotated[
    int | None, Option(metavar="N", help="The kicks of memetic, or the restarts of gils, dm and mdm.")
]


@dataclass(frozen=True)
class Source:
    """A file and the problem options, which are the keywords of `minlat.read`."""

    file: Annotated[
        str, Argument(metavar="FILE", help="The problem: a table of stops, a matrix, or a TSPLIB, CVRPLIB or TRP file.")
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
        str | None, Option(metavar="nearest|floor|ceil|none", help="Round travel times this way instead of the file's.")
    ] = None
    depot: Annotated[
        str | None, Option(metavar="ID", help="Where every route starts. The default is the first stop.")
    ] = None
    end: Annotated[str | None, Option(metavar="ID", help="The stop that must come last.")] = None
    vehicles: Annotated[
        int | None,
        Option(metavar="K", help="Share the stops among at most K vehicles. The default is the file's, else 1."),
    ] = None
    capacity: Annotated[float | None, Option(metavar="Q", help="The most demand that one vehicle may carry.")] = None
    matrix: Annotated[str | None, Option(metavar="FILE", help="Travel times between the stops of a table.")] = None
    osrm: Annotated[str | None, Option(metavar="URL", help="Ask this OSRM server for road times.")] = None
    speed: Annotated[
        float | None, Option(metavar="KMH", help="Speed in a straight line, for stops with latitude and longitude.")
    ] = None
    columns: Annotated[
        list[str] | None,
        Option(
            "--column",
            metavar="ROLE=HEADING",
            help="The table's heading for id, x, y, lat, lon, weight, service or demand; empty for none. Repeatable.",
        ),
    ] = None

    def read(self) -> "Problem":
        from minlat.io.read import read

        options: dict[str, Any] = asdict(self) | {"columns": _headings(self.columns)}
        return read(options.pop("file"), **options)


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


def _headings(columns: list[str] | None) -> dict[str, str] | None:
    """The --column arguments, by role."""
    found: dict[str, str] = {}
    for column in columns or ():
        role, equals, heading = (part.strip() for part in column.partition("="))
        if not role or not equals:
            raise InputError(f"--column {column!r} is not ROLE=HEADING. An example is --column weight=Urgency.")
        if found.setdefault(role.lower(), heading) != heading:
            raise InputError(f"--column gives two headings for {role}. Keep one.")
    return found or None
