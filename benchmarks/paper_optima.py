"""Do gils, dm and mdm each reach the best published cost of the small sets within three seeds?"""

from cases import parser

import minlat

cases = parser(__doc__, data=True).parse_args().data.published("tsplib-small", "trp-10", "trp-20", "trp-50")
for algorithm in ("gils", "dm", "mdm"):
    missed = [
        case.name
        for case in cases
        if all(case.gap(minlat.solve(case.problem, algorithm=algorithm, seed=seed).cost) > 0 for seed in (1, 2, 3))
    ]
    print(f"{algorithm}: {len(cases) - len(missed)} of {len(cases)}", *missed)
