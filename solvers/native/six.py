"""6 x 6 matrices that act on a pair of 3-vectors."""

from .marks import kernel
from .structs import Array2
from .vectors import Vector, dot, vector


@kernel
def times_pair(square: Array2, upper: Vector, lower: Vector) -> tuple[Vector, Vector]:
    return _three_rows(square, 0, upper, lower), _three_rows(square, 3, upper, lower)


@kernel
def _three_rows(square: Array2, first: int, upper: Vector, lower: Vector) -> Vector:
    return vector(
        _row(square, first, upper, lower),
        _row(square, first + 1, upper, lower),
        _row(square, first + 2, upper, lower),
    )


@kernel
def _row(square: Array2, row: int, upper: Vector, lower: Vector) -> float:
    left = vector(square[row, 0], square[row, 1], square[row, 2])
    right = vector(square[row, 3], square[row, 4], square[row, 5])
    return dot(left, upper) + dot(right, lower)
