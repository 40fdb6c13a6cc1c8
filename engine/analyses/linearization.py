"""Linearises the equations of motion about the present state."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...solvers.arrays import Floats
from ...solvers.roots import jacobian
from ..assembly.assembly import Assembly

_STEP = 1e-5  # the perturbation for finite differences, in m, rad and their rates


def state_matrix(assembly: Assembly, names: Sequence[str]) -> Floats:
    """Return the Jacobian of the named states' rates, with the other states held."""
    rows, state = [assembly.state_names.index(name) for name in names], assembly.state

    def rates(values: Floats) -> Floats:
        changed = state.copy()
        changed[rows] = values
        return assembly.rates_at(changed)[rows]

    matrix = jacobian(rates, state[rows], np.full(len(rows), _STEP))
    assembly.rates_at(state)
    return matrix


def coordinate_matrix(assembly: Assembly, coordinates: Sequence[str]) -> Floats:
    """Return the `state_matrix` of these coordinates, followed by their speeds."""
    return state_matrix(assembly, [*coordinates, *(f"{name} speed" for name in coordinates)])


def eigenmodes(matrix: Floats) -> tuple[NDArray[np.complex128], NDArray[np.complex128], Floats]:
    """Return eigenvalues, eigenvectors and participation factors, indexed [state, mode].

    A participation factor is a state's share in a mode, and does not depend on the states' units.
    """
    values, vectors = np.linalg.eig(matrix)
    shares = np.abs(vectors * np.linalg.pinv(vectors, rcond=1e-14).T)
    return values + 0j, vectors + 0j, shares / np.maximum(shares.sum(axis=0), 1e-300)


def growing_state(assembly: Assembly, coordinates: Sequence[str]) -> str | None:
    """Return the coordinate that diverges fastest without oscillating, or None if none does."""
    names = [name for name in coordinates if name in assembly.state_names]
    if not names:
        return None
    matrix = coordinate_matrix(assembly, names)
    if not np.isfinite(matrix).all():
        return None
    values, _, shares = eigenmodes(matrix)
    growth = np.where(np.abs(values.imag) < values.real, values.real, 0.0)
    if growth.max() < 1e-3:
        return None
    return names[int(shares[:, growth.argmax()].reshape(2, -1).sum(axis=0).argmax())]


def buckling_coordinate(assembly: Assembly, coordinates: Sequence[str]) -> str | None:
    """Return the coordinate that leads a shape of negative stiffness, or None if none has it."""
    accelerations = coordinate_matrix(assembly, coordinates)[len(coordinates) :, : len(coordinates)]
    if not np.isfinite(accelerations).all():
        return None
    values, _, shares = eigenmodes(accelerations)
    growth = np.where(values.imag == 0, values.real, 0.0)
    return coordinates[int(shares[:, growth.argmax()].argmax())] if growth.max() > 0 else None


def second_order_form(assembly: Assembly) -> tuple[Floats, Floats, Floats]:
    """Return the free DOFs' mass, damping and stiffness matrices, with modules' states held."""
    free = assembly.named.free
    rates = coordinate_matrix(assembly, free)[len(free) :]
    assembly.evaluate(forces_only=True)
    lower = np.tril(assembly.named.tree.mass_matrix[: len(free), : len(free)])
    mass = lower + np.tril(lower, -1).T
    stiffness, damping = np.hsplit(-mass @ rates, 2)
    return mass, damping, stiffness
