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
    output: options.Outputs = None,
) -> None:
    """Validate an answer and work out its cost. A .json or .xlsx answer remembers its problem options."""
    from minlat.cli import delivery, summary
    from minlat.io.load import checked_answer

    try:
        result, _ = checked_answer(routes, source.file, source.keywords())
    except InfeasibleError as error:
        verdict = {"valid": False, "reason": str(error)}
        console.out(json.dumps(verdict) if as_json else summary.row("Invalid", f"{routes}: {error}"))
        raise typer.Exit(console.INFEASIBLE) from None
    delivery.check_outputs(output or [], result.problem, source.file)
    if not delivery.deliver(result, output or [], {"valid": True} if as_json else None, summary.row("Valid", routes)):
        raise typer.Exit(console.BAD_INPUT)
