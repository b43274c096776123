"""Named tuples that kernels pass to each other by address.

Numba passes a tuple by value, as seven numbers for each array in it. A search's state has dozens of arrays, so most of
the code that Numba would compile only copies those numbers from one call to the next.
"""

import hashlib
from typing import Any, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

Record = TypeVar("Record", bound=type)


def by_address(record: Record) -> Record:
    """For a NamedTuple that only Python makes. Kernels can then read its fields by name, and nothing else."""
    typeof_impl.register(record)(lambda value, c: _Address(record, tuple(typeof_impl(field, c) for field in value)))
    return record


class _Address(types.Type):
    """Of a tuple on the stack of the call from Python. Records within it are part of it."""

    value: Any

    def __init__(self, record: Any, kinds: tuple[Any, ...]) -> None:
        self.fields = dict(zip(record._fields, kinds, strict=True))
        self.value = types.Tuple([kind.value if isinstance(kind, _Address) else kind for kind in kinds])
        layout = hashlib.sha256(repr((record.__module__, self.fields)).encode()).hexdigest()[:12]
        super().__init__(f"{record.__name__}_{layout}")


@register_model(_Address)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Address) -> None:
        super().__init__(manager, kind, manager.lookup(kind.value).get_value_type().as_pointer())


@unbox(_Address)
def _unbox(kind: _Address, record: Any, c: Any) -> Any:
    native = c.unbox(kind.value, record)

    def release() -> None:
        if native.cleanup:
            native.cleanup()
        if c.context.enable_nrt:
            c.context.nrt.decref(c.builder, kind.value, native.value)

    return NativeValue(cgutils.alloca_once_value(c.builder, native.value), native.is_error, release)


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Address

    def generic_resolve(self, kind: _Address, name: str) -> Any:
        return kind.fields.get(name)


@lower_getattr_generic(_Address)
def _read_field(context: Any, builder: Any, kind: _Address, address: Any, name: str) -> Any:
    """The loads are marked as of memory that never changes, so that they can leave the loops that write to arrays."""
    field, at = kind.fields[name], list(kind.fields).index(name)

    def load(*path: int) -> Any:
        value = builder.load(cgutils.gep_inbounds(builder, address, 0, at, *path))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if isinstance(field, _Address):
        return cgutils.gep_inbounds(builder, address, 0, at)
    if not isinstance(field, types.Array):
        return load()
    model = context.data_model_manager[field]
    array = ir.Constant(model.get_value_type(), None)
    for part in map(model.get_field_position, ("nitems", "itemsize", "data")):
        array = builder.insert_value(array, load(part), part)
    for part in map(model.get_field_position, ("shape", "strides")):
        for axis in range(field.ndim):
            array = builder.insert_value(array, load(part, axis), (part, axis))
    return array
