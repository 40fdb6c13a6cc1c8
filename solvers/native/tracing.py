"""Compiles a kernel without branches or loops by running it once, on stand-ins that emit LLVM.

numba takes milliseconds to type each operation, and generated kernels have thousands.
"""

import inspect
import operator
from collections.abc import Callable
from typing import Any

from numba.extending import lower_builtin

from . import lanes
from .lower_lanes import LaneEmitter
from .lower_structs import lower_get, lower_set, type_of
from .lower_vectors import NUMBER, ValueType, pack, trace
from .numba_internals import AbstractTemplate, array_parts, infer_global, signature, types
from .traced import traced


class Reference:
    """Stands for a struct, a table or an array."""

    def __init__(self, context: Any, builder: Any, kind: Any, value: Any) -> None:
        self.__dict__.update(_context=context, _builder=builder, _kind=kind, _value=value)

    def __getattr__(self, name: str) -> Any:
        value = lower_get(self._context, self._builder, self._kind, self._value, name)
        kind = type_of(self._kind.struct_class._fields[name])
        return _stand_in(self._context, self._builder, kind, value)

    def __setattr__(self, name: str, value: Any) -> None:
        kind, builder = type_of(self._kind.struct_class._fields[name]), self._builder
        word = traced(builder, value).value if kind == types.boolean else pack(builder, value)
        known = signature(types.void, self._kind, kind)
        lower_set(self._context, builder, known, (self._value, word), name)

    def parts(self) -> tuple[Any, list[Any]]:
        """Return the pointer to an array's data, and its shape."""
        return array_parts(self._context, self._builder, self._kind, self._value)

    def __getitem__(self, index: int) -> Any:
        kind = self._kind.dtype if isinstance(self._kind, types.Array) else self._kind.row
        return _stand_in(
            self._context, self._builder, kind, self._apply(operator.getitem, kind, index)
        )

    def __setitem__(self, index: int, value: Any) -> None:
        self._apply(operator.setitem, types.void, index, pack(self._builder, value))

    def _apply(self, operation: Any, result: Any, index: int, *numbers: Any) -> Any:
        known = signature(result, self._kind, types.uintp, *[NUMBER] * len(numbers))
        place = self._context.get_constant(types.uintp, index)
        return self._context.get_function(operation, known)(
            self._builder, (self._value, place, *numbers)
        )


def _stand_in(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if kind == NUMBER or isinstance(kind, ValueType | types.Integer | types.Boolean):
        return trace(builder, kind, value)
    return Reference(context, builder, kind, value)


def register_traced(function: Callable[..., None]) -> None:
    class Template(AbstractTemplate):
        def generic(self, arguments: Any, _: Any) -> Any:
            return signature(types.void, *arguments)

    def lower(context: Any, builder: Any, known: Any, arguments: Any) -> Any:
        pairs = zip(known.args, arguments, strict=True)
        lanes.tracing.emitter = LaneEmitter(builder)
        try:
            function(*(_stand_in(context, builder, kind, value) for kind, value in pairs))
        finally:
            lanes.tracing.emitter = None
        return context.get_dummy_value()

    infer_global(function)(Template)
    lower_builtin(function, *[types.Any] * len(inspect.signature(function).parameters))(lower)
