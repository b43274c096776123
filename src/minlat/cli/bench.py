"""`minlat bench`"""

from typing import Annotated

import typer
from typer import Argument, Option

from minlat.cli import console, options


def bench(
    manifest: Annotated[
        str, Argument(metavar="MANIFEST", help="A CSV with a column headed file; or paper, depots, siting or profits.")
    ],
    algorithms: Annotated[str, Option(metavar="A,B", help="Any of auto, memetic, gils, dm, mdm and exact.")],
    seeds: Annotated[int, Option(metavar="N", help="Run each algorithm on each case with the seeds 1 to N.")],
    out: Annotated[str, Option(metavar="DIR", help="The folder that keeps the runs.")],
    sets: Annotated[str | None, Option(metavar="A,B", help="Only these sets. Patterns may use * and ?.")] = None,
    instances: Annotated[str | None, Option(metavar="A,B", help="Only these instances, likewise.")] = None,
    data: Annotated[
        str | None, Option(metavar="DIR", help="Look for the files under this folder, not beside the manifest.")
    ] = None,
    time_limit: Annotated[float | None, Option(metavar="S", help="Seconds for each run.")] = None,
    iterations: options.Iterations = None,
    to_target: Annotated[
        bool, Option("--to-target", help="Stop at the manifest's target, else at its published_best.")
    ] = False,
    equal_time: Annotated[
        bool, Option("--equal-time", help="Afterwards, run all but the slowest again for as long as that took.")
    ] = False,
    workers: Annotated[int | None, Option(metavar="N", help="Make N runs at a time, in local processes.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Make the runs on this Dask cluster.")] = None,
) -> None:
    """Run algorithms on many instances with many seeds. The same command resumes."""
    from minlat.cli import summary
    from minlat.experiments.bench import bench as run_all
    from minlat.experiments.methods import RunError
    from minlat.views.wording import counted

    try:
        runs = run_all(
            manifest,
            out=out,
            seeds=seeds,
            algorithms=algorithms,
            sets=sets,
            instances=instances,
            data=data,
            time_limit=time_limit,
            iterations=iterations,
            to_target=to_target,
            equal_time=equal_time,
            workers=workers,
            scheduler=scheduler,
        )
    except RunError as error:
        console.tell(f"error: {error}")
        raise typer.Exit(console.INFEASIBLE) from None
    except KeyboardInterrupt:
        console.tell("Interrupted. The finished runs are kept, and the same command goes on.")
        raise typer.Exit(console.INTERRUPTED) from None
    console.out(summary.row("Done", f"{out} holds {counted(len(runs), 'run')}. minlat report makes its tables."))
