"""Do gils, dm and mdm each reach the best published cost of the small sets within three seeds?"""

from cases import published

import minlat

cases = published("tsplib-small", "trp-10", "trp-20", "trp-50")
for algorithm in ("gils", "dm", "mdm"):
    missed = [
        case.name
        for case in cases
        if all(minlat.solve(case.problem, algorithm=algorithm, seed=seed).cost > case.best for seed in (1, 2, 3))
    ]
    print(f"{algorithm}: {len(cases) - len(missed)} of {len(cases)}", *missed)
