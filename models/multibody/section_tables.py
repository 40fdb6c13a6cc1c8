"""The tables of a case that describe a beam along its length.

A blade section's x axis points to the suction side, y to the trailing edge and z to the tip. Its
origin is on the blade's reference axis.
"""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ...solvers.arrays import Floats
from ..contract.errors import ParameterError
from ..contract.parameters import Angle, Columns, NonNegative, Positive

_ROUNDING = 1e-3  # that a matrix's entry may have, relative to the diagonal in its row and column
_Row = Annotated[list[float], Field(min_length=6, max_length=6)]
_Square = Annotated[list[_Row], Field(min_length=6, max_length=6)]


class _Stations(Columns):
    fraction: list[float] = Field(
        description="Fraction of the length, from 0 at the root to 1 at the tip."
    )

    @model_validator(mode="after")
    def _check_ends(self) -> Self:
        if self.fraction[0] != 0 or self.fraction[-1] != 1:
            raise ParameterError("fraction", "must start at 0 and end at 1. Add the missing end.")
        return self


class BeamSections(_Stations):
    mass: list[Positive] = Field(description="Mass per unit length (kg/m).")


def _offset(centre: str, side: str) -> str:
    return f"Offset of the {centre} from the reference axis, toward the {side} (m)."


class BladeSections(BeamSections):
    twist: list[Angle] = Field(
        description="Structural twist of the principal axes, positive toward feather (deg)."
    )
    flap_stiffness: list[Positive] = Field(description="Flapwise bending stiffness EI (N m²).")
    edge_stiffness: list[Positive] = Field(description="Edgewise bending stiffness EI (N m²).")
    torsion_stiffness: list[Positive] | None = Field(
        None, description="Torsional stiffness GJ, about the shear centre (N m²)."
    )
    axial_stiffness: list[Positive] | None = Field(
        None, description="Axial stiffness EA (N). If unset, the blade does not stretch."
    )
    flap_shear_stiffness: list[Positive] | None = Field(
        None, description="Flapwise shear stiffness kGA (N). If unset, there is no such shear."
    )
    edge_shear_stiffness: list[Positive] | None = Field(
        None, description="Edgewise shear stiffness kGA (N). If unset, there is no such shear."
    )
    flap_inertia: list[NonNegative] | None = Field(
        None,
        description="Moment of inertia per unit length in flapwise bending, about the centre of "
        "mass (kg m).",
    )
    edge_inertia: list[Positive] | None = Field(
        None,
        description="Moment of inertia per unit length in edgewise bending, about the centre of "
        "mass (kg m). The polar inertia is the sum of the two.",
    )
    mass_x: list[float] | None = Field(None, description=_offset("centre of mass", "suction side"))
    mass_y: list[float] | None = Field(None, description=_offset("centre of mass", "trailing edge"))
    elastic_x: list[float] | None = Field(
        None, description=_offset("elastic centre", "suction side")
    )
    elastic_y: list[float] | None = Field(
        None, description=_offset("elastic centre", "trailing edge")
    )
    shear_x: list[float] | None = Field(None, description=_offset("shear centre", "suction side"))
    shear_y: list[float] | None = Field(None, description=_offset("shear centre", "trailing edge"))


class BladeMatrices(_Stations):
    stiffness: list[_Square] = Field(
        description="Stiffness matrix of each section, for shear along x and y, stretch, bending "
        "about x and y, and torsion, as in BeamDyn (N, N m and N m²)."
    )
    mass: list[_Square] = Field(
        description="Mass matrix of each section per unit length, for motion along and about x, y "
        "and z, as in BeamDyn (kg/m, kg and kg m)."
    )

    @model_validator(mode="after")
    def _check_matrices(self) -> Self:
        for name, flaw_of in (("stiffness", stiffness_flaw), ("mass", mass_flaw)):
            for number, matrix in enumerate(self.array(name), 1):
                if flaw := flaw_of(matrix):
                    place = f"station {number}, at fraction {self.fraction[number - 1]:g},"
                    raise ParameterError(name, f"of {place} {flaw}")
        return self


class BladeAxis(Columns):
    span: list[NonNegative] = Field(
        description="Distance from the blade's root, along the pitch axis (m)."
    )
    prebend: list[float] | None = Field(
        None, description="Downwind offset from the pitch axis, at zero pitch (m)."
    )
    sweep: list[float] | None = Field(
        None, description="Offset from the pitch axis toward the trailing edge, at zero pitch (m)."
    )
    twist: list[Angle] | None = Field(
        None,
        description="Twist of the sections' axes toward feather, which adds to any in "
        "`blade_sections` (deg).",
    )

    @model_validator(mode="after")
    def _check_root(self) -> Self:
        if self.span[0] != 0:
            raise ParameterError("span", "must start at 0 in station 1. Add the blade's root.")
        return self


def stiffness_flaw(matrix: Floats) -> str:
    """Return what is wrong with a section's stiffness matrix, as a sentence without its subject."""
    if np.diag(matrix).min() <= 0:
        return _lacks_diagonal(int(np.diag(matrix).argmin()))
    relative = _relative(matrix, np.diag(matrix))
    if flaw := _asymmetry(matrix, relative):
        return flaw
    if np.linalg.eigvalsh(relative + relative.T).min() <= 1e-12:
        return _COUPLED_TOO_STRONGLY
    return ""


def mass_flaw(matrix: Floats) -> str:
    """Return what is wrong with a section's mass matrix. It may lack inertia in bending."""
    diagonal = np.diag(matrix)
    for index, entry in enumerate(diagonal):
        if entry < 0 or (entry == 0 and index not in (3, 4)):
            return _lacks_diagonal(index)
    sizes = np.where(diagonal > 0, diagonal, diagonal[5])
    relative = _relative(matrix, sizes)
    if flaw := _asymmetry(matrix, relative):
        return flaw
    if np.linalg.eigvalsh(relative + relative.T).min() < -_ROUNDING:
        return _COUPLED_TOO_STRONGLY
    rigid = matrix.copy()
    rigid[:3, :3], rigid[:3, 3:] = diagonal[0] * np.eye(3), (matrix[:3, 3:] - matrix[:3, 3:].T) / 2
    misfit = np.abs(_relative(matrix - rigid, sizes))
    if misfit.max() > 10 * _ROUNDING:
        row, column = np.unravel_index(misfit.argmax(), misfit.shape)
        return (
            f"is not that of a rigid section, in row {row + 1}, column {column + 1}. Give one mass "
            "for all three directions, and each offset's two terms with opposite signs."
        )
    return ""


_COUPLED_TOO_STRONGLY = (
    "is not positive definite: its couplings are too large for its diagonal. Check their units."
)


def _lacks_diagonal(row: int) -> str:
    return f"is not positive definite. Make the diagonal entry in row {row + 1} positive."


def _relative(matrix: Floats, sizes: Floats) -> Floats:
    return matrix / np.sqrt(sizes) / np.sqrt(sizes)[:, None]


def _asymmetry(matrix: Floats, relative: Floats) -> str:
    gaps = np.abs(relative - relative.T)
    if gaps.max() <= _ROUNDING:
        return ""
    row, column = np.unravel_index(gaps.argmax(), gaps.shape)
    return (
        f"is not symmetric: row {row + 1}, column {column + 1} is {matrix[row, column]:g}, but row "
        f"{column + 1}, column {row + 1} is {matrix[column, row]:g}. Make them equal."
    )
