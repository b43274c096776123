"""Sixteen float32 numbers as one value, for kernels.

LLVM's own vectoriser spends most of a short row in its scalar remainder. These are plain LLVM
vectors, which it splits to fit whatever registers the processor has.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 16
_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_INDEX = ir.IntType(32)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="minlat.Lanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _address(context: Any, builder: Any, kind: Any, value: Any, start: Any) -> Any:
    array = context.make_array(kind)(context, builder, value)
    if context.enable_boundscheck:
        for index in (start, builder.add(start, start.type(WIDTH - 1))):
            cgutils.do_boundscheck(context, builder, index, array.nitems)
    return builder.bitcast(builder.gep(array.data, [start]), _VECTOR.as_pointer())


def _shuffled(builder: Any, vector: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INDEX, WIDTH), lanes))


def _spread(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """A scalar in every lane."""
    if isinstance(kind, _Lanes):
        return value
    scalar = context.cast(builder, value, kind, types.float32)
    return _shuffled(builder, builder.insert_element(_VECTOR(None), scalar, _INDEX(0)), [0] * WIDTH)


@intrinsic
def _load(typer: Any, array: Any, start: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=4)

    return _Lanes()(array, types.int64), build


@intrinsic
def _store(typer: Any, array: Any, start: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=4)

    return types.void(array, types.int64, vector), build


@intrinsic
def _flip(typer: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return _shuffled(builder, values[0], list(range(WIDTH))[::-1])

    return vector(vector), build


@intrinsic
def _below(typer: Any, vector: Any, limit: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        less = builder.fcmp_ordered("<", values[0], _spread(context, builder, limit, values[1]))
        return builder.zext(builder.bitcast(less, ir.IntType(WIDTH)), ir.IntType(64))

    return types.int64(vector, limit), build


@intrinsic
def _lowest_bit(typer: Any, mask: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.cttz(values[0], cgutils.true_bit)

    return types.int64(types.int64), build


def _define(operation: Any, instruction: str) -> None:
    @intrinsic
    def apply(typer: Any, left: Any, right: Any) -> Any:
        def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
            other = _spread(context, builder, right, values[1])
            return getattr(builder, instruction)(values[0], other, flags=("contract",))

        return left(left, right), build

    @overload(operation, jit_options={"forceinline": True})
    def choose(left: Any, right: Any) -> Any:
        def implementation(left: Any, right: Any) -> Any:
            return apply(left, right)

        return implementation if isinstance(left, _Lanes) else None


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")

lanes: Any = _load  # lanes(array, start); then +, - and * with lanes or a number on the right
store_lanes: Any = _store  # store_lanes(array, start, lanes)
flipped: Any = _flip  # the lanes in reverse order
lanes_below: Any = _below  # lanes_below(lanes, limit): a bit for each lane that is less
lowest_bit: Any = _lowest_bit  # the index of the lowest bit that is set
