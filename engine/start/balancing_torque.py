"""Finds the generator torque that holds until an external controller's first command."""

import numpy as np

from ...models.control.external import SteadyLaws
from .trim import Trim


def balance_generator_torque(trim: Trim) -> None:
    """After the trim, demand the torque at which the generator keeps its mean speed.

    The case's own torque and pitch laws already do that, unless it gives a speed or a pitch.
    """
    system, case = trim.system, trim.simulation.case
    laws, initial = trim.simulation.modules.get("control"), case.initial
    is_on_curve = laws is not None and initial.rotor_speed is None and initial.blade_pitch is None
    can_act = case.generator.follows_demand and "generator" not in case.locked
    if case.control.model != "external" or is_on_curve or system.off_grid or not can_act:
        return
    if isinstance(laws, SteadyLaws):
        laws.is_torque_given = True

    def acceleration(torque: float) -> float:
        system.demanded_torque = torque
        return float(np.mean([system.shaft.acceleration for _ in trim.readings()]))

    # Secant steps. The relation is linear, but for the kink where the losses change their sign.
    inertia = trim.simulation.turbine.turning_inertia / system.gear_ratio
    earlier, at_earlier = 0.0, acceleration(0.0)
    torque = at_earlier * inertia
    for _ in range(4):
        at_torque = acceleration(torque)
        if abs(at_torque - at_earlier) <= 1e-12:
            break
        step = at_torque * (torque - earlier) / (at_earlier - at_torque)
        earlier, at_earlier, torque = torque, at_torque, torque + step
    system.demanded_torque = torque
