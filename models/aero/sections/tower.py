"""The flow around the tower and in its wake. It is taken as straight from its base to its top."""

import math

import numpy as np

from ....solvers.interpolation import cell_of
from ....solvers.native import Array1, Struct, Vector, dot, kernel, norm, vector
from ...contract.geometry import TurbineGeometry
from ...contract.system import System
from ..parameters import Aero


class TowerFlow(Struct):
    radii: Array1  # at even fractions of the length
    drags: Array1  # likewise; zero without a shadow
    potential: float  # 1 or 0
    base: Vector
    axis: Vector
    length: float
    base_velocity: Vector
    top_velocity: Vector

    def __init__(self, aero: Aero, turbine: TurbineGeometry) -> None:
        fractions = np.linspace(0, 1, 201)
        self.radii = 0.5 * np.interp(fractions, turbine.tower_fractions, turbine.tower_diameters)
        drags = np.interp(fractions, turbine.tower_fractions, turbine.tower_drags)
        self.assign(drags=drags * aero.tower_shadow, potential=float(aero.tower_influence))


@kernel
def follow_tower(tower: TowerFlow, system: System) -> None:
    line = system.tower_top.position - system.tower_base.position
    tower.base, tower.length, tower.axis = system.tower_base.position, norm(line), line / norm(line)
    tower.base_velocity, tower.top_velocity = system.tower_base.velocity, system.tower_top.velocity


@kernel
def disturbance(tower: TowerFlow, position: Vector, wind: Vector) -> Vector:
    """The doublet that makes the flow go around the section nearest to `position`, and its wake."""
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
    change = doublet * (tower.potential * radius**2 * nearness)
    if tower.drags[cell] > 0.0 and dot(flow, offset) > 0.0:
        # Powles (1983): the wake widens with the root of the distance. Lengths are in radii.
        width = math.sqrt(norm(offset) / radius)
        aside = norm(offset - flow * (dot(flow, offset) / dot(flow, flow))) / radius
        if aside < width:
            deficit = tower.drags[cell] / width * math.cos(0.5 * math.pi * aside / width) ** 2
            change = change - flow * min(deficit, 0.5)
    return change * min(strength, 1.0)
