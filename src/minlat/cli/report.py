"""`minlat report`"""

from typing import Annotated

from typer import Argument, Option

from minlat.cli import console


def report(
    folder: Annotated[str, Argument(metavar="DIR", help="The --out folder of minlat bench, finished or not.")],
    baseline: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="Compare the other algorithms with this one. The default is gils if it took part, else the first.",
        ),
    ] = None,
) -> None:
    """Write the tables, tests and plots of a bench, as DIR/report.html and files in DIR/report."""
    from minlat.experiments.reporting.write import write_report

    console.out(str(write_report(folder, baseline=baseline)))
