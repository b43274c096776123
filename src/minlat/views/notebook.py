"""An answer as a notebook shows it: as a DataFrame, as one line, and as a little HTML."""

from itertools import islice
from typing import Any

from minlat.errors import MinlatError
from minlat.model.answer import Answer, above_optimum
from minlat.model.numbers import plain_number
from minlat.views import wording
from minlat.views.left_out import doubts
from minlat.views.overview import overview_of
from minlat.views.sheet import Sheet

MOST_ROWS = 20


def pandas_or_error() -> Any:
    try:
        import pandas
    except ImportError:
        raise MinlatError("to_frame needs pandas. Install it with: pip install pandas") from None
    return pandas


def as_frame(answer: Answer) -> Any:
    pandas, (headings, *rows) = pandas_or_error(), Sheet(answer).rows()
    frame = pandas.DataFrame(rows, columns=headings)
    # The empty cells of a break, or of a job that is left out, would turn the whole numbers into floats.
    for column, heading in enumerate(headings) if frame["order"].isna().any() else ():
        cells = [row[column] for row in rows]
        if {type(cell) for cell in cells} == {int, type(None)}:
            fits = all(abs(cell) < 2**63 for cell in cells if isinstance(cell, int))
            frame[heading] = pandas.array(cells, "Int64" if fits else object)
    return frame


def as_line(answer: Answer) -> str:
    return f"<Result: {_headline(answer)}>"


def as_html(answer: Answer) -> str:
    from minlat.views.templates import filled

    overview = overview_of(answer)
    steps = ((duty, each) for duty in overview.duties for each in duty.listed() if each.step.kind != "start")
    shown = list(islice(steps, MOST_ROWS))
    values = {"result": answer, "headline": _headline(answer), "warnings": doubts(answer), "shown": shown}
    values |= {"more": len(answer.plan.visited) - sum(each.order is not None for _, each in shown), "most": MOST_ROWS}
    return filled("views/pages/notebook.html", {"time": overview.moment}, overview=overview, **values).decode()


def _headline(answer: Answer) -> str:
    customers, warnings = len(answer.plan.visited), doubts(answer)
    routes = len(answer.routes) if customers or not answer.unserved else 0
    parts = [f"cost {plain_number(answer.cost)}", wording.counted(customers, "customer")]
    parts += [f"{len(answer.unserved):,} left out"] * bool(answer.unserved)
    proof = "proven optimal" if answer.optimal else above_optimum(answer.cost, answer.lower_bound)
    parts += [wording.counted(routes, "route"), *[proof] * bool(proof)]
    parts += [wording.counted(len(answer.violations), "violation")] * bool(answer.violations)
    return ", ".join(parts + [wording.counted(len(warnings), "warning")] * bool(warnings))
