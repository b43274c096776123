"""How kernels are compiled and cached."""

import hashlib
import logging
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba import njit, types
from numba.core import caching, event, serialize
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

# An unsigned index spares Numba its check for a negative one, which also stops loops from vectorising.
# Use it only as the index itself: arithmetic that mixes it with a signed integer gives a float.
ix: Any = np.uint64
# Numba compiles a callee anew for each integer type and each literal that it is given. This makes them one.
signed: Any = np.int64

# Kernels never allocate, so they can do without reference counts.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
# Numba overlooks a changed callee or constant in another file, so the cache is keyed on the whole engine.
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
_DIGEST = hashlib.sha256(_SOURCES).hexdigest()[:12]
_TOOLS = sys.implementation.cache_tag, numba.__version__, np.__version__, numba.config.BOUNDSCHECK

log = logging.getLogger("minlat")


def kernel(function: Function) -> Function:
    """Compile a function that Python may call. It is cached, and releases the GIL."""
    dispatcher = njit(nogil=True, **_OPTIONS)(function)
    try:
        dispatcher._cache = _Cache(function)  # noqa: SLF001
    except RuntimeError:
        _tell_uncached("no folder can be written")
    return dispatcher


def inlined(function: Function) -> Function:
    """Compile a helper into the kernels that use it. Python cannot call it."""
    return njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


def spliced(function: Function) -> Function:
    """Like `inlined`, but before typing. For a helper that calls large kernels, which would be compiled once more."""
    return njit(inline="always", **_OPTIONS)(function)


@intrinsic
def _either(typer: Any, condition: Any, this: Any, that: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        choice = builder.select(*values)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return types.int64(types.boolean, types.int64, types.int64), build


# either(condition, this, that) is `this if condition else that` for integers, with no branch to mispredict.
either: Any = _either


class _Cache(caching.FunctionCache):
    """Numba's cache, in Numba's choice of folder, with files of our own."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file = _Files(Path(self.cache_path), f"{function.__module__}.{function.__qualname__}")

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError as error:
            _tell_uncached(f"{error.strerror}")


class _Files:
    """One file for each signature and processor, named after all that it depends on, and led by its checksum.

    Numba numbers its files and lists them in an index, which it writes first. After two first runs at once, or a
    failed write, that index can point to the code of another processor or version. It also trusts a damaged file.
    """

    def __init__(self, folder: Path, name: str) -> None:
        self._folder, self._name = folder, name

    def load(self, key: Any) -> Any:
        try:
            checksum, _, data = self._path(key).read_bytes().partition(b"\n")
        except OSError:
            return None
        return pickle.loads(data) if checksum == _checksum(data) else None

    def save(self, key: Any, compiled: Any) -> None:
        for path in self._folder.glob("*.kernel"):
            if not path.name.startswith(_DIGEST):
                with suppress(OSError):
                    path.unlink()
        data, draft = serialize.dumps(compiled), self._folder / f"{_DIGEST}-draft-{os.urandom(8).hex()}.kernel"
        try:
            draft.write_bytes(_checksum(data) + b"\n" + data)
            with suppress(PermissionError):  # Windows, while another process reads its own copy of this kernel
                draft.replace(self._path(key))
        finally:
            draft.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        identity = _checksum(repr((self._name, key, _TOOLS)).encode()).decode()[:24]
        return self._folder / f"{_DIGEST}-{identity}.kernel"


def _checksum(data: bytes) -> bytes:
    return hashlib.sha256(data).hexdigest().encode()


@cache
def _tell_uncached(cause: str) -> None:
    log.info(f"The compiled search cannot be kept: {cause}. Set NUMBA_CACHE_DIR to a folder that can hold it.")


class _Announcer(event.Listener):
    announced = False

    def on_start(self, _: event.Event) -> None:
        if not self.announced:
            self.announced = True
            log.info("Compiling the search for this machine. This happens only once.")

    def on_end(self, _: event.Event) -> None:
        pass


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """Log one line if a kernel turns out not to be in the cache."""
    with event.install_listener("numba:compile", _Announcer()):
        yield
