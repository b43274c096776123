import io
import json
import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from minlat.model.answer import Progress
from minlat.progress import shown_progress

MINLAT = [sys.executable, "-m", "minlat"]


def test_help_loads_nothing_heavy():
    run = subprocess.run([sys.executable, "-X", "importtime", *MINLAT[1:], "--help"], capture_output=True, text=True)
    loaded = {line.split("|")[-1].strip() for line in run.stderr.splitlines()}
    assert run.returncode == 0 and "typer" in loaded
    assert not loaded & {"numpy", "numba", "scipy", "matplotlib"}


def test_the_version(minlat):
    assert minlat("--version").stdout == f"minlat {version('minlat')}\n"


def test_names_stay_text_on_a_console_that_cannot_show_them(line):
    Path("stops.csv").write_text("name,x,y\n[bold]Yard[/],0,0\n東\x1b[2J京,3,4\n", encoding="utf-8")
    Path("a.json").write_text('[["\\u6771\\u001b[2J\\u4eac"]]')
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    run = subprocess.run([*MINLAT, "check", "stops.csv", "a.json"], capture_output=True, env=environment)
    assert (run.returncode, run.stderr) == (0, b"")
    assert rb"[bold]Yard[/] > \u6771" in run.stdout and b"\x1b" not in run.stdout


def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*MINLAT, "generate", "10"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (run.returncode, run.stderr) == (0, b"")


def test_a_terminal_gets_a_bar_with_the_best_cost(monkeypatch, capsys):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", terminal := Terminal())
        with shown_progress() as show:
            show(Progress(0.1, 0.0, None))
            show(Progress(2.0, 0.5, 987))
    assert "50%" in terminal.getvalue() and "best cost 987" in terminal.getvalue()
    assert capsys.readouterr().out == ""


NOISY = """
import logging, warnings
from minlat.cli import main
from minlat.io import sources

def load(*arguments, load=sources.load):
    warnings.warn("a library's warning")
    logging.getLogger("library").warning("a library's log line")
    return load(*arguments)

sources.load = load
main()
"""


@pytest.mark.parametrize("flags", [[], ["-W", "default"]])
def test_what_a_library_says_reaches_only_a_developer_and_never_the_answer(line, flags):
    Path("a.json").write_text('{"routes": [[3, 4, 2]], "cost": 1}')
    command = [sys.executable, *flags, "-c", NOISY, "check", "line.tsp", "a.json", "--json"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    (ours,) = json.loads(run.stdout)["warnings"]
    assert "states a cost of 1" in ours and f"warning: {ours}\n" in run.stderr
    assert ("library" in run.stderr) == bool(flags) and "log line" not in run.stderr
