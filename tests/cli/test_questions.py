"""The same questions reach a terminal, a script and Python."""

import json
import os
import pickle
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from stop_samples import questions_of, town

from minlat import InputError, read

JOBS = town("A B C", Duration=[45, 30, 20], **{"It's $odd = \x1b[2J": ["yes", "no", "no"]})


@pytest.fixture
def jobs(minlat):
    Path("jobs.csv").write_text(JOBS)


def test_a_script_gets_every_question_with_options_that_answer_it(minlat, jobs):
    run = minlat("solve jobs.csv --json -o plan.json")
    questions = json.loads(run.stdout)["questions"]
    assert run.exit_code == 2 and not Path("plan.json").exists() and not Path("minlat.toml").exists()
    assert (
        [each["code"] for each in questions]
        == [each.code for each in questions_of("jobs.csv")]
        == ["depot", "unit", "column"]
    )
    assert "1. Minutes: --unit service=min" in run.stderr and "\x1b" not in run.stderr
    arguments = [word.replace("LAT,LON", "48,11.5") for each in questions for word in each["choices"][0]["arguments"]]
    assert json.loads(minlat(["solve", "jobs.csv", "--json", *arguments]).stdout)["routes"][0]["stops"]


def test_the_options_can_be_pasted_into_a_shell(minlat):
    Path("jobs.csv").write_text(
        town("Depot A B C It's_=_far", **{'A "$b"': ["", "yes", "no", "no", "no"]}).replace("48.12", "49.5")
    )
    firsts = [
        line.partition(": ")[2] for line in minlat("solve jobs.csv").stderr.splitlines() if line.startswith("  1.")
    ]
    assert len(firsts) == 2 and minlat(["solve", "jobs.csv", *shlex.split(" ".join(firsts))]).exit_code == 0


def test_a_fault_comes_with_the_questions_so_far(minlat):
    Path("jobs.csv").write_text(
        town(Status=["", "Parts", "Open"], service=["", "", "soon?"], **{"Window": ["", "9-11", "x"]})
    )
    with pytest.raises(InputError, match="line 4") as caught:
        read("jobs.csv")
    again = pickle.loads(pickle.dumps(caught.value))
    assert [each.code for each in again.questions] == ["word"] and str(again) == str(caught.value)


def test_the_layout_command_shows_the_columns_and_keeps_the_options(minlat, jobs):
    run = minlat("layout jobs.csv --unit service=min")
    assert run.exit_code == 2 and "2 questions" in run.stderr
    assert "Duration service: in minutes 45 | 30 | 20" in " ".join(run.stdout.split())
    assert minlat("layout jobs.csv --depot 48,11.5 --other-columns private").exit_code == 0
    short, full = minlat("solve jobs.csv").stdout, minlat("solve jobs.csv --account").stdout
    assert "as minlat.toml says" in short and "Note" not in short and "in minutes" in full
    assert minlat("layout line.tsp").exit_code == 2


def at_a_terminal(typed):
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "minlat", "solve", "jobs.csv", "--algorithm", "exact"]
    with subprocess.Popen(command, stdin=theirs, stderr=theirs, stdout=subprocess.PIPE, text=True) as run:
        os.write(ours, typed.encode())
        printed = run.communicate(timeout=300)[0]
    os.set_blocking(ours, False)
    shown = os.read(ours, 1 << 16).decode() if typed else ""
    os.close(ours), os.close(theirs)
    return run.returncode, printed, shown


needs_a_terminal = pytest.mark.skipif(not hasattr(os, "openpty"), reason="it needs a terminal")


@needs_a_terminal
def test_an_answer_that_leads_to_an_error_is_asked_for_again(jobs):
    status, _, shown = at_a_terminal("3\nnowhere\n1\n48, 11.5\n1\n1\n")
    assert status == 0 and shown.count("Question 1 of") == 2 and "'nowhere'" in shown and "kept in" in shown


@needs_a_terminal
def test_a_terminal_asks_once(jobs):
    status, _, shown = at_a_terminal("2\n\x04")
    assert status == 130 and "add: --depot A" in shown and not Path("minlat.toml").exists()
    status, first, shown = at_a_terminal("\n9\n1\n48, 11.5\n1\n1\n")
    assert status == 0 and "Question 3 of 3" in shown and "kept in minlat.toml" in shown and "in minutes" in first
    status, second, _ = at_a_terminal("")
    assert status == 0 and second.splitlines()[:2] == first.splitlines()[:2] and len(second) < len(first)
