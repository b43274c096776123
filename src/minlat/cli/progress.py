"""A progress bar with the best cost so far."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from minlat.cli.summary import number
from minlat.model.result import Progress


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None] | None]:
    """A callback for `solve`, or None unless standard error is a terminal."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    from rich import progress as rich
    from rich.console import Console

    columns = (rich.BarColumn(), rich.TaskProgressColumn(), rich.TextColumn("{task.description}"))
    bar = rich.Progress("Solving", *columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task("", total=1)

    def show(progress: Progress) -> None:
        best = "" if progress.cost is None else f", best cost {number(progress.cost)}"
        bar.update(task, completed=progress.done, description=f"{progress.seconds:.0f} s{best}")
        bar.start()  # not sooner, or it would stand still during a one-off compilation

    try:
        yield show
    finally:
        if bar.live.is_started:
            bar.stop()
