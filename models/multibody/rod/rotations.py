"""Rotations as quaternions, for packets. A quaternion is a number and a vector."""

from ....solvers.native import cross, dot, vector
from ....solvers.native.lanes import WIDTH, Lanes, shifted

Quaternion = tuple[Lanes, Lanes]


def composed(first: Quaternion, second: Quaternion) -> Quaternion:
    """Return the rotation by `first`, followed by `second` about the axes that it leaves."""
    return (
        first[0] * second[0] - dot(first[1], second[1]),
        first[1] * second[0] + second[1] * first[0] + cross(first[1], second[1]),
    )


def running_product(turns: Quaternion) -> Quaternion:
    """Return in each lane the rotations of all lanes up to it, composed in their order."""
    distance = 1
    while distance < WIDTH:
        earlier = shifted(turns[0], distance, 1.0), shifted(turns[1], distance, 0.0)
        turns, distance = composed(earlier, turns), 2 * distance
    return turns


def rotated(turn: Quaternion, value: Lanes) -> Lanes:
    across = cross(turn[1], value) * 2.0
    return value + across * turn[0] + cross(turn[1], across)


def axes_of(turn: Quaternion, scale: Lanes = 1.0) -> tuple[Lanes, Lanes, Lanes]:
    """Return the rotated x, y and z axes. `scale` is one over the quaternion's squared length."""
    w, (x, y, z), (sx, sy, sz) = turn[0], turn[1], turn[1] * (2.0 * scale)
    return (
        vector(1.0 - y * sy - z * sz, x * sy + w * sz, x * sz - w * sy),
        vector(x * sy - w * sz, 1.0 - x * sx - z * sz, y * sz + w * sx),
        vector(x * sz + w * sy, y * sz - w * sx, 1.0 - x * sx - y * sy),
    )


def combined(columns: Lanes, value: Lanes) -> Lanes:
    """Return the product of a matrix, which is given by its three columns, and a vector."""
    return columns[0] * value[0] + columns[1] * value[1] + columns[2] * value[2]
