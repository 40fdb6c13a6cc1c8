"""The rotor's steady loads in a uniform wind, with the platform held."""

from collections.abc import Sequence

import numpy as np

from ..inputs.case_file import LoadedCase
from ..models.contract.errors import ParameterError
from ..models.contract.module import RPM
from .simulation import Simulation
from .trim import Trim


def rotor_points(
    loaded: LoadedCase, winds: Sequence[float], rpm: float | None, pitch: float | None, shear: float
) -> list[dict[str, float]]:
    """What `rpm` and `pitch` leave open is where the controller settles in that wind."""
    case = loaded.case
    speed = case.initial.rotor_speed if rpm is None else rpm
    with loaded.blame():
        if case.aero.model in ("none", "prescribed"):
            raise ParameterError("aero.model", "gives no loads from the wind. Choose bem.")
        if case.control.model == "none" and case.generator.model == "ideal" and speed is None:
            raise ParameterError("control.model", "is none, so nothing sets the speed. Give --rpm.")
    changes = {f"{section}.model": "none" for section in ("waves", "hydro", "mooring")} | {
        "current.speed": 0,
        "events": dict.fromkeys(case.events),
        "wind.model": "steady",
        "wind.shear": shear,
        "wind.reference_height": None,
        "locked": [*case.locked, "platform"],
        "initial.rotor_speed": speed,
        "initial.blade_pitch": case.initial.blade_pitch if pitch is None else pitch,
    }
    return [_point(loaded.changed(changes | {"wind.speed": wind})) for wind in winds]


def _point(loaded: LoadedCase) -> dict[str, float]:
    simulation, case = Simulation(loaded), loaded.case
    trim = Trim(simulation)
    trim.find()
    mean = trim.mean_channels()
    wind, radius = (
        case.wind.speed or 0.0,
        case.rotor.tip_radius * np.cos(np.radians(case.rotor.cone)),
    )
    electrical = 1e3 * mean["GenPwr"]
    if case.generator.model == "ideal":  # at a given speed, it takes whatever the rotor gives
        electrical = (
            mean["RtAeroPwr"] * case.drivetrain.efficiency * (case.generator.efficiency or 1)
        )
    point = {
        "wind_m_s": wind,
        "speed_rpm": mean["RotSpeed"],
        "pitch_deg": mean["BldPitch1"],
        "power_w": mean["RtAeroPwr"],
        "electrical_power_w": electrical,
        "thrust_n": mean["RtAeroFxh"],
        "torque_nm": mean["RtAeroMxh"],
        "tip_deflection_m": float(
            np.mean([mean[f"OoPDefl{number}"] for number in simulation.turbine.blade_numbers])
        ),
    }
    if "GenVoltage" in mean:
        point |= {"voltage_v": mean["GenVoltage"], "current_a": mean["GenCurrent"]}
    if wind:
        force = 0.5 * case.environment.air_density * np.pi * radius**2 * wind**2
        point |= {
            "tip_speed_ratio": float(mean["RotSpeed"] / RPM * radius / wind),
            "power_coefficient": float(point["power_w"] / (force * wind)),
            "thrust_coefficient": float(point["thrust_n"] / force),
        }
    return point
