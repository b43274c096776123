"""Show progress on standard error: that of a search, with its best cost so far, or of a step that takes long."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from minlat.model.answer import Progress, above_optimum
from minlat.model.numbers import plain_number

Show = Callable[[Progress], None]
LINE_EVERY = 0.25  # seconds: a notebook sends each one to the browser


def shown_progress() -> AbstractContextManager[Show]:
    return _bar() if on_terminal() else _line()


def on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


@contextmanager
def shown_step(text: str) -> Iterator[None]:
    """On a terminal its time runs beside it. Elsewhere it is one line of the log."""
    if not on_terminal():
        logging.getLogger("minlat").info(text)
        yield
        return
    from rich import progress as rich
    from rich.console import Console

    columns = (rich.SpinnerColumn(), text, rich.TimeElapsedColumn())
    with rich.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as spinner:
        spinner.add_task("", total=None)
        yield


@contextmanager
def _bar() -> Iterator[Show]:
    from rich import progress as rich
    from rich.console import Console

    columns = (rich.BarColumn(), rich.TaskProgressColumn(), rich.TextColumn("{task.description}"))
    bar = rich.Progress("Solving", *columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task("", total=1)

    def show(progress: Progress) -> None:
        bar.update(task, completed=progress.done, description=_described(progress))
        bar.start()  # not sooner, or it would stand still during a one-off compilation

    try:
        yield show
    finally:
        if bar.live.is_started:
            bar.stop()


@contextmanager
def _line() -> Iterator[Show]:
    """For a notebook, which understands a carriage return but cannot move the cursor. Rich needs widgets there."""
    due, width = 0.0, 0

    def show(progress: Progress) -> None:
        nonlocal due, width
        if progress.seconds >= due:
            line = f"Solving {progress.done:4.0%} {_described(progress)}"
            due, width = progress.seconds + LINE_EVERY, max(width, len(line))
            print(f"\r{line:<{width}}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if width:
            print(f"\r{'':<{width}}\r", end="", file=sys.stderr, flush=True)


def _described(progress: Progress) -> str:
    best = "" if progress.cost is None else f", best cost {plain_number(progress.cost)}"
    gap = above_optimum(progress.cost, progress.lower_bound)
    return f"{progress.seconds:.0f} s{best}{gap and f', {gap}'}"
