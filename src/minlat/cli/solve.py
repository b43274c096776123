"""`minlat solve`"""

import json
import os
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from minlat.cli import console, options
from minlat.errors import InfeasibleError, InputError

if TYPE_CHECKING:
    from minlat.model.problem import Problem
    from minlat.model.result import Result
    from minlat.model.stops import StopId


@options.with_source
def solve(
    source: options.Source,
    algorithm: Annotated[str, Option(metavar="NAME", help="auto, memetic, gils, dm, mdm or exact.")] = "auto",
    time_limit: Annotated[float | None, Option(metavar="S", help="Search for at most this many seconds.")] = None,
    iterations: options.Iterations = None,
    target: Annotated[float | None, Option(metavar="COST", help="Stop at this cost or below.")] = None,
    initial: Annotated[
        str | None, Option(metavar="ROUTES", help="Start from the answer in this file, and never do worse.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="Without a time limit, one seed always gives one answer.")] = 1,
    workers: Annotated[int | None, Option(metavar="N", help="Threads to use; by default, one for each core.")] = None,
    as_json: options.Json = False,
    output: Annotated[
        list[str] | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write the answer as .csv, .xlsx, .html, .png, .svg, .geojson, .json, .sol, .tour or, for LKH-3, "
            ".lkh.tour. Repeatable.",
        ),
    ] = None,
) -> None:
    """Find a route for each vehicle. Ctrl-C ends the search and keeps the best answer so far."""
    from minlat.cli.progress import progress_bar
    from minlat.model.result import Interrupted
    from minlat.solver import solve as search

    problem = source.read()
    outputs = list(dict.fromkeys(output or ()))
    _check_outputs(outputs, problem, inputs=[path for path in (source.file, source.matrix) if path is not None])
    routes = None if initial is None else _starting_routes(initial, problem)
    status = 0
    try:
        with progress_bar() as progress:
            result = search(
                problem,
                algorithm=algorithm,
                time_limit=time_limit,
                iterations=iterations,
                target=target,
                initial=routes,
                seed=seed,
                workers=workers,
                progress=progress,
            )
    except Interrupted as interruption:
        console.tell("Interrupted. This is the best route so far.")
        result, status = interruption.result, console.INTERRUPTED
    all_written = _deliver(result, outputs, as_json)
    raise typer.Exit(status if all_written else console.BAD_INPUT)


def _check_outputs(outputs: list[str], problem: "Problem", inputs: list[str]) -> None:
    from minlat.io.write import check_destination

    for path in outputs:
        check_destination(path, problem)
        if any(_same_file(path, source) for source in inputs):
            raise InputError(f"{path}: the answer would replace the problem's own file. Choose another name.")


def _same_file(first: str, second: str) -> bool:
    try:
        return os.path.samefile(os.path.expanduser(first), os.path.expanduser(second))
    except OSError:
        return False


def _starting_routes(path: str, problem: "Problem") -> "list[list[StopId]]":
    from minlat.io.answers.routes import read_routes
    from minlat.model.scorer import evaluate

    try:
        routes = read_routes(path, problem)
        evaluate(problem, routes)
    except InfeasibleError as error:
        raise InputError(f"{path}: this cannot be the starting route, because {error}") from None
    return routes


def _deliver(result: "Result", outputs: list[str], as_json: bool) -> bool:
    """Write and print the answer. A file that fails costs neither the other files nor the printed answer."""
    from minlat.cli import summary
    from minlat.io.answers.json import as_dict
    from minlat.io.write import write

    written = []
    try:
        for path in outputs:
            try:
                write(result, path)
                written.append(path)
            except InputError as error:
                console.tell(f"error: {error}")
    finally:
        if as_json:
            console.out(json.dumps(as_dict(result)))
        else:
            console.out(*summary.lines(result), *(summary.row("Wrote", path) for path in written))
    return written == outputs
