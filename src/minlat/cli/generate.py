"""`minlat generate`"""

from typing import Annotated

from typer import Argument, Option

from minlat.cli import console
from minlat.errors import InputError


def generate(
    customers: Annotated[int, Argument(metavar="CUSTOMERS", help="How many stops, besides the depot.")],
    kind: Annotated[
        str, Option(metavar="uniform|clustered", help="Spread evenly over a square, or gathered in towns.")
    ] = "uniform",
    seed: Annotated[int, Option(metavar="N", help="One seed always gives one problem.")] = 1,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="Write this .tsp file instead of printing.")
    ] = None,
) -> None:
    """Make a random problem, as a TSPLIB file."""
    from minlat.experiments.generate import KINDS
    from minlat.io.benchmarks.tsplib import as_text
    from minlat.io.write import replace_file
    from minlat.model.checks import one_of

    one_of("kind", kind, KINDS)
    if output is not None and not output.lower().endswith(".tsp"):
        raise InputError(f"{output}: the problem is written in the TSPLIB format. End the name with .tsp.")
    recipe = f"minlat generate {customers} --kind {kind} --seed {seed}"
    text = as_text(KINDS[kind](customers, seed), name=f"{kind}-{customers}-{seed}", comment=recipe)
    if output is None:
        console.out(*text.splitlines())
    else:
        replace_file(output, text.encode())
