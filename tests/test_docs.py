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


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/problem-form.md"])
def test_the_python_examples_run(page, beside_the_examples):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    for block in blocks:
        exec(block, {})


def commands_of(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    lines = re.findall(r"^(?:python3 run.py|minlat) ((?:solve|check|replan) .*)", text, re.MULTILINE)
    return text, [CliRunner().invoke(app, shlex.split(line, comments=True)) for line in lines]


def test_the_readmes_commands_do_what_it_says(beside_the_examples):
    _, (day, route, fleet, proof) = commands_of("README.md")
    assert day.exit_code == route.exit_code == fleet.exit_code == 0
    assert "(break) at 12:" in day.stdout and not day.stderr and Path("plan.html").exists()
    assert ", proven optimal" in route.stdout and ", proven optimal" in proof.stdout


def test_the_walk_through_prints_what_it_shows(beside_the_examples):
    text, runs = commands_of("docs/dispatcher.md")
    assert [run.exit_code for run in runs] == [0, 1, 0, 0, 0, 0, 0]
    shown = re.findall(r"^(?:Route|Note|Left out|Changes|Backlog|Ring| {9})\b.*", text, re.MULTILINE)
    assert len(shown) == 10 and set(shown) <= {line for run in runs for line in run.stdout.splitlines()}


def test_the_page_on_driving_prints_the_plans_at_both_ends_of_its_table(beside_the_examples):
    text, (alone, among) = commands_of("docs/driving.md")
    shown = re.findall(r"^ +(?:0%|any) .*", text, re.MULTILINE)
    assert len(shown) == 2 and set(shown) <= set(among.stdout.splitlines()) and "of extra wait" in alone.stdout


def test_the_page_on_depots_prints_what_it_shows(beside_the_examples):
    text, (run,) = commands_of("docs/depots.md")
    shown = re.findall(r"^(?:Depots| {9})\b.*", text, re.MULTILINE)
    assert len(shown) == 2 and set(shown) <= set(run.stdout.splitlines()) and not run.stderr


def test_every_public_name_exists_and_is_in_the_manual():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for name in minlat.__all__:
        assert getattr(minlat, name).__name__ == name
        assert f"`{name}" in manual
