"""`gils` against a plain C++ GILS-RVND: one thread, the same settings, the two taking turns.

The program given is run as `PROGRAM FILE circuit|path SEED RESTARTS` and prints {"cost": ..., "seconds": ...}.
"""

import json
import subprocess
from statistics import mean

from cases import parser

import minlat

options = parser(__doc__, data=True)
options.add_argument("program")
options.add_argument("cases", nargs="*", default=["kroA200", "kroB200", "TRP-S200-R1", "rd400", "TRP-S500-R1"])
options.add_argument("--seeds", type=int, default=3)
options.add_argument("--restarts", type=int, default=10)
arguments = options.parse_args()

print("case          C++ s  gils s  ratio  C++ gap%  gils gap%")
for case in arguments.data.named(*arguments.cases):
    theirs, ours = [], []
    for seed in range(1, arguments.seeds + 1):
        command = [arguments.program, case.file, case.row.objective, str(seed), str(arguments.restarts)]
        theirs.append(json.loads(subprocess.check_output(command)))
        ours.append(minlat.solve(case.problem, algorithm="gils", iterations=arguments.restarts, seed=seed))
    slow, fast = mean(run["seconds"] for run in theirs), mean(run.seconds for run in ours)
    gaps = case.gap(mean(run["cost"] for run in theirs)), case.gap(mean(run.cost for run in ours))
    print(f"{case.name:12} {slow:6.2f} {fast:7.2f} {slow / fast:6.1f} {gaps[0]:9.3f} {gaps[1]:10.3f}", flush=True)
