"""Teaches numba the vector and matrix values.

Each operation is lowered by running its ordinary Python form on arrays of `Traced` numbers,
which emit LLVM instructions. So Python and compiled code cannot disagree.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_getattr,
    models,
    register_jitable,
    register_model,
)

from . import vectors
from .numba_internals import (
    AbstractTemplate,
    AttributeTemplate,
    has_runtime,
    infer_global,
    raise_index_error,
    signature,
    types,
)
from .traced import DOUBLE, FAST_MATH, Traced, converted


class ValueType(types.Type):
    shape: tuple[int, ...]
    size: int


class VectorType(ValueType):
    shape, size = (3,), 3


class MatrixType(ValueType):
    shape, size = (3, 3), 9


VECTOR, MATRIX, NUMBER = VectorType("Vector"), MatrixType("Matrix"), types.float64


@register_model(VectorType)
@register_model(MatrixType)
class _ValueModel(models.PrimitiveModel):
    def __init__(self, manager: Any, value_type: ValueType) -> None:
        super().__init__(manager, value_type, ir.ArrayType(ir.DoubleType(), value_type.size))


def trace(builder: Any, value_type: Any, value: Any) -> Any:
    if not isinstance(value_type, ValueType):
        return Traced(builder, value)
    entries = [Traced(builder, builder.extract_value(value, i)) for i in range(value_type.size)]
    return np.array(entries).reshape(value_type.shape)


def pack(builder: Any, result: Any) -> Any:
    if np.ndim(result) == 0:
        return converted(builder, result, DOUBLE)
    entries = np.ravel(result)
    packed = ir.ArrayType(ir.DoubleType(), len(entries))(ir.Undefined)
    for index, entry in enumerate(entries):
        packed = builder.insert_value(packed, pack(builder, entry), index)
    return packed


def _expose(
    function: Any, *signatures: Any, implementation: Callable[..., Any] | None = None
) -> None:
    """Let compiled code call `function` with these signatures. Any number counts as a float."""

    class Template(AbstractTemplate):
        def generic(self, arguments: Any, _: Any) -> Any:
            plain = (types.Integer, types.Float, types.Boolean)
            given = tuple(NUMBER if isinstance(kind, plain) else kind for kind in arguments)
            return next((known for known in signatures if known.args == given), None)

    def lower(_: Any, builder: Any, known: Any, arguments: Any) -> Any:
        traced = [trace(builder, *pair) for pair in zip(known.args, arguments, strict=True)]
        return pack(builder, (implementation or function)(*traced))

    infer_global(function)(Template)
    for known in signatures:
        lower_builtin(function, *known.args)(lower)


_PAIRS = [signature(kind, kind, kind) for kind in (VECTOR, MATRIX)]
_SCALED = [signature(kind, kind, NUMBER) for kind in (VECTOR, MATRIX)]
_expose(operator.add, *_PAIRS)
_expose(operator.sub, *_PAIRS)
_expose(operator.iadd, *_PAIRS, implementation=operator.add)
_expose(operator.isub, *_PAIRS, implementation=operator.sub)
_expose(operator.mul, *_SCALED, *(signature(kind, NUMBER, kind) for kind in (VECTOR, MATRIX)))
_expose(operator.truediv, *_SCALED)
_expose(operator.neg, signature(VECTOR, VECTOR), signature(MATRIX, MATRIX))
_expose(operator.matmul, signature(VECTOR, MATRIX, VECTOR), signature(MATRIX, MATRIX, MATRIX))
_expose(vectors.vector, signature(VECTOR, NUMBER, NUMBER, NUMBER))
_expose(vectors.matrix, signature(MATRIX, VECTOR, VECTOR, VECTOR))
_expose(vectors.dot, signature(NUMBER, VECTOR, VECTOR))
_expose(vectors.cross, signature(VECTOR, VECTOR, VECTOR))
_expose(vectors.outer, signature(MATRIX, VECTOR, VECTOR))
_expose(
    vectors.components,
    *(signature(types.UniTuple(NUMBER, kind.size), kind) for kind in (VECTOR, MATRIX)),
)
register_jitable(forceinline=True, _nrt=False, fastmath=set(FAST_MATH))(vectors.norm)


@infer_global(operator.getitem)
class _Indexing(AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        value, index = arguments
        if isinstance(value, ValueType) and isinstance(index, types.Integer):
            return signature(NUMBER if value is VECTOR else VECTOR, value, types.intp)
        if value is MATRIX and isinstance(index, types.BaseTuple):
            return signature(NUMBER, value, types.UniTuple(types.intp, 2))
        return None


def _select(builder: Any, options: Any, index: Any) -> Any:
    """Return one of three options. A constant index folds away."""
    chosen = pack(builder, options[2])
    for position in (1, 0):
        matches = builder.icmp_signed("==", index, index.type(position))
        chosen = builder.select(matches, pack(builder, options[position]), chosen)
    return chosen


def checked_index(context: Any, builder: Any, index: Any, length: Any) -> Any:
    """In users' code, count a negative index from the end and raise for one out of range.

    Only users' code has numba's runtime. Our own kernels are spared the cost of the check.
    """
    if not has_runtime(context):
        return index
    is_negative = builder.icmp_signed("<", index, index.type(0))
    index = builder.select(is_negative, builder.add(index, length), index)
    with builder.if_then(builder.icmp_unsigned(">=", index, length), likely=False):
        raise_index_error(context, builder)
    return index


@lower_builtin(operator.getitem, ValueType, types.Integer)
def _lower_item(context: Any, builder: Any, known: Any, arguments: Any) -> Any:
    value, index = arguments
    index = checked_index(context, builder, index, index.type(3))
    return _select(builder, trace(builder, known.args[0], value), index)


@lower_builtin(operator.getitem, MatrixType, types.UniTuple)
def _lower_entry(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
    value, pair = arguments
    indices = (builder.extract_value(pair, place) for place in range(2))
    row, column = (checked_index(context, builder, each, each.type(3)) for each in indices)
    entries = _select(builder, trace(builder, MATRIX, value), row)
    return _select(builder, trace(builder, VECTOR, entries), column)


@infer_getattr
class _MatrixAttributes(AttributeTemplate):
    key = MatrixType

    def resolve_T(self, _: Any) -> Any:
        return MATRIX


@lower_getattr(MatrixType, "T")
def _lower_transpose(_: Any, builder: Any, __: Any, value: Any) -> Any:
    return pack(builder, trace(builder, MATRIX, value).T)
