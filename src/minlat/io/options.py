"""What a caller may say about a problem besides its file."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral, Real
from typing import Any, Literal, NamedTuple, get_args
from zoneinfo import ZoneInfo

from minlat import limits
from minlat.errors import InputError
from minlat.io.roles import FLEET_ROLES, PICKUP_TIMES, SEVERAL, STOP_ROLES, Chosen
from minlat.io.text import checked_file
from minlat.io.units import TIME_UNITS, TimeUnit
from minlat.model import checks
from minlat.model.clock import Clock, named_zone
from minlat.model.depots import listed_depots
from minlat.model.problem import Objective
from minlat.model.stops import StopId
from minlat.model.travel import ROUNDINGS, Rounding
from minlat.questions import ANSWERS, PRESENCES, STATUSES, URGENCIES, listed
from minlat.spelling import Offered, option

Priority = Literal["weight", "rank"]
Profile = Literal["car", "bike", "foot"]
TRAVEL_OPTIONS = ("matrix", "osrm", "speed", "map")  # each gives the travel times
ADDRESS_OPTIONS = ("places", "map", "geocoder")  # each finds addresses, in this order
UNITS_OF = ("service", "matrix", "windows", "shifts", "break", "penalty", "sla", "ride", "reload")
# The rules that can be ignored, and the roles of the columns that state them.
IGNORABLE = {
    "windows": ("earliest", "latest", "window", "finish_by", "date", "sla", *PICKUP_TIMES),
    "service": ("service", "setup", "pickup_service"),
    "skills": ("skills",),
    "penalties": ("penalty",),
    "depots": (),
    "fleet": ("vehicle", "skills", "allowed", "barred"),
}


class Unneeded(Exception):
    """The option with this `name` is only `Offered`, and does not apply."""

    def __init__(self, name: str) -> None:
        self.name = name


def insisted(options: Mapping[str, Any]) -> set[str]:
    """The names of those that are given, and not only offered."""
    return {name for name, each in options.items() if each is not None and not isinstance(each, Offered)}


class Continued(NamedTuple):
    """What a reader must know when it reads a problem again, for an answer or for a day that is under way."""

    clock: Clock = Clock()  # whose start stays, whatever rows and vehicles have gone since
    vehicles: tuple[str, ...] = ()  # a stop may still name one of these
    remembered: tuple[str, ...] = ()  # the options that the answer or a layout gave, which need not apply
    stops: Container[str] = ()  # those that the answer had, which stay though they are done by now
    excused: frozenset[str] = frozenset()  # jobs whose dates may be past, since replanning knows what became of them
    unread: tuple[str, ...] = ()  # roles that the answer's release did not have, so that no heading takes them


@dataclass(frozen=True, eq=False, kw_only=True)
class ReadOptions:
    """The options of `minlat.read`. None means that the option was not given."""

    objective: Objective | None = None
    rounding: Rounding | None = None
    depot: Any = None  # an id or a pair of coordinates, or a list of those
    end: StopId | None = None
    vehicles: int | None = None
    capacity: float | None = None
    matrix: Any = None  # a path, an array or a DataFrame
    osrm: str | None = None
    speed: float | None = None
    columns: Mapping[str, Any] | None = None
    units: Mapping[str, str] | None = None
    priority: Priority | None = None
    sheet: str | None = None
    matrix_sheet: str | None = None
    fleet: Any = None  # a path, a DataFrame or a list of Vehicle
    start: Any = None  # a clock time
    driving_weight: float | None = None
    allow_late: bool | None = None
    ignore: Sequence[str] | None = None
    map: Any = None  # a path
    profile: Profile | None = None
    open_depots: int | None = None
    fleet_columns: Mapping[str, Any] | None = None
    other_columns: str | None = None
    words: Mapping[str, Any] | None = None
    answers: Mapping[str, str] | None = None
    zone: str | None = None
    layout: Any = None  # a path
    days: int | None = None
    promise: Any = None  # a length of time
    traffic: list[str] | None = None
    collected: bool | None = None
    closed: list[str] | None = None
    places: Any = None  # a path or a DataFrame
    geocoder: str | None = None
    geocoder_rate: float | None = None
    continued: Continued = field(default_factory=Continued)  # no option, and never stored

    def __post_init__(self) -> None:
        if self.rounding is not None:
            checks.one_of("rounding", self.rounding, ROUNDINGS)
        if self.vehicles is not None:
            checks.whole_number("vehicles", self.vehicles, 1)
        if self.days is not None:
            limits.check_days(checks.whole_number("days", self.days, 1), "the plan would be for")
        if self.open_depots is not None:
            checks.whole_number("the number of open depots", self.open_depots, 1)
        if self.capacity is not None:
            checks.finite_number("the capacity", self.capacity, positive=True)
        if self.priority is not None:
            checks.one_of("priority", self.priority, get_args(Priority))
        for name in (self.sheet, self.matrix_sheet):
            if name is not None and not isinstance(name, str):
                raise InputError(f"a sheet is chosen by its name, such as 'Monday', not by {name!r}.")
        if self.driving_weight is not None and checks.finite_number("the driving weight", self.driving_weight) < 0:
            raise InputError(f"the driving weight {self.driving_weight:g} is negative. Use zero or more.")
        for name in ("allow_late", "collected"):
            if not isinstance(flag := getattr(self, name), bool | None):
                raise InputError(f"{name} must be True or False, not {flag!r:.40}.")
        if self.ignore is not None and not isinstance(self.ignore, list | tuple):
            raise InputError(f"ignore must be a list of rules, such as ['windows'], not {self.ignore!r:.40}.")
        for rule in self.ignore or ():
            checks.one_of("the rule to ignore", rule, tuple(IGNORABLE))
        if len(self.depots) < 2 and self.ignores("depots"):
            self.refuse("open_depots", because=f"{option('ignore', 'depots')} leaves one depot")
        if self.units is not None:
            _check_units(self.units)
        if self.zone is not None:
            self.time_zone()
        self._check_answers()
        # Beside another source of times, a map still gives addresses.
        if given := [name for name in TRAVEL_OPTIONS if getattr(self, name) is not None and name != "map"]:
            given.sort(key=lambda name: isinstance(getattr(self, name), Offered))
            self.refuse(*given[1:], because=f"the {given[0]} option already gives the travel times")
        if self.matrix is None:
            self.refuse("matrix_sheet", because="no matrix is given")
        if self.profile is not None:
            checks.one_of("profile", self.profile, get_args(Profile))
        if self.map is not None:
            checks.path_text("the map", self.map)
        if self.osrm is not None:
            self.refuse("profile", because="a server has only the profile that its map was prepared with")
        if not self.is_by_map:
            why = f"the {given[0]} option gives the travel times" if given else f"no {option('map')} is given"
            self.refuse("profile", "closed", because=why)
        if self.geocoder is None:
            self.refuse("geocoder_rate", because=f"no {option('geocoder')} is given")
        elif self.geocoder_rate is not None:
            checks.finite_number("the geocoder's rate", self.geocoder_rate, positive=True)

    def _check_answers(self) -> None:
        for name, known in (("columns", STOP_ROLES), ("fleet_columns", FLEET_ROLES)):
            for role, names in _groups(name, getattr(self, name), "{'note': 'Gate code'}").items():
                checks.one_of(f"the {name[:-1].replace('_', ' ')} role", role, known)
                if len(set(names)) > 1 and role not in SEVERAL:
                    raise InputError(f"{option(name).rstrip('=')} gives two headings for {role}. Keep one.")
        for meaning in _groups("words", self.words, "{'on-hold': 'Awaiting parts'}"):
            checks.one_of("a word's meaning", meaning, (*STATUSES, *PRESENCES, *URGENCIES))
        for key, words in _groups("answers", self.answers, "{'hidden-rows': 'skip'}").items():
            checks.one_of("the question", code := str(key).partition(":")[0], sorted(ANSWERS))
            checks.one_of(f"the answer to {code}", (self.answers or {})[key], ANSWERS[code] or words)
        if self.other_columns is not None:
            checks.one_of("the role of other columns", self.other_columns, ("private",))
        if self.layout is not None:
            checked_file("the layout", self.layout)

    @cached_property
    def chosen(self) -> Chosen:
        """The stops' headings by role. Those of a rule that is ignored are private."""
        chosen = self._by_role(self.columns)
        off = [role for rule in self.ignore or () for role in IGNORABLE[rule]]
        private = [name for role in ("private", *off) for name in chosen.get(role, ())]
        return chosen | {role: [] for role in off} | ({"private": private} if private else {})

    @cached_property
    def fleet_chosen(self) -> Chosen:
        return self._by_role(self.fleet_columns)

    def _by_role(self, given: Mapping[str, Any] | None) -> dict[str, list[str]]:
        given = {**dict.fromkeys(self.continued.unread, ""), **(given or {})}
        return {role: listed(names) for role, names in given.items()}

    @property
    def states_times(self) -> bool:
        return not insisted(vars(self)).isdisjoint(TRAVEL_OPTIONS)

    @property
    def is_by_road(self) -> bool:
        return self.osrm is not None or self.is_by_map

    @property
    def is_by_map(self) -> bool:
        """Whether the map gives the travel times, and not only addresses."""
        return [name for name in TRAVEL_OPTIONS if getattr(self, name) is not None] == ["map"]

    @property
    def finds_addresses(self) -> bool:
        return any(getattr(self, name) is not None for name in ADDRESS_OPTIONS)

    def refuse_addresses(self, because: str) -> None:
        """For a source that has none to look up."""
        unused = (name for name in ADDRESS_OPTIONS if name != "map" or not self.is_by_map)
        self.refuse(*(name for name in unused if name not in self.continued.remembered), because=because)

    @cached_property
    def depots(self) -> tuple[Any, ...]:
        """Each that is given. Two numbers are a place if they are in a tuple, or either is a float."""
        given = [] if self.depot is None else listed_depots(self.depot)
        is_pair = len(given) == 2 and all(isinstance(each, Real) for each in given)
        if is_pair and (isinstance(self.depot, tuple) or not all(isinstance(each, Integral) for each in given)):
            return (tuple(given),)
        return tuple(given)

    def time_zone(self) -> ZoneInfo:
        return named_zone(str(self.zone))

    def ignores(self, rule: str) -> bool:
        return rule in (self.ignore or ())

    def costs(self) -> dict[str, Any]:
        """The keywords of a Problem's constructors that no file sets."""
        return {
            "driving_weight": self.driving_weight or 0,
            "allow_late": bool(self.allow_late),
            "open_depots": self.open_depots,
        }

    def unit(self, of: str) -> TimeUnit | None:
        return TIME_UNITS[self.units[of].strip().casefold()] if self.units and of in self.units else None

    def refuse(self, *names: str, because: str) -> None:
        """Raise if any of these options was given, so that none is silently ignored."""
        for name in names:
            if isinstance(getattr(self, name), Offered):
                raise Unneeded(name)
            if getattr(self, name) is not None:
                raise InputError(f"the {name} option does not apply, because {because}. Leave out {option(name)}.")

    def refuse_unit(self, of: str, because: str) -> None:
        if self.units and of in self.units and "units" not in self.continued.remembered:
            raise InputError(
                f"{option('units', {of: self.units[of]})} does not apply, because {because}. Leave it out."
            )


def _groups(name: str, given: Any, example: str) -> Chosen:
    groups = {key: listed(each) for key, each in given.items()} if isinstance(given, Mapping) else {}
    is_text = all(isinstance(each, str) for names in groups.values() for each in names)
    if given is not None and not (isinstance(given, Mapping) and is_text):
        raise InputError(f"{name} must be a mapping such as {example}, not {given!r:.60}.")
    return groups


def _check_units(units: Any) -> None:
    if not isinstance(units, Mapping) or not all(isinstance(word, str) for word in units.values()):
        raise InputError(f"units must map what is measured to a unit, such as {{'service': 'min'}}, not {units!r}.")
    for of, word in units.items():
        checks.one_of("the unit of", of, UNITS_OF)
        if word.strip().casefold() not in TIME_UNITS:
            checks.one_of("the unit", word, ("ms", "s", "min", "h", "hh:mm", "mm:ss", "min-of-day", "s-of-day"))
        if TIME_UNITS[word.strip().casefold()].is_of_day and of not in ("windows", "shifts"):
            raise InputError(f"only windows and shifts can be in {word}. Give the {of} in s, min or h.")
