"""Routes that minimise the sum of arrival times.

The names in `__all__` are the public interface. Every module below this one is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from minlat.errors import InfeasibleError, InputError, MinlatError, MinlatWarning

if TYPE_CHECKING:
    from minlat.algorithms.paper.settings import PaperSettings
    from minlat.experiments.bench import bench
    from minlat.experiments.reporting.write import write_report
    from minlat.geo.addresses.matches import Candidate, Match
    from minlat.io.keeping import write_layout
    from minlat.io.load import read_answer
    from minlat.io.locate import locate
    from minlat.io.read import read
    from minlat.io.replan import replan
    from minlat.io.write import write
    from minlat.model.problem import Problem
    from minlat.model.route import Route
    from minlat.model.shifts import Vehicle
    from minlat.questions import Choice, Question
    from minlat.result import Interrupted, Result, Trade, evaluate
    from minlat.solver import solve, trade
    from minlat.views.route_plot import plot_route
    from minlat.views.served_plot import plot_served
    from minlat.views.trade import plot_trade

    __version__: str

# Imported on first use, so that `minlat --help` does not wait for NumPy.
_HOMES = {
    "Candidate": "geo.addresses.matches",
    "Choice": "questions",
    "Interrupted": "result",
    "Match": "geo.addresses.matches",
    "PaperSettings": "algorithms.paper.settings",
    "Problem": "model.problem",
    "Question": "questions",
    "Result": "result",
    "Route": "model.route",
    "Trade": "result",
    "Vehicle": "model.shifts",
    "bench": "experiments.bench",
    "evaluate": "result",
    "locate": "io.locate",
    "plot_route": "views.route_plot",
    "plot_served": "views.served_plot",
    "plot_trade": "views.trade",
    "read": "io.read",
    "read_answer": "io.load",
    "replan": "io.replan",
    "solve": "solver",
    "trade": "solver",
    "write": "io.write",
    "write_layout": "io.keeping",
    "write_report": "experiments.reporting.write",
}

__all__ = [
    "Candidate",
    "Choice",
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "Match",
    "MinlatError",
    "MinlatWarning",
    "PaperSettings",
    "Problem",
    "Question",
    "Result",
    "Route",
    "Trade",
    "Vehicle",
    "bench",
    "evaluate",
    "locate",
    "plot_route",
    "plot_served",
    "plot_trade",
    "read",
    "read_answer",
    "replan",
    "solve",
    "trade",
    "write",
    "write_layout",
    "write_report",
]


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("minlat")
    if name not in _HOMES:
        raise AttributeError(f"module 'minlat' has no attribute {name!r}")
    return getattr(import_module(f"minlat.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
