"""How much of a tilted disc, frustum, rectangle or box lies under a level surface.

`depth` is that of the centre under the surface. `tilt` is the sine of the angle between the
axis and the vertical. Offsets across the axis are positive in the steepest upward direction.
"""

import math

import numpy as np

from ....solvers.native import Vector, dot, kernel, vector

# Gauss's rule in a variable that crowds toward the ends, where a cut disc's area is not smooth.
# It is still exact for the cubics that whole discs give.
_GAUSS = np.polynomial.legendre.leggauss(6)
_NODES = tuple((0.5 * _GAUSS[0] * (3 - _GAUSS[0] ** 2)).tolist())
_WEIGHTS = tuple((1.5 * _GAUSS[1] * (1 - _GAUSS[0] ** 2)).tolist())


@kernel
def wet_disc(radius: float, depth: float, tilt: float) -> tuple[float, float]:
    """Return the wet area, and its first moment across the axis."""
    if depth >= tilt * radius:
        return math.pi * radius**2, 0.0
    if depth <= -tilt * radius:
        return 0.0, 0.0
    waterline = depth / tilt
    half_chord = math.sqrt(max(radius**2 - waterline**2, 0.0))
    area = radius**2 * math.atan2(half_chord, -waterline) + waterline * half_chord
    return area, -2.0 / 3.0 * half_chord**3


@kernel
def wet_frustum(
    length: float, radius: float, flare: float, depth: float, rise: float, tilt: float
) -> Vector:
    """Return the wet volume, and its first moments along the axis and across it.

    `radius` and `depth` are at the middle, which is also the origin of the moments. Along the
    axis the radius grows by `flare` and the height by `rise`, for each unit of length.
    """
    half = 0.5 * length
    # The surface first touches the discs at one of these places, and leaves them at the other.
    one = _crossing(depth - tilt * radius, rise + tilt * flare, half)
    other = _crossing(depth + tilt * radius, rise - tilt * flare, half)
    edges = (-half, min(one, other), max(one, other), half)
    total = vector(0.0, 0.0, 0.0)
    for piece in range(3):
        middle = 0.5 * (edges[piece] + edges[piece + 1])
        reach = 0.5 * (edges[piece + 1] - edges[piece])
        if reach > 0.0 and depth - rise * middle > -tilt * (radius + flare * middle):
            for index in range(len(_NODES)):
                along = middle + reach * _NODES[index]
                area, across = wet_disc(radius + flare * along, depth - rise * along, tilt)
                total = total + vector(area, area * along, across) * (reach * _WEIGHTS[index])
    return total


@kernel
def _crossing(at_middle: float, fall: float, half: float) -> float:
    return min(max(at_middle / fall, -half), half) if fall != 0.0 else half


_THIRD_ROOT = 3**-0.5
_BOX_NODES, _BOX_WEIGHTS = (tuple(each.tolist()) for each in np.polynomial.legendre.leggauss(3))


@kernel
def wet_rectangle(half_width: float, half_height: float, depth: float, upward: Vector) -> Vector:
    """Return the wet area, and its first moments along the width and along the height.

    `upward` is the vertical in the member's axes, which are the width, the height and the length.
    """
    # With both sides scaled to run from -1 to 1, x is the one that rises more.
    is_swapped = abs(upward[0]) * half_width < abs(upward[1]) * half_height
    steep, gentle = upward[0] * half_width, upward[1] * half_height
    if is_swapped:
        steep, gentle = gentle, steep
    if abs(depth) >= abs(steep) + abs(gentle):
        return vector(4.0 * half_width * half_height if depth >= 0.0 else 0.0, 0.0, 0.0)
    one, other = _crossing(depth - steep, gentle, 1.0), _crossing(depth + steep, gentle, 1.0)
    edges = (-1.0, min(one, other), max(one, other), 1.0)
    area = along_x = along_y = 0.0
    for point in range(6):
        reach = 0.5 * (edges[point // 2 + 1] - edges[point // 2])
        y = edges[point // 2] + reach * (1.0 + _THIRD_ROOT * (2 * (point % 2) - 1))
        top = min(max((depth - gentle * y) / abs(steep), -1.0), 1.0)
        area += reach * (top + 1.0)
        along_y += reach * (top + 1.0) * y
        along_x += reach * math.copysign(0.5, steep) * (top**2 - 1.0)
    if is_swapped:
        along_x, along_y = along_y, along_x
    return vector(area, along_x * half_width, along_y * half_height) * (half_width * half_height)


@kernel
def wet_box(
    length: float, halves: Vector, flares: Vector, depth: float, upward: Vector
) -> tuple[float, Vector]:
    """Return the wet volume of a tapered box, and its first moment in the member's axes.

    `halves` has half the width and half the height at the middle, and `flares` their growth.
    """
    half, volume, moment = 0.5 * length, 0.0, vector(0.0, 0.0, 0.0)
    start = -half
    for _ in range(5):  # the surface passes each of the four edges once
        end = half
        for corner in range(4):
            side = vector(
                upward[0] * (2 * (corner % 2) - 1), upward[1] * (corner // 2 * 2 - 1), 0.0
            )
            passed = _crossing(depth - dot(side, halves), upward[2] + dot(side, flares), half)
            end = passed if start < passed < end else end
        for index in range(3 if end > start else 0):
            along = start + 0.5 * (end - start) * (1.0 + _BOX_NODES[index])
            sizes, weight = halves + flares * along, 0.5 * (end - start) * _BOX_WEIGHTS[index]
            wet = wet_rectangle(sizes[0], sizes[1], depth - upward[2] * along, upward)
            volume += weight * wet[0]
            moment = moment + vector(wet[1], wet[2], wet[0] * along) * weight
        start = end
    return volume, moment
