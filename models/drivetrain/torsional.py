"""A drivetrain that twists: one spring and damper, and a gearbox with a fixed efficiency."""

from collections.abc import Sequence

from ...solvers.native import compiled, kernel
from ..contract.module import DEGREES, Channel, Module
from ..contract.system import System
from .parameters import Drivetrain


class TorsionalDrivetrain(Module):
    stiffness: float
    damping: float
    efficiency: float
    play: float  # to either side, before the spring takes load (rad)
    twist: float

    def __init__(self, drivetrain: Drivetrain) -> None:
        self.assign(**drivetrain.model_dump(include={"stiffness", "damping", "efficiency"}))

    @compiled
    def loads(self, system: System) -> None:
        transmit(self, system)

    def channels(self) -> Sequence[Channel]:
        return [self.channel("twist", "DrTrTwist", "deg", "Hub's lead over the generator", DEGREES)]


@kernel
def transmit(drivetrain: TorsionalDrivetrain, system: System) -> None:
    twist = system.shaft_twist
    drivetrain.twist = twist.value
    twist.force -= drivetrain.stiffness * beyond_play(
        wind_up(drivetrain, twist.value, twist.speed), drivetrain.play
    )
    if drivetrain.is_stiff:
        twist.inertia += system.implicitness * drivetrain.stiffness
    # Friction takes its share from whichever side supplies the power.
    generating = system.generator_torque * system.shaft.speed >= 0.0
    share = 1.0 / drivetrain.efficiency - 1.0 if generating else drivetrain.efficiency - 1.0
    system.shaft.force -= share * system.gear_ratio * system.generator_torque


@kernel
def wind_up(drivetrain: TorsionalDrivetrain, twist: float, rate: float) -> float:
    """The twist at which the spring alone would give the torque of spring and damper."""
    return twist + rate * drivetrain.damping / drivetrain.stiffness


@kernel
def beyond_play(deflection: float, play: float) -> float:
    return deflection - min(max(deflection, -play), play)
