"""Sixteen single-precision numbers that one vector instruction works on together.

In Python a `Wide` is a numpy array. In compiled code it is an LLVM vector with `+`, `-` and `*`,
whose other operand may be a plain number. It fills one register with AVX-512, two with AVX2 and
four on ARM.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from .structs import Singles2

WIDTH = 16

Wide = Annotated[NDArray[np.float32], (WIDTH,)]


def wide(value: float) -> Wide:
    """Return this number in every place."""
    return np.full(WIDTH, value, np.float32)


def wide_row(rows: Singles2, row: int) -> Wide:
    """Return a row of an array that has `WIDTH` columns."""
    return np.array(rows[row])


def put_wide_row(rows: Singles2, row: int, values: Wide) -> None:
    rows[row] = values


def inverse_root(values: Wide) -> Wide:
    """Return 1 / √values, to within two units in the last place. They must be positive."""
    return np.reciprocal(np.sqrt(values), dtype=np.float32)


def any_below(values: Wide, limit: np.float32) -> bool:
    return bool((values < limit).any())
