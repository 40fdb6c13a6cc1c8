"""3-vectors that are stored side by side in a flat array, or as the columns of an array."""

from .marks import kernel
from .structs import Array1, Array2
from .vectors import Vector, vector


@kernel
def vector_at(values: Array1, first: int) -> Vector:
    return vector(values[first], values[first + 1], values[first + 2])


@kernel
def column_at(vectors: Array2, column: int) -> Vector:
    return vector(vectors[0, column], vectors[1, column], vectors[2, column])


@kernel
def set_column(vectors: Array2, column: int, value: Vector) -> None:
    vectors[0, column], vectors[1, column], vectors[2, column] = value[0], value[1], value[2]
