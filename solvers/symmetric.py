"""Solves small symmetric positive-definite systems without allocating."""

from numpy import uint64

from .native import Array1, Array2, kernel


@kernel
def solve_in_place(lower: Array2, values: Array1, size: int) -> None:
    """Replace `values` by the solution, using the leading `size` rows and columns.

    Only the lower triangle is read, and it is overwritten. Elimination runs from the last row
    up and skips zeros, so the mass matrix of a tree, ordered from its root, has no fill-in
    (Featherstone, Rigid Body Dynamics Algorithms, section 6.5). Unsigned indices spare numba
    its test for negative ones.
    """
    for countdown in range(size):
        pivot = uint64(size - 1 - countdown)
        reciprocal = 1.0 / lower[pivot, pivot]
        for row in range(pivot):
            factor = lower[pivot, row] * reciprocal
            if factor != 0.0:
                for column in range(uint64(row + 1)):
                    lower[row, column] -= factor * lower[pivot, column]
                values[row] -= factor * values[pivot]
        lower[pivot, pivot] = reciprocal
    for row in range(uint64(size)):
        remainder = values[row]
        for column in range(row):
            remainder -= lower[row, column] * values[column]
        values[row] = remainder * lower[row, row]
