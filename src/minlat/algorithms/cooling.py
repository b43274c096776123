"""The cooling schedule of every annealing."""

from collections.abc import Iterator

from minlat.algorithms.effort import Meter
from minlat.algorithms.run import Run

Heat = tuple[float, float]  # where an annealing starts and where it ends, in units of what an arc costs


def cooling(run: Run, meter: Meter, hot: float, cold: float) -> Iterator[float]:
    """Temperatures that fall geometrically as the effort is spent. The caller keeps the meter's work up to date."""
    while (spent := meter.spent) < 1 and not run.should_stop():
        yield hot ** (1 - spent) * cold**spent
