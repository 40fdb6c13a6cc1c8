"""How much of a tilted disc or frustum lies under a level surface.

`depth` is that of the centre under the surface. `tilt` is the sine of the angle between the
axis and the vertical. Offsets across the axis are positive in the steepest upward direction.
"""

import math

import numpy as np

from ...solvers.native import Vector, kernel, vector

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
