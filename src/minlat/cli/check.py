"""`minlat check`"""

import json
from typing import Annotated

import typer

from minlat.cli import console, options
from minlat.errors import InfeasibleError


@options.with_source
def check(
    source: options.Source,
    routes: Annotated[
        str | None,
        typer.Argument(
            metavar="[ROUTES]",
            help="The answer: .json (ours or VROOM's), .sol, .tour, .csv or .xlsx. "
            "Without it, FILE is a .json or .xlsx answer, which holds its problem.",
        ),
    ] = None,
    as_json: options.Json = False,
    output: options.Outputs = None,
    account: options.Account = False,
) -> None:
    """Validate an answer and work out its cost. A .json or .xlsx answer holds its problem and its options."""
    from minlat.cli import asking, delivery, summary
    from minlat.io.load import checked_answer

    path, errors = routes or source.file, list[str]()
    try:
        stops = None if routes is None else source.file
        (result, _), answers = asking.answered(
            lambda keywords: checked_answer(path, stops, keywords), source.keywords(), as_json
        )
        asking.keep(result.problem, source, answers)
    except InfeasibleError as error:
        result, errors = error.result, error.faults
        fields = {"valid": False, "reason": str(error), "faults": errors}
    else:
        fields = {"valid": True}
    verdict = [summary.row("Invalid", f"{path}: {fault}") for fault in errors] or [summary.row("Valid", path)]
    if result is None:  # it names a stop or a vehicle that the problem lacks, so it has no times
        console.out(*([json.dumps(fields)] if as_json else verdict))
        if output:
            console.tell("Nothing was written, because such a plan has no times to show.")
        raise typer.Exit(console.INFEASIBLE)
    delivery.check_outputs(output or [], result.problem)
    all_written = delivery.deliver(result, output or [], fields if as_json else None, *verdict, account=account)
    raise typer.Exit(console.INFEASIBLE if errors else delivery.status_of(result) if all_written else console.BAD_INPUT)
