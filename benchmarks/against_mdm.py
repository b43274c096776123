"""How much sooner does `memetic` reach the mean cost of `mdm`, on one core?

Its time is the shortest limit, on a ladder that rises by half each step, at which its mean cost is as low.
"""

from statistics import geometric_mean, mean

from cases import parser

import minlat

options = parser(__doc__, data=True)
options.add_argument("cases", nargs="*", default=["kroB200", "gil262", "lin318", "rd400", "pcb442", "TRP-S500-R2"])
options.add_argument("--seeds", type=int, default=4)
arguments = options.parse_args()
seeds = range(1, arguments.seeds + 1)

print("case          mdm gap%   mdm s  memetic s   ratio")
ratios = []
for case in arguments.data.named(*arguments.cases):
    runs = [minlat.solve(case.problem, algorithm="mdm", seed=seed) for seed in seeds]
    cost, seconds, limit = mean(run.cost for run in runs), mean(run.seconds for run in runs), 0.02
    while limit < 2 * seconds:
        if mean(minlat.solve(case.problem, time_limit=limit, workers=1, seed=seed).cost for seed in seeds) <= cost:
            break
        limit *= 1.5
    ratios.append(seconds / limit)
    print(f"{case.name:12} {case.gap(cost):+9.3f} {seconds:7.2f} {limit:10.3f} {ratios[-1]:7.1f}", flush=True)
print(f"geometric mean {geometric_mean(ratios):.1f}")
