"""The linear, clamped rod on a fine grid, from which the few shapes of a run are chosen.

Its unknowns are the six strains of each cell, scaled by the root of the cell's stiffness. So the
stiffness matrix is the identity, and a static solution is one sweep in and one out. Arrays are
indexed [cell, six components, shape], and vectors are in blade axes.
"""

import numpy as np

from ....solvers.arrays import Floats
from .sections import BladeShape, carried, section_axes

_ITERATIONS = 10  # each shrinks a kept mode's error about tenfold


class FineRod:
    def __init__(self, shape: BladeShape, edges: Floats, tip_mass: float) -> None:
        """`edges` of the cells are fractions of the length. The tip is one more, empty cell."""
        self.places = np.append(0.5 * (edges[1:] + edges[:-1]), 1.0)
        chords = np.diff(shape.points(edges), axis=0)
        self.points, self.lengths = shape.points(self.places), np.linalg.norm(chords, axis=1)
        self.lengths = np.append(self.lengths, 0.0)
        sections = shape.sections(self.places)
        self.axes = section_axes(np.vstack([chords, chords[-1]]), sections.twist)
        self._turned = np.zeros((len(self.places), 6, 6))
        self._turned[:, :3, :3] = self._turned[:, 3:, 3:] = self.axes

        self.compliance = sections.compliance  # in the sections' axes
        self._roots = _root_of(self.compliance * self.lengths[:, None, None])
        self.mass = self._turned @ sections.mass @ self._turned.mT * self.lengths[:, None, None]
        self.mass[-1, :3, :3] += tip_mass * np.eye(3)
        self._from_root = carried(self.points)
        self._to_motion = carried(-self.points) @ self._turned @ self._roots

    def motions(self, shapes: Floats) -> Floats:
        """Return the displacement and the rotation of each cell's middle."""
        steps = self._to_motion @ shapes
        return self._from_root @ (steps.cumsum(axis=0) - 0.5 * steps)

    def deflected(self, loads: Floats) -> Floats:
        """Return the static shapes under these forces and moments on the cells' middles."""
        at_root = self._from_root.mT @ loads
        return self._to_motion.mT @ (at_root[::-1].cumsum(axis=0)[::-1] - 0.5 * at_root)

    def section_loads(self, loads: Floats) -> Floats:
        """Return the force and the moment that each section carries, in its own axes."""
        at_root = self._from_root.mT @ loads
        outboard = at_root[::-1].cumsum(axis=0)[::-1] - 0.5 * at_root
        return self._turned.mT @ carried(-self.points).mT @ outboard

    def strains(self, shapes: Floats) -> Floats:
        """Return the strains times the cells' lengths, in the sections' axes."""
        return self._roots @ shapes

    def stresses(self, shapes: Floats) -> Floats:
        """Return the sections' loads in these shapes, without what rigid directions carry."""
        return np.linalg.pinv(self._roots, rtol=1e-12).mT @ shapes

    def natural_modes(self, count: int) -> Floats:
        """Return the lowest modes by subspace iteration. Each has unit stiffness."""
        degrees = count // 3 + 3
        fields = np.polynomial.legendre.legvander(2 * self.places - 1, degrees - 1)
        motions = np.einsum("ck,ij->cikj", fields, np.eye(6)).reshape(len(fields), 6, -1)
        for _ in range(_ITERATIONS):
            shapes = self.uncoupled(self.deflected(self.mass @ motions))[..., : 2 * count + 6]
            motions = self.motions(shapes)
        return shapes[..., :count]

    def uncoupled(self, shapes: Floats) -> Floats:
        """Return the combinations with unit stiffness and no coupling, by rising frequency."""
        basis = np.linalg.qr(shapes.reshape(-1, shapes.shape[-1]))[0].reshape(shapes.shape)
        return basis @ np.linalg.eigh(self.modal_mass(basis))[1][:, ::-1]

    def modal_mass(self, shapes: Floats) -> Floats:
        motions = self.motions(shapes)
        return work(motions, self.mass @ motions)


def work(first: Floats, second: Floats) -> Floats:
    """Return the sums over all cells and components, for each pair of shapes."""
    return first.reshape(-1, first.shape[-1]).T @ second.reshape(-1, second.shape[-1])


def _root_of(matrices: Floats) -> Floats:
    """Return factors R with R Rᵀ equal to these matrices, which may be singular."""
    sizes = np.sqrt(np.diagonal(matrices, axis1=1, axis2=2))[:, :, None]
    divisors = np.where(sizes > 0, sizes, 1.0)
    values, vectors = np.linalg.eigh(matrices / divisors / divisors.mT)
    return sizes * vectors * np.sqrt(np.where(values > 1e-13, values, 0.0))[:, None, :]
