"""A blade's reference axis and its sections' 6 x 6 matrices, anywhere along its length.

Pairs of 3-vectors have the force or translation first. A blade's z axis is its pitch axis.
"""

from dataclasses import dataclass

import numpy as np

from ....solvers.arrays import Floats
from ..parameters import Rotor
from ..section_tables import BladeAxis, BladeSections

_CLASSICAL_STIFFNESSES = ("flap_shear", "edge_shear", "axial", "edge", "flap", "torsion")


@dataclass(frozen=True)
class LocalSections:
    """Matrices in each section's own axes, indexed [place, row, column]."""

    compliance: Floats
    mass: Floats  # per unit length
    twist: Floats  # of those axes, toward feather (rad)


class BladeShape:
    """Places are fractions of the length along the reference axis. Tables are linear in them."""

    def __init__(self, rotor: Rotor) -> None:
        self._rotor = rotor
        self._axis = axis = rotor.blade_axis or BladeAxis(span=[0.0, rotor.blade_length])
        self._points = np.column_stack([axis.array(name) for name in ("prebend", "sweep", "span")])
        pieces = np.linalg.norm(np.diff(self._points, axis=0), axis=1)
        self.length = float(pieces.sum())
        self._fractions = np.append(0.0, pieces.cumsum()) / self.length
        table = rotor.blade_matrices or rotor.blade_sections
        assert table
        self.corners = np.union1d(self._fractions, table.fraction)  # at which a slope may jump

    def points(self, places: Floats) -> Floats:
        """Return points of the reference axis in blade axes, indexed [place, axis] (m)."""
        return interpolated(places, self._fractions, self._points)

    def sections(self, places: Floats) -> LocalSections:
        rotor, twist = self._rotor, np.interp(places, self._fractions, self._axis.array("twist"))
        if table := rotor.blade_matrices:
            stiffness, mass = (
                _symmetric(interpolated(places, table.array("fraction"), table.array(name)))
                for name in ("stiffness", "mass")
            )
            compliance: Floats = np.linalg.inv(stiffness).astype(float)
        else:
            assert rotor.blade_sections
            compliance, mass, own_twist = _classical(rotor.blade_sections, places)
            twist = twist + own_twist
        return LocalSections(compliance, mass * rotor.blade_mass_factor, np.radians(twist))


def section_axes(tangents: Floats, twist: Floats) -> Floats:
    """Return rotations whose columns are the sections' axes, by BeamDyn's rule.

    Before it twists about the reference axis, a section's x axis has no part along the blade's y.
    """
    along = tangents / np.linalg.norm(tangents, axis=1, keepdims=True)
    level = np.cross([0.0, 1.0, 0.0], along)
    level /= np.linalg.norm(level, axis=1, keepdims=True)
    across = level * np.cos(twist)[:, None] - np.cross(along, level) * np.sin(twist)[:, None]
    return np.stack([across, np.cross(along, across), along], axis=-1)


def carried(offsets: Floats) -> Floats:
    """Return matrices that give the motion at each offset from that of a rigid body's origin.

    The transposes bring a load at the offset back to the origin.
    """
    matrices = np.tile(np.eye(6), (*offsets.shape[:-1], 1, 1))
    matrices[..., :3, 3:] = np.cross(offsets[..., None, :], np.eye(3))
    return matrices


def rigid_parts(mass: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the mass, the first moment and the inertia tensor in 6 x 6 mass matrices."""
    skew = 0.5 * (mass[..., 3:, :3] + mass[..., :3, 3:].mT)
    moments = 0.5 * (skew - skew.mT)[..., [2, 0, 1], [1, 2, 0]]
    return mass[..., 0, 0], moments, mass[..., 3:, 3:]


def _classical(table: BladeSections, places: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the compliance, the mass matrix and the twist (deg) from the classical columns."""

    def column(name: str) -> Floats:
        return np.interp(places, table.fraction, table.array(name))

    def centre(name: str) -> Floats:
        return np.column_stack([column(f"{name}_x"), column(f"{name}_y"), 0 * places])

    stiffnesses = np.column_stack([column(f"{name}_stiffness") for name in _CLASSICAL_STIFFNESSES])
    flexibilities = 1 / np.where(stiffnesses > 0, stiffnesses, np.inf)
    # Stretch and bending are uncoupled at the elastic centre, and shear and torsion at the other.
    to_centres = carried(-centre("shear")).mT
    to_centres[:, 2:5] = carried(-centre("elastic")).mT[:, 2:5]
    compliance = to_centres.mT @ (flexibilities[:, :, None] * to_centres)

    flap, edge = column("flap_inertia"), column("edge_inertia")
    inertias = np.column_stack([*[column("mass")] * 3, edge, flap, flap + edge])
    to_centre = carried(centre("mass"))
    return compliance, to_centre.mT @ (inertias[:, :, None] * to_centre), column("twist")


def interpolated(places: Floats, known: Floats, values: Floats) -> Floats:
    """Interpolate linearly along the first axis of `values`, and extrapolate beyond its ends."""
    cells = np.clip(np.searchsorted(known, places) - 1, 0, len(known) - 2)
    parts = (places - known[cells]) / np.diff(known)[cells]
    return values[cells] + (np.diff(values, axis=0)[cells].T * parts).T


def _symmetric(matrices: Floats) -> Floats:
    return 0.5 * (matrices + matrices.mT)
