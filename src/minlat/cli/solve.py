"""`minlat solve`"""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from minlat.cli import options
from minlat.errors import InfeasibleError, InputError
from minlat.questions import drafting

if TYPE_CHECKING:
    from minlat.io.answers.routes import Found
    from minlat.model.problem import Problem


@options.with_source
def solve(
    source: options.Source,
    algorithm: Annotated[
        str, Option(metavar="NAME", help="auto, memetic, gils, dm, mdm, or exact for a proof or a lower bound.")
    ] = "auto",
    time_limit: options.TimeLimit = None,
    iterations: options.Iterations = None,
    target: Annotated[float | None, Option(metavar="COST", help="Stop at this cost or below.")] = None,
    initial: Annotated[
        str | None, Option(metavar="ROUTES", help="Start from this answer, insert any new stops, and never do worse.")
    ] = None,
    seed: options.Seed = 1,
    workers: options.Workers = None,
    as_json: options.Json = False,
    output: options.Outputs = None,
    account: options.Account = False,
) -> None:
    """Find a route for each vehicle. Ctrl-C ends the search and keeps the best answer so far."""
    from minlat.cli import asking, delivery
    from minlat.io.read import read
    from minlat.progress import on_terminal
    from minlat.solver import solve as search

    problem, answers = asking.answered(lambda keywords: read(source.file, **keywords), source.keywords(), as_json)
    asking.keep(problem, source, answers)
    delivery.check_outputs(output or [], problem)
    delivery.deliver_search(
        lambda: search(
            problem,
            algorithm=algorithm,  # type: ignore[arg-type]
            time_limit=time_limit,
            iterations=iterations,
            target=target,
            initial=None if initial is None else _starting_routes(initial, problem, source),
            seed=seed,
            workers=workers,
            progress=on_terminal(),
        ),
        output or [],
        as_json,
        account or bool(answers),
    )


def _starting_routes(path: str, problem: "Problem", source: options.Source) -> "Found":
    from minlat.algorithms.insertion import checked_start
    from minlat.io.answers import claims
    from minlat.io.load import routes_in
    from minlat.io.text import suffix_of

    said = claims.stored(path) if suffix_of(path) == ".json" else {}
    try:
        with drafting(source.keywords()["answers"]):
            checked_start(problem, routes := routes_in(path, problem, said))
    except InfeasibleError as error:
        raise InputError(f"{path}: this cannot be the starting route, because {error}") from None
    return routes
