"""Static airfoil coefficients, linear between the rows of a polar."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy import uint64

from ....solvers.arrays import Floats
from ....solvers.interpolation import wrapped
from ....solvers.lane_math import clipped, wrapped_angle
from ....solvers.native import Array1, Array2, Struct, Vector, kernel, vector
from ....solvers.native.lanes import Lanes, Packet, entries_from, floor, lane_array, repeat, where
from ..parameters import Polar

_BINS = 1440


class Airfoil(Struct):
    """Three numbers against the angle of attack: in a polar, lift, drag and moment."""

    angles: Array1  # (rad)
    lines: Array2  # for each row: the three, then their slopes up to the next row
    first_rows: Array1  # for each even bin of the circle, the row at or before its start

    def __init__(self, angles: Floats, values: Floats) -> None:
        self.lines = np.hstack([values[:-1], np.diff(values, axis=0) / np.diff(angles)[:, None]])
        starts = np.linspace(-np.pi, np.pi, _BINS + 1)
        rows = np.searchsorted(angles, starts, side="right") - 1
        self.first_rows = np.clip(rows, 0, len(self.lines) - 1)
        self.angles = np.append(angles[:-1], np.inf)  # the search never passes the last row

    def at(self, angles: Floats) -> Floats:
        """Return `coefficients` at many angles from -π to π, indexed [coefficient, angle]."""
        rows = np.maximum(np.searchsorted(self.angles, angles) - 1, 0)
        return (
            self.lines[rows, :3] + self.lines[rows, 3:] * (angles - self.angles[rows])[:, None]
        ).T


def blended(polars: Mapping[str, Polar], shares: Mapping[str, float]) -> Airfoil:
    """Return the weighted sum of the named polars."""
    degrees = np.unique(np.concatenate([polars[name].angle for name in shares]))
    values = np.zeros((len(degrees), 3))
    for name, share in shares.items():
        polar = polars[name]
        for index, column in enumerate(("lift", "drag", "moment")):
            values[:, index] += share * np.interp(degrees, polar.angle, polar.array(column))
    return Airfoil(np.radians(degrees), values)


def zero_lift_angle(airfoil: Airfoil) -> float:
    """Return the rising crossing nearest to zero (rad), or zero if there is none within 20°."""
    angles = np.radians(np.linspace(-20, 20, 801))
    lift = airfoil.at(angles)[0]
    before = np.flatnonzero((lift[:-1] <= 0) & (lift[1:] > 0))
    crossings = angles[before] - lift[before] * (angles[1] - angles[0]) / np.diff(lift)[before]
    return float(min(crossings, key=abs, default=0.0))


@kernel
def coefficients(airfoil: Airfoil, attack: float) -> Vector:
    """Return the lift, drag and moment coefficients at any angle of attack (rad)."""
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


class PolarTable(Struct):
    """The airfoils of a blade's sections, end to end in flat arrays, for packets to look up."""

    lines: Array1  # for each row: its first and last angle, and then its `Airfoil.lines`
    bins: Array1  # for each even bin of the circle: the row at its start, and that row's last angle
    first_bin: Array1  # the entry at which each section's bins begin

    def __init__(self, airfoils: Sequence[Airfoil]) -> None:
        lines, bins, earlier_rows = [], [], 0
        for each in airfoils:
            rows = each.first_rows.astype(int)
            lines.append(np.column_stack([each.angles[:-1], each.angles[1:], each.lines]))
            bins.append(np.column_stack([earlier_rows + rows, each.angles[rows + 1]]))
            earlier_rows += len(each.lines)
        self.assign(lines=lane_array(np.vstack(lines).ravel()), bins=np.ravel(bins))
        self.first_bin = lane_array(bins[0].size * np.arange(len(bins)))


def polar_at(table: PolarTable, first: int, attack: Lanes) -> Lanes:
    """Return `coefficients` for the packet of sections from `first` on, in a straight kernel."""
    attack = wrapped_angle(attack)
    cell = clipped(floor((attack + math.pi) * (_BINS / (2.0 * math.pi))), 0.0, _BINS)
    row, last_angle = entries_from(table.bins, Packet(table, first).first_bin + 2.0 * cell, 2)

    def next_row(row: Lanes) -> tuple[Lanes, Lanes]:
        line = entries_from(table.lines, 8.0 * row, 8)
        return where(line[1] < attack, row + 1.0, row), line[2:5] + line[5:] * (attack - line[0])

    # A second look is needed only where several rows begin in one bin.
    return repeat(next_row, where(last_angle < attack, row + 1.0, row))
