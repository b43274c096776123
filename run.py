"""Run minlat from a clone, setting up `.venv` first if need be.

python3 run.py solve examples/stops.csv   any minlat command
python3 run.py serve                      the dispatcher's desk, and the HTTP service
python3 run.py test                       the tests; further arguments go to pytest
python3 run.py lint                       ruff, mypy and import-linter
python3 run.py lock                       move requirements.lock to the newest releases; further arguments go to uv
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent
LOCK = ROOT / "requirements.lock"
VENV = ROOT / ".venv"
UNFINISHED = ROOT / ".venv-unfinished"  # there until a new .venv is whole, so that a broken one is made again
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
NO_WHEEL = " The extra roads is not ready-built for Intel Macs, macOS before 15 or Windows on ARM."


def set_up(extras: str) -> None:
    """Install the project, unless that was done for this folder, this pyproject.toml and this lock."""
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes() + LOCK.read_bytes()).hexdigest()
    stamp = VENV / f"installed{extras}"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing minlat{extras} into {VENV}. This happens once.", file=sys.stderr)
    # As variables, they also reach the environment in which pip builds. A URL may have a space in its path.
    install("--editable", f".{extras}", PIP_CONSTRAINT=LOCK.as_uri(), PIP_BUILD_CONSTRAINT=LOCK.as_uri())
    stamp.write_text(wanted)


def install(*packages: str, **variables: str) -> None:
    if UNFINISHED.exists():
        shutil.rmtree(VENV, ignore_errors=True)
    if not PYTHON.exists():
        UNFINISHED.touch()
    if not has_pip():
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    # A release with a wheel beats a newer one that would need a compiler.
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--prefer-binary"]
    if subprocess.call([*pip, *packages], cwd=ROOT, stdout=sys.stderr, env=os.environ | variables):
        sys.exit("The installation failed: see pip's message above." + NO_WHEEL * ("roads" in packages[-1]))
    UNFINISHED.unlink(missing_ok=True)


def lock(arguments: list[str]) -> int:
    """For every platform and every Python that minlat supports. It does not need the old lock to be right."""
    install("--upgrade", "uv")
    scope = ["--all-extras", "--universal", "--python-version", "3.11", *(arguments or ["--upgrade"])]
    form = ["--quiet", "--no-annotate", "--custom-compile-command", "python3 run.py lock", "--output-file", LOCK.name]
    return subprocess.call([PYTHON, "-m", "uv", "pip", "compile", "pyproject.toml", *scope, *form], cwd=ROOT)


def extras_for(arguments: list[str]) -> str:
    """Beside another source of travel times, or where nothing is planned, a map gives only addresses."""
    flags = {argument.partition("=")[0] for argument in arguments}
    only_locates = arguments[:1] in (["locate"], ["layout"]) or bool(flags & {"--speed", "--osrm", "--matrix"})
    needs = {
        "cluster": "--scheduler" in flags,
        "roads": "--map" in flags and not only_locates,
        "web": arguments[:1] == ["serve"],
    }
    return f"[{','.join(name for name in needs if needs[name])}]" if any(needs.values()) else ""


def has_pip() -> bool:
    return PYTHON.exists() and not subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True).returncode


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this script runs before pip checks the version)
        sys.exit("minlat needs Python 3.11 or later.")
    if arguments[:1] == ["lock"]:
        return lock(arguments[1:])
    if arguments[:1] == ["test"]:
        commands = [[PYTHON, "-m", "pytest", *arguments[1:]]]
    elif arguments == ["lint"]:
        commands = [[PYTHON, "-m", *tool] for tool in (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"])]
        commands.append([SCRIPTS / "lint-imports", "--no-cache", "--no-logo"])
    else:
        set_up(extras_for(arguments))
        if os.name != "nt":  # so that a signal to this process is one to minlat
            os.execv(PYTHON, [PYTHON, "-m", "minlat", *arguments])
        process = subprocess.Popen([PYTHON, "-m", "minlat", *arguments])
        while True:
            with suppress(KeyboardInterrupt):  # minlat got the same Ctrl-C, and still has its best route to write
                return process.wait()
    set_up("[dev]")
    # A tool that a signal ends has a negative status.
    return max(abs(subprocess.call(command, cwd=ROOT)) for command in commands)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(130)
