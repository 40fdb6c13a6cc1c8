"""A first size for a spar, by the rules in Romanò et al., Wind Engineering 37 (2013)."""

import math
from typing import Any

import numpy as np

from ...inputs.case.case_file import LoadedCase
from ...inputs.case.schema import Sizing
from ...models.contract.errors import ParameterError
from ...solvers.roots import find_root
from .ballast import carried_masses, line_pull

_TOWER_PER_DIAMETER = _DRAFT_PER_TOWER = 1.5

# A piece of the hull has a mass, the height of its centre, and transverse and axial inertias.
Piece = tuple[float, float, float, float]


def sized(loaded: LoadedCase) -> LoadedCase:
    """Return the case with its tower's height, its platform and its hull replaced."""
    sizing = loaded.case.sizing
    top = sizing.tower_height or _TOWER_PER_DIAMETER * 2 * loaded.case.rotor.tip_radius
    loaded = loaded.changed({"tower.top_height": top, "sizing.model": "none"})
    case, (top_mass, tower_mass) = loaded.case, carried_masses(loaded)
    draft, freeboard = sizing.draft or _DRAFT_PER_TOWER * top, case.tower.base_height
    carried = top_mass + tower_mass + line_pull(loaded)

    def tubes(diameter: float) -> dict[str, tuple[float, float, float]]:
        if sizing.neck_diameter is None:
            return {"hull": (-draft, freeboard, diameter)}
        step = -sizing.neck_depth
        return {"hull": (-draft, step, diameter), "neck": (step, freeboard, sizing.neck_diameter)}

    def ballast_mass(diameter: float) -> float:
        parts = tubes(diameter).values()
        volume = sum(math.pi / 4 * width**2 * (min(high, 0) - low) for low, high, width in parts)
        shell = sum(piece[0] for piece in _shell(sizing, list(parts)))
        return float(case.environment.water_density * volume - shell - carried)

    with loaded.blame("sizing"):
        if freeboard <= 0 or sizing.neck_depth >= draft:
            raise ParameterError(
                "draft", "must be over neck_depth, and the tower's base above water. Correct one."
            )
        diameter = sizing.diameter or find_root(
            lambda each: ballast_mass(each) - sizing.ballast_ratio * top_mass,
            0.0,
            10 * draft,
            1e-12 * draft,
        )
        ballast = ballast_mass(diameter) if diameter > 0 else math.nan
        if not ballast > 0:
            raise ParameterError(
                "diameter",
                "leaves no buoyancy for ballast at this draft. Increase it or the draft, "
                "or lighten the shell.",
            )
        height = ballast / ((sizing.ballast_density or 0.0) * math.pi / 4 * diameter**2)
        if height - draft > tubes(diameter)["hull"][1]:
            raise ParameterError(
                "ballast_density",
                f"needs {height:.3g} m of ballast, more than the hull holds. Raise it.",
            )
    solid = (
        ballast,
        0.5 * height - draft,
        ballast * (diameter**2 / 16 + height**2 / 12),
        ballast * diameter**2 / 8,
    )
    members = {
        name: {
            "start": [0, 0, low],
            "end": [0, 0, high],
            "diameter": width,
            "drag": sizing.drag,
            "added_mass": 1.0,
            "axial_drag": sizing.drag,
        }
        for name, (low, high, width) in tubes(diameter).items()
    }
    platform = _platform([solid, *_shell(sizing, list(tubes(diameter).values()))])
    loaded = loaded.changed(
        {
            "platform": platform,
            "hydro.members": dict.fromkeys(case.hydro.members) | dict.fromkeys(members),
        }
        | {"hydro.model": "none"}
    )
    loaded = loaded.changed({"hydro.members": members, "hydro.model": case.hydro.model})
    loaded.draft.notes["sizing"] = {
        "tower_height_m": top,
        "draft_m": draft,
        "diameter_m": diameter,
        "ballast_kg": ballast,
        "ballast_height_m": height,
        "ballast_over_top_mass": float(ballast / top_mass),
    }
    return loaded


def _shell(sizing: Sizing, tubes: list[tuple[float, float, float]]) -> list[Piece]:
    """Return the shell's pieces: thin walls, and a plate at each end and step."""
    density, pieces, below = sizing.shell_mass or 0.0, [], 0.0
    for low, high, width in [*tubes, (tubes[-1][1], tubes[-1][1], 0.0)]:
        wall, plate = (
            density * math.pi * width * (high - low),
            density * math.pi / 4 * abs(width**2 - below**2),
        )
        pieces.append(
            (
                wall,
                0.5 * (low + high),
                wall * (width**2 / 8 + (high - low) ** 2 / 12),
                wall * width**2 / 4,
            )
        )
        pieces.append(
            (plate, low, plate * (width**2 + below**2) / 16, plate * (width**2 + below**2) / 8)
        )
        below = width
    return pieces


def _platform(pieces: list[Piece]) -> dict[str, Any]:
    masses, heights, across, along = np.array(pieces).T
    centre = np.average(heights, weights=masses)
    tilting = np.sum(across + masses * (heights - centre) ** 2)
    return {
        "mass": masses.sum(),
        "centre_of_mass": [0, 0, centre],
        "inertia": [tilting, tilting, along.sum()],
    }
