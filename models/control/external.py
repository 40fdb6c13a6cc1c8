"""Control from outside the simulation: by a user's loop, a controller class or an FMU's master."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from ...solvers.native import State, compiled
from ..contract.errors import InputError
from ..contract.module import DEGREES, Module
from ..contract.system import System
from ..contract.watch import Watch, note
from .baseline import BaselineController, settle_laws

Pitches = float | Iterable[float]  # for all blades, or one for each (deg)

PITCH_RANGE = (-30.0, 120.0)  # (deg)
MAX_YAW_RATE = 20.0  # (deg/s)
_PITCH_JUMP = 5.0  # in one command, over which blades without an actuator are announced (deg)


class SteadyLaws(BaselineController):
    """The baseline controller's torque and pitch laws, used only to find where a run starts."""

    is_torque_given: bool  # the case chose the speed or the pitch, so the laws do not balance it

    advance = Module.advance

    @compiled
    def settle(self, system: System) -> None:
        if not self.is_torque_given:
            settle_laws(self, system)


class Commands(Module):
    """Checks a user's commands, and passes them on to the generator, the drives and the brake."""

    OBEYING: ClassVar[tuple[str, ...]] = ("pitch drives", "yaw drive", "brake")

    system: System
    max_torque: float  # in either direction, on the generator's shaft (N m)
    has_actuator: bool
    obstacles: Mapping[str, str]  # for each command that cannot act, the cause and a remedy
    brake: State[bool]  # the last command, which an event may have overruled since
    pitch_jump: Watch  # on the change that one command asks of a blade (deg)

    def start(self, system: System) -> None:
        self.brake, self.pitch_jump = system.braking, Watch(limit=_PITCH_JUMP)
        self._pitch_demands = system.blades.column("demanded_pitch")
        self._pitch_demands[:] = [blade.pitch.value for blade in system.blades]

    def in_force(self) -> dict[str, Any]:
        """Return the commands that can act, with their present values in the user's units."""
        values = {
            "generator_torque": self.system.demanded_torque,
            "blade_pitch": (self._pitch_demands * DEGREES).tolist(),
            "yaw_rate": self.system.demanded_yaw_rate * DEGREES,
            "brake": self.brake,
        }
        return {name: value for name, value in values.items() if name not in self.obstacles}

    def give(self, torque: Any, pitch: Any, yaw_rate: Any, brake: Any) -> bool:
        """Apply the commands that are not None, or none if one is bad. True if any has changed."""
        system, is_changed = self.system, False
        if torque is not None:
            torque = _checked("generator_torque", torque, -self.max_torque, self.max_torque)
        if pitch is not None:
            pitch = self._checked_pitches(pitch)
        if yaw_rate is not None:
            yaw_rate = _checked("yaw_rate", yaw_rate, -MAX_YAW_RATE, MAX_YAW_RATE) / DEGREES
        if brake is not None and not (np.ndim(brake) == 0 and brake in (0, 1)):
            raise InputError(f"brake is {brake!r}. Give True to close it, or False to open it.")
        if self.obstacles:
            # Asking for no torque, no yawing or no braking is harmless where there can be none.
            self._refuse_idle(
                generator_torque=torque, blade_pitch=pitch, yaw_rate=yaw_rate, brake=brake
            )

        if torque is not None and torque != system.demanded_torque:
            system.demanded_torque, is_changed = torque, True
        if pitch is not None and pitch != (before := self._pitch_demands.tolist()):
            self._pitch_demands[:], is_changed = pitch, True
            jump = math.dist(pitch, before) * DEGREES  # no less than any one blade's, and quick
            if jump > _PITCH_JUMP and not self.has_actuator:
                note(self.pitch_jump, system.time, np.ptp([pitch, before], axis=0).max() * DEGREES)
        if yaw_rate is not None and yaw_rate != system.demanded_yaw_rate:
            system.demanded_yaw_rate, is_changed = yaw_rate, True
        # Only a change is passed on, or it would open a brake that an event has closed.
        if brake is not None and bool(brake) != self.brake:
            self.brake = system.braking = bool(brake)
            is_changed = True
        return is_changed

    def passed_limits(self, system: System) -> Sequence[str]:
        if not self.pitch_jump.is_passed:
            return ()
        return [
            f"{self.pitch_jump.opening} one command changed a blade's pitch by over "
            f"{_PITCH_JUMP:g}°. The largest such jump was {self.pitch_jump.worst:.3g}°. The blades "
            "follow within one time step, which no pitch drive can do, so the loads just after it "
            "are too high. Ramp the command, or set control.actuator."
        ]

    def _checked_pitches(self, pitch: Any) -> list[float]:
        """Return the demand of each blade (rad)."""
        count = len(self._pitch_demands)
        if type(pitch) is float or not np.iterable(pitch) or isinstance(pitch, str | Mapping):
            return [_checked("blade_pitch", pitch, *PITCH_RANGE) / DEGREES] * count
        pitches = [_checked("blade_pitch", each, *PITCH_RANGE) / DEGREES for each in pitch]
        if len(pitches) != count:
            raise InputError(
                f"blade_pitch has {len(pitches)} values, and the rotor has {count} blades. Give "
                "one number for all of them, or one for each."
            )
        return pitches

    def _refuse_idle(self, **commands: Any) -> None:
        for name, obstacle in self.obstacles.items():
            if commands[name]:
                raise InputError(f"{name} would have no effect, since {obstacle}")


_UNITS = {
    "generator_torque": "N m on the generator's shaft",
    "blade_pitch": "deg",
    "yaw_rate": "deg/s",
}


def _checked(name: str, value: Any, low: float, high: float) -> float:
    """Return a command as a float, or raise `InputError` unless it is a number in its range."""
    number = value
    if type(value) is not float:
        try:
            is_one_number = np.ndim(value) == 0 and np.asarray(value).dtype.kind in "fiu"
        except ValueError:  # a ragged list
            is_one_number = False
        number = float(value) if is_one_number else math.nan
    if not low <= number <= high:
        shown = repr(value) if isinstance(value, str) else value
        raise InputError(
            f"{name} is {shown}. Give a number from {low:g} to {high:g}, in {_UNITS[name]}."
        )
    return number
