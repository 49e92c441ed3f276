"""Four doubles that kernels treat as one number.

Numba's automatic vectoriser gives up on the short, triangular loops of a Taylor recurrence, so
the vectors are explicit. LLVM maps them to AVX, SSE or NEON, whichever the machine has.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 4
Lanes = Any  # exists in compiled code only

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _shuffle(builder: Any, vector: Any, order: tuple[int, ...]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_INDEX, WIDTH)(list(order)))


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(_VECTOR(ir.Undefined), value, _INDEX(0))
    return _shuffle(builder, first, (0,) * WIDTH)


def _define_operator(function: Callable[..., Any], instruction: str) -> None:
    pairs = [(_LANES, _LANES), (_LANES, types.float64), (types.float64, _LANES)]

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = [_spread(builder, value) for value in values]
        return getattr(builder, instruction)(*operands, flags=("contract",))

    type_callable(function)(lambda _: lambda a, b: _LANES if (a, b) in pairs else None)
    for pair in pairs:
        lower_builtin(function, *pair)(lower)


for _functions, _instruction in (
    ((operator.add, operator.iadd), "fadd"),
    ((operator.sub, operator.isub), "fsub"),
    ((operator.mul, operator.imul), "fmul"),
    ((operator.truediv,), "fdiv"),
):
    for _function in _functions:
        _define_operator(_function, _instruction)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [values[1]], inbounds=True)


def _load(typing: Any, array: Any, slot: Any) -> Any:
    """The lanes at `slot` of a C-contiguous array, counted in whole vectors."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8)

    return _LANES(array, types.intp), lower


def _item(typing: Any, array: Any, index: Any) -> Any:
    """One number of a C-contiguous array of any shape, with none of numba's index arithmetic."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        return builder.load(builder.gep(data, [values[1]], inbounds=True))

    return types.float64(array, types.intp), lower


def _store(typing: Any, array: Any, slot: Any, lanes: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=8)

    return types.void(array, types.intp, _LANES), lower


def _pack(typing: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = _VECTOR(ir.Undefined)
        for index, value in enumerate(values):
            vector = builder.insert_element(vector, value, _INDEX(index))
        return vector

    return _LANES(*[types.float64] * WIDTH), lower


def _splat(typing: Any, value: Any) -> Any:
    """One number in every lane."""
    return _LANES(types.float64), lambda _, builder, __, values: _spread(builder, values[0])


def _lane(typing: Any, lanes: Any, index: Any) -> Any:
    return types.float64(_LANES, types.intp), lambda _, builder, __, v: builder.extract_element(*v)


def _total(typing: Any, lanes: Any) -> Any:
    """The sum of all lanes, in every lane."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = values[0]
        for order in ((1, 0, 3, 2), (2, 3, 0, 1)):
            vector = builder.fadd(vector, _shuffle(builder, vector, order))
        return vector

    return _LANES(_LANES), lower


def _shuffled(*order: int) -> Any:
    def typer(typing: Any, lanes: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return _shuffle(builder, values[0], order)

        return _LANES(_LANES), lower

    return intrinsic(typer)


def _root(typing: Any, lanes: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        name = f"llvm.sqrt.v{WIDTH}f64"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)

    return _LANES(_LANES), lower


def _if_positive(typing: Any, test: Any, lanes: Any) -> Any:
    """`lanes` where `test` is above zero, and zero elsewhere."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        zero = _VECTOR([0.0] * WIDTH)
        return builder.select(builder.fcmp_ordered(">", values[0], zero), values[1], zero)

    return _LANES(_LANES, _LANES), lower


load = intrinsic(_load)
item = intrinsic(_item)
store = intrinsic(_store)
pack = intrinsic(_pack)
splat = intrinsic(_splat)
lane = intrinsic(_lane)
total = intrinsic(_total)
root = intrinsic(_root)
if_positive = intrinsic(_if_positive)
# Each of the first three lanes takes its neighbour's value; the last keeps its own.
from_next = _shuffled(1, 2, 0, 3)
from_previous = _shuffled(2, 0, 1, 3)
