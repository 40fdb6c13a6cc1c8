"""Collects named symbolic results, and prints them as a kernel."""

from collections.abc import Iterable
from itertools import count
from typing import Any

import sympy
from sympy.printing.pycode import PythonCodePrinter


class _Printer(PythonCodePrinter):
    def _print_Rational(self, number: Any) -> str:
        return repr(float(number))

    _print_Half = _print_Integer = _print_Zero = _print_Rational

    def _module_format(self, name: str, register: bool = True) -> str:
        return name.replace("math.", "np.")

    def _print_Pow(self, power: Any, rational: bool = False) -> str:
        if power.exp == 2:
            base = self.parenthesize(power.base, 1000)
            return f"({base} * {base})"
        return str(super()._print_Pow(power, rational))


class KernelWriter:
    """The body of one kernel. Naming a result keeps later expressions from swelling."""

    def __init__(self, signature: str, summary: str, is_entry: bool = True) -> None:
        """Unless it `is_entry`, the function is only called from other straight kernels."""
        self._lines = ["@straight_kernel"] * is_entry
        self._lines += [f"def {signature} -> None:", f'    """{summary}"""']
        self._temporaries = (sympy.Symbol(f"term{number}") for number in count())

    def source(self) -> str:
        return "\n".join(self._lines) + "\n"

    def read_number(self, name: str, place: str) -> Any:
        self._emit(f"{name} = {place}")
        return sympy.Symbol(name)

    def read_vector(self, name: str, place: str) -> Any:
        return self._unpack([f"{name}_{axis}" for axis in "xyz"], place)

    def read_matrix(self, name: str, place: str) -> Any:
        entries = self._unpack(
            [f"{name}_{row}{column}" for row in "xyz" for column in "xyz"], place
        )
        return entries.reshape(3, 3)

    def name(self, name: str, value: Any) -> Any:
        """Evaluate a matrix once. The result holds symbols, but for its trivial entries."""
        labels = {(3, 1): list("xyz"), (3, 3): [i + j for i in "xyz" for j in "xyz"]}
        suffixes = labels.get(value.shape) or [str(index) for index in range(len(value))]
        entries = []
        for suffix, entry, text in zip(suffixes, value, self._print(value), strict=True):
            if entry.is_Atom:
                entries.append(entry)
            else:
                entries.append(self.read_number(f"{name}_{suffix}", text))
        return sympy.Matrix(*value.shape, entries)

    def name_number(self, name: str, value: Any) -> Any:
        return value if value.is_Atom else self.read_number(name, self._print([value])[0])

    def write(self, place: str, value: Any) -> None:
        """Store a number, a vector or a 3 x 3 matrix."""
        if not isinstance(value, sympy.MatrixBase):
            self._emit(f"{place} = {self._print([value])[0]}")
            return
        texts = self._print(value)
        rows = [
            f"vector({', '.join(texts[first : first + 3])})" for first in range(0, len(texts), 3)
        ]
        self._emit(f"{place} = {rows[0] if len(rows) == 1 else 'matrix(' + ', '.join(rows) + ')'}")

    def _unpack(self, names: list[str], place: str) -> Any:
        self._emit(f"{', '.join(names)} = components({place})")
        return sympy.Matrix(sympy.symbols(names))

    def _print(self, expressions: Iterable[Any]) -> list[str]:
        printer = _Printer()
        shared, reduced = sympy.cse(list(expressions), symbols=self._temporaries)
        for symbol, expression in shared:
            self._emit(f"{symbol} = {printer.doprint(expression)}")
        return [printer.doprint(expression) for expression in reduced]

    def _emit(self, line: str) -> None:
        self._lines.append("    " + line)
