import csv
import re

import pytest

from minlat import InputError
from minlat.experiments.reporting.table import escaped
from minlat.experiments.reporting.write import write_report
from minlat.model.answer import Restart

HOSTILE = ["</script><img src=x>", "=1+2", r"$\frac{$", "a_b%#&", "_東京\n\\input{x}"]


@pytest.fixture
def hostile(runs):
    facts = {"target": 99, "restarts": [Restart(200, 99, 2)]}
    return [
        record
        for name in HOSTILE
        for algorithm in HOSTILE
        for record in runs(algorithm, [99], set=name, instance=name, file=name, customers=3 + ("$" in name), **facts)
    ]


@pytest.mark.filterwarnings("error")
def test_users_text_stays_text_on_the_page_and_in_figures(report, hostile, browser, tmp_path):
    path, events = report(hostile, most_figures=1), []
    page = browser.new_page(offline=True)
    page.on("request", lambda request: events.append(request.url))
    page.on("console", lambda message: events.append(message.text))
    page.goto(path.as_uri())
    assert [event for event in events if not event.startswith("data:")] == [path.as_uri()]
    assert page.locator("script, :not(figure) > img").count() == 0
    assert set(page.locator("#bests td:nth-child(2)").all_inner_texts()) == {n.replace("\n", " ") for n in HOSTILE}
    assert page.locator("img").evaluate_all("all => all.map(image => image.naturalWidth > 0)") == [True] * 3
    assert "algorithm 5 is _東京" in page.inner_text("figcaption")
    assert r"<!-- $\frac{$, seed 1 -->" in next(tmp_path.glob("report/restarts*.svg")).read_text("utf-8")
    linked = set(page.locator(".files a").evaluate_all("all => all.map(link => link.getAttribute('href'))"))
    assert linked == {f"report/{file.name}" for file in tmp_path.glob("report/*") if file.suffix != ".json"}
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_users_text_stays_text_in_csv_and_latex(report, hostile, sheet, tmp_path):
    report(hostile)
    assert "'=1+2" in [row["Instance"] for row in sheet("new-bests")]
    for path in tmp_path.glob("report/*.csv"):
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.reader(file))
        assert not any(cell.startswith("=") for row in rows for cell in row)
        _, begin, *lines, _ = path.with_suffix(".tex").read_text("utf-8").splitlines()
        assert len(re.fullmatch(r"\\begin\{tabular\}\{([lr]+)\}", begin)[1]) == len(rows[0])
        for line in lines:
            bare = re.sub(r"\\[\\{}$&#%_]|\$-\$", "", line)
            assert not set(bare) & set("$#%_^~<>")
            assert bare.count("{") == bare.count("}")
            assert all(name.startswith(("text", "hline", "multicolumn")) for name in re.findall(r"\\(\w+)", bare))
            assert bare.count("&") == len(rows[0]) - 1 or bare.startswith((r"\hline", r"\multicolumn"))


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("a_b%#&", r"a\_b\%\#\&"),
        (r"$\frac{$", r"\$\textbackslash{}frac\{\$"),
        ("[1]*--~^", r"{[}1{]}{*}-{}-\textasciitilde{}\textasciicircum{}"),
    ],
)
def test_latex_escapes(text, latex):
    assert escaped(text) == latex


def test_only_its_own_stale_files_go(runs, report, tmp_path):
    report(runs("old", [99]))
    (tmp_path / "report/table-own-s-mine.csv").write_text("mine")
    report(runs("new", [100]))
    assert {file.stem for file in (tmp_path / "report").iterdir()} == {
        "files",
        "summary-own",
        "table-own-s-new",
        "table-own-s-mine",
    }
    with pytest.raises(InputError, match="did not write this file"):
        report(runs("mine", [100]))
    assert (tmp_path / "report/table-own-s-mine.csv").read_text() == "mine"


@pytest.mark.parametrize("index", ["", "[]", '{"format": 2, "files": []}', '{"format": 1, "files": ["../runs.jsonl"]}'])
def test_a_strange_list_of_files_is_refused(runs, report, tmp_path, index):
    (tmp_path / "report").mkdir()
    (tmp_path / "report/files.json").write_text(index)
    with pytest.raises(InputError, match="not a list of files"):
        report(runs("gils", [100]))
    assert (tmp_path / "runs.jsonl").exists()


def test_a_file_in_place_of_the_subfolder(runs, report, tmp_path):
    (tmp_path / "report").touch()
    with pytest.raises(InputError, match="Move it away"):
        report(runs("gils", [100]))


def test_no_runs(report, tmp_path):
    with pytest.raises(InputError, match=r"no runs\.jsonl"):
        write_report(tmp_path / "absent")
    with pytest.raises(InputError, match="no run has finished"):
        report([])
