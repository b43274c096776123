"""What the page, a notebook and the command's summary all say of a plan."""

from collections.abc import Callable
from typing import NamedTuple

from minlat.model.answer import Answer
from minlat.model.clock import later_date
from minlat.model.problem import Problem
from minlat.views import wording
from minlat.views.depots import Depots, depots_of
from minlat.views.duties import Duty, duties_of, idle_vehicles, title_of, window_of
from minlat.views.left_out import LeftOut, left_out


class Overview(NamedTuple):
    problem: Problem
    duties: list[Duty]
    unused: list[str]  # the titles of a working day's idle vehicles. Those of any other problem are only a number
    depots: Depots
    left_out: list[LeftOut]  # but for the backlog
    backlog: list[LeftOut]
    moment: Callable[[float], str]

    @property
    def missed(self) -> int:
        return sum(each.is_required for each in self.left_out)

    @property
    def penalties(self) -> float:
        return sum(self.problem.remaining.jobs.penalties.get(each.row, 0) for each in self.left_out)

    @property
    def vehicles(self) -> int:
        """That are used."""
        return len({duty.vehicle for duty in self.duties})

    @property
    def dates(self) -> str:
        """As in Mon 11 Jan to Fri 15 Jan 2027. It is empty if the plan has none."""
        if (date := (clock := self.problem.clock).date) is None:
            return ""
        last = later_date(date, clock.days - 1) or date
        first = f"{clock.day_name(0)}{f' {date.year}' * (date.year != last.year)} to " * (clock.days > 1)
        return first + f"{clock.day_name(clock.days - 1).removesuffix(f' {last.year}')} {last.year}"

    def has(self, rule: str) -> bool:
        return rule in self.problem.rules

    def span(self, length: float) -> str:
        return wording.duration(length, self.problem.clock.in_seconds)

    def window(self, row: int) -> str:
        return window_of(self.problem, row, self.moment)


def overview_of(answer: Answer, bare: Callable[[float], str] = wording.number) -> Overview:
    """`bare` shows a time in a unit of the user's own."""
    problem = answer.problem
    unused = list(map(title_of, idle_vehicles(answer))) if problem.is_day else []
    moment = wording.moment_format(problem, bare)
    missing = left_out(answer)
    parts = [each for each in missing if not each.is_backlog], [each for each in missing if each.is_backlog]
    return Overview(problem, duties_of(answer), unused, depots_of(answer), *parts, moment)
