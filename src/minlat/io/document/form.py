"""The fields of that form. They are stored, so one may be added with a default, but never renamed.

An unknown field is refused, since it may be a rule of a later release.
"""

import datetime
from typing import Annotated, Any, Literal, TypeVar

import msgspec
from msgspec import Meta, field

from minlat import limits
from minlat.errors import InputError
from minlat.model import steps
from minlat.model.details import Kind
from minlat.model.problem import Objective
from minlat.model.stops import StopId
from minlat.model.travel import Metric, Rounding
from minlat.model.values import LARGEST

FORMAT = 2  # of an answer, and of the problem in it

Count = Annotated[int, Meta(ge=0, le=int(LARGEST))]
Amount = Count | Annotated[float, Meta(ge=0, le=LARGEST)]
Time = Annotated[int, Meta(ge=-int(LARGEST), le=int(LARGEST))] | Annotated[float, Meta(ge=-LARGEST, le=LARGEST)]
Number = int | float  # that the model checks
T = TypeVar("T")


class Part(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    pass


class Stop(Part):
    id: StopId
    place: Count
    weight: Number = 1
    service: Number = 0
    demand: tuple[Number, ...] = ()  # for each of the problem's measures


class Depot(Stop):
    row: Count | None = None  # among all stops. By default the depots come first
    choosable: bool = True  # by a shift with no start
    windows: tuple[tuple[Time | None, Time | None], ...] = ()  # in which a reload there may start


class Job(Stop):
    windows: tuple[tuple[Time | None, Time | None], ...] = ()
    skills: tuple[str, ...] = ()
    vehicles: tuple[StopId, ...] | None = None
    penalty: Amount | None = None
    collected: bool = False  # its demand is picked up, and not delivered
    reported: Time = 0
    sla: Time | None = None
    finish_by: Time | None = None
    must: bool = False
    setup: Amount = 0
    promised: tuple[Time, Time] | None = None
    pickup: StopId | None = None
    max_ride: Amount | None = None
    returns: tuple[Number, ...] = ()  # for each of the problem's measures


class Pause(Part):
    length: Amount
    from_: Amount = field(name="from")
    to: Amount
    absence: bool = False


class Reload(Part):
    at: StopId | None = None  # by default, where the shift starts
    time: Amount | None = None  # by default, that place's service


class Shift(Part):
    vehicle: StopId
    start: StopId | None = None
    end: StopId | None = None
    returns: bool = False  # to whichever depot it chose
    from_: Amount = field(name="from", default=0)
    until: Time | None = None
    hours: tuple[tuple[StopId, Amount, Time | None], ...] = ()  # its from and until at a depot, where they differ
    capacity: tuple[Amount | None, ...] = ()
    skills: tuple[str, ...] = ()
    max_stops: Count | None = None
    max_hours: Amount | None = None
    breaks: tuple[Pause, ...] = ()
    speed_factor: Amount = 1
    pace: Amount = 1
    profile: str = ""
    reloads: tuple[Reload, ...] = ()
    max_trips: Annotated[int, Meta(ge=1, le=int(LARGEST))] | None = None


class Travel(Part):
    """By a metric, or by a table of times. With neither, the times are not there."""

    metric: Metric | None = None
    rounding: Rounding = "none"
    speed: Number | None = None
    points: Any = None  # if the metric is not of the places themselves
    times: Any = None
    checksum: str | None = None  # of a table that is too large to hold
    known: tuple[tuple[StopId, tuple[Amount | None, ...]], ...] = ()  # its rows from stops that only the past needs


class Clock(Part):
    in_seconds: bool = False
    start: Amount | None = None
    dates: Annotated[tuple[datetime.date, ...], Meta(max_length=2)] = ()
    zone: Annotated[str, Meta(pattern=r"^([-+][0-9]{4})?\Z")] = ""
    zone_name: str = ""
    days: Annotated[int, Meta(ge=1, le=limits.MOST_DAYS)] = 1


class Column(Part):
    kind: Kind
    cells: list[str | int | float | bool | None]


class Step(Part):
    kind: steps.Kind
    stop: StopId
    drive: Amount
    arrival: Amount
    start: Amount
    leave: Amount


class Course(Part):
    steps: tuple[Step, ...] = ()
    breaks: tuple[tuple[Amount, Amount], ...] = ()  # the start and the length of each
    ending: tuple[Step, ...] | None = ()
    has_left: bool = False
    broken_at: Amount | None = None
    depot: StopId | None = None
    position: StopId | None = None


class Booking(Part):
    stop: StopId
    vehicle: StopId | None = None
    start: Amount | None = None


class Notice(Part):
    time: Amount
    kind: Literal["added", "moved", "retimed", "left_out", "cancelled", "edited", "breakdown", "promise"]
    stop: StopId | None = None
    vehicle: StopId | None = None
    start: Time | None = None
    old_vehicle: StopId | None = None
    old_start: Time | None = None
    edited: tuple[str, ...] = ()
    aboard: tuple[StopId, ...] = ()


class Promise(Part):
    stop: StopId
    earliest: Time | None
    latest: Time | None
    broken: tuple[Time, Time] | None = None


class Past(Part):
    now: Amount
    shifts: tuple[Course, ...]
    order: tuple[Count, ...]
    gone: Count = 0  # stops at the end, that only the past needs
    before: tuple[Booking, ...] = ()
    deliveries: tuple[StopId, ...] = ()
    aboard: tuple[tuple[StopId, StopId], ...] = ()
    closed: tuple[StopId, ...] = ()
    least_gain: Amount = 0
    missed: tuple[StopId, ...] = ()
    called_off: tuple[StopId, ...] = ()
    edited: tuple[tuple[StopId, tuple[str, ...]], ...] = ()
    finished: tuple[StopId, ...] = ()
    names: tuple[StopId, ...] = ()
    notices: tuple[Notice, ...] = ()


class Problem(Part, kw_only=True):
    format: int
    name: str = ""
    objective: Objective = "path"
    clock: Clock | None = None
    geographic: bool = False
    places: Any = None
    travel: Travel
    profiles: Annotated[dict[str, Travel], Meta(max_length=limits.MOST_PROFILES)] = {}
    depots: Annotated[list[Depot], Meta(min_length=1)]
    jobs: list[Job]
    measures: tuple[str, ...] = ("",)
    last_stop: StopId | None = None
    vehicles: Annotated[int, Meta(ge=1)] | None = None
    capacity: Number | None = None  # of each vehicle that states none
    shifts: Annotated[list[Shift], Meta(min_length=1)] | None = None
    open_depots: Count | None = None
    driving_weight: Amount = 0
    allow_late: bool = False
    promise: Amount | None = None
    traffic: tuple[tuple[Time, Time, Amount], ...] = ()
    columns: dict[str, Column] = {}
    past: Past | None = None
    vroom: dict[str, Any] | None = None  # as io/vroom/given.py has it


def recognises(fields: Any) -> bool:
    return isinstance(fields, dict) and {"travel", "jobs"} <= fields.keys()


def check_format(version: object, source: str, what: str) -> None:
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InputError(f'{source}: "format" must be a version number such as {FORMAT}, not {version!r:.40}.')
    if version > FORMAT:
        cause = f"this {what} is in format {version}, and this minlat reads up to format {FORMAT}"
        raise InputError(f"{source}: {cause}. Upgrade minlat.")


def converted(fields: Any, kind: type[T], source: str, what: str) -> T:
    try:
        return msgspec.convert(fields, kind)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise InputError(f"{source}: {what} is not valid. {str(error)[:200]}.") from None
