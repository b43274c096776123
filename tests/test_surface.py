"""Every name that the manual shows. One that is lost or changed here needs its upgrade step in the changelog."""

import dataclasses
import inspect
import json
import re
from operator import attrgetter
from pathlib import Path

import pytest
import typer
from bench_samples import write_cases
from typer.testing import CliRunner

import minlat
from minlat.cli import app

ROOT = Path(__file__).resolve().parents[1]
STOPS = (
    "ids=None weights=None service=None depot=None end=None vehicles=None capacity=None demands=None objective='path'"
)
DAY = (
    "windows=None skills=None assigned=None penalties=None fleet=None driving_weight=0 allow_late=False "
    "open_depots=None reported=None sla=None finish_by=None must=None allowed=None barred=None setup=None "
    "pickup=None max_ride=None collected=None returns=None traffic=None"
)
SIGNATURES = {
    "read": "source * objective=None rounding=None depot=None end=None vehicles=None capacity=None matrix=None "
    "osrm=None speed=None columns=None units=None priority=None sheet=None matrix_sheet=None fleet=None start=None "
    "driving_weight=None allow_late=None ignore=None map=None profile=None open_depots=None fleet_columns=None "
    "other_columns=None words=None answers=None zone=None layout=None days=None promise=None "
    "traffic=None collected=None closed=None places=None geocoder=None geocoder_rate=None",
    "locate": "source * map=None places=None geocoder=None geocoder_rate=None columns=None sheet=None answers=None "
    "layout=None output=None",
    "write_layout": "source **options",
    "Choice.added_to": "self options value=None",
    "Vehicle": "id=None * count=1 start=None end=None from_=None until=None capacity=None skills=() max_stops=None "
    "max_hours=None break_=None break_from=None break_to=None breaks=() unavailable=() speed_factor=None "
    "pace=None profile=None reload=None reload_time=None max_trips=None date=None current=None",
    "read_answer": "path problem=None **options",
    "Result.to_frame": "self",
    "Problem.from_matrix": f"matrix * {STOPS} rounding='none' name='' {DAY} profiles=None",
    "Problem.from_coordinates": f"coordinates * metric='euclidean' speed=None {STOPS} rounding=None name='' {DAY}",
    "Problem.matrix": "self profile=None",
    "solve": "problem * algorithm='auto' time_limit=None iterations=None target=None extra_wait=None initial=None "
    "seed=1 workers=None settings=None progress=None",
    "replan": "problem plan * now done=None min_gain=None extra_wait=None time_limit=None iterations=None seed=1 "
    "workers=None progress=None **options",
    "trade": "problem extra_waits=('0%' '2%' '5%' '10%' '20%' 'any') * time_limit=None iterations=None initial=None "
    "seed=1 workers=None progress=None",
    "Trade.to_frame": "self",
    "plot_trade": "trade ax=None",
    "evaluate": "problem routes",
    "write": "result path",
    "plot_route": "result ax=None",
    "plot_served": "result ax=None",
    "bench": "manifest * out seeds algorithms=() functions=None sets=None instances=None data=None time_limit=None "
    "iterations=None to_target=False equal_time=False workers=None scheduler=None",
    "write_report": "folder * baseline=None",
}
OWN_PAGES = {"read": "reference/command.md", "bench": "experiments.md", "write_report": "experiments.md"}
BASES = {
    "MinlatError": ValueError,
    "InputError": minlat.MinlatError,
    "InfeasibleError": minlat.MinlatError,
    "Interrupted": KeyboardInterrupt,
    "MinlatWarning": UserWarning,
}
PROBLEM_FLAGS = (
    "--objective --rounding --depot --open-depots --end --vehicles --capacity --matrix --map --profile "
    "--closed --places --geocoder --geocoder-rate --osrm "
    "--speed --column --unit --priority --sheet --matrix-sheet --fleet --start --days --promise "
    "--traffic --collected "
    "--driving-weight --allow-late --ignore --fleet-column --other-columns --word --answer --zone --layout"
)
COMMANDS = {
    "locate": "file --map --places --geocoder --geocoder-rate --column --sheet --answer --layout --json --output -o",
    "solve": f"file {PROBLEM_FLAGS} --algorithm --extra-wait --trade --time-limit --iterations --target --initial "
    "--seed --workers --json --output -o --account",
    "replan": f"file {PROBLEM_FLAGS} plan --now --min-gain --extra-wait --time-limit --iterations --seed --workers "
    "--json --output -o --account",
    "compile": "",
    "serve": "--host --port --data --map --osrm --scheduler --workers --public-url --allow-host --allow-origin "
    "--max-body "
    "--max-stops --max-time --max-queue --no-browser",
    "vroom": "inline --host -a --choose-eta -c --geometry -g --input -i --limit -l --output -o --port -p --router -r "
    "--threads -t --version -v --explore -x --map --speed --extra-wait --answer",
    "check": f"file {PROBLEM_FLAGS} routes --json --output -o --account",
    "layout": f"file {PROBLEM_FLAGS} --json",
    "generate": "customers --kind --seed --output -o",
    "bench": "manifest --algorithms --seeds --out --sets --instances --data --time-limit --iterations --to-target "
    "--equal-time --workers --scheduler",
    "report": "folder --baseline",
}
ANSWER = (
    "format objective cost algorithm optimal seed seconds routes trace restarts notes warnings options proven_for "
    "lower_bound unserved changes depots_used depots_unused problem start violations skipped promises account"
)
ROUTE = "stops arrivals return_time load vehicle depot end starts break_start finish date"
IMPROVEMENT = "seconds cost"
RESTART = "constructed_cost final_cost pattern_size"
RUN = (
    "format version set instance algorithm seed rule cost seconds settings published_best target file instance_hash "
    "objective rounding vehicles customers routes trace restarts date processor versions lower_bound"
)


def assert_names(found, expected):
    assert sorted(name for name in found if not name.startswith("_")) == sorted(expected.split())


def documented_for(function):
    """Whole words in the code spans of python.md and of the function's own page. A flag stands for its keyword."""
    pages = ["reference/python.md", *([OWN_PAGES[function]] if function in OWN_PAGES else [])]
    text = "".join((ROOT / "docs" / page).read_text(encoding="utf-8") for page in pages)
    spans = re.findall(r"`([^`]+)`", re.sub(r"```.*?```", "", text, flags=re.DOTALL))
    return {word.removeprefix("--").replace("-", "_") for span in spans for word in re.findall(r"[\w./-]+", span)}


def test_the_names():
    functions = " ".join(name for name in SIGNATURES if "." not in name)
    assert_names(
        dir(minlat),
        f"Problem Result Trade Route Question Choice Match Candidate PaperSettings {functions} {' '.join(BASES)}",
    )
    assert all(getattr(minlat, name).__bases__ == (base,) for name, base in BASES.items())


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_signatures(name):
    signature = inspect.signature(attrgetter(name)(minlat))
    bare = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
    assert str(inspect.Signature(bare))[1:-1].replace(",", "") == SIGNATURES[name]
    assert {each.name for each in bare} - {"self"} <= documented_for(name)


def test_the_attributes():
    told = []
    problem = minlat.Problem.from_coordinates([(k * k % 11, k) for k in range(12)])
    minlat.solve(problem, algorithm="gils", time_limit=60, progress=lambda at: not told.append(at))
    result = minlat.solve(problem, algorithm="gils", iterations=1)
    shown = "name objective ids weights service demands vehicles capacity depot end matrix notes warnings depots"
    assert set(shown.split()) <= set(dir(problem))
    assert_names(
        dir(result),
        "problem objective cost routes unserved algorithm optimal seed seconds trace restarts notes warnings to_frame "
        "changes depots lower_bound violations plan skipped promises",
    )
    assert_names(dir(result.routes[0]), f"{ROUTE} loads shift")
    assert_names(dir(result.trace[0]), IMPROVEMENT)
    assert_names(dir(result.restarts[0]), RESTART)
    assert told[0]._fields == ("seconds", "done", "cost", "lower_bound")
    assert minlat.Interrupted(result).result is result
    assert dataclasses.asdict(minlat.PaperSettings()) == {
        "ils_iterations": None,
        "alphas": tuple(percent / 100 for percent in range(26)),
        "elite_size": 10,
        "support": 0.7,
        "max_patterns": 5,
    }


def test_the_flags():
    main = typer.main.get_command(app)
    assert [flag for option in main.params for flag in option.opts] == ["--version"]
    found = {name: [flag for each in command.params for flag in each.opts] for name, command in main.commands.items()}
    assert found == {name: flags.split() for name, flags in COMMANDS.items()}


def test_the_json_fields(tmp_path, monkeypatch):
    def printed(line):
        return json.loads(CliRunner().invoke(app, f"{line} --json").stdout)

    monkeypatch.chdir(tmp_path)
    Path("stops.csv").write_text("x,y,demand\n0,0,0\n0,3,1\n4,0,2\n4,3,1\n")
    answer = printed("solve stops.csv --objective circuit --capacity 4 --algorithm gils -o plan.tour")
    assert_names(answer, ANSWER)
    for field, names in {"routes": f"{ROUTE} steps", "trace": IMPROVEMENT, "restarts": RESTART}.items():
        assert_names(answer[field][0], names)
    assert_names(printed("check stops.csv plan.tour"), f"valid {ANSWER}")
    Path("short.json").write_text("[[1]]")
    assert_names(printed("check stops.csv short.json"), f"valid reason faults {ANSWER}")
    Path("unknown.json").write_text("[[9]]")
    assert_names(printed("check stops.csv unknown.json"), "valid reason faults")
    run, _ = minlat.bench(write_cases(tmp_path, 4), out="runs", seeds=1, algorithms=["exact"])
    assert_names(run, RUN)
    assert_names(run["settings"], "rule time_limit iterations target")
    assert_names(run["routes"][0], "stops")
