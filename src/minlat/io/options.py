"""What a caller may say about a problem besides its file."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from minlat.errors import InputError
from minlat.model import checks
from minlat.model.stops import StopId
from minlat.model.travel import ROUNDINGS


@dataclass(frozen=True, eq=False)
class ReadOptions:
    """The options of `minlat.read`. None means that the option was not given."""

    objective: str | None = None
    rounding: str | None = None
    depot: StopId | None = None
    end: StopId | None = None
    matrix: Any = None  # a path, an array or a DataFrame
    osrm: str | None = None
    speed: float | None = None
    columns: Mapping[str, str] | None = None
    vehicles: int | None = None
    capacity: float | None = None

    def __post_init__(self) -> None:
        if self.rounding is not None:
            checks.one_of("rounding", self.rounding, ROUNDINGS)
        if self.vehicles is not None:
            checks.whole_number("vehicles", self.vehicles, 1)
        if self.capacity is not None:
            checks.finite_number("the capacity", self.capacity, positive=True)

    def refuse(self, *names: str, because: str) -> None:
        """Raise if any of these options was given, so that none is silently ignored."""
        for name in names:
            if getattr(self, name) is not None:
                raise InputError(f"the {name} option does not apply, because {because}. Leave it out.")
