"""Compiled kernels, kept from one process to the next.

Numba's own cache will not do. It overlooks a changed callee or constant in another file. After two first runs at once,
or a failed write, its index can point to the code of another processor. It trusts a damaged file. And on Windows its
probe of a read-only folder hangs (Numba's issue 8755).

This one takes its place through private parts of Numba. If those change, kernels are compiled in every process.
"""

import functools
import hashlib
import inspect
import logging
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np

from minlat.atomic import write_whole

_ENGINE = Path(__file__).parent
_TOOLS = sys.implementation.cache_tag, numba.__version__, np.__version__, getattr(numba.config, "BOUNDSCHECK", None)
_OTHER_NUMBA = f"Numba {numba.__version__} stores it in a way that this minlat does not know. Upgrade minlat."
_OTHER_FOLDER = "Set NUMBA_CACHE_DIR to a folder that can hold it."


def cached(dispatcher: Any, function: Any) -> Any:
    """Give a function of `njit` this cache, under the name and the folder of `function`."""
    source = Path(inspect.getfile(function))
    if not hasattr(dispatcher, "_cache"):
        _tell_uncached(_OTHER_NUMBA)
    elif not source.is_file():
        _tell_uncached("minlat's sources are not plain files. Install it with pip.")
    else:
        store = _store_of(_ENGINE.joinpath(*source.relative_to(_ENGINE).parent.parts[:1]))
        dispatcher._cache = _Cache(function, store, dispatcher._cache)
    return dispatcher


def can_keep() -> bool:
    return _store_of(_ENGINE).writable is not None


class _Store:
    """The kernels of one folder of sources: a file for each signature and processor, led by its checksum.

    They are kept in the first folder that can be written. Those that cannot, as in a container's image, are read too.
    """

    def __init__(self, sources: Path, digest: str) -> None:
        self._sources, self._digest = sources, digest

    @functools.cached_property
    def writable(self) -> Path | None:
        return next(filter(_is_writable, _folders_for(self._sources)), None)

    def load(self, key: object) -> bytes | None:
        for folder in _folders_for(self._sources):
            with suppress(OSError):
                checksum, _, data = (folder / self._name(key)).read_bytes().partition(b"\n")
                if checksum == _checksum(data).encode() and (folder == self.writable or not _is_writable(folder)):
                    return data
        return None

    def save(self, key: object, data: bytes) -> None:
        if (folder := self.writable) is None:
            _tell_uncached(f"no folder can be written. {_OTHER_FOLDER}")
            return
        for path in folder.glob("*.kernel"):
            if not path.name.startswith(self._digest):
                with suppress(OSError):
                    path.unlink()
        folder.mkdir(parents=True, exist_ok=True)
        with suppress(PermissionError):  # Windows, while another process reads its own copy of this kernel
            write_whole(folder / self._name(key), _checksum(data).encode() + b"\n" + data)

    def _name(self, key: object) -> str:
        return f"{self._digest}-{_checksum(repr((key, _TOOLS)).encode())[:24]}.kernel"


class _Cache:
    """What a dispatcher asks of its cache. Whatever else it asks goes to the one that it had, which keeps nothing."""

    def __init__(self, function: Any, store: _Store, original: Any) -> None:
        self._name, self._store, self._original = f"{function.__module__}.{function.__qualname__}", store, original
        self.load_overload, self.save_overload = _never_failing(self._load), _never_failing(self._save)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._original, name)

    def _load(self, signature: Any, context: Any) -> Any:
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys

        if (data := self._store.load((self._name, signature, context.codegen().magic_tuple()))) is None:
            return None
        rtsys.initialize(context)  # Numba's cache refreshes the whole context, which loads all that it could compile
        return CompileResult._rebuild(context, *pickle.loads(data))

    def _save(self, signature: Any, compiled: Any) -> None:
        from numba.core.serialize import dumps

        if not compiled.library.has_dynamic_globals:  # those are addresses in this process
            self._store.save((self._name, signature, compiled.codegen.magic_tuple()), dumps(compiled._reduce()))


def _never_failing(step: Callable[..., Any]) -> Callable[..., Any]:
    def attempt(*arguments: Any, **keywords: Any) -> Any:
        try:
            return step(*arguments, **keywords)
        except OSError as error:
            _tell_uncached(f"{error.strerror}. {_OTHER_FOLDER}")
        except Exception:
            _tell_uncached(_OTHER_NUMBA)
        return None

    return attempt


@functools.cache
def _store_of(sources: Path) -> _Store:
    """A search's kernels use only their own folder and the engine's top, so only an edit there outdates them."""
    files = sorted(_ENGINE.glob("*.py")) + ([] if sources == _ENGINE else sorted(sources.rglob("*.py")))
    return _Store(sources, _checksum(b"".join(path.read_bytes() for path in files))[:12])


def _folders_for(sources: Path) -> Iterator[Path]:
    name = f"{sources.name}-{_checksum(os.fsencode(sources))[:12]}"  # two installations must not evict each other
    if chosen := getattr(numba.config, "CACHE_DIR", None):
        yield Path(chosen, name)
    yield sources / "__pycache__"
    from platformdirs import user_cache_path

    yield user_cache_path("minlat", appauthor=False) / name


@functools.cache
def _is_writable(folder: Path) -> bool:
    """One try. On Windows, `tempfile` takes a refusal for a clash of names, and tries two billion others."""
    probe = folder / f"probe-{os.urandom(8).hex()}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError:
        return False
    return True


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


@functools.cache
def _tell_uncached(cause: str) -> None:
    logging.getLogger("minlat").info(f"The compiled search cannot be kept: {cause}")
