"""The figures of `keelwind airgap`: the deflected gap, the 10 % criterion, margins and mass."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...inputs.case.case_file import LoadedCase
from ...models.contract.errors import InputError, ParameterError
from ...models.generator.rings import GeneratorRings
from ...outputs.files.series import read_result
from ...solvers.arrays import Floats

_ALLOWED_PERCENT = 10.0


def air_gap_integrity(
    loaded: LoadedCase, acceleration: Sequence[float] | None, result: Path | None
) -> dict[str, Any]:
    case, air_gap, structure = (
        loaded.case,
        loaded.case.generator.air_gap,
        loaded.case.generator.structure,
    )
    if acceleration is not None and (
        result or len(acceleration) != 2 or not np.isfinite(acceleration).all()
    ):
        raise InputError(
            "Give the acceleration as two numbers, y and z, or give a result, but not both."
        )
    with loaded.blame("generator"):
        if not (air_gap and structure):
            key = "structure" if air_gap else "air_gap"
            raise ParameterError(key, "is needed. `keelwind examples generator-2mw` shows one.")
        rings = GeneratorRings(air_gap, structure)
    gravity, tilt, loading = case.environment.gravity, np.radians(case.rotor.tilt), {}
    if result:
        times, forces = _body_forces(result, gravity, tilt)
        worst = _worst_instant(rings, forces)
        body_force, loading = forces[worst], {"time_s": float(times[worst])}
    else:
        body_force = np.array([0.0, -gravity * np.cos(tilt)]) - (
            acceleration if acceleration is not None else 0
        )
    state = rings.settle(body_force)
    first, final = (
        100 * float(np.abs(1 - each / air_gap.gap).max())
        for each in (rings.first_pass(body_force), state.gaps)
    )
    wheels = {"rotor": (rings.rotor, structure.rotor), "stator": (rings.stator, structure.stator)}
    masses = {f"{name}_structure_kg": ring.structure_mass for name, (ring, _) in wheels.items()}
    masses |= {f"{name}_active_kg": wheel.carried_mass for name, (_, wheel) in wheels.items()}
    masses["other_kg"] = structure.other_mass
    return {
        "loads": loading
        | {"maxwell_stress_pa": air_gap.stress, "body_force_m_s2": body_force.tolist()},
        "gap": {
            "nominal_m": air_gap.gap,
            "closes": state.closed,
            "narrowest_m": 0.0 if state.closed else float(state.gaps.min()),
            "narrowest_at_deg": float(np.degrees(rings.angles[state.gaps.round(12).argmin()])),
            "first_pass_deflection_percent": first,
            "deflection_percent": 100.0 if state.closed else final,
            "meets_ten_percent_criterion": not state.closed and final <= _ALLOWED_PERCENT,
            "structural_over_magnetic_stiffness": 1 / rings.stiffness_ratio(state.gaps),
            "stress_factor_to_collapse": rings.collapse_factor(body_force),
        },
        "masses": masses | {"total_kg": sum(masses.values())},
        "circumference": {
            "angle_deg": np.degrees(rings.angles).tolist(),
            "gap_m": state.gaps.tolist(),
        },
    }


def _body_forces(result: Path, gravity: float, tilt: float) -> tuple[Floats, Floats]:
    """Return the times, and gravity less the nacelle's acceleration in shaft y and z (m/s²)."""
    found, names = read_result(result), ("NcIMUTAys", "NcIMUTAzs", "NcIMURPxi", "NcIMURPyi")
    if not found.completed:
        raise InputError(f"{result} is incomplete: its run failed or was stopped. Repeat that run.")
    found.require(*names)
    if missing := ", ".join(name for name in names if name not in found.channels):
        raise InputError(f"{result} lacks {missing}. Give a whole result of `keelwind run`.")
    channels = {name: found.channels[name].values for name in names}
    roll, pitch = np.radians([channels["NcIMURPxi"], channels["NcIMURPyi"]])
    upward = (
        np.cos(pitch) * np.sin(roll),
        np.cos(pitch) * np.cos(roll) * np.cos(tilt) - np.sin(pitch) * np.sin(tilt),
    )
    return found.times, -gravity * np.column_stack(upward) - np.column_stack(
        [channels["NcIMUTAys"], channels["NcIMUTAzs"]]
    )


def _worst_instant(rings: GeneratorRings, forces: Floats) -> int:
    """Return the index of the sample that closes the gap most.

    The gap is nearly linear in the body force, so only forces that are extreme in some direction
    are tried.
    """
    angles = np.radians(np.arange(0, 360, 10))
    candidates = {int((forces @ [np.cos(angle), np.sin(angle)]).argmax()) for angle in angles}
    return min(sorted(candidates), key=lambda row: rings.settle(forces[row]).gaps.min())
