"""What mining saves: `mdm` against `gils` on the same seeds, from 200 to 300 customers."""

from statistics import mean
from time import perf_counter

from cases import parser

import minlat
from minlat.algorithms.paper import gils

CASES = [
    "kroA200",
    "kroB200",
    "TRP-S200-R1",
    "gr202",
    "ts225",
    "tsp225",
    "pr226",
    "gr229",
    "gil262",
    "pr264",
    "a280",
    "pr299",
]

options = parser(__doc__, data=True)
options.add_argument("cases", nargs="*", default=CASES)
options.add_argument("--seeds", type=int, default=5)
arguments = options.parse_args()

mining: list[float] = []
mine_patterns = gils.mine_patterns


def timed_mining(*given):
    began = perf_counter()
    patterns = mine_patterns(*given)
    mining.append(perf_counter() - began)
    return patterns


gils.mine_patterns = timed_mining
print("case          gils s   mdm s  time%   cost%  mining%")
rows = []
for case in arguments.data.named(*arguments.cases):
    mining.clear()
    runs = [
        [minlat.solve(case.problem, algorithm=algorithm, seed=seed) for algorithm in ("gils", "mdm")]
        for seed in range(1, arguments.seeds + 1)
    ]
    plain, mined = (mean(pair[k].seconds for pair in runs) for k in (0, 1))
    cost = sum(pair[1].cost for pair in runs) / sum(pair[0].cost for pair in runs)
    rows.append((plain, mined, 100 * (mined / plain - 1), 100 * (cost - 1), 100 * sum(mining) / (mined * len(runs))))
    print("{:12} {:7.2f} {:7.2f} {:+6.1f} {:+7.3f} {:8.2f}".format(case.name, *rows[-1]), flush=True)
print("{:12} {:7.2f} {:7.2f} {:+6.1f} {:+7.3f} {:8.2f}".format("mean", *map(mean, zip(*rows, strict=True))))
