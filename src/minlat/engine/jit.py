"""How kernels are compiled."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np
from numba import njit, types
from numba.core import event
from numba.extending import intrinsic

from minlat.engine.cache import cached

Function = TypeVar("Function", bound=Callable[..., Any])


def _if_known(**options: bool) -> dict[str, bool]:
    """Options that Numba does not document. They only save time, so a Numba that has dropped one does without it."""
    known = getattr(sys.modules.get("numba.core.cpu"), "CPUTargetOptions", None)
    return {name: value for name, value in options.items() if hasattr(known, name)}


# An unsigned index spares Numba its check for a negative one, which also stops loops from vectorising.
# Use it only as the index itself: arithmetic that mixes it with a signed integer gives a float.
ix: Any = np.uint64
# Numba compiles a callee anew for each integer type and each literal that it is given. This makes them one.
signed: Any = np.int64

# Kernels never allocate, so they can do without reference counts. Helpers need no way in from Python.
_OPTIONS = {"error_model": "numpy", **_if_known(_nrt=False, no_cfunc_wrapper=True)}
_HELPER_OPTIONS = _OPTIONS | _if_known(no_cpython_wrapper=True)

log = logging.getLogger("minlat")


def kernel(function: Function) -> Function:
    """Compile a function that Python may call. It is cached, and releases the GIL."""
    return cached(njit(nogil=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Compile a helper into the kernels that use it. Python cannot call it."""
    return njit(forceinline=True, **_HELPER_OPTIONS)(function)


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
