"""Which rules a problem uses. They are found from its own fields, so a new field is a rule that no search lists yet."""

from collections.abc import Set

from minlat.model.cargo import is_mixed
from minlat.model.fleet import Fleet
from minlat.model.jobs import Jobs
from minlat.model.shifts import Shift
from minlat.model.stops import Rows

ONE_ROUTE = frozenset({"capacity", "last_stop"})  # all that the paper's problem can have
PLAIN = ONE_ROUTE | {"vehicles"}  # and with a fleet of vehicles that are alike
# With one of these, what fits a vehicle is no sum of demands. With a rule of rounds, the search takes its third form.
MOVING_LOADS = frozenset({"pickup", "max_ride", "mixed_loads", "reloads", "aboard"})
OF_ROUNDS = MOVING_LOADS | {"traffic"}

# For a refusal, in this order. Those with no words are named only if there is nothing else to name.
_WORDS = {
    "depots": "several depots",
    "windows": "time windows",
    "skills": "skills",
    "assigned": "stops with a vehicle of their own",
    "penalties": "penalties",
    "opens": "shifts",
    "until": "shifts",
    "pauses": "breaks",
    "sla": "deadlines",
    "finish_by": "deadlines",
    "reported": "times of reporting",
    "setup": "setups at shared places",
    "rota": "several shifts for a vehicle",
    "pickup": "pickups",
    "max_ride": "limits on rides",
    "mixed_loads": "loads that are both delivered and collected",
    **dict.fromkeys(["reloads", "max_trips"], "reloads"),
    "traffic": "traffic",
    "profile": "vehicles that travel in different ways",
    "driving_weight": "a driving weight",
    "measures": "several kinds of demand",
    "vehicles": "{} vehicles",
    **dict.fromkeys(["leaving_out", "end", "allow_late", "past", "urgent", "goods", "long_service"], ""),
    **dict.fromkeys(["aboard", "lead"], ""),
}


def rules_in(rows: Rows, jobs: Jobs, fleet: Fleet, *, circuit: bool) -> frozenset[str]:
    shifts = fleet.distinct
    used: dict[str, object] = dict(jobs.sparse_columns())
    for name, blank in Shift._field_defaults.items():
        used[name] = used.get(name) or any(getattr(shift, name) != blank for shift in shifts)
    del used["collected"], used["returns"]  # which way loads go matters only where they are mixed
    used |= {
        "mixed_loads": is_mixed(jobs, [shift.capacity for shift in shifts]),
        "aboard": fleet.commitments.gathered or fleet.commitments.aboard,
        "end": any(shift.end != (shift.start if circuit else None) for shift in shifts),
        "last_stop": rows.end is not None,
        "measures": len(jobs.measures) > 1,
        "vehicles": fleet.most_used > 1,
        "depots": fleet.chooses_depots,
        "rota": fleet.has_rota,
    }
    return frozenset(name for name, is_used in used.items() if is_used)


def in_words(rules: Set[str], vehicles: int) -> str:
    words = [*(_WORDS[name].format(vehicles) for name in _WORDS if name in rules), *sorted(rules - _WORDS.keys())]
    return ", ".join(dict.fromkeys(filter(None, words))) or "a fleet with rules of its own"
