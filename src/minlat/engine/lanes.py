"""Eight or sixteen numbers as one value, for kernels.

LLVM's own vectoriser spends most of a short row in its scalar remainder, and does not gather or compact. These are
plain LLVM vectors, which it splits to fit whatever registers the processor has.

Arithmetic, shifts and comparisons work lane by lane, with lanes or a number on either side. Integers count as signed.
"""

import functools
import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH, WIDE = 8, 16
_INDEX, _WORD = ir.IntType(32), ir.IntType(64)


class Lanes(types.Type):
    def __init__(self, scalar: Any, width: int = WIDTH) -> None:
        self.scalar, self.width = types.int32 if scalar == types.uint32 else scalar, width
        super().__init__(name=f"minlat.Lanes({self.scalar}, {width})")


@register_model(Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Lanes) -> None:
        super().__init__(manager, kind, ir.VectorType(manager.lookup(kind.scalar).get_value_type(), kind.width))


def shuffled(builder: Any, one: Any, other: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(one, other, ir.Constant(ir.VectorType(_INDEX, len(picks)), picks))


def spread(context: Any, builder: Any, kind: Any, value: Any, wanted: Lanes) -> Any:
    """A scalar in every lane."""
    if isinstance(kind, Lanes):
        return value
    blank, scalar = context.get_value_type(wanted)(None), context.cast(builder, value, kind, wanted.scalar)
    return shuffled(builder, builder.insert_element(blank, scalar, _INDEX(0)), blank, [0] * wanted.width)


def _address(context: Any, builder: Any, kind: Any, array: Any, start: Any, count: int) -> Any:
    """Of `count` elements of a contiguous array, which is taken as flat."""
    model = context.data_model_manager[kind]
    data, size = (builder.extract_value(array, model.get_field_position(name)) for name in ("data", "nitems"))
    if context.enable_boundscheck:
        is_inside = builder.icmp_unsigned("<", start, size)
        last = builder.select(is_inside, builder.add(start, _WORD(count - 1)), size)
        cgutils.do_boundscheck(context, builder, last, size)
    element = context.get_data_type(kind.dtype)
    return builder.bitcast(builder.gep(data, [start]), ir.VectorType(element, count).as_pointer())


def _loads(context: Any, builder: Any, kind: Any, array: Any, indices: Any, count: int) -> list[Any]:
    starts = (builder.zext(builder.extract_element(indices, _INDEX(lane)), _WORD) for lane in range(WIDTH))
    return [builder.load(_address(context, builder, kind, array, start, count), align=1) for start in starts]


def _mask_bits(builder: Any, mask: Any) -> Any:
    return builder.zext(builder.bitcast(mask, ir.IntType(mask.type.count)), _WORD)


def _loader(width: int) -> Any:
    @intrinsic
    def load(typer: Any, array: Any, start: Any) -> Any:
        def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
            return builder.load(_address(context, builder, array, values[0], values[1], width), align=1)

        return Lanes(array.dtype, width)(array, types.int64), build

    return load


@intrinsic
def _store(typer: Any, array: Any, start: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, array, values[0], values[1], vector.width), align=1)

    return (types.void(array, types.int64, vector), build) if vector == Lanes(array.dtype, vector.width) else None


@intrinsic
def _append(typer: Any, array: Any, count: Any, vector: Any, mask: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        bits, kept = _mask_bits(builder, values[3]), values[2]
        table = builder.bitcast(context.insert_const_bytes(builder.module, _packings(), "packings"), _WORD.as_pointer())
        picks = builder.bitcast(builder.load(builder.gep(table, [bits]), align=1), ir.VectorType(ir.IntType(8), WIDTH))
        picks = builder.zext(picks, ir.VectorType(_INDEX, WIDTH))
        for lane in map(_INDEX, range(WIDTH)):
            picked = builder.extract_element(values[2], builder.extract_element(picks, lane))
            kept = builder.insert_element(kept, picked, lane)
        builder.store(kept, _address(context, builder, array, values[0], values[1], WIDTH), align=1)
        return builder.add(values[1], builder.ctpop(bits))

    return types.int64(array, types.int64, vector, mask), build


@functools.cache
def _packings() -> bytes:
    """For each mask, the lanes that are set, and then the others."""
    return bytes(lane for mask in range(2**WIDTH) for lane in sorted(range(WIDTH), key=lambda k: not mask >> k & 1))


@intrinsic
def _gather(typer: Any, array: Any, indices: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = context.get_value_type(signature.return_type)(None)
        for lane, loaded in enumerate(_loads(context, builder, array, values[0], values[1], 1)):
            vector = builder.insert_element(vector, builder.extract_element(loaded, _INDEX(0)), _INDEX(lane))
        return vector

    return Lanes(array.dtype)(array, indices), build


@intrinsic
def _gather_pairs(typer: Any, array: Any, indices: Any, shift: Any) -> Any:
    """The shuffles keep within the halves of a register, where they are cheapest."""
    evens, odds = [0, 2, 8, 10, 4, 6, 12, 14], [1, 3, 9, 11, 5, 7, 13, 15]

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = _loads(context, builder, array, values[0], values[1], 2)
        if array.dtype.bitwidth == 64:
            by = spread(context, builder, types.int64, values[2], Lanes(types.int64, 4))
            rows = [builder.lshr(shuffled(builder, pairs[k], pairs[k + 4], [0, 1, 2, 3]), by) for k in range(4)]
            rows = [builder.bitcast(row, ir.VectorType(_INDEX, WIDTH)) for row in rows]
        else:
            rows = [shuffled(builder, pairs[k], pairs[k + 4], [0, 0, 1, 1, 2, 2, 3, 3]) for k in range(4)]
        low, high = shuffled(builder, rows[0], rows[1], evens), shuffled(builder, rows[2], rows[3], evens)
        both = [shuffled(builder, low, high, picks) for picks in (evens, odds)]
        return context.make_tuple(builder, signature.return_type, both)

    return types.UniTuple(Lanes(types.int32), 2)(array, indices, types.int64), build


@intrinsic
def _counting(typer: Any) -> Any:
    return Lanes(types.int32)(), lambda *_: ir.Constant(ir.VectorType(_INDEX, WIDTH), list(range(WIDTH)))


@intrinsic
def _floats(typer: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.sitofp(values[0], context.get_value_type(signature.return_type))

    return Lanes(types.float32, vector.width)(vector), build


@intrinsic
def _flip(typer: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return shuffled(builder, values[0], values[0], list(range(vector.width))[::-1])

    return vector(vector), build


@intrinsic
def _where(typer: Any, mask: Any, this: Any, that: Any) -> Any:
    kind = next((each for each in (this, that) if isinstance(each, Lanes)), types.int64)
    if isinstance(mask, Lanes) and kind == types.int64:
        kind = Lanes(types.float64 if isinstance(this, types.Float) else types.int32, mask.width)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if kind != types.int64:
            values = [values[0], *(spread(context, builder, signature.args[k], values[k], kind) for k in (1, 2))]
        choice = builder.select(*values)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return kind(types.boolean, kind, kind) if kind == types.int64 else kind(mask, this, that), build


@intrinsic
def _larger(typer: Any, this: Any, that: Any) -> Any:
    kind = next((each for each in (this, that) if isinstance(each, Lanes)), types.float64)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if kind != types.float64:
            values = [spread(context, builder, signature.args[k], values[k], kind) for k in (0, 1)]
        return builder.select(builder.fcmp_ordered(">", *values), *values)

    return kind(this, that), build


@intrinsic
def _least(typer: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        least = values[0]
        for step in (4, 2, 1):
            other = shuffled(builder, least, least, [lane ^ step for lane in range(WIDTH)])
            least = builder.select(builder.fcmp_ordered("<", other, least), other, least)
        return builder.extract_element(least, _INDEX(0))

    return types.float32(vector), build


@intrinsic
def _bits(typer: Any, mask: Any) -> Any:
    return types.int64(mask), lambda context, builder, _, values: _mask_bits(builder, values[0])


@intrinsic
def _lowest_bit(typer: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, _, values: builder.cttz(values[0], cgutils.true_bit)


@intrinsic
def _bit_length(typer: Any, number: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.sub(_WORD(64), builder.ctlz(values[0], cgutils.false_bit))

    return types.int64(types.int64), build


def _define(operation: Any, instruction: str) -> None:
    compares = not instruction[0].isalpha()

    def lanes_of(*kinds: Any) -> Any:
        return next((kind for kind in kinds if isinstance(kind, Lanes)), None)

    def result(left: Any, right: Any) -> Any:
        kind = lanes_of(left, right)
        return Lanes(types.boolean, kind.width) if kind and compares else kind

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = lanes_of(*signature.args)
        left, right = (spread(context, builder, signature.args[k], values[k], kind) for k in (0, 1))
        if not isinstance(kind.scalar, types.Float):
            return (
                builder.icmp_signed(instruction, left, right)
                if compares
                else getattr(builder, instruction)(left, right)
            )
        if compares:
            return builder.fcmp_ordered(instruction, left, right)
        return getattr(builder, f"f{instruction}")(left, right, flags=("contract",))

    type_callable(operation)(lambda _: result)
    lower_builtin(operation, Lanes, Lanes)(build)
    for scalar in (types.Number, types.Boolean):
        lower_builtin(operation, Lanes, scalar)(build)
        lower_builtin(operation, scalar, Lanes)(build)


for _name, _instruction in (
    *((name, name) for name in ("add", "sub", "mul", "and_", "or_")),
    *zip(
        ("lshift", "rshift", "lt", "le", "eq", "ne", "ge", "gt"),
        ["shl", "ashr", "<", "<=", "==", "!=", ">=", ">"],
        strict=True,
    ),
):
    _define(getattr(operator, _name), _instruction)

lanes: Any = _loader(WIDTH)  # lanes(array, start)
wide_lanes: Any = _loader(WIDE)
counting: Any = _counting  # counting(): 0, 1, 2, ...
gather: Any = _gather  # gather(array, indices)
# gather_pairs(array, indices, shift): the integers there, and those after them. Of an int64, 32 bits from `shift` on.
gather_pairs: Any = _gather_pairs
store_lanes: Any = _store  # store_lanes(array, start, lanes)
append_lanes: Any = _append  # append_lanes(array, count, lanes, mask): the new count. It needs room for every lane
floats: Any = _floats  # floats(lanes): as float32
flipped: Any = _flip  # the lanes in reverse order
# either(condition, this, that) is `this if condition else that` for lanes or integers, with no branch to mispredict.
either: Any = _where
larger: Any = _larger  # of two floats, lane by lane
least_lane: Any = _least  # of floats
bits_of: Any = _bits  # bits_of(mask): a bit for each lane that is true
lowest_bit: Any = _lowest_bit  # the index of the lowest bit that is set
bit_length: Any = _bit_length
