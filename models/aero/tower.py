"""Potential flow around the tower, taken as straight from its base to its top."""

import numpy as np

from ...solvers.interpolation import cell_of
from ...solvers.native import Array1, Struct, Vector, dot, kernel, norm, vector
from ..contract.geometry import TurbineGeometry
from ..contract.system import System


class TowerFlow(Struct):
    radii: Array1  # at even fractions of the length
    base: Vector
    axis: Vector
    length: float
    base_velocity: Vector
    top_velocity: Vector

    def __init__(self, turbine: TurbineGeometry) -> None:
        fractions = np.linspace(0, 1, 201)
        self.radii = 0.5 * np.interp(fractions, turbine.tower_fractions, turbine.tower_diameters)


@kernel
def follow_tower(tower: TowerFlow, system: System) -> None:
    line = system.tower_top.position - system.tower_base.position
    tower.base, tower.length, tower.axis = system.tower_base.position, norm(line), line / norm(line)
    tower.base_velocity, tower.top_velocity = system.tower_base.velocity, system.tower_top.velocity


@kernel
def disturbance(tower: TowerFlow, position: Vector, wind: Vector) -> Vector:
    """The doublet that makes the flow go around the section nearest to `position`."""
    offset, radii = position - tower.base, tower.radii
    height = dot(offset, tower.axis)
    # It fades out over one radius above the top.
    strength = 1.0 - (height - tower.length) / radii[len(radii) - 1]
    if strength <= 0.0:
        return vector(0.0, 0.0, 0.0)
    fraction = height / tower.length
    cell, part = cell_of(fraction * (len(radii) - 1), len(radii))
    radius = radii[cell] + (radii[cell + np.uint64(1)] - radii[cell]) * part
    flow = wind - tower.base_velocity - (tower.top_velocity - tower.base_velocity) * fraction
    flow, offset = flow - tower.axis * dot(flow, tower.axis), offset - tower.axis * height
    nearness = 1.0 / max(dot(offset, offset), radius**2)  # finite even inside the tower
    doublet = flow - offset * (2.0 * dot(flow, offset) * nearness)
    return doublet * (min(strength, 1.0) * radius**2 * nearness)
