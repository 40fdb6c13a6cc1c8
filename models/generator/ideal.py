"""A generator whose converter gives the demanded torque at once."""

from collections.abc import Sequence

from ...solvers.native import compiled, kernel
from ..contract.module import KILO, RPM, Channel, Module
from ..contract.system import System


class IdealGenerator(Module):
    efficiency: float
    speed: float
    torque: float
    power: float

    @compiled
    def loads(self, system: System) -> None:
        generate(self, system, system.demanded_torque)

    def channels(self) -> Sequence[Channel]:
        return [
            self.channel("speed", "GenSpeed", "rpm", "Generator speed", RPM),
            self.channel("torque", "GenTq", "kN-m", "Generator torque", KILO),
            self.channel("power", "GenPwr", "kW", "Electrical power", KILO),
        ]


@kernel
def generate(generator: IdealGenerator, system: System, torque: float) -> None:
    """Load the shaft with this torque, less the vibratory torque, if the grid is there."""
    torque = 0.0 if system.off_grid else torque - system.air_gap.vibratory_torque
    generator.torque = system.generator_torque = torque
    # A force on the shaft's coordinate has its reaction on the nacelle.
    system.shaft.force -= system.gear_ratio * torque
    generator.speed = system.gear_ratio * system.shaft.speed
    mechanical = torque * generator.speed
    generator.power = mechanical * (
        generator.efficiency if mechanical > 0.0 else 1.0 / generator.efficiency
    )
