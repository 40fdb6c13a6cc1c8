"""Static airfoil coefficients, linear between the rows of a polar and between its tables."""

import math
from collections.abc import Mapping, Sequence
from typing import Self

import numpy as np
from numpy import uint64
from numpy.typing import ArrayLike

from ....solvers.arrays import Floats
from ....solvers.interpolation import wrapped
from ....solvers.lane_math import clipped, wrapped_angle
from ....solvers.native import Array1, Array2, Struct, Table, Vector, kernel, vector
from ....solvers.native.lanes import (
    Lanes,
    Packet,
    Vectors,
    entries_from,
    floor,
    lane_array,
    lane_zeros,
    repeat,
    where,
)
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
    """Return the weighted sum of the named polars, at the middle one of their Reynolds numbers."""
    airfoils = _blends(polars, shares)[0]
    return airfoils[len(airfoils) // 2]


def _blends(
    polars: Mapping[str, Polar], shares: Mapping[str, float]
) -> tuple[list[Airfoil], Floats]:
    """Return the weighted sum at each of the polars' Reynolds numbers, and their logarithms.

    All have the same angles. Between two tables, a polar is linear in that logarithm.
    """
    degrees = np.unique(np.concatenate([polars[name].angle for name in shares]))
    levels = {name: np.log(np.unique(polars[name].reynolds or [])) for name in shares}
    logarithms = np.unique([x for own in levels.values() if len(own) > 1 for x in own] or [0.0])
    values = np.zeros((len(logarithms), len(degrees), 3))
    for name, share in shares.items():
        polar, tables = polars[name], polars[name].tables()
        own, angles = levels[name] if len(tables) > 1 else [0.0], polar.array("angle")
        columns = [polar.array(column) for column in ("lift", "drag", "moment")]
        for rows, unit in zip(tables, np.eye(len(tables)), strict=True):
            table = [np.interp(degrees, angles[rows], column[rows]) for column in columns]
            values += np.multiply.outer(
                share * np.interp(logarithms, own, unit), np.transpose(table)
            )
    return [Airfoil(np.radians(degrees), each) for each in values], logarithms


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
    """The airfoils of a blade's sections, end to end in flat arrays, for packets to look up.

    A section's polars at rising Reynolds numbers, its *levels*, have equal angles and follow on.
    """

    lines: Array1  # for each row: its first and last angle, and then its `Airfoil.lines`
    bins: Array1  # for each even bin of the circle: the row at its start, and that row's last angle
    first_bin: Array1  # the entry at which each section's bins begin; their rows count from zero
    first_row: Array1  # of each section
    level_rows: Array1  # the number of rows in each of its levels
    follows_reynolds: bool  # some section has several levels
    logarithms: Array2  # [section, level], of the Reynolds number; infinite past the last

    # These are each blade's own.
    place: Array1  # the level below the present Reynolds number, and the share of the next
    lower_row: Array1  # the first of that level
    upper_share: Array1
    lower_polar: Vectors  # scratch for `polar_at`

    def __init__(
        self, airfoils: Sequence[Airfoil | list[Airfoil]], logarithms: Sequence[Floats] = ()
    ) -> None:
        self.airfoils = [each if isinstance(each, list) else [each] for each in airfoils]
        lines, bins = [], []
        for levels in self.airfoils:
            rows, angles = levels[0].first_rows.astype(int), levels[0].angles
            lines += [np.column_stack([angles[:-1], angles[1:], each.lines]) for each in levels]
            bins.append(np.column_stack([rows, angles[rows + 1]]))
        self.assign(lines=lane_array(np.vstack(lines).ravel()), bins=np.ravel(bins))
        self.first_bin = lane_array(bins[0].size * np.arange(len(bins)))
        counts = np.array([len(levels) for levels in self.airfoils])
        sizes = np.array([len(levels[0].lines) for levels in self.airfoils])
        self.first_row = lane_array(np.cumsum(counts * sizes) - counts * sizes)
        self.assign(level_rows=lane_array(sizes), follows_reynolds=bool(counts.max() > 1))
        self.logarithms = np.full((len(counts), counts.max() + 1), np.inf)
        for index, each in enumerate(logarithms):
            self.logarithms[index, : len(each)] = each
        self._start_at(counts // 2)

    @classmethod
    def blending(cls, polars: Mapping[str, Polar], shares: Sequence[Mapping[str, float]]) -> Self:
        """Return the table of sections that each have these shares of the named polars."""
        blends = [_blends(polars, each) for each in shares]
        return cls([airfoils for airfoils, _ in blends], [levels for _, levels in blends])

    def for_another_blade(self) -> "PolarTable":
        """Return a table that shares these polars, and has its own Reynolds numbers."""
        (other,) = Table.of(PolarTable, [{name: getattr(self, name) for name in self._fields}])
        other._start_at(self.place)
        return other

    def _start_at(self, levels: ArrayLike) -> None:
        self.place = lane_array(levels)
        self.lower_row = lane_array(self.first_row + self.place * self.level_rows)
        self.upper_share = lane_zeros(len(self.place))
        self.lower_polar = lane_zeros(3, len(self.place))


@kernel
def set_reynolds(table: PolarTable, index: int, reynolds: float) -> None:
    """Set a section's Reynolds number. Beyond its first and last polars, those hold."""
    logarithm, levels, level = math.log(max(reynolds, 1e-3)), table.logarithms, 0
    while levels[index, level + 1] < logarithm:
        level += 1
    share = (logarithm - levels[index, level]) / (levels[index, level + 1] - levels[index, level])
    share = share if share > 0.0 else 0.0
    table.place[index], table.upper_share[index] = level + share, share
    table.lower_row[index] = table.first_row[index] + level * table.level_rows[index]


def polar_at(table: PolarTable, first: int, attack: Lanes) -> Lanes:
    """Return `coefficients` for the packet of sections from `first` on, in a straight kernel."""
    section, attack = Packet(table, first), wrapped_angle(attack)
    cell = clipped(floor((attack + math.pi) * (_BINS / (2.0 * math.pi))), 0.0, _BINS)
    row, last_angle = entries_from(table.bins, section.first_bin + 2.0 * cell, 2)
    lower_row, rows, share = section.lower_row, section.level_rows, section.upper_share

    def next_row(row: Lanes) -> tuple[Lanes, Lanes]:
        line = entries_from(table.lines, 8.0 * (lower_row + row), 8)
        polar, is_lower = line[2:5] + line[5:] * (attack - line[0]), row < rows
        section.lower_polar = lower = where(is_lower, polar, section.lower_polar)
        onward = where(is_lower & (share > 0.0), rows, 0.0)
        return row + where(line[1] < attack, 1.0, onward), lower + (polar - lower) * share

    # A second look is needed only where several rows begin in one bin, or between two levels.
    return repeat(next_row, where(last_angle < attack, row + 1.0, row))
