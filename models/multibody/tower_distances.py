"""The blades' distances from the tower, in ElastoDyn's sense and in AeroDyn's."""

import math
from collections.abc import Sequence

import numpy as np
from numpy import uint64

from ...solvers.arrays import Floats
from ...solvers.interpolation import cell_of
from ...solvers.native import Array1, Struct, Table, Vector, call, column_at, compiled, dot, kernel
from ..contract.geometry import TurbineGeometry
from ..contract.module import Channel, Module, NodeModule
from ..contract.nodes import Nodes
from ..contract.system import System
from .sensors import Sensors

_TOWER_FRACTIONS = np.linspace(0, 1, 21)


class TipClearance(Module):
    """From the yaw axis to each tip, or from the yaw bearing while the tip is above it.

    Its `report` must follow that of the sensors, which locate the tips.
    """

    sensors: Sensors
    distances: Array1

    def __init__(self, sensors: Sensors) -> None:
        self.assign(sensors=sensors, distances=np.zeros(len(sensors.blades)))

    @compiled
    def report(self, system: System) -> None:
        top = system.tower_top
        for number in range(len(self.distances)):
            tip = column_at(self.sensors.blades[number].tip.position, 0)
            arm = top.rotation.T @ (tip - top.position)
            self.distances[number] = math.sqrt(arm[0] ** 2 + arm[1] ** 2 + max(arm[2], 0.0) ** 2)

    def further_channels(self) -> Sequence[Channel]:
        text = "Distance of blade {}'s tip from the yaw axis, or from the yaw bearing if above it"
        return [
            Channel(f"TipClrnc{n}", "m", text.format(n), self.distances[n - 1 : n])
            for n in range(1, len(self.distances) + 1)
        ]


class BladePoints(Struct):
    nodes: Nodes
    distances: Array1


class SurfaceClearance(NodeModule):
    """From points of the blades to the bent tower's axis, less the tower's radius there."""

    tower: Nodes
    radii: Array1  # of the tower, at even fractions of its length
    blades: Table[BladePoints]

    def __init__(self, turbine: TurbineGeometry, points: Floats) -> None:
        """Each blade gets these points, which are indexed [point, axis] in its own axes (m)."""
        self._points, self._length = points, turbine.tower_length
        fractions = np.linspace(0, 1, 401)
        self.radii = 0.5 * np.interp(fractions, turbine.tower_fractions, turbine.tower_diameters)
        self.distances = np.zeros((turbine.blade_count, len(points)))

    def request_nodes(self, system: System) -> None:
        axis = np.outer(_TOWER_FRACTIONS, [0.0, 0.0, self._length])
        self.tower = system.nodes_on(system.tower_base, axis)
        rows = [
            {"nodes": system.nodes_on(blade.body, self._points), "distances": distances}
            for blade, distances in zip(system.blades, self.distances, strict=True)
        ]
        self.blades = Table.of(BladePoints, rows)

    @compiled
    def report(self, system: System) -> None:
        call(self.tower.locate, system)
        for blade in self.blades:
            call(blade.nodes.locate, system)
            for index in range(blade.nodes.count):
                blade.distances[index] = _to_surface(self, column_at(blade.nodes.position, index))


@kernel
def _to_surface(clearance: SurfaceClearance, point: Vector) -> float:
    tower, radii, least, fraction = clearance.tower, clearance.radii, math.inf, 0.0
    for segment in range(tower.count - 1):
        start = column_at(tower.position, segment)
        line = column_at(tower.position, segment + 1) - start
        part = min(max(dot(point - start, line) / dot(line, line), 0.0), 1.0)
        gap = point - start - line * part
        if dot(gap, gap) < least:
            least, fraction = dot(gap, gap), (segment + part) / (tower.count - 1)
    cell, part = cell_of(fraction * (len(radii) - 1), len(radii))
    return math.sqrt(least) - (radii[cell] + part * (radii[cell + uint64(1)] - radii[cell]))
