"""The manual's examples run as written."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

import minlat
from minlat.cli import app

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", ["docs/programmer.md", "docs/reference/python.md", "docs/reference/formats.md"])
def test_the_python_examples_run(page, beside_the_examples):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    for block in blocks:
        exec(block, {})


def commands_of(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    lines = re.findall(r"^(?:python3 run.py|minlat) ((?:solve|check|replan) .*)", text, re.MULTILINE)
    return text, [CliRunner().invoke(app, shlex.split(line, comments=True)) for line in lines]


def test_the_readmes_command_does_what_it_says(beside_the_examples):
    _, (day,) = commands_of("README.md")
    assert day.exit_code == 0 and "(break) at 12:" in day.stdout and not day.stderr and Path("plan.html").exists()


def checked_runs(page, statuses, lines):
    """A page's commands, once they have given those statuses and printed so many lines that it shows."""
    text, runs = commands_of(f"docs/{page}.md")
    assert [run.exit_code for run in runs] == statuses
    shown = re.findall(r"^(?:Route|Note|Left out|Changes|Backlog|Depots| {9}| +0%| +any)(?:\b| ).*", text, re.MULTILINE)
    shown = [line for line in shown if not line.lstrip().startswith("5%")]  # it differs between processors
    assert len(shown) == lines and set(shown) <= {line for run in runs for line in run.stdout.splitlines()}
    return runs


def test_the_walk_through_prints_what_it_shows(beside_the_examples):
    checked_runs("programmer", [0, 1, 0, 0, 0, 0], 7)


def test_the_rules_print_the_depots_and_the_plans_at_both_ends_of_the_trade(beside_the_examples):
    depots, trade = checked_runs("reference/rules", [0, 0], 4)
    assert not depots.stderr and "of extra wait" in trade.stdout


def test_the_researchers_commands_give_a_proof(beside_the_examples):
    *_, proof, _ = checked_runs("researcher", [0, 0, 0, 0], 0)
    assert ", proven optimal" in proof.stdout


def test_every_link_leads_to_a_page_and_a_heading():
    def anchors(path):
        headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}

    broken = []
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]:
        for link in re.findall(r'(?:\]\(|src=")(?!http)([^)"]+)', page.read_text(encoding="utf-8")):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            broken += [f"{page.name}: {link}"] * (not target.exists() or bool(anchor and anchor not in anchors(target)))
    assert not broken


def test_every_public_name_exists_and_is_in_the_manual():
    manual = (ROOT / "docs/reference/python.md").read_text(encoding="utf-8")
    for name in minlat.__all__:
        assert getattr(minlat, name).__name__ == name
        assert f"`{name}" in manual
