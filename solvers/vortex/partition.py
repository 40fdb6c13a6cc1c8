"""Sorts points into compact sets by cutting space with planes."""

from collections.abc import Callable
from typing import Annotated, Any, cast

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from ..native import Singles2, Struct, Vector, kernel, vector
from ..native.structs import ArrayKind

# They are unsigned, which spares compiled code the check for an index from the end.
Numbers = Annotated[NDArray[np.uint32], ArrayKind("uint32", 1)]
signed = cast(Callable[[Any], int], np.int64)  # in compiled code, `int` leaves a number unsigned


class Cloud(Struct):
    """Points, and an order of them in which each set is one run."""

    points: Singles2  # indexed [axis, point]
    order: Numbers
    spare: Numbers

    def __init__(self, capacity: int) -> None:
        self.points = np.zeros((3, capacity), np.float32)
        self.order, self.spare = np.zeros((2, capacity), np.uint32)


@kernel
def put_point(cloud: Cloud, point: int, position: Vector) -> None:
    """Set a point, and give it the place of its own number in the order."""
    points, at = cloud.points, uint64(point)
    points[0, at], points[1, at], points[2, at] = position[0], position[1], position[2]
    cloud.order[at] = point


@kernel
def cut(cloud: Cloud, first: int, stop: int, axis: int, plane: float) -> int:
    """Put the points of a run that lie below a plane first, and return where the others begin.

    The loop has no branch, since the processor could not predict it.
    """
    points, order, spare, limit = cloud.points, cloud.order, cloud.spare, np.float32(plane)
    below, row = uint64(first), uint64(axis)
    for place in range(uint64(first), uint64(stop)):
        point = order[place]
        is_above = limit <= points[row, point]
        order[below], spare[place - below] = point, point
        below += uint64(not is_above)
    for place in range(uint64(stop) - below):
        order[below + place] = spare[place]
    return signed(below)


@kernel
def bounds_of(cloud: Cloud, first: int, stop: int) -> tuple[Vector, Vector]:
    """Return the lowest and the highest corner of the box around a run of points."""
    points, point = cloud.points, cloud.order[first]
    low_x = high_x = points[0, point]
    low_y = high_y = points[1, point]
    low_z = high_z = points[2, point]
    for place in range(uint64(first), uint64(stop)):
        point = cloud.order[place]
        x, y, z = points[0, point], points[1, point], points[2, point]
        low_x, high_x = x if x < low_x else low_x, x if x > high_x else high_x
        low_y, high_y = y if y < low_y else low_y, y if y > high_y else high_y
        low_z, high_z = z if z < low_z else low_z, z if z > high_z else high_z
    return vector(low_x, low_y, low_z), vector(high_x, high_y, high_z)


@kernel
def longest_axis(size: Vector) -> int:
    axis = 1 if size[1] > size[0] else 0
    return 2 if size[2] > size[axis] else axis
