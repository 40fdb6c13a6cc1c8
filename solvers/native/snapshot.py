"""What Python gets when it reads a vector or matrix field."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


class Snapshot(np.ndarray):
    """The field's value when it was read, as in compiled code.

    A later change of the field leaves the snapshot as it is. A change made through the snapshot,
    such as `body.force[0] += 1`, reaches the field too.
    """

    _field: NDArray[np.float64] | None = None

    @classmethod
    def of(cls, field: NDArray[np.float64]) -> "Snapshot":
        snapshot = field.copy().view(cls)
        snapshot._field = field
        return snapshot

    def __getitem__(self, key: Any) -> Any:
        item = self.view(np.ndarray)[key]
        if self._field is None or not isinstance(item, np.ndarray):
            return item
        part = item.view(Snapshot)
        part._field = self._field[key]
        return part

    def __setitem__(self, key: Any, value: Any) -> None:
        self.view(np.ndarray)[key] = value
        if self._field is not None:
            self._field[key] = value

    def fill(self, value: Any) -> None:
        self[...] = value

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        target = options.get("out", (None,))[0]
        field = target._field if isinstance(target, Snapshot) else None

        def plain(operand: Any) -> Any:
            if field is not None and operand is target:
                return field  # so that `+=` adds to what the field holds now
            return operand.view(np.ndarray) if isinstance(operand, Snapshot) else operand

        if "out" in options:
            options["out"] = tuple(map(plain, options["out"]))
        result = getattr(ufunc, method)(*map(plain, inputs), **options)
        if field is None:
            return result
        target.view(np.ndarray)[...] = field
        return target
