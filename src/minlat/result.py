"""A `Result`: an answer that knows how to show itself. `evaluate` makes one of routes, and a `Trade` has several."""

from collections.abc import Iterator, Mapping
from typing import Any

from minlat.dispatch.changes import changes_of
from minlat.errors import BrokenRules, InputError, warn
from minlat.model.answer import Answer, Unserved, missed_warning, with_warnings
from minlat.model.plan.orders import Routes, orders_of
from minlat.model.plan.plan import Plan
from minlat.model.plan.promises import promises_of
from minlat.model.plan.reasons import reasons_of
from minlat.model.plan.schedule import schedule
from minlat.model.plan.score import check_valid
from minlat.model.problem import Problem
from minlat.model.trade import allowance_of, label_of


class Result(Answer):
    __doc__ = Answer.__doc__

    def to_frame(self) -> Any:
        """A pandas DataFrame with the rows and columns of a .csv answer: the customers, and a working day's breaks."""
        from minlat.views.notebook import as_frame

        return as_frame(self)

    def __repr__(self) -> str:
        from minlat.views.notebook import as_line

        return as_line(self)

    def _repr_html_(self) -> str:
        from minlat.views.notebook import as_html

        return as_html(self)


class Trade(Mapping[str, Result]):
    """Plans that wait more and drive less, by the extra wait that each was allowed, as in `trade["5%"]`."""

    def __init__(self, plans: Mapping[str, Result]) -> None:
        self._plans = dict(plans)

    def __getitem__(self, extra_wait: str) -> Result:
        try:
            return self._plans[label_of(allowance_of(extra_wait))]
        except (InputError, KeyError):
            raise KeyError(f"{extra_wait!r} is not among {', '.join(self)}") from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._plans)

    def __len__(self) -> int:
        return len(self._plans)

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each plan, as in a .csv of it."""
        from minlat.views.notebook import pandas_or_error
        from minlat.views.trade import rows_of

        return pandas_or_error().DataFrame(rows_of(self))

    def __repr__(self) -> str:
        from minlat.views.trade import lines_of

        return "\n".join(lines_of(self))


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `result` is the best answer until then. With an extra wait, `trade` has all the plans."""

    def __init__(self, result: Result, trade: Trade | None = None) -> None:
        super().__init__(result)
        self.result, self.trade = result, trade


def evaluate(problem: Problem, routes: Routes) -> Result:
    """Score routes made elsewhere: a list of ids for each vehicle. A depot at either end of a route is passed over.

    Raises InfeasibleError unless they visit every customer once, by legs that exist, within the fleet and its capacity.
    The error names every rule that they break, and its `result` has their times and their `violations`.

    In a working day the lists follow the fleet's order, or a dict maps vehicles to them. Where a vehicle has several
    shifts, give a list for each shift, or a Route that has the vehicle and the date. Stops that they leave out are
    `unserved`, with a warning if any cannot wait. A vehicle that may choose its depot starts from the one that leads
    its list, or else where it serves best.
    """
    plan = schedule(problem, orders_of(problem, routes))
    try:
        check_valid(plan)
    except BrokenRules as error:
        error.result = result_of(plan)
        raise
    warn_of_missed(result := with_missed(result_of(plan)))
    return result


def result_of(plan: Plan) -> Result:
    problem, routes = plan.problem, plan.routes()
    return Result(
        problem=problem,
        cost=plan.rank.cost,
        routes=routes,
        unserved=[Unserved(problem.ids[row], reason, plan.can_wait(row)) for row, reason in reasons_of(plan).items()],
        changes=list(changes_of(problem, routes)),
        violations=plan.violations,
        promises=list(promises_of(plan)),
        notes=problem.notes,
        warnings=problem.warnings,
        _timed=(plan, routes),
    )


def with_missed(result: Result) -> Result:
    """It has the warning, which nobody has been given yet."""
    return with_warnings(result, filter(None, [missed_warning(result)]))


def warn_of_missed(result: Result) -> None:
    if message := missed_warning(result):
        warn(message)
