"""The default search against the best published costs: one run for each case.

`large` is the 62 cases of 500 stops and more, `small` the 146 of up to 200 customers. Constants are tuned on
every other case of a set, from the first; the rest are held out.
"""

from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import mean

from cases import Case, parser

import minlat


def gap(case: Case, stop_at_best: bool, **options) -> float:
    """A target would change how the search spends its time, so the progress callback stops it."""
    at_best = (lambda now: now.cost is not None and now.cost <= case.row.published_best) if stop_at_best else None
    return case.gap(minlat.solve(case.problem, progress=at_best, **options).cost)


def main() -> None:
    options = parser(__doc__, data=True)
    options.add_argument("size", choices=["small", "middle", "large"])
    options.add_argument("--sets", nargs="*", default=[])
    options.add_argument("--half", choices=["tuning", "held-out"])
    options.add_argument("--time-limit", type=float, default=10)
    options.add_argument("--workers", type=int, default=1)
    options.add_argument("--jobs", type=int, default=1, help="cases solved at once")
    options.add_argument("--seed", type=int, default=1)
    options.add_argument("--stop-at-best", action="store_true", help="enough to count the cases at or below it")
    arguments = options.parse_args()

    halves, cases, counts = [], [], defaultdict(int)
    for case in arguments.data.published(*arguments.sets):
        if arguments.size == ("small" if case.customers <= 200 else "large" if case.customers >= 499 else "middle"):
            half = "held-out" if counts[case.row.set] % 2 else "tuning"
            counts[case.row.set] += 1
            if arguments.half in (None, half):
                halves.append(half)
                cases.append(case)

    groups = defaultdict(list)
    solve = partial(
        gap, **{name: getattr(arguments, name) for name in ("stop_at_best", "time_limit", "workers", "seed")}
    )
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for case, half, percent in zip(cases, halves, pool.map(solve, cases), strict=True):
            if percent:
                print(f"{case.name:16}{percent:+8.3f}", flush=True)
            for group in (case.row.set, f"{case.row.set}, {half}", "all"):
                groups[group].append(percent)
    print(f"\n{'':26}{'mean gap%':>10}{'worst':>8}  at or below")
    for group, gaps in sorted(groups.items()):
        print(f"{group:26}{mean(gaps):+10.3f}{max(gaps):+8.3f}  {sum(each <= 0 for each in gaps)} of {len(gaps)}")


if __name__ == "__main__":
    main()
