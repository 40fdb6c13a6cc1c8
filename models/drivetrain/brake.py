"""A friction brake on the generator's shaft, which sticks when that shaft stops."""

import math
from collections.abc import Sequence

from ...solvers.native import State, compiled
from ..contract.module import KILO, RPM, Channel, Module
from ..contract.system import System
from ..contract.watch import Watch, note

_HOLDING = 1e9  # a stuck shaft is given this many times the drivetrain's inertia


class FrictionBrake(Module):
    """A Coulomb friction brake. Its torques are referred to the low-speed shaft."""

    capacity: float
    ramp: float
    inertia: float  # the inertia of rotor and drivetrain (kg m²)
    twists: bool  # whether the drivetrain is free to twist

    parked: State[bool]  # the brake has been closed since the start, and is meant to hold
    slip: Watch  # this watches the shaft's speed while parked
    closed: State[float]  # the fraction of full torque; a controller may demand more than 1
    stuck: State[bool]
    direction: State[float]  # the sign of the sliding speed
    torque: float  # the torque on the generator's shaft, for output (N m)

    @compiled
    def settle(self, system: System) -> None:
        self.closed, self.stuck = 1.0 if system.braking else 0.0, system.braking

    @compiled
    def advance(self, system: System) -> None:
        shaft = system.shaft
        change = system.elapsed / self.ramp if self.ramp > 0.0 else 1.0
        self.closed = min(max(self.closed + (change if system.braking else -change), 0.0), 1.0)
        if system.demanded_braking > 0.0:
            self.closed = system.demanded_braking * system.gear_ratio / self.capacity
        self.parked &= system.braking
        if self.parked and not self.stuck:
            note(self.slip, system.time, abs(shaft.speed))
        if self.stuck:
            # At the start, the acceleration is still that of the trim's free shaft.
            holding = _HOLDING * self.inertia * shaft.acceleration * (system.elapsed > 0.0)
            if abs(holding) > self.closed * self.capacity:
                self.stuck, self.direction = False, math.copysign(1.0, holding)
        elif (
            self.closed > 0.0
            and self.direction * (shaft.speed + 0.5 * shaft.acceleration * system.time_step) < 0.0
        ):
            # The shaft stops within half a step of now. The hub keeps its speed.
            system.shaft_twist.speed += shaft.speed * self.twists
            self.stuck, shaft.speed = True, 0.0
        elif self.closed == 0.0 or self.direction == 0.0:
            self.direction = math.copysign(1.0, shaft.speed)

    @compiled
    def loads(self, system: System) -> None:
        if system.steady:
            return  # the time step must suit the free shaft, since the brake may slip or open
        if self.stuck:
            system.shaft.inertia += _HOLDING * self.inertia
        else:
            system.shaft.force -= self.direction * self.closed * self.capacity

    @compiled
    def report(self, system: System) -> None:
        sliding = self.direction * self.closed * self.capacity
        holding = _HOLDING * self.inertia * system.shaft.acceleration
        self.torque = (holding if self.stuck else sliding) / system.gear_ratio

    def passed_limits(self, system: System) -> Sequence[str]:
        if not self.slip.is_passed:
            return ()
        return [
            f"{self.slip.opening} the parked rotor's brake slipped, and the shaft turned at up to "
            f"{self.slip.worst * RPM:.3g} rpm. It then sticks and slips by turns, so the loads "
            "depend on the time step. Raise drivetrain.brake.torque, or let the rotor idle."
        ]

    def channels(self) -> Sequence[Channel]:
        return [
            self.channel("torque", "HSSBrTq", "kN-m", "Brake torque on the generator's shaft", KILO)
        ]
