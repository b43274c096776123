"""How kernels are compiled."""

import functools
import gc
import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit, typeof, types
from numba.core import event
from numba.extending import intrinsic

from minlat.engine.cache import cached
from minlat.engine.helpers import HelperCompiler

Function = TypeVar("Function", bound=Callable[..., Any])


def _if_known(**options: bool) -> dict[str, bool]:
    """Options that Numba does not document. They only save time, so a Numba that has dropped one does without it."""
    known = getattr(sys.modules.get("numba.core.cpu"), "CPUTargetOptions", None)
    return {name: value for name, value in options.items() if hasattr(known, name)}


# An unsigned index spares Numba its check for a negative one, which also stops loops from vectorising.
# Use it only as the index itself: arithmetic that mixes it with a signed integer gives a float.
ix: Any = np.uint64
# Numba compiles a callee anew for each integer type that it is given. This makes them one.
signed: Any = np.int64

# Kernels never allocate, so they can do without reference counts. Helpers need no way in from Python.
_OPTIONS = {"error_model": "numpy", **_if_known(_nrt=False, no_cfunc_wrapper=True)}
_HELPER_OPTIONS = _OPTIONS | _if_known(no_cpython_wrapper=True)

log = logging.getLogger("minlat")


class _Kernel:
    """Other kernels see a helper. Python gets an entry to that helper, which alone becomes machine code."""

    def __init__(self, function: Any) -> None:
        helper = called(function)

        def entry(*arguments: Any) -> Any:
            return helper(*arguments)

        entry.__qualname__ = function.__qualname__
        self.entry = cached(njit(nogil=True, **_OPTIONS)(entry), function)
        self._numba_type_ = types.Dispatcher(helper)
        functools.update_wrapper(self, function)

    def __call__(self, *arguments: Any) -> Any:
        return self.entry(*arguments)


def kernel(function: Function) -> Function:
    """Compile a function that Python may call. It is cached, and releases the GIL."""
    return cast(Function, _Kernel(function))


def called(function: Function) -> Function:
    """Compile a large helper once for each kernel that uses it, however often. Python cannot call it."""
    return _helper(function)


def inlined(function: Function) -> Function:
    """Compile a helper into the kernels that use it. Python cannot call it."""
    return _helper(function, forceinline=True)


def _helper(function: Function, **options: bool) -> Function:
    """Numba would compile it anew for each literal that it is given."""
    dispatcher: Any = njit(pipeline_class=HelperCompiler, **options, **_HELPER_OPTIONS)(function)
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda kinds, keywords: template(tuple(map(types.unliteral, kinds)), keywords)
    return dispatcher


def address_of(function: Any, *arguments: Any) -> int:
    """For `call_at`, which must be given arguments of the very same types. It holds in this process only."""
    function.entry.compile(signature := (typeof(arguments),))
    compiled = function.entry.overloads[signature]
    return compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)


@intrinsic
def _call_at(typer: Any, address: Any, arguments: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        convention, kinds = context.call_conv, signature.args[1:]
        callee = builder.inttoptr(values[0], convention.get_function_type(types.int64, kinds).as_pointer())
        status, result = convention.call_function(builder, callee, types.int64, kinds, values[1:])
        with builder.if_then(status.is_error, likely=False):
            convention.return_status_propagate(builder, status)
        return result

    return types.int64(types.int64, types.unliteral(arguments)), build


# call_at(address, arguments) calls a kernel that returns an integer, and is compiled without it.
call_at: Any = _call_at


class _Announcer(event.Listener):
    announced = collected = False

    def on_start(self, _: event.Event) -> None:
        if not self.announced:
            self.announced, self.collected = True, gc.isenabled()
            gc.disable()  # it would go over Numba's millions of objects again and again
            log.info("Compiling the search for this machine. This happens only once.")

    def on_end(self, _: event.Event) -> None:
        pass


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """Log one line if a kernel turns out not to be in the cache."""
    try:
        with event.install_listener("numba:compile", announcer := _Announcer()):
            yield
    finally:
        if announcer.collected:
            gc.enable()
