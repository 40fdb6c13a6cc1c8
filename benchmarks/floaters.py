"""Floaters other than the spar, as changes to a 5 MW built-in case. All figures are invented.

The envelope sweep and the tests share them.
"""

from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import j1

from keelwind.models.contract.sea_state import Wavelets

WATER, GRAVITY = 1025.0, 9.80665
BARGE_RADIUS, BARGE_DRAFT = 26.0, 4.0
BARGE_AREA = np.pi * BARGE_RADIUS**2
# These remove what oc3 and fwtdd have.
_SPAR = dict.fromkeys(("hull", "taper", "neck"))
_POINTS = [f"{name}{n}" for name in ("anchor", "fairlead", "clump", "delta") for n in (1, 2, 3)]
_LINES = [f"{name}{n}" for name in ("line", "lower") for n in (1, 2, 3)]
_LINES += [f"bridle{n}{side}" for n in (1, 2, 3) for side in "ab"]


def around(radius: float, degrees: float, height: float) -> list[float]:
    angle = np.radians(degrees)
    return [float(radius * np.cos(angle)), float(radius * np.sin(angle)), height]


def radial_lines(
    count: int,
    anchor: tuple[float, float],
    fairlead: tuple[float, float],
    length: float,
    kind: dict[str, float],
    segments: int = 12,
) -> dict[str, Any]:
    """Evenly spaced lines. `anchor` and `fairlead` are each a radius and a height (m)."""
    points: dict[str, Any] = dict.fromkeys(_POINTS)
    lines: dict[str, Any] = dict.fromkeys(_LINES)
    for number in range(1, count + 1):
        ends, angle = [f"anchor{number}", f"fairlead{number}"], 360 * (number - 1) / count
        for name, held, (radius, height) in zip(
            ends, ("world", "platform"), (anchor, fairlead), strict=True
        ):
            points[name] = {"attached": held, "position": around(radius, angle, height)}
        line = {"type": "own", "length": length, "ends": ends, "segments": segments}
        lines[f"line{number}"] = line
    return {"line_types": {"own": kind}, "points": points, "lines": lines}


def _floater(
    depth: float, platform: dict[str, Any], members: dict[str, Any], mooring: dict[str, Any]
) -> dict[str, Any]:
    hydro = {"members": _SPAR | members, "extra_damping": None, "extra_stiffness": None}
    return {"environment.water_depth": depth, "platform": platform, "hydro": hydro} | {
        "mooring": mooring
    }


def tension_leg(stiffness: float = 5e9, segments: int = 16) -> dict[str, Any]:
    """A column on four plumb tendons of this axial stiffness (N), stretched to 9 MN each."""
    tendon = {"diameter": 0.2, "mass": 220, "axial_stiffness": stiffness}
    tendon |= {"drag": 1.2, "added_mass": 1}
    column = {"start": [0, 0, -45], "end": [0, 0, 10], "diameter": 19, "strip_length": 2.5}
    return _floater(
        185,
        {"mass": 8.8e6, "centre_of_mass": [0, 0, -38], "inertia": [6e8, 6e8, 4e8]},
        {"column": column | {"drag": 0.6, "added_mass": 1}},
        radial_lines(4, (30, -185), (30, -45), 140 / (1 + 9e6 / stiffness), tendon, segments),
    )


def semi_submersible() -> dict[str, Any]:
    """Three columns with heave plates around a central one, in strip theory."""
    members: dict[str, Any] = {"centre": {"start": [0, 0, -20], "end": [0, 0, 10], "diameter": 6}}
    for number in range(3):
        for name, low, high, diameter in (("base", -20, -15, 22), ("column", -15, 13, 12)):
            start, end = (around(32, 120 * number, height) for height in (low, high))
            members[f"{name}{number}"] = {"start": start, "end": end, "diameter": diameter}
        start, end = (around(radius, 120 * number, -17) for radius in (3, 21))
        members[f"brace{number}"] = {"start": start, "end": end, "diameter": 2}
    coefficients = {"drag": 0.7, "added_mass": 0.7, "axial_drag": 3, "strip_length": 3}
    chain = {"diameter": 0.08, "mass": 115, "axial_stiffness": 7.5e8, "drag": 2, "added_mass": 0.8}
    return _floater(
        200,
        {"mass": 1.101e7, "centre_of_mass": [0, 0, -13], "inertia": [6e9, 6e9, 1.1e10]},
        {name: member | coefficients for name, member in members.items()},
        radial_lines(3, (835, -200), (42, -15), 832, chain),
    )


def barge(root: Path) -> dict[str, Any]:
    """A round barge in potential flow, with the files of `write_barge`."""
    volume = BARGE_AREA * BARGE_DRAFT
    skirt = {"start": [0, 0, -BARGE_DRAFT], "end": [0, 0, 3], "diameter": 2 * BARGE_RADIUS}
    chain = {"diameter": 0.1, "mass": 170, "axial_stiffness": 7e8, "drag": 2, "added_mass": 0.8}
    changes = _floater(
        150,
        {"mass": 7.85e6, "centre_of_mass": [0, 0, -0.5], "inertia": [1.3e9, 1.3e9, 2.6e9]},
        {"skirt": skirt | {"drag": 1, "added_mass": 0, "strip_length": 1}},
        radial_lines(6, (640, -150), (BARGE_RADIUS, -BARGE_DRAFT), 660, chain, 10),
    )
    flow = {"file": root, "displaced_volume": volume, "centre_of_gravity_height": 0}
    changes["hydro"] |= {"model": "potential_flow", "potential_flow": flow}
    return changes


def barge_radiation(frequencies: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return added mass and damping as [frequency, 6, 6], from three passive oscillators."""
    at_infinity = np.diag([1e6, 1e6, 2.4e7, 1.8e9, 1.8e9, 0.0])
    impedance, turning = np.zeros((len(frequencies), 6, 6), complex), 1j * frequencies
    for shapes, peak, natural in (
        ([[1, 0, 0, 0, 4, 0], [0, 1, 0, -4, 0, 0]], 2.2e6, 1.1),
        ([[0, 0, 1, 0, 0, 0]], 7e6, 0.6),
        ([[0, 0, 0, 1, 0, 0], [0, 0, 0, 0, 1, 0]], 1.5e9, 0.7),
    ):
        response = peak * natural * turning / (turning**2 + natural * turning + natural**2)
        impedance += response[:, None, None] * (np.transpose(shapes) @ np.array(shapes))
    return at_infinity + impedance.imag / frequencies[:, None, None], impedance.real


def write_barge(root: Path) -> Path:
    """Write WAMIT files whose excitation is that of the undisturbed wave on a disc."""
    frequencies, second_moment = np.arange(0.05, 5.01, 0.05), BARGE_AREA * BARGE_RADIUS**2 / 4
    added_mass, damping = barge_radiation(frequencies)
    numbers = Wavelets(frequencies, 0 * frequencies, 150, GRAVITY).wavenumbers
    share = 2 * j1(numbers * BARGE_RADIUS) / (numbers * BARGE_RADIUS)
    share *= np.exp(-numbers * BARGE_DRAFT)
    radiation, excitation = [], []
    for index, frequency in enumerate(frequencies):
        period, slope = 2 * np.pi / frequency, 1j * numbers[index]
        radiation += [
            f"{period} {row + 1} {column + 1} {added_mass[index, row, column] / WATER} "
            f"{damping[index, row, column] / WATER / frequency}\n"
            for row, column in np.argwhere(damping[0])
        ]
        for heading in range(-180, 180, 30):
            x, y, _ = around(1, heading, 0)
            push, tilt = 1.3 * slope * BARGE_AREA * BARGE_DRAFT, slope * second_moment
            loads = share[index] * np.array(
                [push * x, push * y, BARGE_AREA, -tilt * y, tilt * x, 0]
            )
            excitation += [
                f"{period} {heading} {row} {abs(load)} {np.angle(load, deg=True)} {load.real} "
                f"{load.imag}\n"
                for row, load in enumerate(loads, 1)
            ]
    # The mean drift tends to that of a round wall, which reflects short waves wholly.
    reflected = (
        2
        / 3
        * BARGE_RADIUS
        * -np.expm1(-2 * numbers * BARGE_DRAFT)
        * np.tanh(numbers * BARGE_RADIUS) ** 4
    )
    drift = [
        f"{2 * np.pi / frequency} {heading} {heading} {row} "
        f"{abs(load)} {180 * (load < 0)} {load} 0\n"
        for frequency, size in zip(frequencies, reflected, strict=True)
        for heading in range(-180, 180, 30)
        for row, load in enumerate(around(size, heading, 0)[:2], 1)
    ]
    root.with_suffix(".8").write_text("".join(drift))
    heeling = second_moment - BARGE_AREA * BARGE_DRAFT**2 / 2
    root.with_suffix(".1").write_text("".join(radiation))
    root.with_suffix(".3").write_text("".join(excitation))
    root.with_suffix(".hst").write_text(f"3 3 {BARGE_AREA}\n4 4 {heeling}\n5 5 {heeling}\n")
    return root
