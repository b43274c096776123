"""`minlat solve`"""

from typing import TYPE_CHECKING, Annotated, Any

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
    extra_wait: options.ExtraWait = None,
    trade: Annotated[
        list[str] | None,
        Option(
            metavar="FILE", help="Compare plans from least wait to least driving, as .csv, .png or .svg. Repeatable."
        ),
    ] = None,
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
    from minlat.model.trade import USUAL, allowance_of
    from minlat.progress import on_terminal
    from minlat.solver import solve as search
    from minlat.solver import trade as search_trade

    allowance_of(chosen := "0%" if extra_wait is None else extra_wait)
    if trade and (algorithm not in ("auto", "memetic") or target is not None):
        raise InputError("--trade needs the default search, to its end. Leave out --algorithm and --target.")
    problem, answers = asking.answered(lambda keywords: read(source.file, **keywords), source.keywords(), as_json)
    asking.keep(problem, source, answers)
    delivery.check_outputs(output or [], problem, trade or [])

    def found() -> Any:
        start = None if initial is None else _starting_routes(initial, problem, source)
        shared: dict[str, Any] = {"time_limit": time_limit, "iterations": iterations, "seed": seed, "workers": workers}
        shared |= {"initial": start, "progress": on_terminal()}
        if trade:
            return search_trade(problem, [*USUAL, chosen], **shared)
        return search(problem, algorithm=algorithm, target=target, extra_wait=extra_wait, **shared)  # type: ignore[arg-type]

    delivery.deliver_search(found, output or [], as_json, account or bool(answers), trade or [], chosen)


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
