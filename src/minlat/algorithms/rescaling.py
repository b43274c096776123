"""A second search in other units, for a problem whose huge numbers had to be shrunk and turn out to matter.

Shrinking only makes plans look cheaper. So it has misled nobody if the best plan has none of those numbers. Otherwise
that plan's cost says how long a leg can be at all, and the second search keeps the proportions up to there.
"""

import math

import numpy as np

from minlat.algorithms.method import Method, Options
from minlat.algorithms.run import Numbered, Run
from minlat.engine.scaled import ScaledProblem
from minlat.engine.scaling import scale_problem
from minlat.model.problem import Problem

FIRST_SHARE = 0.75  # of a time limit


def search_at_any_scale(method: Method, problem: Problem, scaled: Numbered, run: Run, options: Options) -> bool:
    if not isinstance(scaled, ScaledProblem) or scaled.longest_true == math.inf:
        return method.search(scaled, run, options)
    time_limit, run.time_limit = run.time_limit, run.time_limit and FIRST_SHARE * run.time_limit
    method.search(scaled, run, options)
    run.time_limit = time_limit
    if (order := run.best) is None or run.should_stop():
        return False
    if scaled.times(order[:-1], np.where(order[1:] == 0, scaled.end, order[1:])).max() > scaled.longest_true:
        method.search(scale_problem(problem, known_cost=run.cost), run, options)
    return False
