"""A result as a notebook shows it: as a DataFrame, as one line, and as a little HTML."""

from itertools import islice
from typing import Any

from minlat.errors import MinlatError
from minlat.model.problem import customer_count, day_of
from minlat.model.result import Result, above_optimum, plain_number
from minlat.views import wording
from minlat.views.day_page import day_values
from minlat.views.left_out import doubts
from minlat.views.sheet import sheet_of
from minlat.views.visits import visits

MOST_ROWS = 20


def as_frame(result: Result) -> Any:
    try:
        import pandas
    except ImportError:
        raise MinlatError("to_frame needs pandas. Install it with: pip install pandas") from None
    headings, *rows = sheet_of(result)
    frame = pandas.DataFrame(rows, columns=headings)
    if day_of(result.problem) is not None:  # a break's empty cells would turn the whole numbers into floats
        for column, heading in enumerate(headings):
            cells = [row[column] for row in rows]
            if {type(cell) for cell in cells} == {int, type(None)}:
                fits = all(abs(cell) < 2**63 for cell in cells if isinstance(cell, int))
                frame[heading] = pandas.array(cells, "Int64" if fits else object)
    return frame


def as_line(result: Result) -> str:
    return f"<Result: {_headline(result)}>"


def as_html(result: Result) -> str:
    from minlat.views.templates import filled

    problem, shown = result.problem, list(islice(visits(result), MOST_ROWS))
    values = {"result": result, "headline": _headline(result), "warnings": doubts(result), "visits": shown}
    values |= {"more": customer_count(problem) - len(result.unserved) - len(shown), "most": MOST_ROWS}
    day = None if day_of(problem) is None else day_values(result)
    return filled("views/pages/notebook.html", {"time": wording.moment_format(problem)}, day=day, **values).decode()


def _headline(result: Result) -> str:
    customers, warnings = sum(len(route.stops) for route in result.routes), doubts(result)
    routes = len(result.routes) if customers or not result.unserved else 0
    parts = [f"cost {plain_number(result.cost)}", wording.counted(customers, "customer")]
    parts += [f"{len(result.unserved):,} left out"] * bool(result.unserved)
    proof = "proven optimal" if result.optimal else above_optimum(result.cost, result.lower_bound)
    parts += [wording.counted(routes, "route"), *[proof] * bool(proof)]
    return ", ".join(parts + [wording.counted(len(warnings), "warning")] * bool(warnings))
