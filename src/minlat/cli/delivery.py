"""Print an answer, and write it to the files of `-o`."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn

import typer

from minlat.cli import console, summary
from minlat.errors import InputError
from minlat.io.answers.json import as_dict
from minlat.io.write import check_destination, check_trade_destination, destinations, taking_turns, write, write_among
from minlat.model.answer import missed_stops, with_warnings
from minlat.model.problem import Problem
from minlat.result import Interrupted, Result, Trade


def check_outputs(outputs: list[str], problem: Problem, trade_outputs: Sequence[str] = ()) -> None:
    plain = {os.path.abspath(path).casefold() for path in outputs}
    for name in trade_outputs:
        check_trade_destination(name, problem)
        if os.path.abspath(name).casefold() in plain:
            raise InputError(f"{name}: it is named for both the plan and the trade. Give each a file of its own.")
    for name in outputs:
        check_destination(name, problem)
        for path in destinations(name, problem):
            if path != name and os.path.abspath(path).casefold() in plain:
                raise InputError(
                    f"{name}: a driver's file would replace {path}. Give the drivers a folder of their own."
                )


def deliver_search(
    search: Callable[[], Result | Trade],
    outputs: list[str],
    as_json: bool,
    account: bool,
    trade_outputs: Sequence[str] = (),
    chosen: str = "0%",
) -> NoReturn:
    """Ctrl-C ends the search, and its best answer so far is delivered. Of a trade, the answer is the one `chosen`."""
    status, fields, lines, all_written = 0, dict[str, Any](), list[str](), True
    try:
        found = search()
    except Interrupted as interruption:
        console.tell("Interrupted. This is the best route so far.")
        found, status = (trade_outputs and interruption.trade) or interruption.result, console.INTERRUPTED
    if isinstance(found, Trade):
        from minlat.views.trade import lines_of, rows_of

        fields["trade"], lines = [row._asdict() for row in rows_of(found)], lines_of(found)
        lines = [summary.row("" if index else "Trade", line) for index, line in enumerate(lines)]
        for path in dict.fromkeys(trade_outputs):
            try:
                write(found, path)
                lines.append(summary.row("Wrote", path))
            except InputError as error:
                console.tell(f"error: {error}")
                all_written = False
    result = found[chosen] if isinstance(found, Trade) else found
    all_written &= deliver(result, outputs, fields if as_json else None, *lines, account=account)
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
