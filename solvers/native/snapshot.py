"""What Python gets when it reads a vector field of a user's module."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


class Snapshot(np.ndarray):
    """The field's value when it was read, as in compiled code.

    A later change of the field leaves the snapshot as it is. Until then, a change made through
    the snapshot, such as `self.total[0] += 1`, reaches the field too.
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
        own = self.view(np.ndarray)
        if self._field is not None and np.array_equal(own, self._field, equal_nan=True):
            self._field[key] = value
        own[key] = value

    def fill(self, value: Any) -> None:
        self[...] = value

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        """Work on plain arrays, and store the result of `+=` and its like as an assignment."""
        target = inputs[0] if method == "at" else options.get("out", (None,))[0]
        scratch = np.array(target) if isinstance(target, Snapshot) else target

        def plain(operand: Any) -> Any:
            if operand is target:
                return scratch
            return operand.view(np.ndarray) if isinstance(operand, Snapshot) else operand

        if "out" in options:
            options["out"] = tuple(map(plain, options["out"]))
        result = getattr(ufunc, method)(*map(plain, inputs), **options)
        if scratch is target:
            return result
        target[...] = scratch
        return target
