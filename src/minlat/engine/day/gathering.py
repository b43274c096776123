"""Eight records, or eight entries of a matrix, as lanes of 64 bits. One index gives one of them, as usual.

So the same helper serves for one visit and for eight.
"""

import functools
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

from minlat.engine.lanes import WIDTH, Lanes, shuffled, spread

_INDEX, _WORD = ir.IntType(32), ir.IntType(64)
_BLOCK = 8 * WIDTH  # bytes of a record that are loaded at once
# Three rounds of shuffles turn eight rows into columns. Each has its picks for the two halves of the columns.
_ROUNDS = (
    ([0, 8, 2, 10, 4, 12, 6, 14], [1, 9, 3, 11, 5, 13, 7, 15]),
    ([0, 1, 4, 5, 8, 9, 12, 13], [2, 3, 6, 7, 10, 11, 14, 15]),
    ([0, 1, 4, 5, 8, 9, 12, 13], [2, 3, 6, 7, 10, 11, 14, 15]),
)


class _Records(types.Type):
    """Lanes for every field. LLVM drops those that are not read."""

    def __init__(self, record: Any) -> None:
        self.record, self.fields = record, {name: Lanes(_widest(kind)) for name, kind in record.members}
        super().__init__(f"minlat.Records({record})")


@register_model(_Records)
class _Model(models.StructModel):
    def __init__(self, manager: Any, kind: _Records) -> None:
        super().__init__(manager, kind, list(kind.fields.items()))


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Records

    def generic_resolve(self, kind: _Records, name: str) -> Any:
        return kind.fields.get(name)


@lower_getattr_generic(_Records)
def _read_field(context: Any, builder: Any, kind: _Records, fields: Any, name: str) -> Any:
    return builder.extract_value(fields, list(kind.fields).index(name))


def _widest(scalar: Any) -> Any:
    return types.float64 if isinstance(scalar, types.Float) else types.int64


def _widened(builder: Any, value: Any, scalar: Any) -> Any:
    """Lanes of 32 bits are taken to have no sign."""
    if scalar.bitwidth == 64:
        return value
    if isinstance(scalar, types.Float):
        return builder.fpext(value, ir.VectorType(ir.DoubleType(), WIDTH))
    return builder.zext(value, ir.VectorType(_WORD, WIDTH))


def _each(context: Any, builder: Any, kind: Any, value: Any) -> list[Any]:
    """The index of every lane."""
    value = spread(context, builder, kind, value, Lanes(types.int64))
    picked = (builder.extract_element(value, _INDEX(lane)) for lane in range(WIDTH))
    return [each if each.type == _WORD else builder.zext(each, _WORD) for each in picked]


def _element(context: Any, builder: Any, kind: Any, value: Any, indices: list[Any]) -> Any:
    array = context.make_array(kind)(context, builder, value)
    return cgutils.get_item_pointer(context, builder, kind, array, indices, boundscheck=context.enable_boundscheck)


def _fields(context: Any, builder: Any, record: Any, places: list[Any]) -> list[Any]:
    assert record.size >= _BLOCK and record.size % 8 == 0, "a record needs at least eight words, and whole ones"
    words, fields = ir.VectorType(_WORD, WIDTH), []

    @functools.cache
    def rows(start: int, column: int, rounds: int) -> list[Any]:
        """Of one block, after so many rounds: those that hold the column."""
        if not rounds:
            starts = (builder.gep(builder.bitcast(place, cgutils.voidptr_t), [_WORD(start)]) for place in places)
            return [builder.load(builder.bitcast(at, words.as_pointer()), align=1) for at in starts]
        half, earlier = divmod(column, 2 ** (rounds - 1))
        before, picks = rows(start, earlier, rounds - 1), _ROUNDS[rounds - 1][half]
        return [shuffled(builder, one, other, picks) for one, other in zip(before[::2], before[1::2], strict=True)]

    for name, scalar in record.members:
        offset = record.offset(name)
        start = min(offset - offset % _BLOCK, record.size - _BLOCK)
        (field,) = rows(start, (offset - start) // 8, len(_ROUNDS))
        if scalar.bitwidth == 32:
            field = builder.trunc(builder.lshr(field, words([8 * (offset % 8)] * WIDTH)), ir.VectorType(_INDEX, WIDTH))
        field = builder.bitcast(field, ir.VectorType(context.get_value_type(scalar), WIDTH))
        fields.append(_widened(builder, field, scalar))
    return fields


@intrinsic
def _records_at(typer: Any, array: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        places = [
            _element(context, builder, array, values[0], [at]) for at in _each(context, builder, index, values[1])
        ]
        if not isinstance(index, Lanes):
            return places[0]
        return cgutils.make_anonymous_struct(builder, _fields(context, builder, array.dtype, places))

    return (_Records(array.dtype) if isinstance(index, Lanes) else array.dtype)(array, index), build


@intrinsic
def _entries_at(typer: Any, matrix: Any, row: Any, column: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        vector = ir.VectorType(context.get_value_type(matrix.dtype), WIDTH)(None)
        pairs = zip(_each(context, builder, row, values[1]), _each(context, builder, column, values[2]), strict=True)
        for lane, pair in enumerate(pairs):
            entry = builder.load(_element(context, builder, matrix, values[0], list(pair)))
            vector = builder.insert_element(vector, entry, _INDEX(lane))
        return _widened(builder, vector, matrix.dtype)

    return Lanes(_widest(matrix.dtype))(matrix, row, column), build


records_at: Any = _records_at  # records_at(array, index): its fields have 32 or 64 bits
entries_at: Any = _entries_at  # entries_at(matrix, row, column): always lanes
