"""Elementary functions without a branch or a call, for the packets of `native/lanes.py`."""

import math

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from .native import kernel
from .native.lanes import WIDTH, Lanes, floor, root, shifted, where

_EIGHTH_TURN_TANGENT = math.tan(math.pi / 8)
# Coefficients of polynomials, from the highest power down. The first is for atan(x) / x in x².
_ARC_TANGENT = tuple(
    Chebyshev.interpolate(
        lambda square: np.arctan(square**0.5) / square**0.5, 10, [0, _EIGHTH_TURN_TANGENT**2]
    )
    .convert(kind=Polynomial)
    .coef[::-1]
    .tolist()
)
_SINE = tuple((-1) ** power / math.factorial(2 * power + 1) for power in reversed(range(9)))
_MEAN_DECAY = tuple((-1) ** power / math.factorial(power + 1) for power in reversed(range(7)))
_HALVINGS = 6
_WHOLE_DECAY = 40.0  # time constants, after which less than a rounding error is left


@kernel
def smaller(value: Lanes, limit: Lanes) -> Lanes:
    """Return the smaller of the two. A `value` that is NaN stays NaN, here and in the next two."""
    return where(value > limit, limit, value)


@kernel
def larger(value: Lanes, limit: Lanes) -> Lanes:
    return where(value < limit, limit, value)


def clipped(value: Lanes, lowest: Lanes, highest: Lanes) -> Lanes:
    return smaller(larger(value, lowest), highest)


def length_of(vector: Lanes) -> Lanes:
    return root(vector[0] ** 2 + vector[1] ** 2 + vector[2] ** 2)


def running_total(value: Lanes) -> Lanes:
    """Return in each lane the sum of that lane and those before it."""
    distance = 1
    while distance < WIDTH:
        value, distance = value + shifted(value, distance, 0.0), 2 * distance
    return value


def wrapped_angle(angle: Lanes) -> Lanes:
    """Return the same angle between -π and π."""
    return angle - 2.0 * math.pi * floor(angle * (0.5 / math.pi) + 0.5)


def lane_cell(place: Lanes, points: Lanes) -> tuple[Lanes, Lanes]:
    """Return the cell of evenly spaced points, and the fraction of it. Beyond an end, the end."""
    place = clipped(place, 0.0, points - 1.0)
    cell = smaller(floor(place), points - 2.0)
    return cell, place - cell


@kernel
def angle_of(y: Lanes, x: Lanes) -> Lanes:
    """Return `math.atan2` of finite arguments. Ordinary kernels may call it on single numbers."""
    is_steep = abs(y) > abs(x)
    small, large = where(is_steep, abs(x), abs(y)), where(is_steep, abs(y), abs(x))
    is_diagonal = small > _EIGHTH_TURN_TANGENT * large  # the angle is then found from 45°
    divisor = where(is_diagonal, small + large, where(large == 0.0, 1.0, large))
    tangent = where(is_diagonal, small - large, small) / divisor
    angle = tangent * _polynomial(_ARC_TANGENT, tangent * tangent)
    angle = where(is_diagonal, angle + 0.25 * math.pi, angle)
    angle = where(is_steep, 0.5 * math.pi - angle, angle)
    angle = where(x < 0.0, math.pi - angle, angle)
    return where(y < 0.0, -angle, angle)


def sine_of(angle: Lanes) -> Lanes:
    angle = wrapped_angle(angle)
    angle = larger(smaller(angle, math.pi - angle), -math.pi - angle)  # now within ±π/2
    return angle * _polynomial(_SINE, angle * angle)


def decay_over(time_constants: Lanes) -> tuple[Lanes, Lanes]:
    """Return exp(-x), and its mean from zero to x, for x that is not negative."""
    time = smaller(time_constants, _WHOLE_DECAY) * 0.5**_HALVINGS
    mean = _polynomial(_MEAN_DECAY, time)
    for _ in range(_HALVINGS):
        mean, time = mean - 0.5 * time * mean * mean, 2.0 * time
    late_mean = 1.0 / larger(time_constants, _WHOLE_DECAY)
    return 1.0 - time * mean, where(time_constants > _WHOLE_DECAY, late_mean, mean)


@kernel
def _polynomial(coefficients: tuple[float, ...], x: Lanes) -> Lanes:
    value = coefficients[0]
    for index in range(1, len(coefficients)):
        value = value * x + coefficients[index]
    return value
