"""Builds what `control.model: external` needs, from all the sections of a case that limit it."""

import math

from ...inputs.case.schema import Case
from ...models.contract.system import System
from ...models.contract.watch import Watch
from ...models.control.external import Commands

# A torque command may be as large as what the rotor gives in this wind with this coefficient.
# That is about ten times a rated torque, so it catches a slip of units but no controller.
_STORM_WIND, _TORQUE_COEFFICIENT, _AIR_DENSITY = 30.0, 0.1, 1.225


def commands(case: Case, system: System) -> Commands | None:
    """Return the module that takes a user's commands, if the case is open to them."""
    if case.control.model != "external":
        return None
    pressure = 0.5 * _AIR_DENSITY * _STORM_WIND**2
    rotor_torque = _TORQUE_COEFFICIENT * pressure * math.pi * case.rotor.tip_radius**3
    return Commands(
        system=system,
        max_torque=float(f"{rotor_torque / case.drivetrain.gear_ratio:.2g}"),
        has_actuator=case.control.actuator is not None,
        obstacles=obstacles(case),
        pitch_jump=Watch(),
    )


def obstacles(case: Case) -> dict[str, str]:
    """Return why each command that cannot act in this case cannot, with a remedy."""
    control, found = case.control, {}
    kinds = {event.kind for event in case.events.values()}
    if control.state != "running" and "start_up" not in kinds:
        cause = f"control.state is {control.state}. Add a start_up event, or set it to running."
        found["blade_pitch"] = cause
        found |= {} if "connect" in kinds else {"generator_torque": cause}
    if not control.connected and not kinds & {"start_up", "connect"}:
        found["generator_torque"] = "control.connected is false. Add a connect event."
    if not case.generator.follows_demand:
        found["generator_torque"] = (
            f"the {case.generator.model} generator sets its own torque. Choose generator.model: "
            "ideal or variable_speed."
        )
    if control.pitch_from is None:
        found["blade_pitch"] = "control.pitch_from is null. Set it to 0."
    if "nacelle_yaw" in case.locked:
        found["yaw_rate"] = "nacelle_yaw is in `locked`. Take it out."
    if case.drivetrain.brake is None:
        found["brake"] = "the case has no drivetrain.brake. Describe one."
    return found
