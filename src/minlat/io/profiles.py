"""Which profiles a problem needs travel times for, when its vehicles may have their own."""

from dataclasses import replace
from typing import NamedTuple

from minlat.io.options import ReadOptions
from minlat.io.tables.cells import listing
from minlat.model.places import ASSUMED_KMH, USUAL_PROFILE
from minlat.model.shifts import Vehicle
from minlat.questions import decide
from minlat.spelling import option


class Profiles(NamedTuple):
    """The problem's own times are by the `main` one. Only a vehicle with one of the `others` still names it."""

    main: str
    others: list[str]
    fleet: list[Vehicle]


def profiles_in(fleet: list[Vehicle], options: ReadOptions, source: str, *, geographic: bool) -> Profiles:
    """A map has times for each, and straight lines on the Earth have a speed for each. Any other source has one."""
    usual = options.profile or USUAL_PROFILE
    used = list(dict.fromkeys(each.profile or usual for each in fleet if each.count)) or [usual]
    main = next(each for each in (usual, USUAL_PROFILE, *used) if each in used)
    others = [each for each in used if each != main]
    is_served = options.osrm is not None
    if (others and (is_served or options.matrix is not None or not geographic)) or (is_served and main != usual):
        origin = "a server has one profile, which is most often the car's" if is_served else "there is one set of times"
        evidence = f"its vehicles go by {listing(used)}, but {origin}. With {option('map')} alone, each has its own."
        decide("profile", source, evidence, "Those times will do for all")
        others = []
    own = ((each, each.profile or usual) for each in fleet)
    return Profiles(main, others, [replace(each, profile=name if name in others else None) for each, name in own])


def straight_speed(profile: str, options: ReadOptions) -> float | None:
    """In km/h on the Earth. None leaves it to the Problem, whose note then says that it is assumed."""
    return ASSUMED_KMH[profile] if options.speed is None and profile != USUAL_PROFILE else options.speed
