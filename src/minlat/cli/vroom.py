"""`minlat vroom`"""

import json
import sys
import warnings
from typing import Annotated, Any, NoReturn

from typer import Argument, Option

from minlat.cli import console, options
from minlat.cli.command import Command
from minlat.errors import InputError, MinlatError, MinlatWarning
from minlat.spelling import Offered

ROUTERS = ("osrm", "libosrm", "ors", "valhalla")
USUAL_HOST, USUAL_PORT, USUAL_PROFILE = "127.0.0.1", "5000", "car"


class VroomCommand(Command):
    """A wrong flag, too, gives VROOM's error. As there, an option's last value counts."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            rest = super().parse_args(ctx, args)
        except Exception as error:
            if not hasattr(error, "format_message"):  # Typer does not export the class of its usage errors
                raise
            _fail(InputError(error.format_message()), None)
        ctx.meta["values"].clear()
        return rest


def vroom(
    inline: Annotated[
        str | None, Argument(metavar="[JSON]", help="The problem. Without it or --input, standard input has it.")
    ] = None,
    hosts: Annotated[
        list[str] | None,
        Option("--host", "-a", metavar="PROFILE:HOST", help="The OSRM server for a profile, perhaps with a path."),
    ] = None,
    choose_eta: Annotated[
        bool, Option("--choose-eta", "-c", help="Time the vehicles' steps as they are, and show the violations.")
    ] = False,
    geometry: Annotated[bool, Option("--geometry", "-g", help="Give each route its geometry and distances.")] = False,
    file: Annotated[
        str | None, Option("--input", "-i", metavar="FILE", help="Read the problem from this file.")
    ] = None,
    limit: Annotated[
        float | None, Option("--limit", "-l", metavar="S", min=0, max=1e12, help="Search for at most so many seconds.")
    ] = None,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="Write the solution, or the error, to this file.")
    ] = None,
    ports: Annotated[
        list[str] | None,
        Option("--port", "-p", metavar="PROFILE:PORT", help="That server's port. The default is 5000."),
    ] = None,
    router: Annotated[
        str | None, Option("--router", "-r", metavar="NAME", help="osrm. The others need the problem's own matrices.")
    ] = None,
    threads: Annotated[int | None, Option("--threads", "-t", metavar="N", min=0, help="The most threads.")] = None,
    version: Annotated[
        bool, Option("--version", "-v", callback=options.show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
    explore: Annotated[
        int | None, Option("--explore", "-x", metavar="0..5", min=0, help="Each level below 5 halves the effort.")
    ] = None,
    map: options.Map = None,
    speed: options.Speed = None,
    extra_wait: options.ExtraWait = None,
    answers: options.Answers = None,
) -> None:
    """Stand in for VROOM's command, with its flags, its JSON and its exit statuses."""
    from minlat.io import vroom_requests as requests
    from minlat.io.text import is_same_file
    from minlat.io.write import check_writable

    try:
        if output is not None:
            check_writable(output)
        if is_same_file(file, output):
            raise InputError(f"{output}: the solution would replace the problem. Choose another name.")
    except InputError as error:
        _fail(error, None)
    try:
        warnings.simplefilter("ignore", MinlatWarning)  # the reply has those that matter to a user of VROOM
        document = requests.document_in(upload := _problem(file, inline))
        routers, said = {} if map is None else {"map": Offered(map)}, options.answers_in(answers) or {}
        if router not in (None, *ROUTERS):
            raise InputError(f"--router must be one of {', '.join(ROUTERS)}, not {router!r}.")
        if router not in (None, "osrm") and not requests.has_times(document) and map is None:
            raise InputError(f"minlat cannot ask {router} for times. Give matrices, a --map, or an OSRM server.")
        if (hosts or ports or router) and router in (None, "osrm") and (geometry or not requests.has_times(document)):
            routers["osrm"] = Offered(_server(requests.profiles_of(document, upload.name), hosts or [], ports or []))
            said |= {"profile": "yes"}
        flags = {"g": geometry or None, "c": choose_eta or None, "t": threads, "x": explore, "l": limit}
        own = {"speed": speed, "extra_wait": extra_wait, "answers": said}
        reply = requests.reply_to(requests.request_of(document, upload.name, routers, **flags, **own))
        console.tell(*(f"[Warning] {each}" for each in reply.get("warnings", ())))
        _put(reply, output)
    except Exception as error:
        _fail(error, output)


def _problem(file: str | None, inline: str | None) -> Any:
    from minlat import limits
    from minlat.io.text import Upload, read_bytes

    if file is not None:
        return Upload(file, read_bytes(file))
    data = inline.encode(errors="surrogateescape") if inline else sys.stdin.buffer.read(limits.LARGEST_FILE + 1)
    limits.check_file(len(data), "the input")
    return Upload("the input", data)


def _server(profiles: set[str], hosts: list[str], ports: list[str]) -> str:
    """The address of the one that all these profiles share."""
    host, port = (
        {name if colon else USUAL_PROFILE: value if colon else name for name, colon, value in parts}
        for parts in ((each.partition(":") for each in given) for given in (hosts, ports))
    )
    for name in sorted(profiles - {USUAL_PROFILE, *host, *port}):
        raise InputError(f"no server is named for the profile {name[:40]!r}. Give one, as in -a {name[:40]}:localhost.")
    found = set()
    for name in profiles:
        machine, _, path = host.get(name, USUAL_HOST).partition("/")
        number = port.get(name, USUAL_PORT)
        machine = USUAL_HOST if machine == "0.0.0.0" else machine  # VROOM's word for this machine
        found.add(f"{'https' if number == '443' else 'http'}://{machine}:{number}/{path}")
    if len(found) > 1:
        raise InputError(
            "the vehicles' profiles have different servers, and minlat asks only one. Give matrices, or --map."
        )
    return found.pop()


def _put(reply: dict[str, Any], output: str | None) -> None:
    from minlat.io.write import replace_file

    text = json.dumps(reply, separators=(",", ":"))
    console.out(text) if output is None else replace_file(output, f"{text}\n".encode())


def _fail(error: Exception, output: str | None) -> NoReturn:
    """The error takes the solution's place, so that no old one is left there."""
    from minlat.io.vroom_requests import error_code

    first, *others = error.lines() if isinstance(error, MinlatError) else [f"{type(error).__name__}: {error}"]
    console.tell(f"[Error] {first}", *others)
    reply = {"code": error_code(error), "error": "\n".join([first, *others])}
    try:
        _put(reply, output)
    except InputError:
        _put(reply, None)
    sys.exit(error_code(error))
