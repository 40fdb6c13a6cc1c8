"""3-vectors that are stored side by side in a flat array."""

from .compiler import kernel
from .structs import Array1
from .vectors import Vector, vector


@kernel
def vector_at(values: Array1, first: int) -> Vector:
    return vector(values[first], values[first + 1], values[first + 2])
