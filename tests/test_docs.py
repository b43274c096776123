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


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples_run(page, beside_the_examples):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    for block in blocks:
        exec(block, {})


def test_the_readmes_first_command_gives_an_optimal_plan(beside_the_examples):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    run = CliRunner().invoke(app, shlex.split(re.search(r"^python3 run.py (solve .*)", readme, re.MULTILINE)[1]))
    assert run.exit_code == 0
    assert ", proven optimal" in run.stdout
    assert Path("plan.html").exists()


def test_every_public_name_exists_and_is_in_the_manual():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for name in minlat.__all__:
        assert getattr(minlat, name).__name__ == name
        assert f"`{name}" in manual
