import csv
import json
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
DAY = f"solve {EXAMPLES / 'jobs.csv'} --fleet {EXAMPLES / 'crews.csv'} --iterations 1000"


def test_the_answer_is_the_plan_that_the_table_shows_for_its_extra_wait(minlat):
    run = minlat(f"{DAY} --extra-wait 7% --trade trade.csv --trade trade.png -o plan.json --json")
    answer, rows = json.loads(run.stdout), list(csv.DictReader(Path("trade.csv").read_text().splitlines()))
    assert run.exit_code == 0 and Path("trade.png").read_bytes().startswith(b"\x89PNG")
    assert [row["extra_wait"] for row in rows] == ["0%", "2%", "5%", "7%", "10%", "20%", "any"]
    assert answer["cost"] == float(rows[3]["cost"]) == answer["trade"][3]["cost"] > float(rows[0]["cost"])
    assert json.loads(minlat("check plan.json --json").stdout)["cost"] == answer["cost"]


def test_the_summary_has_the_table(minlat):
    assert minlat(f"{DAY} --trade trade.csv").stdout.startswith("Trade    Extra wait")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--extra-wait 5", "must be a percentage"),
        ("--trade trade.xlsx", "cannot write .xlsx"),
        ("--trade plan.csv -o plan.csv", "both the plan and the trade"),
        (f"--trade {EXAMPLES / 'jobs.csv'}", "would replace the problem's own file"),
        ("--trade trade.csv --algorithm exact", "--trade needs the default search"),
    ],
)
def test_a_wrong_option_is_refused_before_the_search(minlat, words, cause):
    run = minlat(f"{DAY} {words}")
    assert run.exit_code == 2 and cause in run.stderr and not run.stdout
