"""`run.py`'s set-up, in a copy. The environment is real, and only pip's download is left out."""

import importlib.util
import shutil
import subprocess
import tomllib
import venv
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    for name in ("run.py", "pyproject.toml", "requirements.lock"):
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


def test_a_new_lock_is_installed_and_an_unchanged_one_is_not(launcher, monkeypatch):
    installs = []
    launcher.VENV.mkdir()
    monkeypatch.setattr(launcher, "install", lambda *_, **variables: installs.append(variables["PIP_CONSTRAINT"]))
    launcher.set_up("")
    launcher.set_up("")
    launcher.LOCK.write_text("numpy==2.0.0\n")
    launcher.set_up("")
    assert installs == [launcher.LOCK.as_uri()] * 2


@pytest.mark.parametrize("python", ["3.11", "3.13"])
@pytest.mark.parametrize(("system", "machine"), [("linux", "x86_64"), ("darwin", "x86_64"), ("win32", "AMD64")])
def test_the_lock_has_one_allowed_version_of_all_that_the_project_asks_for(python, system, machine):
    where = {"python_version": python, "python_full_version": f"{python}.0"}
    where |= {"sys_platform": system, "platform_machine": machine}

    def applying(lines):
        found = (Requirement(line) for line in lines if not line.startswith(("#", "minlat[")))
        return [each for each in found if each.marker is None or each.marker.evaluate(where)]

    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    groups = [settings["project"]["dependencies"], *settings["project"]["optional-dependencies"].values()]
    pins = applying((ROOT / "requirements.lock").read_text().splitlines())
    assert all(pin.url is None and str(pin.specifier).startswith("==") for pin in pins)
    for wanted in (each for group in (*groups, settings["build-system"]["requires"]) for each in applying(group)):
        (version,) = (str(pin.specifier)[2:] for pin in pins if pin.name == wanted.name)
        assert version in wanted.specifier, f"{wanted}: run `python3 run.py lock`"
