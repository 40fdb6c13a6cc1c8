"""Static airfoil coefficients, linear between the rows of a polar."""

import math

import numpy as np
from numpy import uint64

from ...solvers.interpolation import wrapped
from ...solvers.native import Array1, Array2, Struct, Vector, kernel, vector
from .parameters import Polar

_BINS = 1440


class Airfoil(Struct):
    angles: Array1  # (rad)
    lines: Array2  # for each row: lift, drag and moment, then their slopes up to the next row
    first_rows: Array1  # for each even bin of the circle, the row at or before its start

    def __init__(self, polar: Polar) -> None:
        angles = np.radians(polar.array("angle"))
        values = np.column_stack([polar.array(name) for name in ("lift", "drag", "moment")])
        self.lines = np.hstack([values[:-1], np.diff(values, axis=0) / np.diff(angles)[:, None]])
        starts = np.linspace(-np.pi, np.pi, _BINS + 1)
        rows = np.searchsorted(angles, starts, side="right") - 1
        self.first_rows = np.clip(rows, 0, len(self.lines) - 1)
        self.angles = np.append(angles[:-1], np.inf)  # the search never passes the last row


@kernel
def coefficients(airfoil: Airfoil, attack: float) -> Vector:
    """Lift, drag and moment at any angle of attack (rad)."""
    from_start = attack + math.pi
    if not 0.0 <= from_start < 2.0 * math.pi:
        from_start = wrapped(from_start, 2.0 * math.pi)
    row = uint64(airfoil.first_rows[uint64(from_start * (_BINS / (2.0 * math.pi)))])
    attack = from_start - math.pi
    while airfoil.angles[row + uint64(1)] < attack:
        row += uint64(1)
    lines = airfoil.lines
    slopes = vector(lines[row, 3], lines[row, 4], lines[row, 5])
    return vector(lines[row, 0], lines[row, 1], lines[row, 2]) + slopes * (
        attack - airfoil.angles[row]
    )
