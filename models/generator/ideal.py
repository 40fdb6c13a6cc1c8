"""A generator whose converter gives the demanded torque at once."""

from collections.abc import Sequence

from ...solvers.native import compiled
from ..contract.module import KILO, RPM, Channel, Module
from ..contract.system import System


class IdealGenerator(Module):
    efficiency: float
    speed: float
    torque: float
    power: float

    @compiled
    def loads(self, system: System) -> None:
        self.torque = system.generator_torque = system.demanded_torque
        # A force on the shaft's coordinate has its reaction on the nacelle.
        system.shaft.force -= system.gear_ratio * self.torque
        self.speed = system.gear_ratio * system.shaft.speed
        mechanical = self.torque * self.speed
        self.power = mechanical * (self.efficiency if mechanical > 0.0 else 1.0 / self.efficiency)

    def channels(self) -> Sequence[Channel]:
        return [
            self.channel("speed", "GenSpeed", "rpm", "Generator speed", RPM),
            self.channel("torque", "GenTq", "kN-m", "Generator torque", KILO),
            self.channel("power", "GenPwr", "kW", "Electrical power", KILO),
        ]
