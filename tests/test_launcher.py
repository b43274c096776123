"""`run.py`'s set-up, in a copy. The environment is real, and only pip's download is left out."""

import importlib.util
import shutil
import subprocess
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    for name in ("run.py", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    monkeypatch.setattr(subprocess, "call", lambda command, **_: subprocess.run([*command[:3], "--version"]).returncode)
    return module


def test_a_first_set_up_that_ctrl_c_ended_is_made_again(launcher, monkeypatch):
    def interrupted(folder, create=venv.create, **_):
        create(folder, with_pip=False)
        (folder / "half-written").touch()
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(venv, "create", interrupted)
        launcher.set_up("")
    launcher.set_up("")
    assert launcher.has_pip() and not (launcher.VENV / "half-written").exists() and not launcher.UNFINISHED.exists()


def test_an_environment_that_was_there_without_pip_gains_it_and_loses_nothing(launcher):
    venv.create(launcher.VENV, with_pip=False, symlinks=True)
    (launcher.VENV / "mine").touch()
    launcher.set_up("")
    assert launcher.has_pip() and (launcher.VENV / "mine").exists()
