"""The cache of compiled kernels, tried on a copy of `jit.py` with a kernel that compiles in a moment."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from minlat.engine import jit

ENGINE = Path(jit.__file__).parent
KERNEL = """
from toy.constants import STEP
from toy.jit import kernel

@kernel
def advance(number):
    return number + STEP
"""
CALL = """
import logging
logging.basicConfig(format="%(message)s")
logging.getLogger("minlat").setLevel(logging.INFO)
from toy.steps import advance
print(*(advance(number) for number in {numbers}), "hits", sum(advance.stats.cache_hits.values()))
"""


@pytest.fixture
def toy(tmp_path, monkeypatch):
    (package := tmp_path / "toy").mkdir()
    shutil.copy(jit.__file__, package)
    (package / "constants.py").write_text("STEP = 1\n")
    (package / "steps.py").write_text(KERNEL)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    return package


def start(numbers=(1,), before="", **environment):
    command = [sys.executable, "-B", "-c", before + CALL.format(numbers=numbers)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.Popen(command, env=os.environ | environment, **pipes)


def printed(process):
    output = process.communicate()[0]
    assert process.returncode == 0, output
    return output.strip()


def cached(toy):
    return list(toy.glob("__pycache__/*"))


def test_first_runs_at_once_both_serve_the_next_and_an_upgrade_drops_them(toy):
    assert list(map(printed, [start([1]), start([1.5])])) == ["2 hits 0", "2.5 hits 0"]
    assert printed(start([1, 1.5])) == "2 2.5 hits 2"
    (toy / "constants.py").write_text("STEP = 2\n")
    assert printed(start()) == "3 hits 0"
    assert len(cached(toy)) == 1


def test_damaged_files_are_compiled_again(toy):
    printed(start([1, 1.5]))
    cut, flipped = cached(toy)
    cut.write_bytes(cut.read_bytes()[:100])
    flipped.write_bytes(flipped.read_bytes().replace(b"advance", b"advanse"))
    assert [printed(start([1, 1.5])) for _ in range(2)] == ["2 2.5 hits 0", "2 2.5 hits 2"]


def test_a_full_disk_costs_only_the_cache(toy):
    pytest.importorskip("resource")
    note, answer = printed(start(before="import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))")).split(
        "\n"
    )
    assert "cannot be kept" in note and answer == "2 hits 0"
    assert not cached(toy)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the user's cache folder is not set by a variable")
def test_a_read_only_install_uses_the_users_cache_folder_or_none(toy, tmp_path):
    (toy / "__pycache__").touch()  # a file in a folder's place stops even root
    assert [printed(start(XDG_CACHE_HOME=str(tmp_path / "own"))) for _ in range(2)] == ["2 hits 0", "2 hits 1"]
    note, answer = printed(start(XDG_CACHE_HOME=str(toy / "__pycache__"))).split("\n")
    assert "NUMBA_CACHE_DIR" in note and answer == "2 hits 0"


def test_no_kernel_can_hold_a_constant_from_outside_the_engine():
    """Only the engine's sources key the cache. So other names may stand only in the bodies of plain Python."""
    statements = [each for path in ENGINE.rglob("*.py") for each in ast.parse(path.read_bytes()).body]
    imports = [each for each in statements if isinstance(each, ast.ImportFrom) and each.module.startswith("minlat")]
    foreign = {name.asname or name.name for each in imports if ".engine" not in each.module for name in each.names}
    exposed = [each for each in statements if isinstance(each, ast.Assign | ast.AnnAssign) or is_compiled(each)]
    used = {node.id for each in exposed for node in ast.walk(each) if isinstance(node, ast.Name)}
    assert "LARGEST_COST" in foreign and "kernel" in used
    assert not foreign & used


def is_compiled(statement):
    decorators = set(map(ast.unparse, getattr(statement, "decorator_list", ())))
    return bool(decorators & {"kernel", "inlined", "spliced", "intrinsic"})
