"""The `minlat` command. Each subcommand imports what it needs when it runs, so that `--help` is quick."""

import gc
from typing import Annotated

import typer

from minlat.cli import (
    bench,
    check,
    compile,
    console,
    generate,
    layout,
    locate,
    options,
    replan,
    report,
    serve,
    solve,
    vroom,
)
from minlat.cli.command import Command

app = typer.Typer(
    name="minlat",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,  # plain help, which does not load Rich
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
)
for command in (
    solve.solve,
    replan.replan,
    check.check,
    serve.serve,
    layout.layout,
    locate.locate,
    generate.generate,
    bench.bench,
    report.report,
    compile.compile,
):
    app.command(cls=Command)(command)
app.command(cls=vroom.VroomCommand)(vroom.vroom)


@app.callback()
def _common(
    version: Annotated[
        bool, typer.Option("--version", callback=options.show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Find the route that minimises the sum of arrival times: the customers' wait, not the driver's mileage."""


def main() -> None:
    # Collecting garbage among all that Numba imports, while it loads and again at exit, takes a fifth of a short run.
    gc.set_threshold(500_000)
    try:
        with console.ending_in_one_line():
            # Typer would otherwise turn a pattern such as --instances "kro*" into file names, quoted or not.
            app(prog_name="minlat", windows_expand_args=False)
    finally:
        gc.freeze()
