"""A drivetrain that twists: one spring and damper, and a gearbox with a fixed efficiency."""

from collections.abc import Sequence

from ...solvers.native import compiled
from ..contract.module import DEGREES, Channel, Module
from ..contract.system import System
from .parameters import Drivetrain


class TorsionalDrivetrain(Module):
    stiffness: float
    damping: float
    efficiency: float
    twist: float

    def __init__(self, drivetrain: Drivetrain) -> None:
        self.assign(**drivetrain.model_dump(include={"stiffness", "damping", "efficiency"}))

    @compiled
    def loads(self, system: System) -> None:
        twist = system.shaft_twist
        self.twist = twist.value
        twist.force -= self.stiffness * twist.value + self.damping * twist.speed
        # Friction takes its share from whichever side supplies the power.
        generating = system.generator_torque * system.shaft.speed >= 0.0
        share = 1.0 / self.efficiency - 1.0 if generating else self.efficiency - 1.0
        system.shaft.force -= share * system.gear_ratio * system.generator_torque

    def channels(self) -> Sequence[Channel]:
        return [self.channel("twist", "DrTrTwist", "deg", "Hub's lead over the generator", DEGREES)]
