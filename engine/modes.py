"""Natural modes of the parked turbine in calm air and still water."""

from typing import Any

import numpy as np

from ..inputs.case_file import LoadedCase
from ..models.contract.module import DEGREES
from ..models.hydro.hydrodynamics import Hydrodynamics
from ..models.multibody.turbine import BLADE
from .linear import eigenmodes, state_matrix
from .simulation import Floats, Simulation
from .trim import Trim

_ANGLES = ("roll", "pitch", "yaw", "nacelle_yaw", "drivetrain_twist")
_SLOWEST = 1e-4  # (rad/s); below it, an eigenvalue is rounding in a freedom that nothing restores


def parked_case(loaded: LoadedCase) -> LoadedCase:
    """In a vacuum, with the generator held and the blades at their initial pitch."""
    calm = {f"{section}.model": "none" for section in ("wind", "aero", "control")}
    return loaded.changed(
        calm | {"initial.rotor_speed": 0, "locked": [*loaded.case.locked, "generator"]}
    )


def natural_modes(loaded: LoadedCase) -> list[dict[str, Any]]:
    """From the lowest up. Each is named after the freedom that has the greatest share in it."""
    simulation = Simulation(
        parked_case(loaded).changed({"waves.model": "none", "current.speed": 0})
    )
    Trim(simulation).find()
    modes, hydro = _modes(simulation), simulation.modules.get("hydro")
    if isinstance(hydro, Hydrodynamics) and hydro.radiates:
        # Each mode is found again, with the added mass and damping of its own frequency.
        for index in range(len(modes)):
            for _ in range(30):
                frequency = modes[index]["frequency_hz"]
                hydro.body.tune(2 * np.pi * frequency)
                modes[index] = _modes(simulation)[index]
                if abs(modes[index]["frequency_hz"] - frequency) <= 1e-6 * frequency:
                    break
    return sorted(modes, key=lambda mode: mode["frequency_hz"])


def _modes(simulation: Simulation) -> list[dict[str, Any]]:
    """One for each free coordinate."""
    from scipy.optimize import linear_sum_assignment

    free = simulation.named.free
    if not free:
        return []
    matrix = state_matrix(simulation, [*free, *(f"{name} speed" for name in free)])
    names, to_blades = _rotor_coordinates(simulation)
    change = np.kron(np.eye(2), to_blades)
    values, vectors, shares = eigenmodes(np.linalg.solve(change, matrix @ change))
    waving = np.flatnonzero(values.imag > _SLOWEST)
    shares = shares[: len(free), waving] + shares[len(free) :, waving]
    owners = dict(zip(*linear_sum_assignment(shares, maximize=True), strict=True))

    units = np.array([DEGREES if name in _ANGLES else 1.0 for name in names])
    modes = []
    for row, name in enumerate(names):
        # A freedom that nothing restores, or that is overdamped, does not oscillate.
        mode = {
            "name": name,
            "frequency_hz": 0.0,
            "damping_ratio": 1.0,
            "period_s": None,
            "shape": {},
        }
        if row in owners:
            value, vector = values[waving[owners[row]]], vectors[: len(free), waving[owners[row]]]
            shape = units * vector / (units * vector)[row]
            sizes = np.abs(shape) * np.where(shape.real < 0, -1, 1)
            keys = [f"{each}_{'deg' if each in _ANGLES else 'm'}" for each in names]
            mode |= {
                "frequency_hz": float(abs(value) / (2 * np.pi)),
                "damping_ratio": float(-value.real / abs(value)),
                "period_s": float(2 * np.pi / value.imag),
                "shape": dict(zip(keys, sizes.tolist(), strict=True)),
            }
        modes.append(mode)
    return modes


def _rotor_coordinates(simulation: Simulation) -> tuple[list[str], Floats]:
    """Coleman's coordinates in place of the single blades', and the matrix that undoes them."""
    free, count = simulation.named.free, len(simulation.system.blades)
    azimuths = simulation.system.shaft.value + 2 * np.pi * np.arange(count) / count
    patterns = {"collective": np.ones(count), "cosine": np.cos(azimuths), "sine": np.sin(azimuths)}
    if count == 2:
        patterns = {"collective": np.ones(2), "differential": np.array([1.0, -1.0])}
    names, to_blades = list(free), np.eye(len(free))
    for mode in BLADE:
        if f"blade1_{mode}" in free:
            rows = [free.index(f"blade{number}_{mode}") for number in range(1, count + 1)]
            for row, (label, pattern) in zip(rows, patterns.items(), strict=True):
                names[row], to_blades[rows, row] = f"blade_{mode}_{label}", pattern
    return names, to_blades
