import html
import json
import re
import shlex

import pytest
from typer.testing import CliRunner

from minlat.cli import app

POINTS = "EDGE_WEIGHT_TYPE : EUC_2D\nDIMENSION : 4\nNODE_COORD_SECTION\n1 0 0\n2 10.7 0\n3 21.4 0\n4 0 5\n"
TOUR = f"TYPE : TSP\n{POINTS}"
FLEET = f"TYPE : CVRP\nCAPACITY : 2\n{POINTS}DEMAND_SECTION\n1 0\n2 1\n3 1\n4 1\nDEPOT_SECTION\n1\n-1\n"


@pytest.mark.parametrize(
    ("published", "cost", "is_new"),
    [
        (100, 100, False),
        (100, 99, True),
        (2230.35, 2230.3451, False),
        (2230.35, 2230.344, True),
        (100560.0, 100559.996, False),
        (0.00125, 0.0012, True),
        (0, 0, False),
        (None, 1, False),
    ],
)
def test_rounding_is_no_new_best(runs, report, tmp_path, published, cost, is_new):
    report(runs("mine", [cost], published_best=published))
    assert [(tmp_path / "report" / name).exists() for name in ("new-bests.csv", "routes-s-a.json")] == [is_new] * 2


@pytest.mark.parametrize(
    ("text", "routes", "cost"), [(TOUR, [[4, 2, 3]], 5 + 16 + 26), (FLEET, [[2, 3], [4]], 10 + 20 + 5)]
)
def test_the_command_on_the_page_accepts_the_routes(runs, report, tmp_path, monkeypatch, text, routes, cost):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "-it's a.tsp").write_text(text)
    facts = {"file": "-it's a.tsp", "rounding": "floor", "vehicles": len(routes)}
    best = runs("gils", [cost], routes=[{"stops": stops} for stops in routes], rule="equal-time", **facts)
    page = report(runs("gils", [99], **facts) + best).read_text("utf-8")
    command = shlex.split(html.unescape(re.search("<pre>(.*)</pre>", page)[1]))
    run = CliRunner().invoke(app, [*command[1:], "--json"])
    assert (run.exit_code, run.stderr) == (0, "")
    assert json.loads(run.stdout)["cost"] == cost


def test_file_names_are_safe_and_distinct(runs, report, tmp_path):
    names = ["a", "A", "a-2", "a.", "../a", "a:b", "CON", "東京", "大阪", "x" * 300, "x" * 301, ""]
    report([runs("gils", [cost], set="", instance=name)[0] for cost, name in enumerate(names)])
    files = list(tmp_path.glob("report/routes*"))
    assert all(re.fullmatch(r"[a-z0-9-]{1,64}\.json", file.name) for file in files)
    assert sorted(json.loads(file.read_text())["cost"] for file in files) == list(range(len(names)))
