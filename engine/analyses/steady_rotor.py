"""The rotor's steady loads in a uniform wind, with the platform held."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...inputs.case.case_file import LoadedCase
from ...models.aero.bem.bem import Bem
from ...models.aero.sections.spanwise import read_span
from ...models.contract.errors import InputError, ParameterError
from ...models.contract.module import RPM
from ...models.contract.wake_shape import WakeShape
from ...solvers.arrays import Floats
from ..assembly.whole_turbine import WholeTurbine
from ..case.parked import NO_CURRENT
from ..start.trim import Trim
from ..stepping.linear_algebra_threads import one_blas_thread
from ..stepping.run import require_wake

OnWake = Callable[[WakeShape], None]


def rotor_points(
    loaded: LoadedCase,
    winds: Sequence[float],
    rpm: float | None,
    pitch: float | None,
    shear: float,
    on_wake: OnWake | None = None,
) -> list[dict[str, Any]]:
    """Return the steady operating point in each wind (m/s).

    If `rpm` or `pitch` is None, it takes the value at which the controller settles in that wind.
    """
    case = loaded.case
    speed = case.initial.rotor_speed if rpm is None else rpm
    with loaded.blame():
        if case.aero.model in ("none", "prescribed"):
            raise ParameterError(
                "aero.model", "gives no loads from the wind. Choose bem or free_wake."
            )
        if case.control.model == "none" and case.generator.model == "ideal" and speed is None:
            raise ParameterError("control.model", "is none, so nothing sets the speed. Give --rpm.")
    if on_wake:
        require_wake(loaded)
        if len(winds) != 1:
            raise InputError("A wake file is for one wind speed. Give only one.")
    changes: dict[str, Any] = {f"{name}.model": "none" for name in ("waves", "hydro", "mooring")}
    changes |= {
        **NO_CURRENT,
        "events": dict.fromkeys(case.events),
        "wind.model": "steady",
        "wind.shear": shear,
        "wind.roughness": None,
        "wind.reference_height": None,
        "locked": [*case.locked, "platform"],
        "initial.rotor_speed": speed,
        "initial.blade_pitch": case.initial.blade_pitch if pitch is None else pitch,
    }
    if case.rotor.blade_model == "rod":
        changes["output.channels"] = [f"TwstDefl{n + 1}" for n in range(case.rotor.blades)]
    with one_blas_thread():
        return [_point(loaded.changed(changes | {"wind.speed": wind}), on_wake) for wind in winds]


def _point(loaded: LoadedCase, on_wake: OnWake | None) -> dict[str, Any]:
    simulation, case = WholeTurbine(loaded), loaded.case
    trim = Trim(simulation)
    trim.find()
    span = _developed_span(trim, on_wake) if case.aero.has_wake else _momentum_span(trim)
    mean = trim.mean_channels()
    wind, radius = (
        case.wind.speed or 0.0,
        case.rotor.tip_radius * np.cos(np.radians(case.rotor.cone)),
    )
    electrical = 1e3 * mean["GenPwr"]
    if case.generator.model == "ideal":  # at a given speed, it takes all of the rotor's power
        electrical = (
            mean["RtAeroPwr"] * case.drivetrain.efficiency * (case.generator.efficiency or 1)
        )
    point: dict[str, Any] = {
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
    if case.rotor.blade_model == "rod":
        twists = [mean[f"TwstDefl{number}"] for number in simulation.turbine.blade_numbers]
        point["tip_twist_deg"] = float(np.mean(twists))
    if "GenVoltage" in mean:
        point |= {"voltage_v": mean["GenVoltage"], "current_a": mean["GenCurrent"]}
    if wind:
        force = 0.5 * case.environment.air_density * np.pi * radius**2 * wind**2
        point |= {
            "tip_speed_ratio": float(mean["RotSpeed"] / RPM * radius / wind),
            "power_coefficient": float(point["power_w"] / (force * wind)),
            "thrust_coefficient": float(point["thrust_n"] / force),
        }
    return point | {"span": {key: values.tolist() for key, values in span.items()}}


def _momentum_span(trim: Trim) -> dict[str, Floats]:
    bem = trim.simulation.modules["aero"]
    assert isinstance(bem, Bem)
    spans = [read_span(bem.blades) for _ in trim.readings()]
    return {key: np.mean([each[key] for each in spans], axis=0) for key in spans[0]}


def _developed_span(trim: Trim, on_wake: OnWake | None) -> dict[str, Floats]:
    from ..start.wake_start import WakeStart

    start = WakeStart(trim, abs(trim.system.shaft.speed))
    start.develop()
    span = start.span
    if on_wake:
        start.renew()
        on_wake(start.wake.snapshot(0.0))
    return span
