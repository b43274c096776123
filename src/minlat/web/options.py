"""A request's options. They are those of `read`, `solve` and `replan` that name no file and no server."""

from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta

from minlat.io.options import Priority, Profile
from minlat.model.problem import Objective
from minlat.model.travel import Rounding
from minlat.solver import Algorithm

Count = Annotated[int, Meta(ge=1, le=10**12)]
Number = Annotated[float, Meta(ge=-1e18, le=1e18)]
Text = Annotated[str, Meta(max_length=1_000)]
Texts = Text | list[Text]


def _about(text: str) -> Meta:
    return Meta(description=text)


class Reading(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True, kw_only=True):
    objective: Annotated[Objective | None, _about("With circuit, the return counts as one more arrival.")] = None
    rounding: Annotated[Rounding | None, _about("Of the travel times.")] = None
    depot: Annotated[Text | int | list[Text | int | Number] | None, _about('An id, "LAT,LON", or a list of them.')] = (
        None
    )
    open_depots: Annotated[Count | None, _about("Routes start from at most so many places.")] = None
    end: Annotated[Text | int | None, _about("The stop that must come last.")] = None
    vehicles: Annotated[Count | None, _about("The most that may be used.")] = None
    capacity: Annotated[Number | None, _about("Of each vehicle.")] = None
    profile: Annotated[Profile | None, _about("How the vehicles travel on the service's map.")] = None
    closed: Annotated[Texts | None, _about('Roads on that map that are shut, each as "LAT,LON".')] = None
    speed: Annotated[Number | None, _about("Plan by straight lines, at so many km/h.")] = None
    columns: Annotated[dict[Text, Texts] | None, _about("The stops' headings, by role.")] = None
    fleet_columns: Annotated[dict[Text, Texts] | None, _about("The fleet's headings, by role.")] = None
    other_columns: Annotated[Literal["private"] | None, _about("Ask about no unknown column.")] = None
    units: Annotated[dict[Text, Text] | None, _about('Of bare numbers, as in {"service": "min"}.')] = None
    priority: Annotated[Priority | None, _about("With rank, 1 is the most urgent.")] = None
    words: Annotated[dict[Text, Texts] | None, _about("The firm's own words, by meaning.")] = None
    answers: Annotated[dict[Text, Text] | None, _about("To questions that have no option of their own.")] = None
    sheet: Annotated[Text | None, _about("The worksheet that has the stops.")] = None
    matrix_sheet: Annotated[Text | None, _about("The worksheet that has the matrix.")] = None
    start: Annotated[Text | None, _about("The day's start, its date, or both.")] = None
    zone: Annotated[Text | None, _about("The local time zone, such as Europe/Paris.")] = None
    days: Annotated[Count | None, _about("How many to plan.")] = None
    promise: Annotated[Text | None, _about("The length of each customer's arrival window, such as 2h.")] = None
    traffic: Annotated[Texts | None, _about("Rush hours, each as in 7:30-9:30=1.6.")] = None
    collected: Annotated[bool | None, _about("Loads are collected, and not delivered.")] = None
    driving_weight: Annotated[Number | None, _about("Driving costs as much as so many customers' waiting.")] = None
    allow_late: Annotated[bool | None, _about("Serve a stop after its window rather than leave it out.")] = None
    ignore: Annotated[Texts | None, _about("Rules to plan without.")] = None


class Searching(Reading, kw_only=True):
    time_limit: Annotated[Annotated[float, Meta(gt=0)] | None, _about("Seconds. Without it, the size decides.")] = None
    iterations: Annotated[Count | None, _about("The kicks of memetic, or the restarts of gils, dm and mdm.")] = None
    extra_wait: Annotated[Text | None, _about("Drive least, for at most so much more waiting: 5%, or any.")] = None
    seed: Annotated[int, Meta(ge=0, le=2**63 - 1)] | None = None
    workers: Annotated[Count | None, _about("The most threads.")] = None


class Planning(Searching, kw_only=True):
    algorithm: Algorithm | None = None
    target: Annotated[Number | None, _about("Stop at this cost or below.")] = None
    settings: Annotated[dict[str, Any] | None, _about("The other parameters of gils, dm and mdm.")] = None


class Replanning(Searching, kw_only=True):
    now: Annotated[Text | Number, _about('A clock time such as "11:00", or a number that counts from the start.')]
    done: Annotated[dict[Text, bool | Text | Number] | None, _about("By id: true, false, or when it was finished.")] = (
        None
    )
    min_gain: Annotated[Text | Number | None, _about("Move a job to another vehicle only to save this much.")] = None


READING = Reading.__struct_fields__
