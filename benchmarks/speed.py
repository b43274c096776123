"""The same cost in less time: this clone beside another checkout, which gets longer. One search runs at a time.

`days`: 2 s against 6 s. `tours`: 1 s against 2 s, on trp-1000. `cores`: two cores for 6 s against one for 10 s, both of
this clone, on a day of 2,000 stops. A figure below 0 means that the shorter search did better.
"""

import warnings
from pathlib import Path
from statistics import mean

from headline import process

# A number stands for a generated day.
TUNING = ["booked-180", "parcels-200", "ortec-281", "repairs-300", "repairs-1000"]
HELD_OUT = [150, "ortec-208", "booked-240", "ortec-432", 500, 1200]


def cost(source: int | list[Path], seconds: float, workers: int, seed: int) -> float:
    import day_cases

    import minlat

    warnings.simplefilter("error", minlat.MinlatWarning)  # a plan that leaves a stop out would look cheap
    with warnings.catch_warnings(action="ignore"):
        problem = day_cases.made(source)
    return minlat.solve(problem, time_limit=seconds, workers=workers, seed=seed).cost


def race(folders: list[Path], halves: dict[str, dict], limits: list[tuple[float, int]], seeds: list[int]) -> None:
    sides = [process(folder) for folder in folders]
    for half, sources in halves.items():
        gaps = []
        for name, source in sources.items():
            runs = [
                [side.submit(cost, source, *limit, seed).result() for side, limit in zip(sides, limits, strict=True)]
                for seed in seeds
            ]
            longer, shorter = map(mean, zip(*runs, strict=True))
            gaps.append(100 * (shorter / longer - 1))
            print(f"{name!s:14}{longer:12.0f}{shorter:12.0f}{gaps[-1]:+8.2f}%", flush=True)
        print(f"{half}: mean {mean(gaps):+.3f}%, worst {max(gaps):+.2f}%")


def main() -> None:
    from cases import parser  # here, so that the other checkout's process does not import this minlat
    from day_cases import ORTEC

    options = parser(__doc__, data=True)
    options.add_argument("checkout", type=Path, help="made by `git worktree add FOLDER COMMIT`")
    options.add_argument("part", choices=["days", "tours", "cores"])
    options.add_argument("--seeds", type=int, nargs="+", default=[21, 22, 23])
    given = options.parse_args()
    data, here = given.data, Path(__file__).resolve().parents[1]

    def source_of(name: str | int) -> int | list[Path]:
        if isinstance(name, int) or name in ORTEC:
            return name if isinstance(name, int) else [data.file(f"{ORTEC[name]}.txt")]
        return [data.file(f"{name}-{part}.csv") for part in ("stops", "fleet", "times")]

    if given.part == "days":
        halves = {"tuning": TUNING, "held out": HELD_OUT}
        halves = {half: {name: source_of(name) for name in names} for half, names in halves.items()}
        race([given.checkout.resolve(), here], halves, [(6, 1), (2, 1)], given.seeds)
    elif given.part == "tours":
        tours = [(case.name, [case.file]) for case in data.published("trp-1000")]
        halves = {"tuning": dict(tours[::2]), "held out": dict(tours[1::2])}
        race([given.checkout.resolve(), here], halves, [(2, 1), (1, 1)], given.seeds)
    else:
        race([here, here], {"two cores": {2000: 2000}}, [(10, 1), (6, 2)], given.seeds)


if __name__ == "__main__":
    main()
