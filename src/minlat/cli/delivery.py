"""Print an answer, and write it to the files of `-o`."""

import json
import os
from collections.abc import Callable, Mapping
from typing import Any, NoReturn

import typer

from minlat.cli import console, summary
from minlat.errors import InputError
from minlat.io.answers.json import as_dict
from minlat.io.write import check_destination, destinations, taking_turns, write_among
from minlat.model.answer import missed_stops, with_warnings
from minlat.model.problem import Problem
from minlat.result import Interrupted, Result


def check_outputs(outputs: list[str], problem: Problem) -> None:
    plain = {os.path.abspath(path).casefold() for path in outputs}
    for name in outputs:
        check_destination(name, problem)
        for path in destinations(name, problem):
            if path != name and os.path.abspath(path).casefold() in plain:
                raise InputError(
                    f"{name}: a driver's file would replace {path}. Give the drivers a folder of their own."
                )


def deliver_search(search: Callable[[], Result], outputs: list[str], as_json: bool, account: bool) -> NoReturn:
    """Ctrl-C ends the search, and its best answer so far is delivered."""
    status = 0
    try:
        result = search()
    except Interrupted as interruption:
        console.tell("Interrupted. This is the best route so far.")
        result, status = interruption.result, console.INTERRUPTED
    all_written = deliver(result, outputs, {} if as_json else None, account=account)
    raise typer.Exit((status or status_of(result)) if all_written else console.BAD_INPUT)


def deliver(
    result: Result, outputs: list[str], fields: Mapping[str, Any] | None, *first_lines: str, account: bool
) -> bool:
    """Print JSON, led by `fields`, or else the summary. A file that fails costs neither the others nor the print."""
    result, written = with_warnings(result, console.warnings_so_far()), []
    try:
        with taking_turns(outputs):
            # Writing may warn, so the files that store warnings for programs come last.
            for path in sorted(dict.fromkeys(outputs), key=lambda path: path.lower().endswith(".json")):
                try:
                    check_destination(path, result.problem)  # again, since the search may have taken long
                    write_among(with_warnings(result, console.warnings_so_far()), path, outputs)
                    written.append(path)
                except InputError as error:
                    console.tell(f"error: {error}")
    finally:
        if fields is not None:
            console.out(json.dumps({**fields, **as_dict(with_warnings(result, console.warnings_so_far()))}))
        else:
            console.out(
                *first_lines,
                *summary.lines(result, account=account),
                *(summary.row("Wrote", path) for path in sorted(written, key=outputs.index)),
            )
    return set(written) == set(outputs)


def status_of(result: Result) -> int:
    """A plan that leaves out a required stop is delivered all the same, but a script must be able to tell."""
    return console.INFEASIBLE if missed_stops(result) else 0
