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
    play: float  # the free play to either side, before the spring takes load (rad)
    least_inertia: float  # the twist surely has this, so an implicit spring need not add it (kg m²)
    twist: float

    def __init__(self, drivetrain: Drivetrain) -> None:
        self.assign(**drivetrain.model_dump(include={"stiffness", "damping", "efficiency"}))

    @compiled
    def loads(self, system: System) -> None:
        transmit(self, system)

    def channels(self) -> Sequence[Channel]:
        return [
            self.channel(
                "twist",
                "DrTrTwist",
                "deg",
                "Drivetrain twist: the hub's lead over the generator",
                DEGREES,
            )
        ]


@kernel
def transmit(drivetrain: TorsionalDrivetrain, system: System) -> None:
    twist = system.shaft_twist
    drivetrain.twist = twist.value
    twist.force -= spring_torque(drivetrain, system)
    if drivetrain.is_stiff:
        needed = system.implicitness * drivetrain.stiffness
        twist.inertia += max(needed - drivetrain.least_inertia, 0.0)
    # Friction takes its share from whichever side supplies the power.
    generating = system.generator_torque * system.shaft.speed >= 0.0
    share = 1.0 / drivetrain.efficiency - 1.0 if generating else drivetrain.efficiency - 1.0
    system.shaft.force -= share * system.gear_ratio * system.generator_torque


@kernel
def spring_torque(drivetrain: TorsionalDrivetrain, system: System) -> float:
    """Return the torque of the spring and damper (N m).

    The trim and the linearisation see the teeth in contact, and `start` then adds the play.
    """
    wound = wind_up(drivetrain, system.shaft_twist.value, system.shaft_twist.speed)
    return drivetrain.stiffness * beyond_play(wound, 0.0 if system.steady else drivetrain.play)


@kernel
def wind_up(drivetrain: TorsionalDrivetrain, twist: float, rate: float) -> float:
    """Return the twist at which the spring alone would give the torque of spring and damper."""
    return twist + rate * drivetrain.damping / drivetrain.stiffness


@kernel
def beyond_play(deflection: float, play: float) -> float:
    return deflection - min(max(deflection, -play), play)
