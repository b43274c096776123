"""How much two choices matter that the paper leaves open.

`bridge` runs `gils` on trp-200 with several shapes of the double bridge.
`mining` runs `mdm` to the paper's target on kroA200, mining first after more or fewer restarts. It counts the hits
within 25 of the paper's seconds, scaled by how long a whole run of `gils` takes there and here.
"""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import mean

import numpy as np
from cases import Case, parser

import minlat
from minlat.algorithms.paper import gils
from minlat.engine.paper.rvnd import perturb
from minlat.engine.totals import index_tour

TARGET, SHARE_OF_A_RUN = 2672445, 25 / 42.23
FIRST_HALVES = (5, 3, 2, 1)


def any_lengths(generator, customers):
    return np.sort(generator.choice(customers + 1, 4, replace=False)) + 1


def adjacent(generator, customers):
    first, middle, last = np.sort(generator.choice(customers + 1, 3, replace=False)) + 1
    return first, middle, middle, last


def adjacent_and_short(generator, customers):
    one, other = generator.integers(2, customers // 10 + 1, 2)
    first = 1 + generator.integers(customers - one - other + 1)
    return first, first + one, first + one, first + one + other


def exchange(cuts, generator, dense, walk) -> None:
    kept, customers = walk.kept, len(walk.kept) - 3
    a, b, c, d = cuts(generator, customers)
    walk.tour.order[:] = np.concatenate([kept[:a], kept[c:d], kept[b:c], kept[a:b], kept[d:]])
    index_tour(dense, walk.tour)
    walk.changed[:] = (0, customers + 1)


def with_bridges(case: Case, seed: int) -> list[tuple[float, float]]:
    shapes = (any_lengths, adjacent, adjacent_and_short)
    figures = []
    for bridge in (perturb, *(partial(exchange, cuts, np.random.default_rng(seed)) for cuts in shapes)):
        gils.perturb = bridge
        result = minlat.solve(case.problem, algorithm="gils", seed=seed)
        figures.append((case.gap(result.cost), result.seconds))
    return figures


def with_first_halves(case: Case, seed: int) -> list[float]:
    """The seconds of a whole run of `gils`, then those of `mdm` to the target."""
    seconds = [minlat.solve(case.problem, algorithm="gils", seed=seed, iterations=10).seconds]
    for restarts in FIRST_HALVES:
        gils.I_MAX = 2 * restarts
        seconds.append(minlat.solve(case.problem, algorithm="mdm", seed=seed, target=TARGET, time_limit=3).seconds)
    return seconds


if __name__ == "__main__":
    options = parser(__doc__, data=True)
    options.add_argument("part", choices=["bridge", "mining"])
    arguments = options.parse_args()
    with ProcessPoolExecutor(2) as pool:
        if arguments.part == "bridge":
            cases = arguments.data.published("trp-200")
            jobs = [pool.submit(with_bridges, case, seed) for case in cases for seed in range(11, 15)]
            names = ("ours", "any lengths", "adjacent", "adjacent and short")
            for name, (gap, seconds) in zip(names, np.mean([job.result() for job in jobs], axis=0), strict=True):
                print(f"{name:20}{gap:+7.3f}%{seconds:6.2f} s")
        else:
            (case,) = arguments.data.named("kroA200")
            whole, *columns = zip(*pool.map(partial(with_first_halves, case), range(1, 101)), strict=True)
            for restarts, column in zip(FIRST_HALVES, columns, strict=True):
                print(f"mining after {restarts}: {sum(each <= SHARE_OF_A_RUN * mean(whole) for each in column)} of 100")
