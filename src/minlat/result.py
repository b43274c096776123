"""A `Result`: an answer that knows how to show itself. And `evaluate`, which makes one of given routes."""

from typing import Any

from minlat.dispatch.changes import changes_of
from minlat.errors import BrokenRules, gathered_warnings, warn
from minlat.model.answer import Answer, Unserved, missed_warning, with_warnings
from minlat.model.plan.orders import Routes, orders_of
from minlat.model.plan.plan import Plan
from minlat.model.plan.promises import promises_of
from minlat.model.plan.reasons import reasons_of
from minlat.model.plan.schedule import schedule
from minlat.model.plan.score import check_valid
from minlat.model.problem import Problem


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


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `result` is the best answer until then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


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
    with gathered_warnings() as warnings:
        warn_of_missed(result := result_of(plan))
    return with_warnings(result, warnings)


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


def warn_of_missed(result: Result) -> None:
    if message := missed_warning(result):
        warn(message)
