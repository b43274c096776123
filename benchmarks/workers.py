"""Two workers against one. Without a time limit both find the very same route, so the times compare directly."""

from cases import parser

import minlat
from minlat.experiments import generate

data = parser(__doc__, data=True).parse_args().data
problems = {case.name: (case.problem, None) for case in data.named("TRP-S500-R2", "u724", "pr1002")}
problems["clustered 20,000"] = (minlat.Problem.from_coordinates(generate.clustered(20_000, seed=1)), 300_000)
print("case              one s   two s  share")
for name, (problem, kicks) in problems.items():
    one, two = (minlat.solve(problem, iterations=kicks, workers=count) for count in (1, 2))
    assert one.routes == two.routes
    print(f"{name:16} {one.seconds:6.2f} {two.seconds:7.2f} {two.seconds / one.seconds:6.0%}", flush=True)
