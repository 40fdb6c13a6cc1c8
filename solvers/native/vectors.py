"""3-vectors and 3 x 3 matrices.

In Python they are numpy arrays. In compiled code they are immutable values held in registers,
with `+`, `-`, `@`, `.T`, indexing, and `*` and `/` by a number.
"""

import math
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Vector = Annotated[NDArray[np.float64], (3,)]
Matrix = Annotated[NDArray[np.float64], (3, 3)]


def vector(x: float, y: float, z: float) -> Vector:
    try:
        return np.array([x * 1.0, y * 1.0, z * 1.0])
    except ValueError:  # a packet's lanes are mixed with single numbers
        return np.array(np.broadcast_arrays(x * 1.0, y * 1.0, z * 1.0))


def matrix(first_row: Vector, second_row: Vector, third_row: Vector) -> Matrix:
    return np.array([first_row, second_row, third_row])


def components(value: Vector | Matrix) -> tuple[float, ...]:
    """Return the entries, row by row, for unpacking."""
    return tuple(value.flat)


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return vector(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def outer(a: Vector, b: Vector) -> Matrix:
    return np.outer(a, b)


def norm(a: Vector) -> float:
    return math.sqrt(dot(a, a))
