"""The cache of compiled kernels, tried on a copy of the files that compile them, with tiny kernels."""

import ast
import os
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
from toy.{module} import advance
print(*(advance(number) for number in {numbers}), "hits", sum(advance.entry.stats.cache_hits.values()))
"""
OTHER_NUMBA = """
import inspect, textwrap
from numba.core import caching, codegen, compiler, dispatcher

def rewrite(*changes):
    for name in ("__init__", "compile", "stats"):
        method = getattr(dispatcher.Dispatcher, name)
        source = textwrap.dedent(inspect.getsource(getattr(method, "fget", method)))
        for old, new in zip(changes[::2], changes[1::2]):
            source = source.replace(old, new)
        exec(source, vars(dispatcher), made := {})
        setattr(dispatcher.Dispatcher, name, made[name])

"""


@pytest.fixture
def toy(tmp_path, monkeypatch):
    (package := tmp_path / "toy").mkdir()
    for name in ("jit.py", "cache.py", "helpers.py", "switches.py"):
        (package / name).write_text((ENGINE / name).read_text().replace("minlat.engine", "toy"))
    (package / "constants.py").write_text("STEP = 1\n")
    (package / "steps.py").write_text(KERNEL)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    return package


def start(numbers=(1,), before="", module="steps", **environment):
    command = [sys.executable, "-B", "-c", before + CALL.format(numbers=numbers, module=module)]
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


def test_an_edit_to_one_search_leaves_the_others_compiled_and_one_to_the_top_none(toy):
    def both():
        return list(map(printed, [start(module="one.steps"), start(module="other.steps")]))

    for search in ("one", "other"):
        (toy / search).mkdir()
        (toy / search / "constants.py").write_text("OWN = 10\n")
        (toy / search / "steps.py").write_text(f"from toy.{search}.constants import OWN{KERNEL.rstrip()} + OWN\n")
    assert both() == ["12 hits 0", "12 hits 0"]
    (toy / "one/constants.py").write_text("OWN = 20\n")
    assert both() == ["22 hits 0", "12 hits 1"]
    (toy / "constants.py").write_text("STEP = 2\n")
    assert both() == ["23 hits 0", "13 hits 0"]


@pytest.mark.parametrize(
    "change",
    [
        "del compiler.CompileResult._rebuild",
        "compiler.CompileResult._rebuild = lambda: None",
        "del codegen.CPUCodegen.magic_tuple",
        "codegen.CPUCodegen.magic_tuple = lambda _: 'new'; del compiler.CompileResult._reduce",
        "rewrite('self._cache.', 'self._store.', 'self._cache =', 'self._store =')",
        "rewrite('load_overload(sig, self.targetctx)', 'load_overload(sig, self.targetctx, None)');"
        "caching.NullCache.load_overload = lambda self, signature, context, added: None",
    ],
)
def test_a_numba_whose_private_parts_changed_costs_only_the_cache(toy, change):
    printed(start())
    note, answer = printed(start(before=OTHER_NUMBA + change)).split("\n")
    assert "cannot be kept: Numba" in note and answer == "2 hits 0"


def test_the_options_that_numba_does_not_document_are_in_use_and_can_be_done_without():
    assert jit._HELPER_OPTIONS.keys() >= {"_nrt", "no_cfunc_wrapper", "no_cpython_wrapper"}
    assert jit._if_known(dropped=True) == {}


def test_no_temporary_file_probes_a_folder(toy):
    """On Windows that hangs if the folder is read-only."""
    assert (
        printed(start(before="import numba, tempfile; tempfile._mkstemp_inner = tempfile.TemporaryFile = None"))
        == "2 hits 0"
    )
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


READ_ONLY = """
import pathlib
touch = pathlib.Path.touch
def refuse(path, **options):
    if "image" in path.parts or "__pycache__" in path.parts:
        raise PermissionError
    touch(path, **options)
pathlib.Path.touch = refuse
"""


@pytest.mark.parametrize("is_named", [False, True])
def test_a_read_only_cache_is_used_and_what_it_lacks_is_kept_elsewhere(toy, tmp_path, is_named):
    image = {"NUMBA_CACHE_DIR": str(tmp_path / "image")} if is_named else {}
    printed(start(**image))
    before = sorted(tmp_path.rglob("*.kernel"))
    later = {"NUMBA_CACHE_DIR": str(tmp_path / "own"), "XDG_CACHE_HOME": str(tmp_path / "own")} | image
    assert printed(start(before=READ_ONLY, **later)) == "2 hits 1"
    assert sorted(tmp_path.rglob("*.kernel")) == before
    if sys.platform == "linux":
        assert [printed(start([1, 1.5], READ_ONLY, **later)) for _ in range(2)] == ["2 2.5 hits 1", "2 2.5 hits 2"]
        assert len(list((tmp_path / "own").rglob("*.kernel"))) == 1


def test_a_named_folder_stands_in_for_the_others_that_can_be_written(toy, tmp_path):
    printed(start())
    assert printed(start(NUMBA_CACHE_DIR=str(tmp_path / "own"))) == "2 hits 0"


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
    return bool(decorators & {"kernel", "inlined", "called", "intrinsic"})
