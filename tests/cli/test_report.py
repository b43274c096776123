import csv
from pathlib import Path


def test_a_bench_is_reported_and_its_new_best_passes_the_check(minlat):
    Path("cases.csv").write_text("file,objective,published_best\nline.tsp,path,75\n")
    assert minlat("bench cases.csv --algorithms gils,mdm --seeds 3 --equal-time --out runs").exit_code == 0
    run = minlat("report runs --baseline mdm")
    assert (run.exit_code, run.stderr) == (0, "")
    assert Path(run.stdout.strip()).samefile("runs/report.html")
    for rule in ("own", "equal-time"):
        row = next(csv.DictReader(Path(f"runs/report/table-{rule}-gils.csv").read_text().splitlines()))
        assert (row["Seeds"], row["mdm Best"], row["gils Gap %"], row["p-value"]) == ("3", "60", "-20.0", "")
    assert minlat("check line.tsp runs/report/routes-line.json --objective path").exit_code == 0


def test_a_folder_with_no_runs_gets_status_2(minlat):
    run = minlat("report .")
    assert (run.exit_code, run.stdout) == (2, "")
    assert "no runs.jsonl" in run.stderr
