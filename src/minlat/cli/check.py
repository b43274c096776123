"""`minlat check`"""

import json
from typing import Annotated

import typer

from minlat.cli import console, options
from minlat.errors import BrokenRules, InfeasibleError


@options.with_source
def check(
    source: options.Source,
    routes: Annotated[
        str, typer.Argument(metavar="ROUTES", help="The answer: .json (ours or VROOM's), .sol, .tour, .csv or .xlsx.")
    ],
    as_json: options.Json = False,
    output: options.Outputs = None,
) -> None:
    """Validate an answer and work out its cost. A .json or .xlsx answer remembers its problem options."""
    from minlat.cli import delivery, summary
    from minlat.io.load import checked_answer

    try:
        result, _ = checked_answer(routes, source.file, source.keywords())
    except InfeasibleError as error:
        faults = error.faults if isinstance(error, BrokenRules) else [str(error)]
        if as_json:
            console.out(json.dumps({"valid": False, "reason": str(error), "faults": faults}))
        else:
            console.out(*(summary.row("Invalid", f"{routes}: {fault}") for fault in faults))
        raise typer.Exit(console.INFEASIBLE) from None
    delivery.check_outputs(output or [], result.problem)
    fields = {"valid": True} if as_json else None
    all_written = delivery.deliver(result, output or [], fields, summary.row("Valid", routes))
    raise typer.Exit(delivery.status_of(result) if all_written else console.BAD_INPUT)
