"""`minlat replan`"""

from typing import Annotated, Any

from typer import Argument, Option

from minlat.cli import options


@options.with_source
def replan(
    source: options.Source,
    plan: Annotated[str, Argument(metavar="PLAN", help="The plan so far, as .json or .xlsx.")],
    now: Annotated[
        str, Option(metavar="TIME", help="What time it is, as in 11:00, or 2027-01-12 07:30 in a plan of several days.")
    ],
    min_gain: Annotated[
        str | None,
        Option(metavar="TIME", help="Move a job to another vehicle only to save this much waiting. 10min by default."),
    ] = None,
    extra_wait: options.ExtraWait = None,
    time_limit: options.TimeLimit = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 1,
    workers: options.Workers = None,
    as_json: options.Json = False,
    output: options.Outputs = None,
    account: options.Account = False,
) -> None:
    """Plan the rest of a day or a week that is under way. New rows are new jobs, and missing rows are cancelled."""
    from minlat.cli import asking, delivery
    from minlat.io.replan import day_to_replan
    from minlat.progress import on_terminal
    from minlat.solver import solve

    def read(keywords: dict[str, Any]) -> Any:
        time = keywords.pop("now")
        return day_to_replan(source.file, plan, keywords, now=time, done=None, min_gain=min_gain)

    day, answers = asking.answered(read, source.keywords() | {"now": now}, as_json)
    asking.keep(day, source, answers)
    delivery.check_outputs(output or [], day)
    limits = {
        "extra_wait": extra_wait,
        "time_limit": time_limit,
        "iterations": iterations,
        "seed": seed,
        "workers": workers,
    }
    delivery.deliver_search(lambda: solve(day, progress=on_terminal(), **limits), output or [], as_json, account)  # type: ignore[arg-type]
