"""A load model in one file: ice on the blades, which adds mass and weight along their span."""

import numpy as np

from keelwind.models.contract.module import NodeModule
from keelwind.solvers.native import call


class BladeIce(NodeModule):
    """It knows the blades' length, but not their modes."""

    mass_per_length: float  # (kg/m)
    length: float  # (m)
    gravity: float

    def request_nodes(self, system):
        count = 60
        points = np.outer((np.arange(count) + 0.5) / count, [0, 0, self.length])
        self.node_mass = self.mass_per_length * self.length / count
        self.blades = [system.nodes_on(each.body, points, True) for each in system.blades]
        for nodes in self.blades:
            nodes.added_mass[:] = self.node_mass * np.eye(3)[:, :, None]

    def loads(self, system):
        for blade, nodes in zip(system.blades, self.blades, strict=True):
            call(nodes.locate, system)
            nodes.force[:] = -self.node_mass * self.gravity * blade.body.rotation[2][:, None]
            call(nodes.apply, system)
