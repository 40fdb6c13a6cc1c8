"""The motion near the present state, to first order."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..solvers.roots import jacobian
from .simulation import Floats, Simulation

_STEP = 1e-5  # in m, rad and their rates


def state_matrix(simulation: Simulation, names: Sequence[str]) -> Floats:
    """How the named states' rates change with those states. The others are held."""
    rows, state = [simulation.state_names.index(name) for name in names], simulation.state

    def rates(values: Floats) -> Floats:
        changed = state.copy()
        changed[rows] = values
        return simulation.rates_at(changed)[rows]

    matrix = jacobian(rates, state[rows], np.full(len(rows), _STEP))
    simulation.rates_at(state)
    return matrix


def eigenmodes(matrix: Floats) -> tuple[NDArray[np.complex128], NDArray[np.complex128], Floats]:
    """Eigenvalues, eigenvectors, and each state's share in each mode, indexed [state, mode].

    The shares are participation factors, which do not depend on the states' units.
    """
    values, vectors = np.linalg.eig(matrix)
    shares = np.abs(vectors * np.linalg.pinv(vectors, rcond=1e-14).T)
    return values + 0j, vectors + 0j, shares / np.maximum(shares.sum(axis=0), 1e-300)


def growing_state(simulation: Simulation, coordinates: Sequence[str]) -> str | None:
    """The coordinate that falls away fastest from the present state without oscillating, if any."""
    names = [name for name in coordinates if name in simulation.state_names]
    if not names:
        return None
    matrix = state_matrix(simulation, [*names, *(f"{name} speed" for name in names)])
    if not np.isfinite(matrix).all():
        return None
    values, _, shares = eigenmodes(matrix)
    growth = np.where(np.abs(values.imag) < values.real, values.real, 0.0)
    if growth.max() < 1e-3:
        return None
    return names[int(shares[:, growth.argmax()].reshape(2, -1).sum(axis=0).argmax())]
