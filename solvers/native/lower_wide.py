"""Teaches numba the `Wide` values."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.extending import lower_builtin, models, register_model

from . import wide
from .numba_internals import (
    AbstractTemplate,
    array_parts,
    declared_function,
    infer_global,
    signature,
    types,
)

_VECTOR = ir.VectorType(ir.FloatType(), wide.WIDTH)
_FUSED = ("contract",)
# With these flags, LLVM takes the processor's estimate and one Newton step where that is faster.
_APPROXIMATE = ("fast",)


class WideType(types.Type):
    pass


WIDE, _SINGLE, _ROWS = WideType("Wide"), types.float32, types.Array(types.float32, 2, "C")


@register_model(WideType)
class _WideModel(models.PrimitiveModel):
    def __init__(self, manager: Any, wide_type: WideType) -> None:
        super().__init__(manager, wide_type, _VECTOR)


def _expose(function: Any, emit: Callable[..., Any], *signatures: Any) -> None:
    """Let compiled code call `function`. Numbers are converted to the signature's types."""

    def fits(given: Any, wanted: Any) -> bool:
        return given == wanted or all(isinstance(each, types.Number) for each in (given, wanted))

    class Template(AbstractTemplate):
        def generic(self, arguments: Any, _: Any) -> Any:
            return next((each for each in signatures if all(map(fits, arguments, each.args))), None)

    def lower(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return emit(context, builder, *arguments)

    infer_global(function)(Template)
    for known in signatures:
        lower_builtin(function, *known.args)(lower)


def _spread(_: Any, builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(_VECTOR(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), wide.WIDTH)(None))


def _arithmetic(instruction: str) -> Callable[..., Any]:
    def emit(context: Any, builder: Any, *operands: Any) -> Any:
        left, right = (_spread(context, builder, each) for each in operands)
        return getattr(builder, instruction)(left, right, flags=_FUSED)

    return emit


def _row_pointer(context: Any, builder: Any, rows: Any, row: Any) -> Any:
    data = array_parts(context, builder, _ROWS, rows)[0]
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [row])


def _load(context: Any, builder: Any, rows: Any, row: Any) -> Any:
    return builder.load(_row_pointer(context, builder, rows, row), align=4)


def _store(context: Any, builder: Any, rows: Any, row: Any, values: Any) -> Any:
    builder.store(values, _row_pointer(context, builder, rows, row), align=4)
    return context.get_dummy_value()


def _inverse_root(_: Any, builder: Any, values: Any) -> Any:
    kind, name = ir.FunctionType(_VECTOR, [_VECTOR]), f"llvm.sqrt.v{wide.WIDTH}f32"
    function = declared_function(builder.module, kind, name)
    root = builder.call(function, [values], fastmath=_APPROXIMATE)
    return builder.fdiv(_VECTOR([1.0] * wide.WIDTH), root, flags=_APPROXIMATE)


def _any_below(context: Any, builder: Any, values: Any, limit: Any) -> Any:
    below = builder.fcmp_ordered("<", values, _spread(context, builder, limit))
    bits = builder.bitcast(below, ir.IntType(wide.WIDTH))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


_OPERANDS = [signature(WIDE, *pair) for pair in ((WIDE, WIDE), (WIDE, _SINGLE), (_SINGLE, WIDE))]
_expose(operator.add, _arithmetic("fadd"), *_OPERANDS)
_expose(operator.sub, _arithmetic("fsub"), *_OPERANDS)
_expose(operator.mul, _arithmetic("fmul"), *_OPERANDS)
_expose(wide.wide, _spread, signature(WIDE, _SINGLE))
_expose(wide.wide_row, _load, signature(WIDE, _ROWS, types.intp))
_expose(wide.put_wide_row, _store, signature(types.void, _ROWS, types.intp, WIDE))
_expose(wide.inverse_root, _inverse_root, signature(WIDE, WIDE))
_expose(wide.any_below, _any_below, signature(types.boolean, WIDE, _SINGLE))
