"""What the heading of a column that took no role hints at. A hint only shapes a question, and never a plan."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from minlat.io.tables import headings, priorities
from minlat.io.tables.cells import is_duration, is_flag, is_number, label
from minlat.io.tables.day import away, clock, profiles, weekdays


class Suspicion(NamedTuple):
    """With no `roles` that could read it, it is a rule that minlat cannot obey."""

    what: str
    roles: tuple[str, ...] = ()


TRAVEL, PLACE = "a way of travelling, or a speed", "a second place"
ANYTHING, PICKUPS, ORDER = "a rule", "about pickups", "an order among jobs"
PACE = "how fast it works, in other terms than a pace that multiplies its service times"
TARGET = "a time by which to start, or else be late"
WHEN = ("window", "appointment", "earliest", "latest", "sla", "finish_by", "date", "reported")

# Patterns are searched for in a heading's words. The first is of what has happened, of money and of contacts.
_HARMLESS = (
    r"creat|updat|modif|stamp|record|^last|^order(ed)? (time|date|at)|(closed?|status) (d|at|on)|days open|actual"
    r"|birth|\bdob\b|hire|warranty|rechnung|factur|\brate$|invoic"
    r"|\bbill|\bpaid|payment|price|\bfee|revenue|\b(vat|tax|usd|eur|gbp)\b|\be ?mail|phone|mobile"
    r"|\b(tel|url)\b|photo|password|\b(no|number) of windows|\btemp\b|^unnamed|^column 1$|^index$"
)
_REFERENCE = (
    r"\b(id|no|nr|num|number|ref|code|key|reg|plate|zip|postcode|floor|flat|apartment|serial|model"
    r"|ward|district|precinct|age|year|rating|amount"
    r"|total|value|cost|distance|altitude|elevation|colou?r|items?( s)?|cm|mm|seq|plz)$|\bc[ou]sto?\b"
)
_ADDRESS = "address|street|city|town|post ?code|zip|state|county|country|home"
_PEOPLE = "(engineers?|workers?|people|persons?|staff|crews?|techs?|technicians?|carers?|men|man)"
# Each has whether it is a rule only if its cells differ.
_STOP_HINTS = (
    (rf"{_PEOPLE} (req|need|size|count)|\b(two|2|no of|number of|required) {_PEOPLE}",
     "several people for one job", (), False),
    (r"max.* (ride|hours on|on board|transit)", "the longest that its goods may ride", ("max_ride",), False),
    (r"pick ?up|\bcollect(?!ion type)|abhol|enlevement|recogida|coleta|^leg$|\b(returns|empties)\b",
     PICKUPS, ("pickup", "collected", "returns"), False),
    (r"^after|follow(?! up)|depend|preced|^prev\w* (job|task|stop)|predecessor"
     r"|before (job|task|stop)|^(stop )?sequence$",
     ORDER, (), True),
    (r"\b(reported|logged|raised|opened|open dt|waiting since)\b",
     "when each customer began to wait", ("reported",), True),
    (r"\bsla\b|\btarget (d|t)", TARGET, ("sla", "latest"), False),
    (r"exclu|barred|forbid|banned", "vehicles to avoid", ("barred",), False),
    (r"\b(allowed|preferred) (veh|tech|eng|dri)", "vehicles to use", ("allowed",), False),
    (r"skill|qualifi[ck]|competen|\brequire[sm]|equipment|road access|vehicle type|^trade$",
     "skills", ("skills",), False),
    (r"^(assign\w* )?(route|tour|team|crew)( id| no| name)?$", "assigned drivers or routes", ("vehicle",), True),
    (r"penalt|^optional$", "the cost of leaving a stop out", ("penalty",), False),
    (r"prio|urgen|severity|importance|triage|^(rank|pri|weights)$", "a priority", ("weight",), True),
    (r"window|slot|fenster|creneau|deadline|\b(due|tw|appt|appointment|earliest|latest|ready|termin)\b",
     "when to visit", WHEN, False),
    (r"(?<!time )(?<!sla )status|\b(stato|stan|stage|outcome|zustand|completed?)\b",
     "a status", ("status", "done"), True),
    (r"\b(duration|dauer|service time)\b", "a length of time", ("service", "setup"), False),
    (r"^((delivery|service|visit) )?(week)?days?( of|$)|^jours?\b", "the day of each visit", ("date",), True),
    (r"capacit|\b(vehicles|trucks|vans)$", "a fact about the vehicles outside a fleet", (), False),
    (r"^(depot|warehouse|hub)( id| name)?$", "a depot for each stop", (), True),
    (r"\b(lat|latitude|lon|lng|longitude)\b", PLACE, (), False),
)  # fmt: skip
_FLEET_HINTS = (
    (r"\bcurrent\b|\blive\b", "where it is now", ("current_lat", "current_lon"), False),
    (r"reload|refill|\btrips\b", "going back to refill", ("reload", "reload_time", "max_trips"), False),
    (r"\bmax.* (distance|km|miles)|\brange\b", "a limit on distance", (), False),
    (r"speed.*(factor|%)", "a speed factor", ("speed_factor",), False),
    (r"speed", TRAVEL, (), False),
    (r"\bpace\b|efficien|productiv", PACE, (), False),
    (r"unavail|absen|\bleave\b", "times when it does no work", ("unavailable",), False),
    (r"break|lunch|pause", "another break", ("break_window", "break"), False),
    (r"^(shift|schicht|turno|rota)( name| type| pattern| code)?$", "shifts with no hours", (), True),
    (r"skill|qualifi[ck]|competen|certif|equipment|speciali", "skills", ("skills",), False),
    (r"\b(zone|area|region|territory)", "an area of its own", ("skills",), True),
    (r"\b(hours|hrs)\b", "the most hours that it works", ("max_hours", "shift"), False),
    (r"\blat(itude)?\b", "where it starts or ends", ("start_lat", "home_lat", "end_lat"), False),
    (r"\b(lon|lng|long|longitude)\b", "where it starts or ends", ("start_lon", "home_lon", "end_lon"), False),
    (rf"\b(depot|base|location|{_ADDRESS})\b", "a start without coordinates", (), False),
)  # fmt: skip


def _is_amount(cell: Any) -> bool:
    return is_number(cell) or is_duration(cell)


def _is_moment(cell: Any) -> bool:
    return bool(clock.kind_of(cell) or clock.dates_of(cell))


def _is_hours(cell: Any) -> bool:
    return is_duration(cell) or bool(re.fullmatch(r"(1?\d|2[0-4])([.,]\d+)?", label(cell)))


Offers = dict[str, tuple[str, Callable[[Any], object]]]  # by role: what a choice calls it, and which cells it can read
OF_STOPS: Offers = {
    "window": ("The times between which to start", clock.is_span),
    "appointment": ("The time at which to start", clock.kind_of),
    "earliest": ("The earliest time to start", clock.kind_of),
    "latest": ("The latest time to start: a stop is left out rather than be late", clock.kind_of),
    "sla": ("The time by which it should start: a stop is served late rather than be left out", _is_moment),
    "reported": ("When its customer began to wait", _is_moment),
    "must": ("Whether it is among the last to be left out", is_flag),
    "allowed": ("The only vehicles that may serve it", str),
    "barred": ("Vehicles that may not serve it", str),
    "finish_by": ("The time by which the work is over", clock.kind_of),
    "date": ("The day of the visit", clock.dates_of),
    "service": ("How long the work takes", _is_amount),
    "setup": ("A time to add to the work", _is_amount),
    "weight": ("A priority", lambda cell: is_number(cell) or priorities.is_word(cell)),
    "demand": ("A load", is_number),
    "penalty": ("The waiting that it is worth to serve the stop", _is_amount),
    "skills": ("Skills that its vehicle must have. A yes asks for the one in the heading", str),
    "vehicle": ("The one vehicle that may serve it", str),
    "status": ("Its status", str),
    "done": ("Whether it is done", is_flag),
    "pickup": ("The id of the row where its goods are collected first", str),
    "collected": ("Whether its load is collected for the depot", is_flag),
    "returns": ("An amount that it hands back for the depot", is_number),
    "max_ride": ("The most time from loading its goods to its start", _is_amount),
}
OF_FLEET: Offers = {
    "available": ("Whether it is at work", str),
    "unavailable": ("Whether it is off, or when", lambda cell: is_flag(cell) or away.says_when(cell)),
    "days": ("The days on which it works", weekdays.names_days),
    "break": ("The length of a break", _is_amount),
    "speed_factor": ("What its driving times are divided by", is_number),
    "pace": ("What its service times are multiplied by", is_number),
    "profile": ("How it travels: by car, by bicycle or on foot", profiles.profile_of),
    "current_lat": ("The latitude at which it is now", is_number),
    "current_lon": ("The longitude at which it is now", is_number),
    "skills": ("Skills that it has. A yes gives the one in the heading", str),
    "shift": ("Its shift", clock.is_span),
    "from": ("When it may set out", clock.kind_of),
    "until": ("When it must be done", clock.kind_of),
    "break_window": ("Its break", clock.is_span),
    "date": ("The day of its shift", clock.dates_of),
    "capacity": ("The most that it carries", is_number),
    "max_stops": ("The most stops that it serves", lambda cell: str(cell).isdecimal()),
    "max_hours": ("The most hours that it works", _is_hours),
    "reload": ("Where it may refill, or yes for its start", lambda cell: not _is_amount(cell)),
    "reload_time": ("How long it takes to refill", _is_amount),
    "max_trips": ("The most trips that it makes", lambda cell: str(cell).isdecimal()),
    "count": ("How many such vehicles there are", lambda cell: str(cell).isdecimal()),
    "home": ("Where it starts and ends", str),
    "start": ("Where it starts", str),
    "end": ("Where it ends", str),
    **{
        f"{base}_{axis[:3]}": (f"The {axis} at which it {verb}", is_number)
        for base, verb in (("start", "starts"), ("home", "starts and ends"), ("end", "ends"))
        for axis in ("latitude", "longitude")
    },
}


def is_harmless(heading: str) -> bool:
    return bool(re.search(_HARMLESS, headings.worded(heading)))


def is_address(heading: str) -> bool:
    return bool(re.search(rf"\b({_ADDRESS})$", headings.worded(heading)))


def is_reference(heading: str) -> bool:
    """Its numbers are no rule, unless its heading hints at one too."""
    return bool(re.search(_REFERENCE, headings.worded(heading)))


def of_stops(heading: str, *, varies: bool) -> tuple[Suspicion, ...]:
    """One day, one driver or one priority for all is no rule."""
    assigned = [Suspicion("assigned drivers", ("vehicle",))] * bool(varies and headings.matching("assigned", [heading]))
    timed = [Suspicion("a length of time", ("service", "setup"))] * bool(headings.matching("service", [heading]))
    return (*_hinted(_STOP_HINTS, heading, varies), *assigned, *timed)


def of_fleet(heading: str, *, varies: bool) -> tuple[Suspicion, ...]:
    return _hinted(_FLEET_HINTS, heading, varies)


def _hinted(hints: Any, heading: str, varies: bool) -> tuple[Suspicion, ...]:
    words = headings.worded(heading)
    found = (hint for hint in hints if (varies or not hint[3]) and re.search(hint[0], words))
    return tuple(Suspicion(what, roles) for _, what, roles, _ in found)
