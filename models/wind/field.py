"""The undisturbed wind at any point: a mean profile, plus fluctuations from a grid."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy import uint64

from ...solvers.interpolation import cell_of, stored_vector, wrapped
from ...solvers.native import Array2, Singles1, Table, Vector, call, compiled, kernel, vector
from ..contract.geometry import TurbineGeometry
from ..contract.module import Channel, Module
from ..contract.system import AirProbe, AirProbes, System
from .grid import WindGrid
from .parameters import Wind
from .transients import Change, summed_changes
from .uniform import UniformWind, set_time, uniform_velocity

_OUTSIDE_GRID, _OUTSIDE_RECORD = 1, 2


class WindField(Module):
    system: System
    changes: Table[Change]
    hub_height: float
    heading: float
    cosine: float  # of the heading
    sine: float
    upflow_cosine: float
    upflow_sine: float
    pivot_height: float  # about which the upflow tilts the field
    is_uniform: bool
    uniform: UniformWind  # in place of the profile
    profile: Array2  # the mean velocity at evenly spaced heights, in the wind's axes
    profile_bottom: float
    profile_spacing: float

    fluctuations: Singles1  # `WindGrid.velocities` less the profile, flattened; empty if steady
    samples: int
    points_y: int
    points_z: int
    sample_interval: float
    spacing_y: float
    spacing_z: float
    bottom: float
    advection_speed: float
    head_start: float
    tower_points: int  # under the grid; none unless a file has them
    tower: Singles1  # `WindGrid.tower` less its mean, and then that mean as one more sample
    periodic: bool
    mirrored: bool  # beyond its edges the grid is reflected; otherwise the run stops there
    stray: Vector  # the point that left the grid

    mast: AirProbes
    synthesis: Callable[[], WindGrid] | None = None

    def __init__(self, wind: Wind, turbine: TurbineGeometry, system: System) -> None:
        heading = math.radians(wind.heading)
        places = wind.masts or [[0.0, 0.0, turbine.hub_height]]
        mast = Table.of(AirProbe, [{"position": each} for each in places])
        upflow = math.radians(wind.upflow)
        self.assign(upflow_cosine=math.cos(upflow), upflow_sine=math.sin(upflow))
        self.pivot_height = wind.reference_height or turbine.hub_height
        self.assign(system=system, cosine=math.cos(heading), sine=math.sin(heading))
        self.assign(heading=heading, hub_height=turbine.hub_height)
        self.assign(mast=AirProbes(points=mast), fluctuations=[], tower=[])

    def use_grid(self, grid: WindGrid) -> None:
        self.samples, self.points_z, self.points_y, _ = grid.velocities.shape
        self.assign(fluctuations=grid.velocities.reshape(-1), sample_interval=grid.interval)
        for name in ("spacing_y", "spacing_z", "bottom", "advection_speed", "head_start"):
            setattr(self, name, getattr(grid, name))
        self.periodic = grid.periodic
        if grid.tower is not None:
            mean = grid.tower.mean(axis=0, keepdims=True, dtype=np.float64).astype(np.float32)
            samples = np.concatenate([grid.tower - mean, mean])
            self.assign(tower=samples.reshape(-1), tower_points=grid.tower.shape[1])

    def start(self, system: System) -> None:
        if self.synthesis is not None:
            self.use_grid(self.synthesis())

    @compiled
    def sample(self, probes: AirProbes) -> None:
        steady, growth, added = self.system.steady, 0.0, vector(0.0, 0.0, 0.0)
        cosine, sine = self.cosine, self.sine
        if len(self.changes) and not steady:
            # A turn changes the velocity's direction, while the grid stays where it is.
            growth, turn, added = summed_changes(self.changes, self.system.time)
            cosine, sine = math.cos(self.heading + turn), math.sin(self.heading + turn)
        if self.is_uniform:
            set_time(self.uniform, 0.0 if steady else self.system.time)
        for probe in probes.points:
            at = _in_wind_axes(self, probe.position)
            extra = added[0] + added[1] * at[1] + added[2] * (at[2] - self.hub_height)
            mean = uniform_velocity(self.uniform, at) if self.is_uniform else _mean(self, at[2])
            velocity = mean * (1.0 + growth) + vector(extra, 0.0, 0.0)
            if self.samples > 0 and not steady:
                velocity = velocity + _fluctuation(self, at, probes.roaming)
            level = self.upflow_cosine * velocity[0] - self.upflow_sine * velocity[2]
            probe.velocity = vector(
                cosine * level - sine * velocity[1],
                sine * level + cosine * velocity[1],
                self.upflow_sine * velocity[0] + self.upflow_cosine * velocity[2],
            )

    @compiled
    def report(self, system: System) -> None:
        call(system.wind, self.mast)

    def channels(self) -> Sequence[Channel]:
        return [
            Channel(
                f"Wind{number}Vel{axis.upper()}",
                "m/s",
                f"Undisturbed wind along {axis}, at mast {number}",
                probe.view("velocity", index),
            )
            for number, probe in enumerate(self.mast.points, 1)
            for index, axis in enumerate("xyz")
        ]

    def describe_fault(self) -> str:
        along, across, height = self.stray
        if self.fault == _OUTSIDE_RECORD:
            return (
                f"the wind file has no data for a point {along:.1f} m downwind at this time. "
                "Use a longer or a periodic file."
            )
        return (
            f"a point {across:.1f} m across the wind and {height:.1f} m high is outside the wind "
            "file's grid. Use a file with a larger grid."
        )


@kernel
def _in_wind_axes(field: WindField, at: Vector) -> Vector:
    along, above = field.cosine * at[0] + field.sine * at[1], at[2] - field.pivot_height
    return vector(
        field.upflow_cosine * along + field.upflow_sine * above,
        field.cosine * at[1] - field.sine * at[0],
        field.upflow_cosine * above - field.upflow_sine * along + field.pivot_height,
    )


@kernel
def _mean(field: WindField, height: float) -> Vector:
    if field.tower_points > 0 and height < field.bottom:
        return _along_tower(field, field.samples, height)
    profile = field.profile
    row, part = cell_of((height - field.profile_bottom) / field.profile_spacing, len(profile))
    above = row + uint64(1)
    lower = vector(profile[row, 0], profile[row, 1], profile[row, 2])
    return lower + (vector(profile[above, 0], profile[above, 1], profile[above, 2]) - lower) * part


@kernel
def _fluctuation(field: WindField, at: Vector, roaming: bool) -> Vector:
    """Linear in y, z and time, with Taylor's frozen turbulence along x."""
    last_y, last_z = field.points_y - 1.0, field.points_z - 1.0
    place_y = at[1] / field.spacing_y + 0.5 * last_y
    place_z = (at[2] - field.bottom) / field.spacing_z
    is_under_grid = field.tower_points > 0 and at[2] < field.bottom
    if not (is_under_grid or (0.0 <= place_y <= last_y and 0.0 <= place_z <= last_z)):
        if not (field.mirrored or roaming):
            field.fault, field.stray = _OUTSIDE_GRID, at
        place_y = last_y - abs(last_y - wrapped(place_y, 2.0 * last_y))
        place_z = last_z - abs(last_z - wrapped(place_z, 2.0 * last_z))
    time = field.system.time + field.head_start - at[0] / field.advection_speed
    place_t = time / field.sample_interval
    if not 0.0 <= place_t <= field.samples - 1.0:
        if not (field.periodic or roaming):
            field.fault, field.stray = _OUTSIDE_RECORD, at
        place_t = wrapped(place_t, field.samples * 1.0)

    sample = int(place_t)
    following = sample + 1 if sample + 1 < field.samples else 0
    if is_under_grid:
        before = _along_tower(field, sample, at[2])
        return before + (_along_tower(field, following, at[2]) - before) * (place_t - sample)
    column, part_y = cell_of(place_y, field.points_y)
    row, part_z = cell_of(place_z, field.points_z)
    corner = row * uint64(field.points_y) + column
    plane = field.points_y * field.points_z
    before = _in_plane(field, uint64(sample * plane) + corner, part_y, part_z)
    after = _in_plane(field, uint64(following * plane) + corner, part_y, part_z)
    return before + (after - before) * (place_t - sample)


@kernel
def _along_tower(field: WindField, sample: int, height: float) -> Vector:
    """As in InflowWind: linear between the tower points, and from the lowest to calm at z = 0."""
    first, last = sample * field.tower_points, field.tower_points - 1
    lowest = field.bottom - last * field.spacing_z
    if height > lowest:
        cell, part = cell_of((field.bottom - height) / field.spacing_z, field.tower_points)
        return _along_row(field.tower, uint64(first) + cell, part)
    share = height / lowest if height > 0.0 else 0.0
    return stored_vector(field.tower, uint64(3 * (first + last))) * share


@kernel
def _in_plane(field: WindField, corner: np.uint64, part_y: float, part_z: float) -> Vector:
    lower = _along_row(field.fluctuations, corner, part_y)
    upper = _along_row(field.fluctuations, corner + uint64(field.points_y), part_y)
    return lower + (upper - lower) * part_z


@kernel
def _along_row(values: Singles1, point: np.uint64, part: float) -> Vector:
    first = uint64(3) * point
    left = stored_vector(values, first)
    return left + (stored_vector(values, first + uint64(3)) - left) * part
