"""A stand-in for a number, whose arithmetic emits LLVM instructions.

It holds a float, an integer or a truth value, or eight lanes of floats or truth values. An
operation on two kinds converts both to the wider one.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from llvmlite import ir

from .lanes import WIDTH
from .numba_internals import declared_function

# All of fast-math except the flags that would remove checks for NaN and infinity.
FAST_MATH = ("contract", "reassoc", "arcp", "nsz")

TRUTH, INTEGER, DOUBLE = ir.IntType(1), ir.IntType(64), ir.DoubleType()
LANES, TRUTHS = ir.VectorType(DOUBLE, WIDTH), ir.VectorType(TRUTH, WIDTH)
_WIDENING = (TRUTH, TRUTHS, INTEGER, DOUBLE, LANES)


def shuffled(builder: Any, first: Any, second: Any, order: Iterable[int]) -> Any:
    """Return the lanes of two vectors, numbered end to end, in this order."""
    places = [ir.IntType(32)(each) for each in order]
    return builder.shuffle_vector(first, second, ir.VectorType(ir.IntType(32), len(places))(places))


def traced(builder: Any, value: Any) -> "Traced":
    """Return a stand-in for a Python number or an LLVM value."""
    if isinstance(value, Traced):
        return value
    if isinstance(value, bool):
        value = TRUTH(value)
    elif not isinstance(value, ir.Value):
        value = INTEGER(value) if isinstance(value, int) else DOUBLE(float(value))
    return Traced(builder, value)


def converted(builder: Any, operand: Any, kind: Any) -> Any:
    """Return the LLVM value of a stand-in or a Python number, as this kind."""
    value = traced(builder, operand).value
    if value.type == INTEGER and kind != INTEGER:
        value = builder.sitofp(value, DOUBLE)
    if value.type != kind:
        single = builder.insert_element(kind(ir.Undefined), value, INTEGER(0))
        value = shuffled(builder, single, single, [0] * WIDTH)
    return value


def _arithmetic(instruction: str, is_reflected: bool = False) -> Any:
    def operation(self: "Traced", other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        operands = self.matched(self, other, least=DOUBLE if instruction == "div" else INTEGER)
        operands = operands[::-1] if is_reflected else operands
        if operands[0].type == INTEGER:
            return Traced(self.builder, getattr(self.builder, instruction)(*operands))
        emit = getattr(self.builder, f"f{instruction}")
        return Traced(self.builder, emit(*operands, flags=FAST_MATH))

    return operation


def _comparison(sign: str) -> Any:
    def operation(self: "Traced", other: Any) -> "Traced":
        # As in Python, only "not equal" holds for NaN.
        compare = self.builder.fcmp_unordered if sign == "!=" else self.builder.fcmp_ordered
        return Traced(self.builder, compare(sign, *self.matched(self, other, least=DOUBLE)))

    return operation


def _logic(instruction: str) -> Any:
    def operation(self: "Traced", other: Any) -> "Traced":
        operands = self.matched(self, other, least=TRUTH)
        return Traced(self.builder, getattr(self.builder, instruction)(*operands))

    return operation


class Traced:
    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value = builder, value

    __add__ = __radd__ = _arithmetic("add")
    __mul__ = __rmul__ = _arithmetic("mul")
    __sub__, __rsub__ = _arithmetic("sub"), _arithmetic("sub", is_reflected=True)
    __truediv__, __rtruediv__ = _arithmetic("div"), _arithmetic("div", is_reflected=True)
    __lt__, __le__, __gt__, __ge__ = map(_comparison, ("<", "<=", ">", ">="))
    __eq__, __ne__ = _comparison("=="), _comparison("!=")
    __and__, __or__, __xor__ = map(_logic, ("and_", "or_", "xor"))

    def __bool__(self) -> bool:
        raise TypeError("a straight kernel cannot branch on its data; use `where`")

    def __neg__(self) -> "Traced":
        return self * -1.0

    def __invert__(self) -> "Traced":
        return self ^ True

    def __abs__(self) -> "Traced":
        return self.intrinsic("fabs")

    def __pow__(self, exponent: int) -> "Traced":
        if not (isinstance(exponent, int) and exponent > 0):
            raise TypeError("a straight kernel has only positive whole powers")
        return self if exponent == 1 else self ** (exponent - 1) * self

    # numpy's functions of these names call them.
    def sin(self) -> "Traced":
        return self.intrinsic("sin")

    def cos(self) -> "Traced":
        return self.intrinsic("cos")

    def select(self, if_true: Any, if_false: Any) -> "Traced":
        least = LANES if self.value.type == TRUTHS else DOUBLE
        options = self.matched(if_true, if_false, least=least)
        return Traced(self.builder, self.builder.select(self.value, *options))

    def intrinsic(self, name: str) -> "Traced":
        kind = self.value.type
        name = f"llvm.{name}.{f'v{WIDTH}' if kind == LANES else ''}f64"
        function = declared_function(self.builder.module, ir.FunctionType(kind, [kind]), name)
        return Traced(self.builder, self.builder.call(function, [self.value]))

    def matched(self, *operands: Any, least: Any) -> list[Any]:
        """Return the operands' LLVM values, all as the widest kind among them and `least`."""
        kinds = [least, *(traced(self.builder, each).value.type for each in operands)]
        return [converted(self.builder, each, max(kinds, key=_WIDENING.index)) for each in operands]
