"""`minlat check`"""

import json
from typing import Annotated

import typer

from minlat.cli import console, options
from minlat.errors import InfeasibleError


@options.with_source
def check(
    source: options.Source,
    routes: Annotated[str, typer.Argument(metavar="ROUTES", help="The answer: .json, .sol, .tour, .csv or .xlsx.")],
    as_json: options.Json = False,
) -> None:
    """Validate an answer and work out its cost. Give the problem options that it was solved with."""
    from minlat.cli import summary
    from minlat.io.answers.claims import warn_if_different
    from minlat.io.answers.json import as_dict
    from minlat.io.answers.routes import read_routes
    from minlat.model.scorer import evaluate

    problem = source.read()
    try:
        result = evaluate(problem, read_routes(routes, problem))
    except InfeasibleError as error:
        verdict = {"valid": False, "reason": str(error)}
        console.out(json.dumps(verdict) if as_json else summary.row("Invalid", f"{routes}: {error}"))
        raise typer.Exit(console.INFEASIBLE) from None
    warn_if_different(routes, result)
    if as_json:
        console.out(json.dumps({"valid": True, **as_dict(result)}))
    else:
        console.out(summary.row("Valid", routes), *summary.lines(result))
