"""Working days that any release can read or make, since this uses public names only."""

from pathlib import Path

import numpy as np

import minlat

ORTEC = {
    "ortec-208": "ORTEC-VRPTW-ASYM-27232d73-d1-n208-k20",
    "ortec-281": "ORTEC-VRPTW-ASYM-57977bd6-d1-n281-k17",
    "ortec-432": "ORTEC-VRPTW-ASYM-072c9291-d1-n432-k30",
}


def generated(customers: int, vehicles: int) -> minlat.Problem:
    """In minutes. Vehicles have homes, skills and lunch, and four stops in five a window. The density is fixed."""
    random, size, skills = np.random.default_rng(1), vehicles + customers, ["gas", "lift", "wiring"]
    lunch = {"break_": 30, "break_from": 210, "break_to": 300}
    fleet = [
        minlat.Vehicle(home, start=home, end=home, until=540, skills=random.choice(skills, 2, replace=False), **lunch)
        for home in range(vehicles)
    ]
    opens = 30 * random.integers(0, 14, size)
    return minlat.Problem.from_coordinates(
        random.uniform(0, 3 * customers**0.5, (size, 2)),
        weights=random.choice([1, 1, 2, 5], size),
        service=random.integers(10, 45, size) * (np.arange(size) >= vehicles),
        windows={row: (opens[row], opens[row] + 120) for row in range(vehicles, size) if row % 5},
        skills={row: random.choice(skills) for row in range(vehicles, size, 3)},
        fleet=fleet,
    )


def made(source: int | list[Path]) -> minlat.Problem:
    """From a number of customers, one file, or a day's stops, fleet and times."""
    if isinstance(source, int):
        return generated(source, source * 2 // 25)
    return minlat.read(source[0], **dict(zip(("fleet", "matrix"), source[1:], strict=False)))
