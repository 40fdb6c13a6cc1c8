"""Moves the wake's markers with the flow, and passes each row on to the place behind it.

The number of rows is fixed. At each step every marker moves by Euler's method, and takes the place
of the one behind it. A ring keeps its circulation, which is Kelvin's theorem.
"""

import numpy as np
from numpy import uint64

from ....solvers.native import (
    Array1,
    Array2,
    State,
    Struct,
    Table,
    Vector,
    call,
    column_at,
    compiled,
    kernel,
    set_column,
    vector,
)
from ....solvers.native.lanes import lane_zeros
from ....solvers.vortex.filaments import Net, put_vector, vector_in
from ....solvers.vortex.partition import Numbers, signed
from ...contract.probes import AirProbes
from ...contract.system import System
from .sheets import Sheet, Sheets
from .wake_plan import WakePlan

FRESH_ROWS = 9  # they are not filtered, and their induced velocity is found at every step
# Zigzags too short for the rows to resolve would grow. A filter damps them, and spares the helix.
_FILTER = 1 / 128
_STENCIL = 3  # the rows on either side that the filter reads
_LEADING_ROWS = 20  # the last free ones, whose mean velocity the frozen wake takes


class Grid(Struct):
    """Where one blade's near or far sheet is in the net. Its rows follow one another there."""

    first_marker: int
    first_ring: int
    first_probe: int  # each free marker has a probe of the wind
    rows: int  # of markers, as are the next three
    free_rows: int  # the others are frozen, and move as one
    fresh_rows: int
    leading_rows: int  # if the frozen wake follows this sheet, those before this row lead it
    radii: Array1  # of the columns (m)


class Convection(Struct):
    """The motion of all sheets. Where there is no far wake, a far sheet is one unused row."""

    net: Net
    grids: Table[Grid]  # the blades' near sheets, and then their far sheets
    merged_columns: Numbers  # a far column takes the near ones from its entry up to the next
    bound_markers: int  # the number that a blade has; those of all blades come first in the net
    bound_rings: int  # the same for the rings, which follow ring 0
    induced: State[Array2]  # each marker's velocity from the vortices, when last found (m/s)
    moved: Array2  # one sheet's new positions
    probes: AirProbes
    interval: float  # (s)
    lowest: float  # below this height the wind is read here, or a marker would stick to the sea

    def __init__(self, net: Net, plan: WakePlan, sheets: Sheets, lowest: float) -> None:
        leader = sheets.near if plan.free_rows <= plan.near_rows + 1 else sheets.far
        grids = [
            _grid_of(sheet, blade, plan, sheet is leader)
            for sheet in (sheets.near, sheets.far)
            for blade in range(len(sheet.markers))
        ]
        self.assign(net=net, grids=Table.of(Grid, grids), interval=plan.interval, lowest=lowest)
        sizes = [grid.free_rows * len(grid.radii) for grid in self.grids]
        self.grids.column("first_probe")[1:] = np.cumsum(sizes[:-1])
        self.probes = AirProbes(lane_zeros(3, sum(sizes)), roaming=True)
        self.induced, self.moved = np.zeros_like(net.positions), np.zeros((max(sizes), 3))
        self.merged_columns = np.array([0, *(sheets.far_panels + 1), len(sheets.near.radii)])
        self.bound_markers = sheets.bound.markers[0].size
        self.bound_rings = len(np.unique(sheets.bound.rings[0]))

    @compiled
    def sample_wind(self, system: System) -> None:
        """Find the undisturbed wind at the free markers."""
        for grid in self.grids:
            for index in range(grid.free_rows * len(grid.radii)):
                at = vector_in(self.net.positions, grid.first_marker + index)
                position = vector(at[0], at[1], max(at[2], self.lowest))
                set_column(self.probes.position, grid.first_probe + index, position)
        call(system.wind, self.probes)

    @compiled
    def move(self, net: Net) -> None:
        """Take one step, once the net has the blades' new bound markers and rings."""
        drift, count = _frozen_velocity(self), len(self.grids) // 2
        for blade in range(count):
            near, far = self.grids[blade], self.grids[count + blade]
            columns = len(near.radii)
            for grid in (near, far):
                _move_sheet(self, grid, drift)
            for panel in range(len(far.radii) - 1 if far.rows > 1 else 0):
                last = _ring_of(near, near.rows - 2, signed(self.merged_columns[panel + 1]) - 1)
                _shed_ring(net.rings, far, panel, net.rings[last])
            for panel in range(columns - 1):
                last = 1 + (blade + 1) * self.bound_rings - (columns - 1) + panel
                _shed_ring(net.rings, near, panel, net.rings[last])
            for column in range(columns):
                edge = vector_in(net.positions, (blade + 1) * self.bound_markers - columns + column)
                put_vector(net.positions, near.first_marker + column, 0, edge)
            merge_last_row(self, near, far)


def _grid_of(sheet: Sheet, blade: int, plan: WakePlan, leads: bool) -> dict[str, object]:
    leading = min(plan.free_rows - int(sheet.ages[0]), len(sheet.ages) - 1)
    return {
        "first_marker": sheet.markers[blade, 0, 0],
        "first_ring": sheet.rings[blade, 0, 0] if sheet.rings.size else 0,
        "rows": len(sheet.ages),
        "free_rows": np.sum(sheet.ages <= plan.free_rows),
        "fresh_rows": np.sum(sheet.ages < FRESH_ROWS),
        "leading_rows": leading if leads else 0,
        "radii": sheet.radii,
    }


@kernel
def _ring_of(grid: Grid, row: int, panel: int) -> int:
    return grid.first_ring + row * (len(grid.radii) - 1) + panel


@kernel
def _trailed_size(rings: Array1, grid: Grid, row: int, column: int) -> float:
    """Return the magnitude of a trailed vortex's circulation. It is never quite zero."""
    outer = _ring_of(grid, row, column)
    inside = rings[outer - 1] if column > 0 else 0.0
    outside = rings[outer] if column < len(grid.radii) - 1 else 0.0
    return abs(outside - inside) + 1e-30


@kernel
def _velocity_of(convection: Convection, grid: Grid, index: int) -> Vector:
    """Return the velocity of a sheet's free marker."""
    wind = column_at(convection.probes.velocity, grid.first_probe + index)
    return wind + vector_in(convection.induced, grid.first_marker + index)


@kernel
def _frozen_velocity(convection: Convection) -> Vector:
    """Return the mean velocity of the last free vorticity around the axis."""
    total, weights = vector(0.0, 0.0, 0.0), 0.0
    for grid in convection.grids:
        for row in range(max(grid.leading_rows - _LEADING_ROWS, 0), grid.leading_rows):
            for column in range(len(grid.radii)):
                weight = _trailed_size(convection.net.rings, grid, row, column) * grid.radii[column]
                total += _velocity_of(convection, grid, row * len(grid.radii) + column) * weight
                weights += weight
    return total / weights


@kernel
def _move_sheet(convection: Convection, grid: Grid, drift: Vector) -> None:
    """Move all rows but the last, which is dropped, and put each in the place behind it."""
    positions, induced, columns = convection.net.positions, convection.induced, len(grid.radii)
    free, moving = grid.free_rows * columns, (grid.rows - 1) * columns
    first_filtered = max(grid.fresh_rows, _STENCIL) * columns
    for index in range(free):
        marker = grid.first_marker + index
        position = vector_in(positions, marker)
        if first_filtered <= index < (grid.rows - _STENCIL) * columns:
            position += _sixth_difference(positions, marker, columns) * _FILTER
        step = _velocity_of(convection, grid, index) * convection.interval
        put_vector(convection.moved, index, 0, position + step)
    for index in range(moving - 1, -1, -1):
        marker = grid.first_marker + index
        if index < free:
            put_vector(positions, marker + columns, 0, vector_in(convection.moved, index))
            put_vector(induced, marker + columns, 0, vector_in(induced, marker))
        else:
            position = vector_in(positions, marker) + drift * convection.interval
            put_vector(positions, marker + columns, 0, position)


@kernel
def _sixth_difference(positions: Array2, marker: int, stride: int) -> Vector:
    total, weight = vector_in(positions, marker) * -20.0, -20.0
    for step in range(1, _STENCIL + 1):
        weight *= (step - 4.0) / (step + 3.0)
        ahead, behind = marker - step * stride, marker + step * stride
        total += (vector_in(positions, ahead) + vector_in(positions, behind)) * weight
    return total


@kernel
def _shed_ring(rings: Array1, grid: Grid, panel: int, circulation: float) -> None:
    """Put a new ring in front of those behind a panel, and drop the last."""
    first, stride = _ring_of(grid, 0, panel), len(grid.radii) - 1
    for row in range(grid.rows - 1):
        ring = uint64(first + row * stride)
        rings[ring], circulation = circulation, rings[ring]


@kernel
def merge_last_row(convection: Convection, near: Grid, far: Grid) -> None:
    """Put the far sheet's first markers at the centres of the vorticity that they carry on.

    That keeps the wake's impulse, and so its far field.
    """
    net, induced, bounds = convection.net, convection.induced, convection.merged_columns
    last_row = near.first_marker + (near.rows - 1) * len(near.radii)
    for merged in range(len(far.radii)):
        position = velocity = vector(0.0, 0.0, 0.0)
        weights = 0.0
        for column in range(signed(bounds[merged]), signed(bounds[merged + 1])):
            weight = _trailed_size(net.rings, near, near.rows - 2, column)
            position = position + vector_in(net.positions, last_row + column) * weight
            velocity = velocity + vector_in(induced, last_row + column) * weight
            weights += weight
        put_vector(net.positions, far.first_marker + merged, 0, position / weights)
        put_vector(induced, far.first_marker + merged, 0, velocity / weights)
