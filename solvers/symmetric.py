"""Solves small symmetric positive-definite systems without allocating."""

from numpy import int64, uint64

from .native import Array1, Array2, kernel, straight_kernel
from .native.lanes import WIDTH, load, store


@kernel
def solve_in_place(lower: Array2, values: Array1, size: int) -> None:
    """Replace `values` by the solution, using the leading `size` rows and columns.

    Only the lower triangle counts. The rows must be padded to whole packets, and are overwritten.
    Elimination runs from the last row up and skips zeros, so the mass matrix of a tree, ordered
    from its root, has no fill-in (Featherstone, Rigid Body Dynamics Algorithms, section 6.5).
    Unsigned indices spare numba its test for negative ones.
    """
    for countdown in range(size):
        pivot = uint64(size - 1 - countdown)
        reciprocal = 1.0 / lower[pivot, pivot]
        for row in range(pivot):
            factor = lower[pivot, row] * reciprocal
            if factor != 0.0:
                for first in range(0, int64(row) + 1, WIDTH):
                    _subtract(lower[row], lower[pivot], factor, first)
                values[row] -= factor * values[pivot]
        lower[pivot, pivot] = reciprocal
    _substitute(lower, values, size)


@kernel
def solve_again(lower: Array2, values: Array1, size: int) -> None:
    """Solve for other `values`, with the factors that `solve_in_place` has left in `lower`."""
    for countdown in range(size):
        pivot = uint64(size - 1 - countdown)
        scaled = values[pivot] * lower[pivot, pivot]
        for row in range(pivot):
            values[row] -= lower[pivot, row] * scaled
    _substitute(lower, values, size)


@kernel
def _substitute(lower: Array2, values: Array1, size: int) -> None:
    for row in range(uint64(size)):
        remainder = values[row]
        for column in range(row):
            remainder -= lower[row, column] * values[column]
        values[row] = remainder * lower[row, row]


@straight_kernel
def _subtract(row: Array1, pivot_row: Array1, factor: float, first: int) -> None:
    store(row, first, load(row, first) - factor * load(pivot_row, first))
