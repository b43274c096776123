"""A result as a notebook shows it: as a DataFrame, as one line, and as a little HTML."""

from itertools import islice
from typing import Any

from minlat.errors import MinlatError
from minlat.model.problem import details_of
from minlat.model.result import Result, plain_number
from minlat.views import wording
from minlat.views.visits import sheet_of, visits

MOST_ROWS = 20


def as_frame(result: Result) -> Any:
    try:
        import pandas
    except ImportError:
        raise MinlatError("to_frame needs pandas. Install it with: pip install pandas") from None
    headings, *rows = sheet_of(result, wording.clock)
    return pandas.DataFrame(rows, columns=headings)


def as_line(result: Result) -> str:
    return f"<Result: {_headline(result)}>"


def as_html(result: Result) -> str:
    from minlat.views.templates import filled

    time = wording.clock if details_of(result.problem).in_seconds else wording.number
    shown = list(islice(visits(result), MOST_ROWS))
    more = len(result.problem.ids) - 1 - len(shown)
    values = {"result": result, "headline": _headline(result), "visits": shown, "more": more}
    return filled("views/notebook.html", {"time": time}, **values).decode()


def _headline(result: Result) -> str:
    customers = sum(len(route.stops) for route in result.routes)
    parts = [f"cost {plain_number(result.cost)}", wording.counted(customers, "customer")]
    parts += [wording.counted(len(result.routes), "route"), *["proven optimal"] * result.optimal]
    return ", ".join(parts + [wording.counted(len(result.warnings), "warning")] * bool(result.warnings))
