"""The roles that a column may have. Layouts store these names, so none may be renamed."""

from collections.abc import Mapping

from minlat.questions import CARRIED

Chosen = Mapping[str, list[str]]  # headings by role. A role with none is turned off

PLACE_ROLES = ("x", "y", "lat", "lon", "latlon", "lonlat")
TELLING_ROLES = ("id", *PLACE_ROLES, "weight", "service", "demand")  # they show a table to be one of stops
TIME_ROLES = ("earliest", "latest", "window", "finish_by")
PICKUP_TIMES = ("pickup_earliest", "pickup_latest", "pickup_window")
PICKUP_ROLES = ("pickup_lat", "pickup_lon", "pickup_x", "pickup_y", "pickup_address", *PICKUP_TIMES, "pickup_service")
GOODS_ROLES = ("pickup", *PICKUP_ROLES, "max_ride", "collected", "returns")
STOP_ROLES = (
    *(*TELLING_ROLES, *TIME_ROLES, "date", "setup", "skills", "vehicle", "penalty", "status", "done", "depot", "place"),
    *("reported", "sla", "must", "allowed", "barred", *GOODS_ROLES),
    *CARRIED,
)

HOME_ROLES = tuple(base + axis for base in ("home", "start", "end") for axis in ("", "_lat", "_lon", "_x", "_y"))
SHIFT_ROLES = ("from", "until", "shift", "break_from", "break_to", "break_end", "break_window")
RELOAD_ROLES = ("reload", "reload_time", "max_trips")
FLEET_ROLES = (
    *("id", "count", *HOME_ROLES, *SHIFT_ROLES, "break", "date", "available", "unavailable"),
    *("capacity", "skills", "max_stops", "max_hours", "days", "speed_factor", "pace", "current_lat", "current_lon"),
    "profile",
    *RELOAD_ROLES,
    *CARRIED,
)

SEVERAL = (
    *("earliest", "latest", "window", "status", "skills", "capacity", "available", "unavailable"),
    *("break", *SHIFT_ROLES[3:], "pickup_address", *CARRIED),
)
# The columns that each key of the units option is for.
MEASURED = {
    "stops": {
        "service": ("service", "setup", "pickup_service"),
        "windows": (*TIME_ROLES, "reported", *PICKUP_TIMES),
        "penalty": ("penalty",),
        "sla": ("sla",),
        "ride": ("max_ride",),
    },
    "fleet": {"shifts": SHIFT_ROLES, "break": ("break",), "reload": ("reload_time",)},
}
