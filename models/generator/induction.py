"""Induction generators, after Al-Hamadani, Long and Cartmell (2016)."""

import math
from collections.abc import Sequence

from ...solvers.native import State, compiled, kernel
from ..contract.module import RPM
from ..contract.system import System
from .ideal import IdealGenerator, generate
from .parameters import Induction


class FixedSpeedGenerator(IdealGenerator):
    """A spring between the rotor and a field that turns with the grid, and slips under load."""

    synchronous_speed: float
    stiffness: float
    slip_per_torque: float
    steady_torque: float  # the trim chooses this torque (N m)
    field_angle: State[float]
    field_speed: State[float]
    engaged: State[bool]

    def __init__(self, induction: Induction, efficiency: float) -> None:
        self.assign(efficiency=efficiency, stiffness=induction.stiffness)
        self.synchronous_speed = induction.synchronous_speed / RPM
        self.slip_per_torque = 1 / (induction.slip_damping or math.inf)

    def states(self) -> Sequence[tuple[str, str]]:
        return [("field_angle", "field_speed")]

    @compiled
    def settle(self, system: System) -> None:
        self.engaged = not system.off_grid
        self.field_angle = (
            system.gear_ratio * system.shaft.value - self.steady_torque / self.stiffness
        )

    @compiled
    def advance(self, system: System) -> None:
        """Connect the generator to the grid once it reaches the synchronous speed."""
        if system.off_grid or not self.engaged:
            self.field_angle = system.gear_ratio * system.shaft.value
            self.engaged = (
                not system.off_grid
                and system.gear_ratio * system.shaft.speed >= self.synchronous_speed
            )

    @compiled
    def loads(self, system: System) -> None:
        torque = self.stiffness * (system.gear_ratio * system.shaft.value - self.field_angle)
        generate(self, system, torque if self.engaged else 0.0)
        self.field_speed = self.synchronous_speed + self.slip_per_torque * self.torque


class VariableSpeedGenerator(IdealGenerator):
    """A generator whose torque lags the controller's demand.

    Without a controller, the demand is the square law through the rated speed and torque.
    """

    rated_speed: float
    rated_torque: float
    time_constant: float
    controlled: bool
    lagged_torque: State[float]
    torque_rate: State[float]

    def __init__(self, induction: Induction, efficiency: float, controlled: bool) -> None:
        self.assign(
            efficiency=efficiency, controlled=controlled, time_constant=induction.time_constant
        )
        self.assign(
            rated_speed=induction.synchronous_speed / RPM, rated_torque=induction.rated_torque
        )

    def states(self) -> Sequence[tuple[str, str]]:
        return [("lagged_torque", "torque_rate")]

    @compiled
    def settle(self, system: System) -> None:
        self.lagged_torque = _demand(self, system)

    @compiled
    def loads(self, system: System) -> None:
        self.torque_rate = (_demand(self, system) - self.lagged_torque) / self.time_constant
        generate(self, system, self.lagged_torque)


@kernel
def _demand(generator: VariableSpeedGenerator, system: System) -> float:
    if system.off_grid:
        return 0.0
    if generator.controlled:
        return system.demanded_torque
    speed = system.gear_ratio * system.shaft.speed / generator.rated_speed
    return generator.rated_torque * speed * abs(speed)
