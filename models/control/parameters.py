"""The `control` section of a case. Speeds and torques are on the generator's shaft."""

import itertools
import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..contract.errors import ParameterError
from ..contract.parameters import Angle, NoneIsAModel, NonNegative, Positive, Section

Pitch = Annotated[float, Field(ge=-30, le=120)]
GENTLE_PITCH_RATE = 2.0  # of a start-up or a normal shutdown, unless it gives its own (deg/s)


class TorqueLaw(Section):
    cut_in_speed: NonNegative = Field(description="There is no torque below it (rpm).")
    optimal_speed: Positive = Field(description="Where the quadratic law starts (rpm).")
    optimal_gain: Positive = Field(description="Torque over speed squared (N m s²/rad²).")
    full_load_speed: Positive = Field(description="Where the slip line reaches full load (rpm).")
    slip: float = Field(gt=0, le=1, description="Of that line at full load, as a fraction.")
    rated_power: Positive = Field(description="Mechanical, before the generator's losses (W).")
    above_rated: Literal["constant_torque", "constant_power"] = Field(
        description="What is held at full load."
    )
    full_load_pitch: Pitch = Field(
        description="The torque rises to full load as the pitch rises from its least to this (deg)."
    )
    max_torque: Positive = Field(description="Saturation (N m).")
    max_rate: Positive = Field(description="Rate limit (N m/s).")


class Tuning(Section):
    """Gains that make the rigid drivetrain's speed a second-order system."""

    frequency: Positive = Field(description="Undamped (Hz).")
    damping_ratio: Positive = Field(description="Of that response.")
    sensitivity: Positive = Field(
        description="Aerodynamic power lost to pitch, at zero pitch (W/rad)."
    )


class PitchLaw(Section):
    rated_speed: Positive = Field(description="The set point (rpm).")
    proportional_gain: NonNegative | None = Field(
        None, description="At zero pitch: rad for each rad/s (s)."
    )
    integral_gain: Positive | None = Field(None, description="At zero pitch: rad for each rad.")
    tuning: Tuning | None = Field(None, description="In place of the two gains.")
    gain_halving_pitch: Positive = Field(description="Gains fall as 1/(1 + pitch/this) (deg).")
    min_pitch: Pitch = Field(description="Saturation (deg).")
    max_pitch: Pitch = Field(description="Saturation (deg).")
    max_rate: Positive = Field(description="Rate limit (deg/s).")

    def gains(self, inertia: float) -> tuple[float, float]:
        """Proportional and integral, for the drivetrain's inertia on the generator's shaft."""
        if self.tuning is None:
            return self.proportional_gain or 0.0, self.integral_gain or 0.0
        frequency, speed = 2 * math.pi * self.tuning.frequency, self.rated_speed * math.pi / 30
        integral = inertia * speed * frequency**2 / self.tuning.sensitivity
        return 2 * self.tuning.damping_ratio * integral / frequency, integral

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        if self.tuning is None:
            self.require("proportional_gain", "integral_gain", reason="unless tuning is given")
        elif self.proportional_gain is not None or self.integral_gain is not None:
            raise ParameterError(
                "tuning", "and the gains are both given. Set one or the other to null."
            )
        if self.max_pitch <= self.min_pitch:
            raise ParameterError("max_pitch", "is not above min_pitch. Raise it.")
        if self.min_pitch <= -self.gain_halving_pitch:
            raise ParameterError(
                "min_pitch", "makes the gains infinite. Keep it above -gain_halving_pitch."
            )
        return self


Sequences = Literal["start_up", "shutdown", "emergency_stop", "grid_loss", "stuck_blade"]
Commands = Literal["connect", "disconnect", "brake", "pitch_override", "yaw_override"]


class Event(Section):
    kind: Literal[Sequences, Commands] = Field(description="docs/drivetrain.md describes each.")
    time: NonNegative = Field(description="When it begins (s).")
    delay: NonNegative = Field(0.0, description="Until the blades start to move (s).")
    pitch_rate: Positive | None = Field(
        None, description="If unset: the controller's limit in a fault, and otherwise 2 (deg/s)."
    )
    brake_speed: NonNegative | None = Field(
        None, description="Of the rotor, under which a stop closes the brake; never if unset (rpm)."
    )
    blade: int | None = Field(
        None, ge=1, le=3, description="If unset, blade 1 sticks, or all are overridden."
    )
    angle: Angle | None = Field(None, description="At which an override ends (deg).")
    yaw_rate: Positive | None = Field(None, description="Of an override (deg/s).")
    connect_speed: NonNegative = Field(0.0, description="Of the generator, to wait for (rpm).")

    @model_validator(mode="after")
    def _check_override(self) -> Self:
        if self.kind.endswith("_override"):
            rate = self.kind.replace("override", "rate")
            self.require("angle", rate, reason="by an override")
        return self


class Discon(Section):
    file: str | None = Field(None, description="The library. Loading it runs its code.")
    parameter_file: str | None = Field(None, description="Its name is passed to the library.")
    procedure: str = Field("DISCON", pattern=r"^\w+$", description="The library's entry point.")
    interval: Positive = Field(0.025, description="Between its calls, at most (s).")
    individual_pitch: bool = Field(False, description="Record 28.")
    yaw_from: NonNegative | None = Field(None, description="It steers the yaw from then (s).")
    brakes: bool = Field(False, description="Whether it commands the brake.")
    north: Angle = Field(0.0, description="The nacelle's yaw when it heads north (deg).")
    max_pitch_rate: Positive | None = Field(
        None, description="A fault feathers the blades this fast; ROSCO's limit if unset (deg/s)."
    )
    rated_speed: Positive | None = Field(
        None, description="The generator speed that overspeed refers to; ROSCO's if unset (rpm)."
    )
    records: dict[Annotated[str, Field(pattern=r"^[1-9]\d{0,2}$")], float] = Field(
        {}, description="Constant ones by their number, in SI units, as in {13: 5e6}."
    )


class Actuator(Section):
    frequency: Positive = Field(description="Natural frequency of the second-order response (Hz).")
    damping_ratio: Positive = Field(description="Of that response.")


class Control(Section):
    model: Annotated[Literal["none", "baseline", "discon"], NoneIsAModel] = Field(
        description="With `none` the pitch stays as it starts, and the generator has no torque."
    )
    state: Literal["running", "idling", "parked"] = Field(
        "running",
        description="At the start. The last two are feathered and off the grid; one is braked.",
    )
    speed_filter: Positive | None = Field(None, description="Corner of the one-pole filter (Hz).")
    torque: TorqueLaw | None = Field(None, description="The five-region torque law.")
    pitch: PitchLaw | None = Field(None, description="The gain-scheduled PI pitch controller.")
    actuator: Actuator | None = Field(None, description="If unset, the blades follow the demand.")
    discon: Discon = Field(Discon(), description="A controller with Bladed's interface.")
    pitch_from: NonNegative | None = Field(
        0.0, description="The blades follow the controller from then; never if null (s)."
    )
    connected: bool = Field(True, description="If not, the generator waits for an event.")

    @model_validator(mode="after")
    def _check_model(self) -> Self:
        if self.model == "baseline":
            self.require("speed_filter", "torque", "pitch", reason="by the baseline controller")
        if self.model == "baseline" and self.torque and self.pitch:
            names = ("cut_in_speed", "optimal_speed", "full_load_speed")
            for lower, higher in itertools.pairwise(names):
                if getattr(self.torque, higher) <= getattr(self.torque, lower):
                    raise ParameterError(f"torque.{higher}", f"is not above {lower}. Raise it.")
            if self.pitch.rated_speed < self.torque.full_load_speed:
                raise ParameterError(
                    "pitch.rated_speed",
                    "is below torque.full_load_speed, so the turbine would never reach full "
                    "load. Raise it, or lower that speed.",
                )
            if self.torque.full_load_pitch <= self.pitch.min_pitch:
                raise ParameterError(
                    "torque.full_load_pitch",
                    "is not above pitch.min_pitch, so the load would always be full. Raise it.",
                )
        return self
