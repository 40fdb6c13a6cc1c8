"""The rotor's dimensionless figures, as AeroDyn defines them."""

import math
from collections.abc import Sequence

from ...solvers.native import compiled
from ..contract.module import Channel, Module
from ..contract.system import System
from .sections.blades import Blades


class RotorCoefficients(Module):
    """They are zero in a calm."""

    blades: Blades
    radius: float
    area: float
    power: float
    thrust: float
    torque: float
    speed_ratio: float

    @compiled
    def report(self, system: System) -> None:
        blades, wind = self.blades, self.blades.mean_normal_flow
        self.area, slowness = math.pi * self.radius**2, 1.0 / wind if abs(wind) > 1e-6 else 0.0
        per_force = slowness**2 / (0.5 * blades.air_density * self.area)
        self.thrust, self.power = blades.force[0] * per_force, blades.power * per_force * slowness
        self.torque = blades.moment[0] * per_force / self.radius
        self.speed_ratio = (system.shaft.speed + system.shaft_twist.speed) * self.radius * slowness

    def further_channels(self) -> Sequence[Channel]:
        return [
            self.channel("area", "RtArea", "m^2", "Swept area"),
            self.channel("power", "RtAeroCp", "-", "Power coefficient"),
            self.channel("thrust", "RtAeroCt", "-", "Thrust coefficient"),
            self.channel("torque", "RtAeroCq", "-", "Torque coefficient"),
            self.channel("speed_ratio", "RtTSR", "-", "Tip-speed ratio"),
        ]
