"""Interpolation on evenly spaced points. A `place` is a position in units of the spacing."""

from typing import TypeVar

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from .native import Array1, Singles1, Vector, kernel, vector

Weights = tuple[float, float, float, float]
Value = TypeVar("Value", float, Vector)


@kernel
def stored_vector(values: Array1 | Singles1, first: np.uint64) -> Vector:
    """Do as `vector_at` does. An unsigned index spares numba its test for a negative one."""
    return vector(values[first], values[first + uint64(1)], values[first + uint64(2)])


@kernel
def cell_of(place: float, points: int) -> tuple[np.uint64, float]:
    """Return the cell and the fraction of it. NaN, or a place beyond an end, goes to an end."""
    place = min(place, points - 1.0) if place > 0.0 else 0.0
    cell = min(int(place), points - 2)
    return uint64(cell), place - cell


@kernel
def wrapped(place: float, period: float) -> float:
    """Return the place in [0, period). It is zero for NaN."""
    place -= period * np.floor(place / period)
    return place if 0.0 <= place < period else 0.0


@kernel
def hermite_terms(first_slope: Value, last_slope: Value, chord: Value) -> tuple[Value, Value]:
    """Return the factors of place² and place³ in the cubic that rises by `chord` in a cell."""
    return chord * 3.0 - first_slope * 2.0 - last_slope, first_slope + last_slope - chord * 2.0


@kernel
def spline_weights(fraction: float) -> Weights:
    """Return the cubic B-splines' weights of the four points around a cell."""
    rest = 1.0 - fraction
    return (
        rest**3 / 6.0,
        2.0 / 3.0 - fraction**2 * (1.0 - 0.5 * fraction),
        2.0 / 3.0 - rest**2 * (1.0 - 0.5 * rest),
        fraction**3 / 6.0,
    )


@kernel
def spline_slopes(fraction: float) -> Weights:
    """Return the derivatives of `spline_weights`."""
    rest = 1.0 - fraction
    return (
        -0.5 * rest**2,
        fraction * (1.5 * fraction - 2.0),
        rest * (2.0 - 1.5 * rest),
        0.5 * fraction**2,
    )


def spline_gain(phase_step: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return how much of a sinusoid survives when its samples are B-spline coefficients."""
    return np.sinc(phase_step / (2 * np.pi)) ** 4
